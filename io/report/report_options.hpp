#pragma once

#include <cstdint>

#include "io/names.hpp"

namespace nasp {

/// What the rows of a table of scenarios are.
enum class TableRows : std::uint8_t { automatic, draws, chosen };

constexpr auto names_of(TableRows /*tag*/) { return words("auto", "draws", "chosen"); }

struct ReportOptions {
  std::optional<std::int64_t> index;  ///< One scenario of a sweep.
  std::vector<std::string> plots;     ///< Paths as in `Plot`; they replace the usual charts of outcomes.
  TableRows rows = TableRows::automatic;
};

}  // namespace nasp
