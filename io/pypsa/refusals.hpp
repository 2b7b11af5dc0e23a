#pragma once

#include <span>
#include <string_view>

#include "io/pypsa/sheet.hpp"

// What PyPSA's optimization would heed and the market of a policy game cannot.

namespace nasp {

/// The one value, besides none, that leaves the market as it is.
enum class Harmless : std::uint8_t { nothing, no, zero, one, minus_one, no_minimum, no_maximum };

struct RefusedAttribute {
  std::string_view lists;  ///< Separated by blanks.
  std::string_view name;   ///< A # at its end stands for any number from 2.
  Harmless harmless;
  std::string_view advice;
};

/// The refusal of a column or a series of a list, or null.
const RefusedAttribute* refusal_of(std::string_view list, std::string_view attribute);

/// Throws InputError unless the sheet's present cell in this column is harmless.
void require_harmless(const RefusedAttribute& refusal, Sheet& sheet, int column, std::string_view component,
                      std::string_view attribute);

/// A file that must have no rows.
struct RefusedFile {
  std::string_view name;
  std::string_view advice;
};

std::span<const RefusedFile> refused_files();

}  // namespace nasp
