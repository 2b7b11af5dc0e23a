#pragma once

#include "core/equilibrium/journal.hpp"
#include "core/model/problem.hpp"

// How the parts of a search are known to cover its root, with no record of the tree. A branching enters the
// hashes of its children, and a node that is dealt with takes its own out. Parts add up their balances.
// What is left is the root's, negated, exactly if each node that was entered has been dealt with once.

namespace nasp::check {

/// A node's bound is part of its hash, so nobody can raise it unseen.
std::uint64_t hash_of(const Node& node);

/// The hash of all that the checker reads of a problem, so each rank is known to have had the same one.
std::uint64_t subject_of(const Searched& problem, std::span<const double> cost);

/// Deals with a node by its own bound.
void discard(const Node& node, Ledger& ledger);

/// Adds the ledger of a part to that of its search.
void merge(const Ledger& part, Ledger& whole);

/// That of a finished search which has proved this least cost.
Ledger whole_ledger(const Searched& problem, std::span<const double> cost, double least);

/// No point of the problem costs less, but on the ledger's floor. It is -infinity unless the ledger is that
/// of the whole search.
double proved_least(const Ledger& ledger, const Searched& problem, std::span<const double> cost);

}  // namespace nasp::check
