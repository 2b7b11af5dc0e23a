#pragma once

#include <cstdint>

#include "io/bilevel/lines.hpp"

namespace nasp {

enum class MpsLayout : std::uint8_t {
  free,   ///< Blanks separate the fields.
  fixed,  ///< Each field has its place in the line, so a name may hold blanks.
};

enum class MpsSection : std::uint8_t {
  none,
  name,
  sense,
  objective_name,
  rows,
  columns,
  rhs,
  ranges,
  bounds,
  end
};

/// A line of data, or what follows the keyword of NAME, OBJSENSE or OBJNAME.
struct MpsLine {
  MpsSection section = MpsSection::none;
  std::string_view text;
  std::vector<std::string_view> fields;  ///< Those that are not empty; at least one.
};

/// Splits an MPS file into sections and fields, and skips its comments.
class MpsLines {
 public:
  MpsLines(std::string_view text, MpsLayout layout) : lines_(text), layout_(layout) {}

  /// The next line of data, or nothing at the end. Throws InputError for a section that is unknown or that a
  /// game cannot hold, and for a file without ENDATA.
  std::optional<MpsLine> next();
  [[nodiscard]] int number() const { return lines_.number(); }
  /// Whether the comment *SENSE says to maximize, if there was one. PuLP writes it in place of OBJSENSE.
  [[nodiscard]] std::optional<bool> commented_sense() const { return commented_sense_; }

 private:
  /// Enters the section that the line starts, if it does, and removes the keyword from it.
  bool enter_section(std::string_view& line);
  [[nodiscard]] std::vector<std::string_view> fixed_fields(std::string_view line) const;

  Lines lines_;
  MpsLayout layout_;
  MpsSection section_ = MpsSection::none;
  std::optional<bool> commented_sense_;
};

}  // namespace nasp
