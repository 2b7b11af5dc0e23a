#include "io/text/field.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/base/error.hpp"
#include "io/limits.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

std::string shown(const Json& json) {
  if (const auto* truth = json.as<bool>()) return *truth ? "true" : "false";
  if (const auto* number = json.as<double>()) return fmt::format("{}", *number);
  if (const auto* text = json.as<std::string>()) return "the text " + in_quotes(*text);
  if (json.is_null()) return "null";
  return json.as<Json::Array>() != nullptr ? "an array" : "an object";
}

}  // namespace

std::string Field::path() const {
  if (parent_ == nullptr) return "";
  const std::string above = parent_->path();
  if (key_.data() == nullptr) return fmt::format("{}[{}]", above, index_);
  return above + (above.empty() ? "" : ".") + (key_.size() > 80 ? in_quotes(key_) : std::string(key_));
}

void Field::fail(const std::string& problem) const {
  throw InputError(parent_ == nullptr ? problem : path() + ": " + problem);
}

void Field::expected(std::string_view what) const {
  fail(fmt::format("expected {}, but found {}", what, shown(*json_)));
}

void Field::allow_only(std::initializer_list<std::string_view> keys) const {
  const auto* members = json_->as<Json::Object>();
  if (members == nullptr) expected("an object");
  std::uint64_t seen = 0;
  for (const Member& member : *members) {
    const std::string_view name = trim(member.name);
    const auto* known =
        std::find_if(keys.begin(), keys.end(), [&](std::string_view key) { return same_letters(key, name); });
    if (known == keys.end()) {
      const std::string hint = suggestion(name, std::span(keys.begin(), keys.size()));
      fail("unknown key " + in_quotes(name) +
           (hint.empty() ? fmt::format("; expected one of {}", fmt::join(keys.begin(), keys.end(), ", "))
                         : hint));
    }
    const std::uint64_t bit = std::uint64_t{1} << static_cast<unsigned>(known - keys.begin());
    if ((seen & bit) != 0)
      fail("the key " + in_quotes(*known) + " is repeated in another spelling; keep one of the two");
    seen |= bit;
  }
}

Field Field::at(std::string_view key, std::string_view expected) const& {
  if (json_->as<Json::Object>() == nullptr) this->expected("an object");
  const Json* found = json_->find(key);
  if (found == nullptr) fail(fmt::format("the key '{}' is missing; expected {}", key, expected));
  return {*found, this, key, 0};
}

std::optional<Field> Field::maybe(std::string_view key) const& {
  const Json* found = json_->find(key);
  if (found == nullptr || found->is_null()) return std::nullopt;
  return Field(*found, this, key, 0);
}

std::vector<Field> Field::items() const& {
  const auto* array = json_->as<Json::Array>();
  if (array == nullptr) expected("an array");
  std::vector<Field> fields;
  fields.reserve(array->size());
  for (const Json& item : *array) fields.push_back({item, this, {}, fields.size()});
  return fields;
}

std::vector<Field> Field::members() const& {
  const auto* object = json_->as<Json::Object>();
  if (object == nullptr) expected("an object");
  std::vector<Field> fields;
  fields.reserve(object->size());
  for (const Member& member : *object) fields.push_back({member.value, this, member.name, 0});
  return fields;
}

std::string Field::key() const { return checked_name(key_); }

double Field::number() const {
  if (const auto* number = json_->as<double>()) return *number;
  const auto* text = json_->as<std::string>();
  if (text == nullptr) expected("a number");
  const auto number = parse_number(*text);
  if (!number)
    expected(text->find(',') == std::string::npos ? "a finite number"
                                                  : "a number with a decimal point and no commas");
  return *number;
}

int Field::integer(int least, int most) const {
  const double value = number();
  if (value != std::floor(value) || value < least || value > most)
    expected(fmt::format("a whole number from {} to {}", least, most));
  return static_cast<int>(value);
}

bool Field::truth() const {
  if (const auto* truth = json_->as<bool>()) return *truth;
  std::optional<double> number;
  if (const auto* text = json_->as<std::string>()) {
    if (const auto truth = parse_truth(*text)) return *truth;
    number = parse_number(*text);
  } else if (const auto* plain = json_->as<double>()) {
    number = *plain;
  }
  if (number != 0.0 && number != 1.0) expected("true or false");
  return number == 1.0;
}

const std::string& Field::text() const {
  const auto* text = json_->as<std::string>();
  if (text == nullptr) expected("text");
  return *text;
}

std::string Field::name() const {
  return json_->as<double>() != nullptr ? shown(*json_) : checked_name(text());
}

std::string Field::checked_name(std::string_view text) const {
  text = trim(text);
  const bool printable =
      std::none_of(text.begin(), text.end(), [](char c) { return static_cast<unsigned char>(c) < ' '; });
  if (text.empty() || text.size() > limits::name_bytes || !printable) {
    fail(fmt::format("expected a name of 1 to {} bytes without control characters, but found {}",
                     limits::name_bytes, in_quotes(text)));
  }
  return std::string(text);
}

}  // namespace nasp
