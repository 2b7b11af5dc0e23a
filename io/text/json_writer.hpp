#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/json.hpp"

namespace nasp {

/// Writes JSON as it goes. Containers down to `indented_depth` get a line for each entry.
class JsonWriter {
 public:
  explicit JsonWriter(std::size_t indented_depth = 0) : indented_depth_(indented_depth) {}

  JsonWriter& key(std::string_view name);
  JsonWriter& text(std::string_view value);
  /// The shortest digits that read back exactly; null if not finite.
  JsonWriter& number(double value);
  JsonWriter& integer(std::int64_t value) { return literal(std::to_string(value)); }
  JsonWriter& truth(bool value) { return literal(value ? "true" : "false"); }
  JsonWriter& literal(std::string_view json);
  JsonWriter& value(const Json& json);
  /// With `one_line`, the container and all in it stay on one line.
  JsonWriter& object(bool one_line = false) { return open('{', '}', one_line); }
  JsonWriter& array(bool one_line = false) { return open('[', ']', one_line); }
  JsonWriter& end();

  /// The document, with a final newline.
  [[nodiscard]] std::string finish() const { return out_ + '\n'; }

 private:
  struct Level {
    char closer;
    bool indented;
    bool empty;
  };

  JsonWriter& open(char opener, char closer, bool one_line);
  void separate();

  std::size_t indented_depth_;
  std::string out_;
  std::vector<Level> levels_;
  bool after_key_ = false;
};

}  // namespace nasp
