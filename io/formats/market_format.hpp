#pragma once

#include "core/energy/market.hpp"
#include "io/formats/residues.hpp"
#include "io/text/json.hpp"
#include "io/text/text_file.hpp"

namespace nasp {

/// Reads an energy market in the format of the paper's authors. An InputError names the key at fault.
EnergyMarket read_market(const Json& document, Warnings& warnings, Residues residues = Residues::cleared);

std::string write_market(const EnergyMarket& market);

}  // namespace nasp
