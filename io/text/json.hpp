#pragma once

#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace nasp {

struct Member;

/// A JSON value whose objects keep their order.
struct Json {
  using Array = std::vector<Json>;
  using Object = std::vector<Member>;

  std::variant<std::nullptr_t, bool, double, std::string, Array, Object> value;

  template <class T>
  [[nodiscard]] const T* as() const {
    return std::get_if<T>(&value);
  }
  template <class T>
  T* as() {
    return std::get_if<T>(&value);
  }
  [[nodiscard]] bool is_null() const { return value.index() == 0; }
  /// The member of an object with this key, in any letter case, or null.
  [[nodiscard]] const Json* find(std::string_view key) const;
  Json* find(std::string_view key);
};

struct Member {
  std::string name;
  Json value;
};

/// Throws InputError, with line and column, for bad syntax, repeated keys and documents over the limits.
Json parse_json(std::string_view text);

}  // namespace nasp
