// The checker's steps for integer followers.

#include "core/check/checker.hpp"

namespace nasp::check {

void Checker::branch_on_reply(int follower, std::span<const double> reply, std::span<const Node> children) {
  branch_on(followers_[follower].against_reply(reply), children);
}

void Checker::branch_on_move(int follower, std::span<const Term> move, std::span<const Node> children) {
  branch_on(followers_[follower].against_move(move), children);
}

void Checker::branch_on(const std::optional<Alternatives>& alternatives, std::span<const Node> children) {
  if (!alternatives) return hand_on(children, false);
  const auto is_covered = [&](const Limit& limit) {
    return !can_meet(limit, region_.ranges()[limit.column], lp_, region_.ranges()) ||
           covers(children, [&] { region_.narrow(limit.column, limit.range); });
  };
  for (const auto& [met, avoided] : alternatives->obstacles) {
    // What is left of the region may be empty, which must not excuse a child that is missing.
    if (!is_covered(met)) ledger_.least = std::min(ledger_.least, least_);
    region_.narrow(avoided.column, avoided.range);
  }
  hand_on(children, !alternatives->otherwise || is_covered(*alternatives->otherwise));
}

void Checker::cut_by_reply(std::span<const int> kept, int follower, std::span<const double> reply,
                           std::span<const Removal> removals) {
  const Polyhedron& old = all_rows();
  Polyhedron next = cuts_ ? cuts_->lp() : lp_;
  const int first = length(next.rows);
  for (const int k : kept) next.add_row(old.row(first + k), old.rows[first + k]);
  const Constraint cut = followers_[follower].cut(reply, removals).value_or(Constraint());
  next.add_row(cut.terms, cut.range());
  region_.replace_places(length(lp_.columns) + first, std::span(next.rows).subspan(first));
  with_replies_ = std::move(next);
  function_ = Combination(region_.root.size());
  kind_ = Kind::nothing;
}

}  // namespace nasp::check
