#include "core/check/checker.hpp"

#include <utility>

#include "core/check/convexity.hpp"
#include "core/check/ledger.hpp"
#include "core/model/working.hpp"

namespace nasp::check {

std::vector<double> linear_cost(const Searched& problem, std::span<const double> cost) {
  std::vector<double> linear(cost.begin(), cost.end());
  if (problem.quadratic.column < 0) return linear;
  linear.resize(problem.lpcc.relaxation.columns.size());
  const double weight = std::exchange(linear[problem.quadratic.column], 0);
  for (const auto& [j, coefficient] : problem.quadratic.linear)
    linear[j] = Sum{linear[j] + weight * coefficient, std::abs(linear[j])}.beyond(tol::accumulated);
  return linear;
}

Checker::Checker(const Searched& problem, std::span<const double> cost, Ledger& ledger)
    : problem_(problem),
      lp_(problem.lpcc.relaxation),
      cost_(cost),
      linear_(sparse(linear_cost(problem, cost))),
      ledger_(ledger),
      region_(problem.lpcc),
      function_(region_.root.size()),
      cap_sum_(0) {
  ledger = {0, subject_of(problem, cost), 0, infinity};
  for (int f = 0; f < length(problem.lpcc.followers); ++f) followers_.emplace_back(problem.lpcc, f);
  if (is_linear() && !problem.lpcc.integers.empty()) cost_step_ = step_of(linear_, steps_of(problem.lpcc));
}

void Checker::rely_on(std::span<const Relief> reliefs, std::span<const int> columns) {
  if (ledger_.balance != 0) ledger_.least = -infinity;
  ledger_.reliefs = admit(problem_, cost_, reliefs, columns, region_);
  cap_sum_ = Combination(region_.root.size());
}

void Checker::add_cuts(std::span<const CutRound> rounds) {
  close();
  cuts_.emplace(problem_.lpcc);
  for (const CutRound& round : rounds) cuts_->apply(round);
  with_replies_.reset();
  region_.start(blank_);
  region_.replace_places(length(lp_.columns) + length(lp_.rows),
                         std::span(cuts_->lp().rows).subspan(lp_.rows.size()));
  function_ = Combination(region_.root.size());
  kind_ = Kind::nothing;
}

void Checker::restart() {
  if (began_at_root_.value_or(false)) ledger_ = {0, ledger_.subject, ledger_.reliefs, infinity};
}

void Checker::open(const Node& node) {
  close();
  if (!began_at_root_.has_value())
    began_at_root_ = hash_of(node) == hash_of({Encoding(problem_.lpcc.pairs.size(), unsettled), -infinity});
  has_passed_ = false;
  ledger_.balance -= hash_of(node);
  least_ = node.bound;
  region_.start(node);
  caps_.clear();
  cap_multipliers_.clear();
}

void Checker::close() {
  const double least = std::exchange(least_, infinity);
  if (!region_.is_empty()) ledger_.least = std::min(ledger_.least, least);
}

void Checker::cap(Side side, std::span<const Term> multipliers) {
  cap_multipliers_.insert(cap_multipliers_.end(), multipliers.begin(), multipliers.end());
  caps_.push_back({side, cap_multipliers_.size()});
}

void Checker::apply_caps(bool all) {
  std::size_t begin = 0;
  for (const auto& [side, end] : caps_) {
    const Slack slack = problem_.lpcc.pairs[side.pair].side(side.held);
    if (all ||
        (slack.to_upper ? 1 : -1) * function_[problem_.lpcc.place_of(slack)].beyond(tol::accumulated) > 0)
      settle(side, std::span(cap_multipliers_).subspan(begin, end - begin));
    begin = end;
  }
}

void Checker::settle(Side side, std::span<const Term> multipliers) {
  if (region_.reliefs.empty()) return;
  cap_sum_.clear();
  for (const auto& [row, multiplier] : multipliers) cap_sum_.add_row(lp_, row, multiplier);
  // The sum is 0, so no place can go further from its best end than the least value is below 0.
  const auto most_of = [&](Slack slack, Sum least) {
    const int place = problem_.lpcc.place_of(slack);
    const double sign = slack.to_upper ? -1 : 1;
    const double slope = sign * cap_sum_[place].beyond(tol::data);
    const double end = slack.to_upper ? region_.ranges()[place].upper : region_.ranges()[place].lower;
    const double room = least.beyond(tol::solved) == 0 ? 0 : tol::accumulated * least.size - least.value;
    return slope > 0 ? sign * (end - problem_.lpcc.bound(slack)) + room / slope : infinity;
  };
  const Slack slack = problem_.lpcc.pairs[side.pair].side(side.held);
  const auto measure = [&] {
    const Sum least = cap_sum_.least(region_.ranges());
    if (region_.is_empty() || least.beyond(tol::solved) > 0) return std::pair(0.0, true);
    const std::vector<Slack>& reliefs = region_.reliefs[side.pair];
    const auto is_zero = [&](Slack other) { return most_of(other, least) == 0; };
    const double most = most_of(slack, least);
    return std::pair(most, most == 0 && (side.held == second_zero ||
                                         std::all_of(reliefs.begin(), reliefs.end(), is_zero)));
  };
  const auto [most, holds] =
      region_.suppose([&] { region_.hold(side.pair, other_side(side.held)); }, measure);
  if (holds) return region_.hold(side.pair, side.held);
  const double bound = problem_.lpcc.bound(slack);
  region_.narrow(problem_.lpcc.place_of(slack),
                 slack.to_upper ? at_least(bound - most) : at_most(bound + most));
}

void Checker::narrow(int column, double sign, double end, const Duals& duals) {
  function_.clear();
  function_.add(column, sign);
  cost_scale_ = 1;
  kind_ = Kind::nothing;
  if (!(sign * end <= least_with(duals))) return;
  // The allowance of that proof must not take the last value, unless an arc has already bounded the node
  // there.
  const double last = sign > 0 ? region_.ranges()[column].upper : region_.ranges()[column].lower;
  function_.constant.add(-sign * last);
  if (sign * end > sign * last && !(has_passed_ && sign < 0) && !function_.is_positive(region_.ranges()))
    end = last;
  region_.narrow(column, sign > 0 ? at_least(end) : at_most(end));
}

void Checker::refute(std::span<const double> multipliers) {
  function_.clear();
  function_.add_rows(all_rows(), multipliers);
  kind_ = Kind::zero;
  apply_caps(/*all=*/multipliers.empty());
  if (function_.is_positive(region_.ranges())) region_.clear();
}

void Checker::refute_by_row(int row, double multiplier) {
  function_.clear();
  function_.add_row(all_rows(), row, multiplier);
  kind_ = Kind::zero;
  if (function_.is_positive(region_.ranges())) region_.clear();
}

void Checker::rule_out(Half half) {
  const Lpcc& problem = problem_.lpcc;
  const auto enter = [&](std::uint8_t side) {
    if (half.index < length(problem.pairs)) return region_.hold(half.index, side);
    const IntegerColumn& integer = problem.integers[half.index - problem.pairs.size()];
    const double below = half.below - std::fmod(half.below, integer.step);
    region_.narrow(integer.column, side == first_zero ? at_most(below) : at_least(below + integer.step));
  };
  const double least = region_.suppose([&] { enter(half.side); }, [&] { return proved_in_region(); });
  ledger_.least = std::min(ledger_.least, least);
  enter(other_side(half.side));
}

void Checker::bound(const Duals& duals) {
  if (!is_linear()) return;
  function_.clear();
  function_.add(linear_, 1);
  cost_scale_ = max_norm(cost_);
  kind_ = Kind::below_cost;
  raise(least_with(duals));
}

double Checker::least_with(const Duals& duals) {
  const double scale = function_.scale();
  function_.add_rows(all_rows(), duals.multipliers, duals.unit);
  function_.limit_sizes(scale);
  apply_caps();
  // The search takes its bounds from the point, which has the error of the terms there.
  point_size_ = 0;
  for (int j = 0; j < length(duals.point); ++j)
    point_size_ += function_[j].size * factor_size(duals.point[j]);
  return least_in_region();
}

double Checker::least_in_region() const {
  const Sum least = function_.least(region_.ranges());
  const double value = least.value + allowance({least.value, least.size + point_size_}, cost_scale_);
  if (std::isnan(value + point_size_)) return -infinity;
  if (kind_ != Kind::below_cost || cost_step_ == 0) return value;
  return std::max(value, cost_step_ * std::ceil((least.value - tol::proof * least.size) / cost_step_));
}

double Checker::proved_in_region() const {
  if (region_.is_empty() || (kind_ == Kind::zero && function_.is_positive(region_.ranges()))) return infinity;
  return kind_ == Kind::below_cost ? least_in_region() : -infinity;
}

double Checker::weight() const {
  return problem_.quadratic.column < 0 ? 0 : cost_[problem_.quadratic.column];
}

bool Checker::set_tangent(std::span<const double> point, std::span<const Interval> chords) {
  const Quadratic& quadratic = problem_.quadratic;
  kind_ = Kind::nothing;
  if (!(weight() > 0) || !has_sums(lp_, point)) return false;
  function_.clear();
  for (int j = 0; j < length(cost_); ++j) function_.add(j, j == quadratic.column ? 0 : cost_[j]);
  function_.add(quadratic.linear, weight());
  // x * y is replaced by x0 * y + x * y0 - x0 * y0.
  const auto add_product = [&](int first, int second, double coefficient) {
    for (const auto& [own, other] : {std::pair(first, second), {second, first}}) {
      function_.add(own, {coefficient * point[other],
                          std::abs(coefficient) * (std::abs(point[other]) + tol::least_size)});
    }
    function_.constant.add(-coefficient * point[first] * point[second]);
  };
  for (const auto& [first, second, coefficient] : quadratic.rewritten)
    add_product(first, second, weight() * coefficient);
  // The search tells no costs apart that differ by less than its resolution.
  function_.constant.size += tol::few_digits * (cost_scale_ = max_norm(cost_));
  for (int k = 0; k < length(quadratic.concave); ++k) {
    const auto [column, coefficient] = quadratic.concave[k];
    const double g = weight() * coefficient;
    const auto [lower, upper] = region_.ranges()[column];
    const double reach = std::max({-lower, upper, typical_size});
    if (std::isfinite(reach)) function_.constant.size += 1e-3 * g * reach * reach;
    if (chords.empty()) continue;
    add_product(column, column, g);
    function_.add(column, {-g * (chords[k].lower + chords[k].upper),
                           g * (std::abs(chords[k].lower) + std::abs(chords[k].upper))});
    function_.constant.add(g * chords[k].lower * chords[k].upper);
  }
  return true;
}

bool Checker::spans(std::span<const Interval> chords) const {
  const std::vector<Term>& squares = problem_.quadratic.concave;
  return std::equal(chords.begin(), chords.end(), squares.begin(), squares.end(),
                    [&](Interval chord, Term s) {
                      return chord.lower <= region_.ranges()[s.index].lower &&
                             region_.ranges()[s.index].upper <= chord.upper;
                    });
}

void Checker::bound_by_chords(const Duals& duals, std::span<const Interval> chords) {
  if (!spans(chords) || !set_tangent(duals.point, chords)) return;
  if (chords.empty()) kind_ = Kind::below_cost;
  raise(least_with(duals));
}

void Checker::bound_on_face(const Duals& duals) {
  if (problem_.quadratic.concave.empty()) return bound_by_chords(duals, {});
  if (set_tangent(duals.point, {}) &&
      is_convex(problem_.quadratic.rewritten, free_moves(lp_, region_.ranges(), duals.point)))
    raise(least_with(duals));
}

void Checker::bound_by_tangents(const Duals& low, const Duals& high, Interval range) {
  if (!spans({&range, 1}) || !set_tangent(low.point, std::vector{exactly(range.lower)})) return;
  const double at_low = least_with(low);
  if (!set_tangent(high.point, std::vector{exactly(range.upper)})) return;
  const double at_high = least_with(high);
  // Where s is a share t along its range, cost >= (1 - t) * at_low + t * at_high - t * (1 - t) * depth.
  const auto [column, g] = problem_.quadratic.concave.front();
  std::vector<double> move(high.point.begin(), high.point.end());
  add_scaled(move, -1, low.point);
  Sum sag = evaluate(problem_.quadratic.rewritten, move);
  sag.add(g * move[column] * move[column]);
  sag.add(-g * (range.upper - range.lower) * (range.upper - range.lower));
  const double depth = -weight() * sag.value;
  const double dip = depth - std::abs(at_high - at_low);
  if (std::isfinite(dip)) raise(std::min(at_low, at_high) - (dip > 0 ? dip * dip / (4 * depth) : 0));
}

int Checker::learn(std::span<const Side> sides) {
  close();
  region_.start(blank_);
  for (const auto [pair, held] : sides) region_.hold(pair, held);
  apply_caps();
  nogoods_.push_back({{sides.begin(), sides.end()}, proved_in_region()});
  return length(nogoods_) - 1;
}

void Checker::apply(int nogood) {
  const Side* missing = nullptr;
  for (const Side& side : nogoods_[nogood].sides) {
    if (!region_.holds(side.pair, side.held) && std::exchange(missing, &side) != nullptr) return;
  }
  ledger_.least = std::min(ledger_.least, nogoods_[nogood].least);
  if (missing == nullptr) return region_.clear();
  region_.hold(missing->pair, other_side(missing->held));
}

void Checker::hand_on(std::span<const Node> children, bool is_covered) {
  for (const Node& child : children) ledger_.balance += hash_of(child);
  if (is_covered) least_ = infinity;
}

void Checker::branch_on_pair(int pair, std::span<const Node> children) {
  hand_on(children, covers(children, [&] { region_.hold(pair, first_zero); }) &&
                        covers(children, [&] { region_.hold(pair, second_zero); }));
}

void Checker::branch_on_ties(int pair, std::span<const Tie> ties, std::span<const Node> children) {
  const bool has_second = covers(children, [&] { region_.hold(pair, second_zero); });
  // From here on only points count at which the second slack is positive.
  region_.hold(pair, first_zero);
  const Slack second = problem_.lpcc.pairs[pair].second;
  const int place = problem_.lpcc.place_of(second);
  const auto leaves_no_room = [&] {
    return !second.to_upper && region_.ranges()[place].lower == problem_.lpcc.bound(second) &&
           function_[place].beyond(tol::data) > 0 &&
           function_.least(region_.ranges()).beyond(tol::solved) >= 0;
  };
  kind_ = Kind::nothing;
  for (const Tie& tie : ties) {
    function_.clear();
    for (const auto& [row, multiplier] : tie.multipliers) function_.add_row(lp_, row, multiplier);
    if (region_.suppose([&] { region_.hold(tie.pair, second_zero); }, leaves_no_room))
      region_.hold(tie.pair, first_zero);
  }
  hand_on(children, has_second && covers(children, [] {}));
  // The first side may have left no point, which must not excuse a second side that is missing.
  if (!has_second) ledger_.least = std::min(ledger_.least, least_);
}

void Checker::branch_on_range(int column, double below, double above, std::span<const Node> children) {
  const std::vector<IntegerColumn>& integers = problem_.lpcc.integers;
  const auto skips_no_value = [&](const IntegerColumn& integer) {
    return integer.column == column && std::fmod(below, integer.step) == 0 && above <= below + integer.step;
  };
  hand_on(children, (above <= below || std::any_of(integers.begin(), integers.end(), skips_no_value)) &&
                        covers(children, [&] { region_.narrow(column, at_most(below)); }) &&
                        covers(children, [&] { region_.narrow(column, at_least(above)); }));
}

void Checker::branch_on_faces(std::span<const double> move, std::span<const Node> children) {
  for (const Node& child : children) {
    for (int entry = 0; entry < length(child.faces); ++entry) {
      if (child.faces[entry] != face::held || region_.excludes_face(entry)) continue;
      if (covers({&child, 1}, [&] { region_.hold_face(entry); })) region_.exclude_face(entry);
    }
  }
  std::vector<double> rates(move.begin(), move.begin() + length(lp_.columns));
  const double noise = tol::solved * max_norm(rates);
  for (int r = 0; r < length(lp_.rows); ++r) {
    const double rate = dot(lp_.row(r), move).beyond(tol::row);
    rates.push_back(std::abs(rate) > noise ? rate : 0);
  }
  bool holds = weight() > 0 && evaluate(problem_.quadratic.rewritten, move).beyond(tol::accumulated) < 0;
  for (int k = 0; k < length(problem_.lpcc.pairs); ++k) {
    const bool first_stays = rates[problem_.lpcc.place_of(problem_.lpcc.pairs[k].first)] == 0;
    const bool second_stays = rates[problem_.lpcc.place_of(problem_.lpcc.pairs[k].second)] == 0;
    holds = holds && ((first_stays && (second_stays || region_.holds(k, first_zero))) ||
                      (second_stays && region_.holds(k, second_zero)));
  }
  for (const IntegerColumn& integer : problem_.lpcc.integers) holds = holds && rates[integer.column] == 0;
  for (const double sign : {1.0, -1.0}) {
    bool is_stopped = false;
    for (int place = 0; place < length(rates); ++place) {
      const int entry = 2 * place + (sign * rates[place] > 0 ? 1 : 0);
      if (rates[place] == 0 || std::isinf(region_.end_of(entry))) continue;
      is_stopped = true;
      holds = holds && region_.excludes_face(entry);
    }
    holds = holds && is_stopped;
  }
  hand_on(children, holds);
}

}  // namespace nasp::check
