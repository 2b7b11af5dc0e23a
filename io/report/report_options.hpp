#pragma once

#include <cstdint>

#include "io/names.hpp"

namespace nasp {

/// Whether a sweep's files and the rows of its table are a random sample, or were chosen one by one.
enum class Treatment : std::uint8_t { automatic, sample, chosen };

constexpr auto names_of(Treatment /*tag*/) { return words("auto", "sample", "chosen"); }

struct ReportOptions {
  std::optional<std::int64_t> index;  ///< One scenario of a sweep.
  std::vector<std::string> plots;     ///< Paths as in `Plot`; they replace the usual charts of outcomes.
  Treatment treatment = Treatment::automatic;
};

}  // namespace nasp
