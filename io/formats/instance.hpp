#pragma once

#include <optional>

#include "core/energy/market.hpp"
#include "io/formats/residues.hpp"
#include "io/text/json.hpp"
#include "io/text/text_file.hpp"
#include "partition/scenario.hpp"

namespace nasp {

/// The contents of an input file of any format.
struct Instance {
  Game game;
  std::optional<EnergyMarket> market;
  std::vector<CountryVariables> variables;  ///< If it is a market.
  /// The document, with the scenario's changes, if residues in it were taken as 0.
  std::optional<Json> with_residues = {};
};

/// Reads a document, with the scenario's changes. Throws InputError.
Instance read_instance(const Json& document, const Scenario& scenario, Warnings& warnings,
                       Residues residues = Residues::cleared);

/// Throws InputError if the document has no place for one of the scenario's keys.
void require_keys(const Json& document, const Scenario& scenario);

/// A market or a general game with the scenario's changes. Settings for one producer or country go over those
/// for all. Throws InputError for a key that the document has no place for; values are checked when it is
/// read.
Json with_scenario(const Json& original, const Scenario& scenario);

}  // namespace nasp
