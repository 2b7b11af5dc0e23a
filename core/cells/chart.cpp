#include "core/cells/chart.hpp"

#include <utility>

namespace nasp {

Chart::Chart(const Problem& problem)
    : problem_(problem),
      columns_(length(problem.lpcc.relaxation.columns)),
      places_(columns_ + length(problem.lpcc.relaxation.rows)),
      constraints_(constraints_of(problem.commons)),
      factors_(problem.lpcc.relaxation) {}

bool Chart::is_held(int place) const {
  const Interval range = at_place(bounds_, place);
  return range.lower == range.upper && (place < columns_ || place >= columns_ + constraints_);
}

void Chart::factorize(bool with_leaders, double least) {
  basis_.clear();
  for (int place = 0; place < places_; ++place) {
    const bool leads = place < problem_.commons.starts.back() &&
                       problem_.commons.whole.variables[place].follower == Variable::of_leader;
    if (!is_held(place) && (with_leaders || !leads)) basis_.push_back(place);
  }
  factors_.factorize(basis_, least);
  std::vector<std::uint8_t> is_basic(places_);
  dependent_.clear();
  for (const int place : basis_) {
    is_basic[place] = 1;
    if (is_held(place)) dependent_.push_back(place);
  }
  coordinates_.clear();
  for (int place = 0; place < places_; ++place) {
    if (is_basic[place] == 0 && !is_held(place)) coordinates_.push_back(place);
  }
  const std::size_t width = coordinates_.size() + 1;
  forms_.assign(places_ * width, 0);
  std::vector<double> work(basis_.size());
  const auto put = [&](int place, std::size_t k, double value) {
    forms_[place * width + k] = value;
    for (const auto& [row, entry] : factors_.column(place)) work[row] += entry * value;
  };
  for (int place = 0; place < places_; ++place) {
    if (is_basic[place] == 0 && is_held(place)) put(place, 0, at_place(bounds_, place).lower);
  }
  for (std::size_t k = 0; k < width; ++k) {
    if (k > 0) put(coordinates_[k - 1], k, 1);
    factors_.solve(work, tol::accumulated);
    for (std::size_t r = 0; r < work.size(); ++r) forms_[basis_[r] * width + k] = std::exchange(work[r], 0);
  }
}

bool Chart::draw(const Encoding& cell) {
  if (!restrict_bounds(problem_.lpcc, cell, bounds_)) return false;
  // A small pivot would make the chart steep, so it is the last choice.
  const auto moves = [&](int place) { return max_norm(form(place).subspan(1)) > tol::pivot; };
  for (const auto& [with_leaders, least] :
       {std::pair(false, tol::least_size), {true, tol::least_size}, {true, tol::pivot}}) {
    factorize(with_leaders, least);
    if (std::ranges::none_of(dependent_, moves)) break;
  }
  return std::ranges::all_of(dependent_, [&](int place) {
    return std::abs(form(place)[0] - at_place(bounds_, place).lower) <= Polytope::touch;
  });
}

Form Chart::form(Slack slack) const {
  const double sign = slack.to_upper ? -1 : 1;
  Form own = scaled(form(problem_.lpcc.place_of(slack)), sign);
  own[0] -= sign * problem_.lpcc.bound(slack);
  return own;
}

Form Chart::form(const Halfspace& halfspace) const {
  Form sum(coordinates_.size() + 1);
  sum[0] = halfspace.constant;
  for (const auto& [place, coefficient] : halfspace.terms) add_scaled(sum, coefficient, form(place));
  return sum;
}

Halfspace Chart::halfspace(std::span<const double> form, bool is_strict) const {
  Halfspace written{sparse(form.subspan(1)), form[0], is_strict};
  for (Term& term : written.terms) term.index = coordinates_[term.index];
  return written;
}

std::vector<double> Chart::variables_at(std::span<const double> point) const {
  std::vector<double> values(problem_.commons.whole.variables.size());
  for (int v = 0; v < length(values); ++v) values[v] = value_of(form(v), point);
  return values;
}

std::vector<double> Chart::rates_with(int place) const {
  std::vector<double> work(basis_.size());
  for (const auto& [row, entry] : factors_.column(place)) work[row] = entry;
  factors_.solve(work, tol::accumulated);
  std::vector<double> rates(places_);
  rates[place] = 1;
  for (std::size_t r = 0; r < work.size(); ++r) rates[basis_[r]] = work[r];
  return rates;
}

std::vector<Slack> Chart::free_slacks() const {
  std::vector<Slack> slacks;
  for (int place = 0; place < places_; ++place) {
    const bool is_row = place >= columns_;
    if (is_held(place) || (is_row && place < columns_ + constraints_)) continue;
    const Slack slack{is_row ? place - columns_ : place, is_row, false};
    for (const Slack side : {slack, slack.upper()}) {
      if (std::isfinite(problem_.lpcc.bound(side))) slacks.push_back(side);
    }
  }
  return slacks;
}

Encoding cell_of(const Lpcc& problem, std::span<const double> values) {
  Encoding cell;
  for (const auto& [slack, multiplier, follows] : problem.pairs) {
    const double value =
        slack.is_row ? dot(problem.relaxation.row(slack.index), values).value : values[slack.index];
    cell.push_back(std::abs(value - problem.bound(slack)) <= tol::margin ? first_zero : second_zero);
  }
  return cell;
}

int constraints_of(const Commons& commons) {
  int count = length(commons.whole.constraints);
  for (const Leader& leader : commons.leaders) count += length(leader.constraints);
  return count;
}

int keeper_of(const Commons& commons, int row) {
  int leader = -1;
  for (row -= length(commons.whole.constraints); row >= 0;)
    row -= length(commons.leaders[++leader].constraints);
  return leader;
}

Projector::Projector(int dimension, int parameters) : solution_(dimension + 1, Form(parameters + 1)) {
  solution_[0][0] = 1;
}

void Projector::equate(std::span<const double> form, std::span<const double> target) {
  Form normal = free_part(form);
  normal[0] = 0;
  const double norm = std::sqrt(value_of(normal, normal));
  if (norm <= tol::margin * std::max(1.0, max_norm(form.subspan(1)))) return;
  Form miss = solved(form);
  add_scaled(miss, -1, target);
  for (std::size_t k = 1; k < normal.size(); ++k) add_scaled(solution_[k], -(normal[k] /= norm) / norm, miss);
  normals_.push_back(std::move(normal));
}

Form Projector::solved(std::span<const double> form) const {
  Form sum(solution_[0].size());
  for (std::size_t k = 0; k < form.size(); ++k) add_scaled(sum, form[k], solution_[k]);
  return sum;
}

Form Projector::free_part(std::span<const double> form) const {
  Form rest(form.begin(), form.end());
  // The second pass removes the rounding error of the first.
  for (int pass = 0; pass < 2; ++pass) {
    for (const Form& normal : normals_) add_scaled(rest, -value_of(normal, rest), normal);
  }
  return rest;
}

}  // namespace nasp
