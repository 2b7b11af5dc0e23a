#include "core/prepare/shared_sums.hpp"

#include "core/base/stop.hpp"
#include "core/lp/hessian.hpp"
#include "core/prepare/sizes.hpp"

namespace nasp {
namespace {

constexpr std::size_t long_row = 12;
constexpr std::size_t short_rest = 8;

using Terms = std::span<const Term>;

double coefficient_in(Terms row, int column) {
  const auto found = std::lower_bound(row.begin(), row.end(), Term{column, -infinity});
  return found != row.end() && found->index == column ? found->coefficient : 0;
}

/// The share by which the coefficients of rows may differ. Rewritten products have the error of an LP too.
constexpr double row_noise = 2 * tol::rounding;
constexpr double product_noise = tol::accumulated;

bool agree(double a, double b, double noise) {
  return std::abs(a - b) <= noise * (std::abs(a) + std::abs(b));
}

/// The factor by which most of a sample of the terms of `sum` are in the row; or 0.
double factor_in(Terms row, Terms sum, double noise = row_noise) {
  constexpr std::size_t sample = 11;
  std::vector<double> ratios;
  for (std::size_t k = 0; k < sample; ++k) {
    const Term term = sum[k * sum.size() / sample];
    ratios.push_back(coefficient_in(row, term.index) / term.coefficient);
  }
  const double factor = median_vote(ratios);
  const auto votes =
      std::count_if(ratios.begin(), ratios.end(), [&](double r) { return agree(r, factor, noise); });
  return 2 * static_cast<std::size_t>(votes) > sample ? factor : 0;
}

/// row - factor * sum
std::vector<Term> rest_of(Terms row, double factor, Terms sum, double noise = row_noise) {
  Stop::note_work(row.size());
  std::vector<Term> rest;
  auto own = row.begin();
  for (const Term& term : sum) {
    for (; own != row.end() && own->index < term.index; ++own) rest.push_back(*own);
    const double given = own != row.end() && own->index == term.index ? (own++)->coefficient : 0;
    if (!agree(given, factor * term.coefficient, noise))
      rest.push_back({term.index, given - factor * term.coefficient});
  }
  rest.insert(rest.end(), own, row.end());
  return rest;
}

/// The terms on which two of three rows agree: the first of `rows`, and the next two that are like it.
std::vector<Term> sum_in(const Polyhedron& lp, std::span<const int> rows, double noise = row_noise) {
  constexpr std::size_t most_tried = 1000;
  const Terms first = lp.row(rows[0]);
  std::vector<std::pair<Terms, double>> others;
  for (std::size_t k = 1; k < std::min(rows.size(), most_tried) && others.size() < 2; ++k) {
    if (const double factor = factor_in(lp.row(rows[k]), first, noise); factor != 0)
      others.emplace_back(lp.row(rows[k]), factor);
  }
  std::vector<Term> sum;
  if (others.size() < 2) return sum;
  for (const auto& [column, a] : first) {
    const double b = coefficient_in(others[0].first, column) / others[0].second;
    const double c = coefficient_in(others[1].first, column) / others[1].second;
    const double agreed = agree(a, b, noise) || agree(a, c, noise) ? a : agree(b, c, noise) ? b : 0;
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
  const auto size_of = [&](int r) { return shortened[r].empty() ? lp.row(r).size() : shortened[r].size(); };
  // A row that is still long may share a sum of its own with a few others, as those of one firm's plants do.
  const auto is_done = [&](int r) { return !shortened[r].empty() && size_of(r) < short_rest; };
  std::vector<std::vector<Term>> definitions;
  for (std::span<int> open = equations; open.size() >= 3; open = open.subspan(1)) {
    if (is_done(open[0])) continue;
    std::vector<Term> sum = sum_in(lp, open);
    if (2 * sum.size() < long_row) continue;
    if (!shortened[open[0]].empty() &&
        2 * rest_of(lp.row(open[0]), factor_in(lp.row(open[0]), sum), sum).size() >= size_of(open[0]))
      continue;
    const int column = lp.add_column(unrestricted);
    for (const int r : long_rows) {
      const double factor = factor_in(lp.row(r), sum);
      if (factor == 0) continue;
      std::vector<Term> rest = rest_of(lp.row(r), factor, sum);
      if (3 * rest.size() >= 2 * size_of(r)) continue;
      rest.push_back({column, factor});
      shortened[r] = std::move(rest);
    }
    std::erase_if(long_rows, is_done);
    sum.push_back({column, -1});
    definitions.push_back(std::move(sum));
  }
  Polyhedron sparse{lp.columns, {}, {}, {}};
  for (int r = 0; r < length(lp.rows); ++r)
    sparse.add_row(shortened[r].empty() ? lp.row(r) : shortened[r], lp.rows[r]);
  for (const std::vector<Term>& definition : definitions) sparse.add_row(definition, exactly(0));
  return sparse;
}

std::vector<Product> with_squared_sums(std::vector<Product> products, Polyhedron& lp) {
  std::vector<Product> squares;
  while (products.size() >= long_row * long_row / 2) {
    const Hessian hessian(products, 1, length(lp.columns));
    Polyhedron rows;
    std::vector<int> long_rows;
    for (int j = 0; j < hessian.size(); ++j) {
      std::vector<Term> row(hessian.row(j).begin(), hessian.row(j).end());
      combine(row);
      rows.add_row(row, {});
      if (row.size() >= long_row) long_rows.push_back(j);
    }
    if (long_rows.size() < 3) break;
    std::stable_sort(long_rows.begin(), long_rows.end(),
                     [&](int a, int b) { return rows.row(a).size() > rows.row(b).size(); });
    // The row in the middle is likely to be one of many that are alike.
    std::vector<Term> sum = sum_in(rows, std::span(long_rows).subspan(long_rows.size() / 2), product_noise);
    if (sum.size() < long_row) break;
    std::vector<double> ratios;
    ratios.reserve(sum.size());
    for (const auto& [j, coefficient] : sum)
      ratios.push_back(factor_in(rows.row(j), sum, product_noise) / coefficient);
    const double curvature = median_vote(ratios);
    std::vector<Product> rest;
    for (int j = 0; j < hessian.size(); ++j) {
      for (const auto& [other, entry] :
           rest_of(rows.row(j), curvature * coefficient_in(sum, j), sum, product_noise)) {
        if (other >= j) rest.push_back({j, other, other == j ? entry / 2 : entry});
      }
    }
    if (rest.size() + 2 * sum.size() >= products.size()) break;
    products = std::move(rest);
    const int column = lp.add_column(unrestricted);
    sum.push_back({column, -1});
    lp.add_row(sum, exactly(0));
    squares.push_back({column, column, curvature / 2});
  }
  products.insert(products.end(), squares.begin(), squares.end());
  return products;
}

}  // namespace nasp
