#pragma once

#include "core/check/certificate.hpp"
#include "core/restricted/run.hpp"

namespace nasp {

/// The players' best responses to a restricted solution.
struct Deviations {
  std::vector<Response> responses;  ///< For each player; without solutions if it cannot gain.
  std::vector<double> regrets;
  double largest = 0;  ///< The largest relative gain.
};

/// The responses to queries at the costs of `mixture`, which may have no strategies yet. If they are stopped,
/// the run's incumbent becomes the best that they have shown.
std::vector<Response> respond_from(Run& run, const Mixture& mixture, const std::vector<Query>& queries);

/// Looks for strategies that beat the mixture's means. `bounds` spares players whose costs have not changed.
Deviations find_deviations(Run& run, const Mixture& mixture, std::vector<KnownBound>& bounds);

/// Looks for strategies that would lower the imbalance of the markets, as valued by the proof's weights.
Deviations find_relief(Run& run, const Finding& restricted, std::vector<KnownBound>& bounds);

/// Answers the checker by new searches, or from the `bounds` of those that it has followed already. The
/// arguments must outlive it.
Prover prover_of(Oracle& oracle, std::span<const KnownBound> bounds = {});

/// Adds the responses' points and rays to the pieces, or with `whole` their polyhedra. False if none is new.
bool add_responses(const std::vector<Response>& responses, bool whole, std::vector<Piece>& pieces);

/// Adds the points of a mixture that has no rays.
void add_support(const Mixture& mixture, std::vector<Piece>& pieces);

/// A player whose response is a ray that nobody else's choice makes dearer.
std::optional<int> hopelessly_unbounded(const Run& run, const std::vector<Response>& responses);

/// The number of different polyhedra that each player's pieces come from.
std::vector<std::int64_t> count_polyhedra(const std::vector<Piece>& pieces, int players);

}  // namespace nasp
