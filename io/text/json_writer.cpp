#include "io/text/json_writer.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

namespace nasp {

void JsonWriter::separate() {
  if (std::exchange(after_key_, false) || levels_.empty()) return;
  Level& level = levels_.back();
  if (!std::exchange(level.empty, false)) out_ += level.indented ? "," : ", ";
  if (level.indented) out_.append("\n").append(2 * levels_.size(), ' ');
}

JsonWriter& JsonWriter::key(std::string_view name) {
  text(name);
  out_ += ": ";
  after_key_ = true;
  return *this;
}

JsonWriter& JsonWriter::text(std::string_view value) {
  separate();
  out_ += '"';
  for (const auto* at = value.begin();; ++at) {
    const auto* special =
        std::find_if(at, value.end(), [](unsigned char c) { return c == '"' || c == '\\' || c < ' '; });
    out_.append(at, special);
    if ((at = special) == value.end()) break;
    if (*at == '\n' || *at == '\r') {
      out_ += *at == '\n' ? "\\n" : "\\r";
    } else if (*at == '"' || *at == '\\') {
      out_.append({'\\', *at});
    } else {
      out_ += fmt::format("\\u{:04x}", static_cast<int>(*at));
    }
  }
  out_ += '"';
  return *this;
}

JsonWriter& JsonWriter::number(double value) {
  if (!std::isfinite(value)) return literal("null");
  fmt::memory_buffer digits;
  fmt::format_to(fmt::appender(digits), "{}", value + 0.0);
  return literal({digits.data(), digits.size()});
}

JsonWriter& JsonWriter::literal(std::string_view json) {
  separate();
  out_ += json;
  return *this;
}

JsonWriter& JsonWriter::open(char opener, char closer, bool one_line) {
  separate();
  out_ += opener;
  const bool indented =
      !one_line && levels_.size() < indented_depth_ && (levels_.empty() || levels_.back().indented);
  levels_.push_back({closer, indented, true});
  return *this;
}

JsonWriter& JsonWriter::value(const Json& json) {
  if (const auto* items = json.as<Json::Array>()) {
    array();
    for (const Json& item : *items) value(item);
    return end();
  }
  if (const auto* members = json.as<Json::Object>()) {
    object();
    for (const Member& member : *members) key(member.name).value(member.value);
    return end();
  }
  if (const auto* words = json.as<std::string>()) return text(*words);
  if (const auto* flag = json.as<bool>()) return truth(*flag);
  return json.is_null() ? literal("null") : number(*json.as<double>());
}

JsonWriter& JsonWriter::end() {
  const Level level = levels_.back();
  levels_.pop_back();
  if (level.indented && !level.empty) out_.append("\n").append(2 * levels_.size(), ' ');
  out_ += level.closer;
  return *this;
}

}  // namespace nasp
