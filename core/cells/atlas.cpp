#include "core/cells/atlas.hpp"

#include "core/base/stop.hpp"
#include "core/cells/chart.hpp"
#include "core/rules/responses.hpp"

namespace nasp {
namespace {

/// An endless range is followed this far.
constexpr double horizon = 1e4 * typical_size;

std::vector<int> followed_columns(const Problem& problem) {
  const Commons& commons = problem.commons;
  int first_row = constraints_of(commons);
  for (const Follower& own : std::span(commons.whole.followers).first(commons.own_followers))
    first_row += length(own.constraints) + length(own.variables);
  std::vector<int> columns;
  for (int j = 0; j < length(problem.conditions); ++j) {
    if (j < commons.starts.back() || problem.conditions[j] >= first_row) columns.push_back(j);
  }
  return columns;
}

/// The lowest point of an arc at a multiple of the step, if that is not 0.
Arc lowest_of(const Arc& arc, double step) {
  const double vertex = arc.bend > 0 ? arc.origin - arc.slope / (2 * arc.bend) : arc.from;
  Arc lowest{.value = infinity};
  for (const double place : {arc.from, arc.to, std::clamp(vertex, arc.from, arc.to)}) {
    const double below = step == 0 ? place : step * std::floor(place / step);
    for (const double whole : {below, below + step}) {
      const bool is_within = arc.from - Polytope::touch <= whole && whole <= arc.to + Polytope::touch;
      if (is_within && arc.about(whole).value < lowest.value) lowest = arc.about(whole);
    }
  }
  return lowest;
}

}  // namespace

bool Atlas::suits(const Problem& problem) {
  // A patch has a square matrix of the leaders' variables for each leader.
  constexpr int most_variables = 64;
  return !problem.conditions.empty() && problem.commons.starts.back() <= most_variables;
}

bool Atlas::moves_freely(const Commons& commons, int leader) {
  const auto& variables = commons.whole.variables;
  return std::all_of(variables.begin() + commons.starts[leader],
                     variables.begin() + commons.starts[leader + 1],
                     [](const Variable& variable) { return variable.follower == Variable::of_leader; });
}

Atlas::Atlas(const Problem& problem)
    : problem_(problem),
      width_(problem.commons.starts.back() + 1),
      columns_(followed_columns(problem)),
      path_(response_path(problem, columns_, 0, width_ - 1)),
      point_(width_, 1) {
  for (const int column : columns_) ranges_.push_back(problem.lpcc.relaxation.columns[column]);
}

std::span<const double> Atlas::slacks_in(const Patch& patch) const {
  thread_local std::vector<double> slacks;
  const std::size_t count = patch.beyond.size();
  slacks.assign(count, 0);
  for (int j = 0; j < width_; ++j)
    add_scaled(slacks, point_[j], std::span(patch.slacks).subspan(j * count, count));
  return slacks;
}

/// A slack that the point breaks, or that leaves it no room on its heading; or -1. The heading is a place in
/// the point and a sign, which is 0 if it stays.
int Atlas::obstacle(const Patch& patch, Term heading, double& room) const {
  const std::span<const double> slacks = slacks_in(patch);
  const auto rates = std::span(patch.slacks).subspan(heading.index * slacks.size(), slacks.size());
  int worst = -1;
  int nearest = -1;
  double lowest = -tol::noise;
  room = infinity;
  for (int k = 0; k < length(slacks); ++k) {
    if (slacks[k] < lowest) lowest = slacks[worst = k];
    const double fall = std::max(tol::cancellation, -heading.coefficient * rates[k]);
    if (slacks[k] < room * fall && fall > tol::solved) room = slacks[nearest = k] / fall;
  }
  return worst >= 0 ? worst : room <= tol::solved ? nearest : -1;
}

/// The patch that holds the point and has room on its heading, or -1.
int Atlas::find(int start, Term heading, double& room) {
  constexpr int most_hops = 4;
  int last = -1;
  int slack = -1;
  for (int hops = 0, at = start; at >= 0 && hops < most_hops; ++hops, at = patches_[at].beyond[slack]) {
    slack = obstacle(patches_[last = at], heading, room);
    if (slack < 0) return at;
  }
  const int found = follow(heading);
  if (found < 0) return -1;
  if (last >= 0) patches_[last].beyond[slack] = found;
  obstacle(patches_[found], heading, room);
  room = std::max(room, tol::noise);
  return found;
}

int Atlas::follow(Term heading) {
  Stop::poll();
  for (int v = 0; v + 1 < width_; ++v) ranges_[v] = exactly(point_[v + 1]);
  Path::End end = path_.solve(ranges_);
  double room = 0;
  if (end == Path::End::reached && heading.coefficient != 0)
    end = path_.look_ahead(heading.index - 1, room, heading.coefficient);
  is_lost_ = is_lost_ || end == Path::End::lost;
  if (end != Path::End::reached) return -1;
  Fingerprint basis;
  for (int k = width_ - 1; k < length(columns_); ++k) {
    const auto [entry, limits] = path_.basic_entry(k);
    basis.word(entry).number(limits.lower);
  }
  const auto [known, is_new] = by_basis_.try_emplace(basis.value(), length(patches_));
  return is_new ? draw() : known->second;
}

/// Makes a patch of the path's basis.
int Atlas::draw() {
  const Commons& commons = problem_.commons;
  const std::size_t entries = 2 * columns_.size();
  std::vector<double> values(entries);
  std::vector<double> forms(entries * width_);
  path_.read(0, values);
  path_.refine(values);
  std::vector<double> rates(entries);
  for (int v = 0; v + 1 < width_; ++v) {
    path_.read_rates_with(v, rates);
    add_scaled(values, -values[v], rates);
    for (std::size_t e = 0; e < entries; ++e) forms[e * width_ + v + 1] = rates[e];
  }
  for (std::size_t e = 0; e < entries; ++e) forms[e * width_] = values[e];
  Patch& patch = patches_.emplace_back();
  std::vector<Form> slacks;
  const auto range_of = [&](int v) { return commons.whole.variables[v].bounds; };
  for (int k = width_ - 1; k < length(columns_); ++k) {
    const auto [entry, limits] = path_.basic_entry(k);
    const std::vector<Term> terms = sparse(part(forms, entry).subspan(1));
    for (const auto& [sign, end] : {std::pair(1.0, limits.lower), {-1.0, limits.upper}}) {
      const double constant = sign * (values[entry] - end);
      if (std::isinf(end) || constant + least_of_others(terms, sign, -1, range_of).value > tol::nudge)
        continue;
      const double unit = std::max(1.0, largest_coefficient(terms));
      slacks.emplace_back(scaled(part(forms, entry), sign / unit))[0] = constant / unit;
    }
  }
  patch.beyond.assign(slacks.size(), -1);
  for (int j = 0; j < width_; ++j) {
    for (const Form& slack : slacks) patch.slacks.push_back(slack[j]);
  }
  patch.variables.assign(forms.begin(), forms.begin() + std::ssize(commons.whole.variables) * width_);
  for (int r = 0; r < constraints_of(commons); ++r) {
    patch.constraints.resize(patch.constraints.size() + width_);
    for (const auto& [v, coefficient] : problem_.lpcc.relaxation.row(r))
      add_scaled(std::span(patch.constraints).last(width_), coefficient, part(forms, v));
  }
  Form one(width_);
  one[0] = 1;
  for (const Leader& leader : commons.leaders) {
    patch.costs.resize(patch.costs.size() + one.size() * one.size());
    const auto matrix = std::span(patch.costs).last(one.size() * one.size());
    for (const auto& [v, coefficient] : leader.linear) add_product(matrix, coefficient, one, part(forms, v));
    for (const auto& [v, w, coefficient] : leader.products)
      add_product(matrix, coefficient, part(forms, v), part(forms, w));
  }
  return length(patches_) - 1;
}

/// The steps on a heading at which a leader's constraints hold; with -1, those of all leaders.
Interval Atlas::kept_steps(const Patch& patch, int leader, Term heading) const {
  Interval steps;
  for (int r = 0; r < length(patch.constraints) / width_; ++r) {
    const int keeper = keeper_of(problem_.commons, r);
    if (leader >= 0 && keeper >= 0 && keeper != leader) continue;
    const auto [lower, upper] = problem_.lpcc.relaxation.rows[r];
    const double value = value_of(part(patch.constraints, r), point_);
    const double rate = heading.coefficient * part(patch.constraints, r)[heading.index];
    if (std::abs(rate) > tol::solved) {
      const double a = (lower - value) / rate;
      const double b = (upper - value) / rate;
      steps = intersection(steps, {std::min(a, b), std::max(a, b)});
    } else if (value < lower - Polytope::touch || value > upper + Polytope::touch) {
      return {infinity, -infinity};
    }
  }
  return steps;
}

double Atlas::cost_in(const Patch& patch, int leader) const {
  double cost = 0;
  const double* entry = part(patch.costs, leader * width_).data();
  for (const double first : point_) {
    double sum = 0;
    for (const double second : point_) sum += *entry++ * second;
    cost += first * sum;
  }
  return cost;
}

std::vector<double> Atlas::values_in(const Patch& patch) const {
  std::vector<double> values(patch.variables.size() / width_);
  for (int v = 0; v < length(values); ++v) values[v] = value_of(part(patch.variables, v), point_);
  return values;
}

/// Puts the point at a choice, and returns a patch that holds it, or -1.
int Atlas::start_at(std::span<const double> choice) {
  std::ranges::copy(choice.first(width_ - 1), point_.begin() + 1);
  Fingerprint place;
  for (const double value : point_) place.number(std::floor(4 * value));
  int& known = by_place_.try_emplace(place.value(), -1).first->second;
  double room = 0;
  return known = find(known, {}, room);
}

/// Between questions, it forgets all patches once they take much memory.
void Atlas::make_room() {
  constexpr std::size_t most_numbers = 20'000'000;
  if (patches_.empty()) return;
  const Patch& last = patches_.back();
  if (patches_.size() * (last.slacks.size() + last.variables.size() + last.costs.size()) < most_numbers)
    return;
  patches_.clear();
  by_basis_.clear();
  by_place_.clear();
}

int Atlas::best_patch(std::span<const double> choice) {
  make_room();
  const int start = start_at(choice);
  int best = -1;
  double least = infinity;
  const auto consider = [&](int patch) {
    if (patch < 0 || kept_steps(patches_[patch], -1, {}) != unrestricted) return;
    double sum = 0;
    for (int i = 0; i < length(problem_.commons.leaders); ++i) sum += cost_in(patches_[patch], i);
    if (sum > least - tol::few_digits) return;
    least = sum;
    best = patch;
  };
  consider(start);
  if (start < 0) return best;
  // Only at the edge of a patch can another have a different response.
  const bool is_at_edge =
      std::ranges::any_of(slacks_in(patches_[start]), [](double slack) { return slack <= tol::noise; });
  double room = 0;
  for (int j = 1; is_at_edge && j < width_; ++j) {
    for (const double sign : {1.0, -1.0}) consider(find(start, {j, sign}, room));
  }
  return best;
}

std::vector<double> Atlas::outcome(std::span<const double> choice) {
  const int patch = best_patch(choice);
  return patch < 0 ? std::vector<double>() : values_in(patches_[patch]);
}

std::vector<double> Atlas::costs(std::span<const double> choice) {
  const int patch = best_patch(choice);
  std::vector<double> all(patch < 0 ? 0 : problem_.commons.leaders.size());
  for (int i = 0; i < length(all); ++i) all[i] = cost_in(patches_[patch], i);
  return all;
}

/// Adds the arcs of a weighted cost from the combination's own value up to an end, in the order of the
/// heading. False if there is no response to start from.
bool Atlas::trace(int leader, Term heading, double end, const SupportPoint& combination, Curve& curve) {
  const auto [j, sign] = heading;
  int at = start_at(combination.values);
  if (at < 0) return false;
  for (bool goes_on = true; goes_on;) {
    const double left = sign * (end - point_[j]);
    double room = 0;
    const int next = left > 0 ? find(at, heading, room) : -1;
    goes_on = next >= 0 && room < left;
    if (next < 0 && !curve.empty()) break;
    const Patch& patch = patches_[at = next < 0 ? at : next];
    const auto [first, last] =
        intersection({0, next < 0 ? 0 : std::min(room, left)}, kept_steps(patch, leader, heading));
    const double place = point_[j];
    const auto row = part(patch.costs, leader * width_ + j);
    const double weight = combination.probability;
    const double a = place + sign * std::min(first, last);
    const double b = last == left ? end : place + sign * last;
    if (first <= last + tol::solved)
      curve.push_back({std::min(a, b), std::max(a, b), place, weight * cost_in(patch, leader),
                       weight * 2 * value_of(row, point_), weight * row[j], at});
    point_[j] += goes_on ? sign * room : 0;
    Stop::note_work(patch.slacks.size());
  }
  return true;
}

std::optional<Atlas::Move> Atlas::best_move(int leader, int variable, Interval range,
                                            std::span<const SupportPoint> combinations, double pull) {
  const double start = combinations.front().values[variable];
  range = intersection(range, {start - horizon, start + horizon});
  std::vector<Curve> curves(combinations.size());
  std::vector<const Curve*> parts;
  is_lost_ = false;
  make_room();
  for (const SupportPoint& combination : combinations) {
    Curve& curve = curves[parts.size()];
    parts.push_back(&curve);
    if (!trace(leader, {variable + 1, -1}, range.lower, combination, curve)) return std::nullopt;
    std::ranges::reverse(curve);
    trace(leader, {variable + 1, 1}, range.upper, combination, curve);
  }
  if (is_lost_) return std::nullopt;
  Curve total = sum_of(parts, tol::solved);
  Arc best{.value = infinity};
  for (Arc& arc : total) {
    const double move = arc.origin - start;
    arc.value += pull * move * move;
    arc.slope += 2 * pull * move;
    arc.bend += pull;
    const Arc lowest = lowest_of(arc, problem_.commons.whole.variables[variable].step);
    if (lowest.value < best.value) best = lowest;
  }
  // On a plateau there is no reason to move.
  const Arc* own = arc_at(total, start);
  if (own != nullptr && std::abs(own->slope) + std::abs(own->bend) <= tol::noise &&
      own->at(start) <= best.value + tol::noise)
    best = own->about(start);
  Move move{best.origin, best.value, {}};
  if (combinations.size() > 1 || best.value == infinity) return move;
  point_[variable + 1] = move.value;
  move.values = values_in(patches_[best.source]);
  return move;
}

}  // namespace nasp
