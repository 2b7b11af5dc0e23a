#include "core/rules/interdiction.hpp"

#include <utility>

namespace nasp {
namespace {

/// The variables that a row holds at one of their bounds while a link with two values is at one of those.
std::vector<check::Removal> removals_of(const Lpcc& problem, const IntegerFollower& follower) {
  std::vector<check::Removal> removals;
  const Polyhedron& program = follower.program;
  for (int r = 0; r < length(program.rows); ++r) {
    if (program.row(r).size() != 2 || std::isfinite(program.rows[r].upper)) continue;
    const auto [own, link] = std::minmax(program.row(r)[0], program.row(r)[1]);
    const auto [lower, upper] = problem.relaxation.columns[follower.columns[link.index]];
    if (own.index >= follower.own() || link.index < follower.own() ||
        upper != lower + follower.steps[link.index])
      continue;
    const double rest =
        own.coefficient < 0 ? program.columns[own.index].lower : program.columns[own.index].upper;
    const double room = own.coefficient * rest + link.coefficient * (link.coefficient > 0 ? lower : upper) -
                        program.rows[r].lower;
    if (std::abs(room) <= follower.errors[r])
      removals.push_back({own.index, link.index, link.coefficient > 0 ? upper : lower, rest});
  }
  return removals;
}

/// Values of the links that remove nothing, and that otherwise leave a follower the least room.
std::vector<double> hardest_links(const Lpcc& problem, const IntegerFollower& follower,
                                  std::span<const check::Removal> removals) {
  std::vector<double> values(follower.columns.size());
  for (const auto& [k, coefficient] : follower.program.entries) {
    const auto [lower, upper] = problem.relaxation.columns[follower.columns[k]];
    values[k] = coefficient > 0 ? lower : upper;
  }
  for (const check::Removal& removal : removals) values[removal.link] = removal.present;
  return values;
}

double slack_of(const Constraint& row, std::span<const double> point) {
  double slack = row.constant;
  for (const auto& [j, coefficient] : row.terms) slack += coefficient * point[j];
  return slack;
}

}  // namespace

Interdiction::Interdiction(const Lpcc& problem, ReplyPool& pool, NodeSolver& solver, ReplySearch search)
    : problem_(problem), pool_(pool), solver_(solver), search_(std::move(search)) {
  for (int f = 0; f < length(problem.followers); ++f) {
    const IntegerFollower& follower = problem.followers[f];
    Packing& packing = packings_.emplace_back(Packing{{problem, f}, removals_of(problem, follower), {}});
    if (!packing.removals.empty())
      packing.program =
          check::FollowerProgram::at(follower, hardest_links(problem, follower, packing.removals));
  }
}

void Interdiction::read_pool() {
  for (; read_ < pool_.entries().size(); ++read_) {
    const ReplyPool::Entry& reply = pool_.entries()[read_];
    const Packing& packing = packings_[reply.follower];
    if (packing.removals.empty()) continue;
    if (auto row = packing.optimality.cut(reply.values, packing.removals))
      cuts_.push_back({&reply, std::move(*row)});
  }
}

void Interdiction::seek_reply(int f, Visit& visit) {
  constexpr std::int64_t budget = 30;
  constexpr int most_misses = 3;
  const IntegerFollower& follower = problem_.followers[f];
  Packing& packing = packings_[f];
  if (!packing.program) return;
  const std::vector<double>& point = visit.answer->values;
  std::vector<double> cost = follower.cost;
  for (const auto& [own, link, present, rest] : packing.removals) {
    // A removed item keeps a little worth, so that the reply takes it if it fits.
    const double gone = std::abs(point[follower.columns[link]] - present) / follower.steps[link];
    cost[own] *= std::max(1 - gone, tol::least_size);
  }
  Search search = start_search(packing.program->problem().lpcc);
  search_(packing.program->problem(), packing.program->narrowed(cost), search, budget);
  visit.budget -= 1 + search.nodes / 4;
  std::optional<Constraint> row;
  if (!search.solutions.empty()) {
    std::vector<double> reply = packing.program->reply(search.solutions.back().point);
    row = packing.optimality.cut(reply, packing.removals);
    if (row && slack_of(*row, point) < 0) pool_.add({f, std::move(reply), false});
  }
  packing.misses = row ? 0 : packing.misses + 1;
  if (packing.misses == most_misses) packing.program.reset();
}

Interdiction::Cut* Interdiction::most_broken(std::size_t first, const Visit& visit) {
  Cut* worst = nullptr;
  double least = -tol::few_digits * typical_size;
  for (Cut& cut : std::span(cuts_).subspan(first)) {
    const double slack = slack_of(cut.row, visit.answer->values);
    // A cut enters once at a node, even if the exact simplex has to go without it.
    if (slack >= least || cut.node == visit.search.nodes) continue;
    least = slack;
    worst = &cut;
  }
  return worst;
}

Verdict Interdiction::enforce(Visit& visit) {
  constexpr std::size_t most_compared = 1000;
  constexpr std::size_t most_in_lp = 60;
  constexpr int most_searches = 6;  // At one node.
  if (visit.unbounded) return Verdict::pass;
  if (std::exchange(node_, visit.search.nodes) != visit.search.nodes) searches_ = 0;
  read_pool();
  const std::size_t known = cuts_.size();
  Cut* cut = most_broken(known - std::min(known, most_compared), visit);
  if (cut == nullptr && searches_++ < most_searches) {
    for (int f = 0; f < length(packings_); ++f) seek_reply(f, visit);
    read_pool();
    cut = most_broken(known, visit);
  }
  if (cut == nullptr) return Verdict::pass;
  cut->node = visit.search.nodes;
  const std::vector<int> kept =
      solver_.add_cuts({&cut->row, 1}, /*drops_loose=*/solver_.cuts() >= most_in_lp);
  const ReplyPool::Entry& reply = *cut->reply;
  if (visit.checker != nullptr)
    visit.checker->cut_by_reply(kept, reply.follower, reply.values, packings_[reply.follower].removals);
  pool_.use(reply);
  visit.budget -= 2;
  return Verdict::again;
}

}  // namespace nasp
