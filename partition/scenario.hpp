#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace nasp {

/// Whether a key only labels its scenario.
inline bool is_note(std::string_view key) { return key.starts_with('#'); }

/// A change to an instance, whose value is JSON: a number, true, false or null. Or a note, with any text.
struct Setting {
  std::string key;
  std::string value;
  bool operator==(const Setting&) const = default;
};

using Scenario = std::vector<Setting>;

/// A key, and the values that it takes in turn.
struct Axis {
  std::string key;
  std::vector<std::string> values;
  bool operator==(const Axis&) const = default;
};

/// One scenario a row. An empty value leaves the instance as it is.
struct ScenarioTable {
  std::vector<Axis> columns;
  bool operator==(const ScenarioTable&) const = default;

  [[nodiscard]] std::size_t rows() const { return columns.empty() ? 1 : columns.front().values.size(); }
};

}  // namespace nasp
