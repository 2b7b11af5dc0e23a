#include "core/rules/responses.hpp"

#include "core/prepare/conditions.hpp"

namespace nasp {

// A column's push is its condition without the multipliers of its bounds.
Path response_path(const Searched& problem, std::span<const int> columns, int first_seen, int end_seen) {
  const Polyhedron& lp = problem.lpcc.relaxation;
  std::vector<int> places(lp.columns.size(), -1);
  for (int k = 0; k < length(columns); ++k) places[columns[k]] = k;
  std::vector<Product> entries;
  std::vector<double> constants(columns.size());
  for (int k = 0; k < length(columns); ++k) {
    if (first_seen <= k && k < end_seen) continue;
    const int row = problem.conditions[columns[k]];
    constants[k] = -lp.rows[row].lower;
    for (const auto& [column, coefficient] : lp.row(row)) {
      if (places[column] >= 0) entries.push_back({k, places[column], coefficient});
    }
  }
  return {entries, std::move(constants), length(columns)};
}

Responses::Responses(const Searched& problem) : problem_(problem) {
  for (check::Reaction& reaction : reactions_in(problem)) {
    auto dependence = check::dependence_of(problem, reaction);
    if (dependence && length(dependence->pairs) >= least_followed)
      groups_.push_back({std::move(reaction), std::move(*dependence), std::nullopt});
  }
}

Path Responses::path_of(const Group& group) const {
  std::vector<int> columns;
  for (const Term& own : group.reaction) columns.push_back(own.index);
  columns.insert(columns.end(), group.dependence.seen.begin(), group.dependence.seen.end());
  return response_path(problem_, columns, length(group.reaction), length(columns));
}

std::vector<double> Responses::point_of(const Group& group, double ahead) const {
  const Polyhedron& lp = problem_.lpcc.relaxation;
  const std::size_t size = group.reaction.size() + group.dependence.seen.size();
  std::vector<double> values(2 * size);
  group.path.value().read(ahead, values);
  std::vector<double> point(lp.columns.size());
  std::vector<double> pushes(lp.columns.size());
  std::size_t place = 0;
  for (const Term& own : group.reaction) {
    pushes[own.index] = values[size + place];
    point[own.index] = values[place++];
  }
  for (const int column : group.dependence.seen) point[column] = values[place++];
  for (const int k : group.dependence.pairs) {
    const auto [bound, multiplier, follows] = problem_.lpcc.pairs[k];
    if (bound.is_row) continue;
    const std::span<const Term> row = lp.row(problem_.conditions[bound.index]);
    point[multiplier.index] = std::max(
        0.0, -pushes[bound.index] / std::ranges::find(row, multiplier.index, &Term::index)->coefficient);
  }
  return point;
}

/// The followers have a response wherever the relaxation has a point. False if that has none.
bool Responses::narrow_link(int link, Visit& visit) {
  Interval& range = bounds_.columns[link];
  for (const double sign : {1.0, -1.0}) {
    std::vector<double> direction(link + 1);
    direction[link] = sign;
    if (!ranger_) ranger_.emplace(problem_.lpcc.relaxation, direction, Precision::normal);
    ranger_->set_cost(direction);
    ranger_->set_bounds(bounds_);
    const LpStatus status = ranger_->solve();
    if (status == LpStatus::infeasible) return false;
    if (status == LpStatus::unbounded) continue;
    const double end = (sign > 0 ? range.lower : range.upper) = ranger_->values()[link];
    if (visit.checker != nullptr)
      visit.checker->narrow(link, sign, end,
                            {ranger_->values(), ranger_->slopes().rows, ranger_->cost_unit()});
  }
  return true;
}

check::Course Responses::follow(Group& group, int link) {
  const Lpcc& problem = problem_.lpcc;
  std::vector<Interval> ranges = problem.relaxation.columns;
  // A bound whose multiplier presolve has dropped is implied by the rest.
  for (const int k : group.dependence.pairs) {
    const auto [bound, multiplier, follows] = problem.pairs[k];
    if (!bound.is_row && problem.range(multiplier) == exactly(0))
      (bound.to_upper ? ranges[bound.index].upper : ranges[bound.index].lower) =
          bound.to_upper ? infinity : -infinity;
  }
  std::vector<Interval> own;
  for (const Term& term : group.reaction) own.push_back(ranges[term.index]);
  int moving = -1;
  for (const int column : group.dependence.seen) {
    if (column == link) moving = length(own);
    own.push_back(exactly(bounds_.columns[column].lower));
  }
  Path& path = group.path ? *group.path : group.path.emplace(path_of(group));
  check::Course course{link, {}};
  if (path.solve(own) != Path::End::reached) return course;
  const double last = link < 0 ? 0 : bounds_.columns[link].upper;
  for (double place = link < 0 ? 0 : own[moving].lower, room = 0;
       place < last - sliver_at(place) / 2 && room < infinity &&
       path.look_ahead(moving, room) == Path::End::reached;) {
    const double ahead = std::isinf(room) && std::isinf(last) ? typical_size : std::min(room, last - place);
    course.ends.push_back(point_of(group, 0));
    course.ends.push_back(point_of(group, ahead));
    path.move(moving, place = course.ends.back()[link]);
  }
  if (course.ends.empty()) course.ends.assign(2, point_of(group, 0));
  return course;
}

Verdict Responses::branch(Group& group, int link, Visit& visit) {
  check::Course course;
  std::vector<check::Sector> sectors;
  const auto trace = [&] {
    if (link >= 0 && std::isinf(bounds_.columns[link].lower)) return;
    course = follow(group, link);
    sectors = check::sectors_of(problem_, group.reaction, group.dependence, course, bounds_.columns);
  };
  // A block seldom has a constraint on its link, so there the LPs come only if the response ends early.
  if (link < 0 || link == problem_.link) trace();
  if (link >= 0 && sectors.empty() && narrow_link(link, visit)) trace();
  const std::vector<int>& pairs = group.dependence.pairs;
  std::vector<Node> children;
  for (const auto& [range, sides] : sectors) {
    Node& child = children.emplace_back(visit.node);
    for (std::size_t p = 0; p < pairs.size(); ++p) {
      if (child.encoding[pairs[p]] == unsettled) child.encoding[pairs[p]] = sides[p];
    }
    if (child.encoding == visit.node.encoding) return Verdict::pass;
    if (link >= 0) child.limits.push_back({link, range});
  }
  if (children.empty()) return Verdict::pass;
  std::ranges::move(children, std::back_inserter(visit.search.open));
  if (visit.checker != nullptr)
    visit.checker->branch_on_response(group.reaction, course, visit.children(children.size()));
  // A sweep goes upwards, and can go on from where the last sector ended.
  if (link == problem_.link && link >= 0) std::ranges::reverse(visit.children(children.size()));
  return Verdict::done;
}

Verdict Responses::propagate(Visit& visit) {
  const Node& node = visit.node;
  // The leaves of a listing are whole polyhedra, with no limit on the link.
  if (visit.goal.aim == Aim::all_polyhedra) return Verdict::pass;
  bool has_bounds = false;
  for (Group& group : groups_) {
    const std::vector<int>& pairs = group.dependence.pairs;
    const auto open = std::ranges::count_if(pairs, [&](int k) { return node.encoding[k] == unsettled; });
    if (open < least_followed || 2 * open < std::ssize(pairs)) continue;
    if (!std::exchange(has_bounds, true) &&
        !(restrict_bounds(problem_.lpcc, node.encoding, bounds_) && narrow(node.limits, bounds_)))
      return Verdict::pass;
    int link = -1;
    const auto is_second_link = [&](int j) {
      return bounds_.columns[j].lower < bounds_.columns[j].upper && std::exchange(link, j) >= 0;
    };
    if (std::ranges::any_of(group.dependence.seen, is_second_link) ||
        std::ranges::count(problem_.lpcc.integers, link, &IntegerColumn::column) > 0 || group.rest-- > 0)
      continue;
    if (branch(group, link, visit) == Verdict::done) return Verdict::done;
    group.rest = 1 << std::min(group.failures++, 20);
  }
  return Verdict::pass;
}

}  // namespace nasp
