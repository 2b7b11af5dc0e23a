#include "core/search/decomposition.hpp"

#include "core/base/random.hpp"
#include "core/check/ledger.hpp"
#include "core/prepare/splitting.hpp"
#include "core/tree/division.hpp"

namespace nasp {
namespace {

/// The values of the link whose strategies are wanted, the best last. That is a known one if it ties.
std::vector<double> links_for(const Query& query, const Curve& total, std::vector<Arc> places) {
  constexpr std::size_t most_minima = 2;
  if (places.empty()) return {};
  places.resize(std::min(places.size(), most_minima));
  for (const double link : query.links) {
    const Arc* arc = arc_at(total, link);
    if (arc == nullptr) continue;
    const double value = arc->at(link);
    std::erase_if(places, [&](const Arc& other) { return std::abs(other.from - link) <= sliver_at(link); });
    places.push_back({link, link, link, value - tol::recomputed * std::abs(value)});
  }
  std::ranges::stable_sort(places, std::greater(), &Arc::value);
  std::vector<double> links(places.size());
  std::ranges::transform(places, links.begin(), &Arc::from);
  return links;
}

}  // namespace

std::unique_ptr<const Decomposition> Decomposition::of(const Problem& whole, int primal, int own_rows,
                                                       bool hopes) {
  auto split = find_split(whole, primal, own_rows, hopes);
  auto found = split ? std::make_unique<const Decomposition>(whole, primal, std::move(*split)) : nullptr;
  return found && found->blocks.holds() ? std::move(found) : nullptr;
}

Decomposition::Decomposition(const Problem& problem, int primal, check::Split split)
    : whole(problem), blocks(problem, primal, std::move(split)), primal_(primal) {
  for (const check::Part& part : blocks.parts()) {
    Problem block{part.problem, {}, {}};
    block.hash = Fingerprint().word(fingerprint(block.lpcc)).word(check::subject_of(block, {})).value();
    for (const int row : block.conditions) block.hash = Fingerprint().word(block.hash).word(row).value();
    problems.push_back(std::make_shared<const Problem>(std::move(block)));
  }
}

Solution Decomposition::blank() const {
  return {Encoding(whole.lpcc.pairs.size(), unsettled), std::vector<double>(primal_), {}};
}

void Decomposition::place(std::size_t block, const Solution& own, Solution& solution) const {
  const check::Part& part = blocks.parts()[block];
  for (std::size_t k = 0; k < part.pairs.size(); ++k) solution.encoding[part.pairs[k]] = own.encoding[k];
  for (int j = 0; j < part.primal; ++j) solution.point[part.columns[j]] = own.point[j];
  if (own.ray.empty() || !solution.ray.empty()) return;
  solution.ray.resize(primal_);
  for (int j = 0; j < part.primal; ++j) solution.ray[part.columns[j]] = own.ray[j];
}

/// Sets the totals and the sum of the products. False if a row across the blocks is broken.
bool Decomposition::complete(Solution& solution) const {
  const Polyhedron& lp = whole.lpcc.relaxation;
  for (const auto& [row, total] : blocks.split().spans) {
    Sum value = dot(lp.row(row), solution.point);
    double drift = solution.ray.empty() ? 0 : dot(lp.row(row), solution.ray).beyond(tol::solved);
    Interval range = lp.rows[row];
    if (total.index >= 0) {
      value.add(-range.lower);
      value = {-value.beyond(tol::rounding) / total.coefficient, value.size / std::abs(total.coefficient)};
      range = lp.columns[total.index];
      solution.point[total.index] = std::clamp(value.value + 0.0, range.lower, range.upper);
      if (drift != 0) drift = solution.ray[total.index] = -drift / total.coefficient;
    }
    if (std::abs(value.value - std::clamp(value.value, range.lower, range.upper)) >
            tol::accumulated * value.size ||
        (drift != 0 && std::isfinite(drift > 0 ? range.upper : range.lower)))
      return false;
  }
  if (whole.quadratic.column >= 0)
    solution.point[whole.quadratic.column] = lifted_value(whole.quadratic.products, solution.point);
  return true;
}

Solution Decomposition::solution_at(double link, std::span<const JournalEntry* const> searches) const {
  Solution solution = blank();
  for (std::size_t b = 0; b < searches.size(); ++b) {
    const Search& search = searches[b]->search;
    const Arc* arc = arc_at(search.curve, link, 4 * shared_place);
    // The lowest in that reach is of use only beyond a jump.
    if (const Arc* own = arc_at(search.curve, link);
        own != nullptr && own->at(link) - arc->at(link) <= 8 * shared_place *
                                                               (typical_size + std::abs(link)) *
                                                               std::abs(arc->about(link).slope))
      arc = own;
    if (arc == nullptr) return {};
    const auto& [encoding, start, end] = search.segments[arc->source];
    const int own = problems[b]->link;
    Solution blend{encoding, link >= end[own] - sliver_at(link) ? end : start, {}};
    if (link > start[own] + sliver_at(link) && link < end[own] - sliver_at(link)) {
      const double share = (link - start[own]) / (end[own] - start[own]);
      for (std::size_t j = 0; j < start.size(); ++j) blend.point[j] += share * (end[j] - start[j]);
    }
    place(b, blend, solution);
  }
  const Interval range = whole.lpcc.relaxation.columns[blocks.split().link];
  for (const double end : {range.lower, range.upper, 0.0})
    link = std::abs(link - end) <= sliver_at(end) ? end : link;
  solution.point[blocks.split().link] = link;
  return solution;
}

std::optional<Response> Decomposition::compose(const Query& query,
                                               std::span<const JournalEntry* const> searches) const {
  const bool is_linked = blocks.split().link >= 0;
  std::vector<const Ledger*> ledgers;
  std::vector<const Curve*> curves;
  bool is_finished = true;
  bool has_points = true;
  double bound = blocks.costs(query.cost).constant;
  for (const JournalEntry* entry : searches) {
    if (is_linked && entry->search.cutoff == -infinity) return std::nullopt;
    ledgers.push_back(&entry->search.ledger);
    curves.push_back(&entry->search.curve);
    is_finished = is_finished && entry->search.finished() && entry->parts.empty();
    has_points = has_points && !entry->search.solutions.empty();
    const double own = is_linked ? -infinity : proved_bound(*entry);
    bound = std::max(bound, own) == infinity ? infinity : bound + own;
  }
  std::vector<Solution> found;
  if (is_linked) {
    const Curve total = sum_of(curves);
    const std::vector<Arc> minima = minima_of(total);
    if (may_be_lower(curves, minima.empty() ? infinity : minima.front().value)) return std::nullopt;
    for (const double link : links_for(query, total, minima)) found.push_back(solution_at(link, searches));
  } else if (has_points) {
    found.push_back(blank());
    for (std::size_t b = 0; b < searches.size(); ++b)
      place(b, searches[b]->search.solutions.back(), found.back());
  }
  Response response{{query.cost, query.cutoff, {}}, {}};
  for (Solution& solution : found) {
    if (solution.point.empty() || !complete(solution)) {
      if (&solution == &found.back()) return std::nullopt;
      continue;
    }
    const double cost = solution.ray.empty() ? dot(query.cost, solution.point).value : -infinity;
    if (!promising(cost, query.cutoff)) continue;
    response.least = std::min(response.least, cost);
    response.solutions.push_back(std::move(solution));
  }
  if (!is_finished) response.least = std::min(response.least, bound);
  if (query.checked_above == -infinity) response.ledger = blocks.joined(ledgers, query.cost);
  return response;
}

}  // namespace nasp
