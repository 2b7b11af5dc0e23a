#pragma once

#include "core/prepare/integers.hpp"
#include "core/tree/tree.hpp"

// Each kind of search is a list of rules over a relaxation.

namespace nasp {

/// The cost may have products, if duality has cancelled them all.
void search_linear(const Searched& searched, std::span<const double> cost, Precision precision, Visit& visit);
void search_quadratic(const Searched& searched, std::span<const double> cost, Precision precision,
                      Visit& visit);

/// A ReplySearch; see rules/reply_pool.hpp. It begins with a dive, so that even a small budget gives a reply.
void search_reply(const Searched& program, std::span<const double> cost, Search& search, std::int64_t budget);

void search_curve(const Searched& block, std::span<const double> cost, Visit& visit);

inline Jumps jumps_for(const Lpcc& problem, bool has_tight_bounds) {
  // A dive along an endless integer need not end.
  return endless_integer(problem) != nullptr ? Jumps::always
         : has_tight_bounds                  ? Jumps::after_dives
                                             : Jumps::never;
}

/// The pure equilibria of a game with commons. The cost, with the problem's curved one, ranks them.
void search_cells(const Problem& problem, std::span<const double> cost, const Stop& stop, Visit& visit);

}  // namespace nasp
