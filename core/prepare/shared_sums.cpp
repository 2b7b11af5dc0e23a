#include "core/prepare/shared_sums.hpp"

#include "core/base/stop.hpp"
#include "core/prepare/sizes.hpp"

namespace nasp {
namespace {

constexpr std::size_t long_row = 12;

using Terms = std::span<const Term>;

double coefficient_in(Terms row, int column) {
  const auto found = std::lower_bound(row.begin(), row.end(), Term{column, -infinity});
  return found != row.end() && found->index == column ? found->coefficient : 0;
}

bool agree(double a, double b) { return std::abs(a - b) <= 2 * tol::rounding * (std::abs(a) + std::abs(b)); }

/// The factor by which most of a sample of the terms of `sum` are in the row; or 0.
double factor_in(Terms row, Terms sum) {
  constexpr std::size_t sample = 11;
  std::vector<double> ratios;
  for (std::size_t k = 0; k < sample; ++k) {
    const Term term = sum[k * sum.size() / sample];
    ratios.push_back(coefficient_in(row, term.index) / term.coefficient);
  }
  const double factor = median_vote(ratios);
  const auto votes = std::count_if(ratios.begin(), ratios.end(), [&](double r) { return agree(r, factor); });
  return 2 * static_cast<std::size_t>(votes) > sample ? factor : 0;
}

/// row - factor * sum
std::vector<Term> rest_of(Terms row, double factor, Terms sum) {
  Stop::note_work(row.size());
  std::vector<Term> rest;
  auto own = row.begin();
  for (const Term& term : sum) {
    for (; own != row.end() && own->index < term.index; ++own) rest.push_back(*own);
    const double given = own != row.end() && own->index == term.index ? (own++)->coefficient : 0;
    if (!agree(given, factor * term.coefficient))
      rest.push_back({term.index, given - factor * term.coefficient});
  }
  rest.insert(rest.end(), own, row.end());
  return rest;
}

/// The terms on which two of three rows agree: the first of `rows`, and the next two that are like it.
std::vector<Term> sum_in(const Polyhedron& lp, std::span<const int> rows) {
  constexpr std::size_t most_tried = 1000;
  const Terms first = lp.row(rows[0]);
  std::vector<std::pair<Terms, double>> others;
  for (std::size_t k = 1; k < std::min(rows.size(), most_tried) && others.size() < 2; ++k) {
    if (const double factor = factor_in(lp.row(rows[k]), first); factor != 0)
      others.emplace_back(lp.row(rows[k]), factor);
  }
  std::vector<Term> sum;
  if (others.size() < 2) return sum;
  for (const auto& [column, a] : first) {
    const double b = coefficient_in(others[0].first, column) / others[0].second;
    const double c = coefficient_in(others[1].first, column) / others[1].second;
    const double agreed = agree(a, b) || agree(a, c) ? a : agree(b, c) ? b : 0;
    if (agreed != 0) sum.push_back({column, agreed});
  }
  const double unit = power_of_two(largest_coefficient(sum));
  for (Term& term : sum) term.coefficient /= unit;
  return sum;
}

}  // namespace

Polyhedron with_shared_sums(Polyhedron lp) {
  std::vector<int> equations;
  std::vector<int> long_rows;
  for (int r = 0; r < length(lp.rows); ++r) {
    if (2 * lp.row(r).size() >= long_row) long_rows.push_back(r);
    if (lp.row(r).size() >= long_row && lp.rows[r].lower == lp.rows[r].upper) equations.push_back(r);
  }
  if (equations.size() < 3) return lp;
  std::vector<std::vector<Term>> shortened(lp.rows.size());
  std::vector<std::vector<Term>> definitions;
  for (std::span<int> open = equations; open.size() >= 3; open = open.subspan(1)) {
    if (!shortened[open[0]].empty()) continue;
    std::vector<Term> sum = sum_in(lp, open);
    if (2 * sum.size() < long_row) continue;
    const int column = lp.add_column(unrestricted);
    std::erase_if(long_rows, [&](int r) {
      const double factor = factor_in(lp.row(r), sum);
      if (factor == 0) return false;
      std::vector<Term> rest = rest_of(lp.row(r), factor, sum);
      if (3 * rest.size() >= 2 * lp.row(r).size()) return false;
      rest.push_back({column, factor});
      shortened[r] = std::move(rest);
      return true;
    });
    sum.push_back({column, -1});
    definitions.push_back(std::move(sum));
  }
  Polyhedron sparse{lp.columns, {}, {}, {}};
  for (int r = 0; r < length(lp.rows); ++r)
    sparse.add_row(shortened[r].empty() ? lp.row(r) : shortened[r], lp.rows[r]);
  for (const std::vector<Term>& definition : definitions) sparse.add_row(definition, exactly(0));
  return sparse;
}

}  // namespace nasp
