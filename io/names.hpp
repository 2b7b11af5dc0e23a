#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string_view>

#include "core/equilibrium/options.hpp"
#include "core/equilibrium/state.hpp"

// The words for enumerations on the command line, in results and in stored runs, in the order of their
// values.

namespace nasp {

template <class... Words>
constexpr auto words(Words... each) {
  return std::array{std::string_view(each)...};
}

constexpr auto names_of(Status /*tag*/) {
  return words("equilibrium", "no_equilibrium", "time_limit", "interrupted", "numerical_failure", "error",
               "undecided");
}
constexpr auto names_of(ProofKind /*tag*/) {
  return words("none", "infeasible_player", "unbounded_player", "imbalance", "arbitrage", "exhaustion",
               "only_mixed", "infeasible_game", "none_pure");
}
constexpr auto names_of(Algorithm /*tag*/) { return words("auto", "inner", "full", "sgm"); }
constexpr auto names_of(Restricted /*tag*/) { return words("auto", "lp", "lemke", "branch", "mip"); }
constexpr auto names_of(Order /*tag*/) { return words("seq", "rseq", "random"); }
constexpr auto names_of(Selection /*tag*/) { return words("any", "welfare", "min", "max"); }
constexpr auto names_of(PieceKind /*tag*/) { return words("point", "ray", "polyhedron"); }
constexpr auto names_of(Stage /*tag*/) { return words("approximate", "refine", "certify"); }

template <class Enum>
std::string_view name_of(Enum value) {
  return names_of(value).at(static_cast<std::size_t>(value));
}

template <class Enum>
std::optional<Enum> from_name(std::string_view name) {
  const auto names = names_of(Enum{});
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) return std::nullopt;
  return static_cast<Enum>(found - names.begin());
}

}  // namespace nasp
