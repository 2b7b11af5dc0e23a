#pragma once

#include <initializer_list>
#include <optional>

#include "io/text/json.hpp"

namespace nasp {

/// A JSON value and the way to it. Each reading throws InputError with the key and what was expected.
/// A field must not outlive the one it came from.
class Field {
 public:
  explicit Field(const Json& root) : json_(&root) {}

  /// Requires an object whose keys are among these, in any letter case, and each there once.
  void allow_only(std::initializer_list<std::string_view> keys) const;
  [[nodiscard]] Field at(std::string_view key, std::string_view expected) const&;
  /// Nothing if the key is missing or null.
  [[nodiscard]] std::optional<Field> maybe(std::string_view key) const&;

  /// The entries of an array, and of an object whose keys are names.
  [[nodiscard]] std::vector<Field> items() const&;
  [[nodiscard]] std::vector<Field> members() const&;
  [[nodiscard]] std::string key() const;

  /// Numbers and truth values may be in quotes.
  [[nodiscard]] double number() const;
  [[nodiscard]] int integer(int least, int most) const;
  [[nodiscard]] bool truth() const;
  [[nodiscard]] const std::string& text() const;
  /// Trimmed text that is not empty, not too long and without control characters. A number counts as its
  /// digits.
  [[nodiscard]] std::string name() const;

  /// The way to the value, as in Countries[0].Name.
  [[nodiscard]] std::string path() const;
  [[nodiscard]] const Json& json() const { return *json_; }
  [[noreturn]] void fail(const std::string& problem) const;
  [[noreturn]] void expected(std::string_view what) const;

 private:
  Field(const Json& json, const Field* parent, std::string_view key, std::size_t index)
      : json_(&json), parent_(parent), key_(key), index_(index) {}
  [[nodiscard]] std::string checked_name(std::string_view text) const;

  const Json* json_;
  const Field* parent_ = nullptr;
  std::string_view key_;  ///< Null for an entry of an array.
  std::size_t index_ = 0;
};

}  // namespace nasp
