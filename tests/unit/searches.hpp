#pragma once

#include "core/search/task.hpp"

namespace nasp {

/// Gives a search one task with this goal.
inline void advance(const Lpcc& problem, const std::vector<double>& cost, const Goal& goal, Search& search) {
  search = perform({0, make_problem(problem), cost, goal, false, search}, Stop());
}

inline Search searched(const Lpcc& problem, const std::vector<double>& cost, Aim aim) {
  Search search = start_search(problem);
  advance(problem, cost, {aim}, search);
  return search;
}

}  // namespace nasp
