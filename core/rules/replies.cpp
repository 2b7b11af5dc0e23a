#include "core/rules/replies.hpp"

#include "core/base/error.hpp"
#include "core/prepare/integers.hpp"

namespace nasp {
namespace {

/// Whether the integers are whole among a follower's columns from `begin` to `end`.
bool are_whole(const IntegerFollower& follower, std::span<const double> values, int begin, int end) {
  for (int k = begin; k < end; ++k) {
    const double steps = follower.steps[k] == 0 ? 0 : values[k] / follower.steps[k];
    if (steps != std::nearbyint(steps)) return false;
  }
  return true;
}

/// Whether the follower's cost rises along the ray of an unbounded relaxation.
bool rises_without_end(const IntegerFollower& follower, const Visit& visit) {
  Sum slope;
  for (int k = 0; visit.unbounded && k < follower.own(); ++k)
    slope.add(follower.cost[k] * visit.answer->ray[follower.columns[k]]);
  return slope.beyond(tol::row) > 0;
}

}  // namespace

Replies::Replies(const Lpcc& problem, ReplyPool& pool, ReplySearch search, Completion complete)
    : problem_(problem), pool_(pool), search_(std::move(search)), complete_(std::move(complete)) {
  for (int f = 0; f < length(problem.followers); ++f) followers_.emplace_back(problem, f);
}

Verdict Replies::enforce(Visit& visit) {
  std::vector<Position> positions;
  bool has_learned = false;
  for (int f = 0; f < length(problem_.followers); ++f) {
    const IntegerFollower& follower = problem_.followers[f];
    Position at{f, check::values_of(follower, visit.answer->values)};
    if (!are_whole(follower, at.values, follower.own(), length(at.values))) continue;
    at.is_whole = are_whole(follower, at.values, 0, follower.own());
    at.reply = pool_.at_links(f, at.values);
    if (!is_decided(at)) {
      if (seek_reply(at, visit) == Verdict::done) return Verdict::done;
      has_learned = has_learned || at.reply != nullptr;
    }
    if (at.reply != nullptr) positions.push_back(std::move(at));
  }
  // A new reply may give a cut, which is better than branching.
  if (offer(positions, visit) || has_learned) return Verdict::again;
  for (const Position& at : positions) {
    if (refute(at, visit) == Verdict::done) return Verdict::done;
  }
  return Verdict::pass;
}

bool Replies::is_decided(const Position& at) const {
  if (at.reply == nullptr) return false;
  return at.reply->is_best || !at.is_whole ||
         check::saving_of(problem_.followers[at.follower], at.values, at.reply->values).share() >
             tol::feasibility;
}

Verdict Replies::seek_reply(Position& at, Visit& visit) {
  // A reply need not be the best to refute a solution, so a hard program is left unfinished where it can be.
  constexpr std::int64_t budget = 500;
  const IntegerFollower& follower = problem_.followers[at.follower];
  at.reply = nullptr;
  if (!tried_.emplace(at.follower, links_of(follower, at.values)).second && !at.is_whole)
    return Verdict::pass;
  const auto program = check::FollowerProgram::at(follower, at.values);
  if (!program) return Verdict::pass;
  const std::vector<double> cost = program->narrowed(follower.cost);
  const Lpcc& lpcc = program->problem().lpcc;
  // The LP allows for more error than a reply may have.
  const bool is_reply = at.is_whole && alternatives_to(at.follower, at.values, visit);
  Search search = start_search(lpcc, is_reply ? dot(cost, program->narrowed(at.values)).value : infinity);
  ReplyPool::Entry best{at.follower, at.values};
  do {
    search_(program->problem(), cost, search, budget);
    if (!search.solutions.empty()) best.values = program->reply(search.solutions.back().point);
    best.is_best = search.finished();
  } while (!is_decided({at.follower, at.values, at.is_whole, &best}));
  visit.budget -= 1 + search.nodes / 4;
  if (search.unbounded()) {
    std::vector<double> ray(cost.size());
    add_scaled(ray, whole_distance(lpcc, search.solutions.back().ray, 1), search.solutions.back().ray);
    if (branch_on_move(at.follower, program->move(ray), /*must=*/true, visit) == Verdict::done)
      return Verdict::done;
    throw NumericalError("a follower is unbounded, but along no whole direction that could be found");
  }
  if (is_reply || !search.solutions.empty()) pool_.use(*(at.reply = &pool_.add(std::move(best))));
  return Verdict::pass;
}

bool Replies::offer(std::span<const Position> positions, Visit& visit) {
  if (!complete_ || positions.empty() || positions.size() < problem_.followers.size()) return false;
  std::vector<const ReplyPool::Entry*> replies;
  for (const Position& at : positions) {
    if (!at.reply->is_best) return false;
    replies.push_back(at.reply);
  }
  if (!offered_.insert(replies).second) return false;
  std::vector<Limit> limits;
  for (const ReplyPool::Entry* reply : replies) {
    const IntegerFollower& follower = problem_.followers[reply->follower];
    for (int k = 0; k < length(follower.columns); ++k) {
      if (follower.steps[k] != 0) limits.push_back({follower.columns[k], exactly(reply->values[k])});
    }
    limits.push_back(followers_[reply->follower].no_dearer_than(reply->values));
  }
  const double cutoff = visit.search.cutoff;
  complete_(std::move(limits), visit);
  return visit.search.cutoff < cutoff;
}

Verdict Replies::refute(const Position& at, Visit& visit) {
  const IntegerFollower& follower = problem_.followers[at.follower];
  const std::vector<double>& reply = at.reply->values;
  if (check::saving_of(follower, at.values, reply).beyond(tol::tie) <= 0 &&
      !rises_without_end(follower, visit))
    return Verdict::pass;
  const NodeView view(problem_, visit);
  const Limit cheap = followers_[at.follower].no_dearer_than(reply);
  // The LP may have lost the saving beside the whole cost, but it cannot lose a step of an integer.
  const bool is_lost = intersection(view.range(cheap.column), cheap.range) == view.range(cheap.column);
  std::vector<double> move(reply.begin(), reply.begin() + follower.own());
  add_scaled(move, -1, at.values);
  if (at.is_whole && branch_on_move(at.follower, sparse(move), /*must=*/is_lost, visit) == Verdict::done)
    return Verdict::done;
  if (is_lost) return Verdict::pass;
  const std::optional<check::Alternatives> alternatives = alternatives_to(at.follower, reply, visit);
  if (!alternatives) throw NumericalError("a follower's reply breaks one of its constraints");
  pool_.use(*at.reply);
  const std::span<const Node> children = branch_on(*alternatives, view, visit);
  if (visit.checker != nullptr) visit.checker->branch_on_reply(at.follower, reply, children);
  return Verdict::done;
}

std::optional<check::Alternatives> Replies::alternatives_to(int follower, std::span<const double> reply,
                                                            const Visit& visit) const {
  std::optional<check::Alternatives> found = followers_[follower].against_reply(reply);
  return found && meets_any(found->obstacles, *visit.answer) ? std::nullopt : found;
}

Verdict Replies::branch_on_move(int follower, std::span<const Term> move, bool must, Visit& visit) {
  const std::optional<check::Alternatives> alternatives = followers_[follower].against_move(move);
  if (!alternatives || meets_any(alternatives->obstacles, *visit.answer)) return Verdict::pass;
  const NodeView view(problem_, visit);
  int open = 0;
  for (const auto& [met, avoided] : alternatives->obstacles) {
    // Limits on a continuous sum could come ever nearer to a point without an end.
    const bool is_continuous =
        met.range.lower == avoided.range.upper || met.range.upper == avoided.range.lower;
    if (!must && view.can_meet(met) && (is_continuous || ++open > 1)) return Verdict::pass;
  }
  const std::span<const Node> children = branch_on(*alternatives, view, visit);
  if (visit.checker != nullptr) visit.checker->branch_on_move(follower, move, children);
  return Verdict::done;
}

}  // namespace nasp
