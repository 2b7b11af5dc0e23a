#pragma once

#include <string_view>

#include "io/output/text_table.hpp"
#include "io/report/drawing.hpp"

namespace nasp {

/// A report that loads nothing else and runs no script. All that it is given is text, and is escaped.
class Page {
 public:
  explicit Page(std::string title) : title_(std::move(title)) {}

  /// Adds <tag>text</tag>.
  void add(std::string_view tag, std::string_view text);
  /// Adds a table, without the columns in which every cell is empty.
  void add(Cells rows);
  /// Adds the charts that are not empty, side by side, each with a link that saves it.
  void add(std::vector<Figure> figures);

  /// What is added between these two opens on a click.
  void begin_details(std::string_view summary, bool open);
  void end_details() { body_ += "</details>\n"; }

  [[nodiscard]] std::string html() const;
  /// Each chart with the name of its file, such as 03_emission_cost.svg.
  [[nodiscard]] const std::vector<std::pair<std::string, Figure>>& charts() const { return charts_; }

 private:
  std::string title_;
  std::string body_;
  std::vector<std::pair<std::string, Figure>> charts_;
};

}  // namespace nasp
