#pragma once

#include <map>

#include "core/base/error.hpp"
#include "io/text/strings.hpp"

namespace nasp {

template <class Value>
using Names = std::map<std::string, Value, std::less<>>;

/// Throws InputError, with a suggestion, for an unknown name.
template <class Value>
const Value& look_up(const Names<Value>& names, std::string_view name, std::string_view what) {
  if (const auto found = names.find(name); found != names.end()) return found->second;
  std::vector<std::string_view> known;
  for (const auto& entry : names) known.emplace_back(entry.first);
  throw InputError("unknown " + std::string(what) + " " + in_quotes(name) + suggestion(name, known));
}

/// What the names of a game stand for. The prices belong to the owner `market`.
template <class Value>
struct Scopes {
  Names<Names<Value>> owners{{"market", {}}};

  [[nodiscard]] const Value& qualified(std::string_view owner, std::string_view name) const {
    const Names<Value>& symbols = look_up(owners, owner, "player");
    if (const auto found = symbols.find(name); found != symbols.end()) return found->second;
    return look_up(symbols, name, owner == "market" ? "market" : "variable of " + in_quotes(owner) + ":");
  }
};

}  // namespace nasp
