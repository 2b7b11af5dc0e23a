#pragma once

#include "core/energy/market.hpp"
#include "io/formats/residues.hpp"
#include "io/text/json.hpp"
#include "io/text/text_file.hpp"

namespace nasp {

/// Reads an energy market in the format of the paper's authors. An InputError names the key at fault.
EnergyMarket read_market(const Json& document, Warnings& warnings, Residues residues = Residues::cleared);

/// A JSON array with an object of `Labels` for each producer, country by country. It is empty if the document
/// is no market. The document must have been read without an error.
std::string producer_labels(const Json& document);

std::string write_market(const EnergyMarket& market);

}  // namespace nasp
