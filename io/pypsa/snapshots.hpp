#pragma once

#include "core/energy/network.hpp"
#include "io/pypsa/sheet.hpp"

namespace nasp {

/// Reads snapshots.csv into the network. Returns its first column, by which series may name their rows.
std::vector<std::string> read_snapshots(Sheet sheet, Network& network);

/// Whether two labels are equal, or are one time in two spellings, as after a spreadsheet has saved one.
bool same_snapshot(std::string_view a, std::string_view b);

}  // namespace nasp
