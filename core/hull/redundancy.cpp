#include <set>

#include "core/base/error.hpp"
#include "core/hull/reduction.hpp"
#include "core/lp/simplex.hpp"

namespace nasp {
namespace {

/// The coupled columns, and then the costs.
std::vector<double> signature(const BlockColumn& column, const Relevance& relevance) {
  std::vector<double> values(relevance.coupled.size());
  for (const Term& term : column.image) {
    if (relevance.coupled[term.index]) values[term.index] = term.coefficient;
  }
  for (const auto& cost : relevance.costs)
    values.push_back(dot(column.image, cost).beyond(tol::data) / power_of_two(max_norm(cost)));
  return values;
}

/// Equal for signatures that differ by rounding alone, but for rare near misses, which are harmless.
std::vector<double> rounded(std::vector<double> values, double weight) {
  for (double& value : values) {
    const double grid = power_of_two(std::abs(value)) * 0x1.0p-44;
    value = std::round(value / grid) * grid;
  }
  values.push_back(weight);
  return values;
}

/// Whether the mixture costs no more than the point. The LP compares whole costs, in which a large one that
/// they share can hide the difference.
bool is_no_dearer(std::span<const BlockColumn> columns, std::span<const std::size_t> points,
                  std::span<const double> weights, const BlockColumn& point, const Relevance& relevance) {
  std::vector<double> own(relevance.coupled.size());
  for (const Term& term : point.image) own[term.index] = term.coefficient;
  std::vector<Sum> losses(relevance.costs.size());
  for (const Term& part : sparse(weights)) {
    std::vector<double> other(own.size());
    for (const Term& term : columns[points[part.index]].image) other[term.index] = term.coefficient;
    for (std::size_t v = 0; v < own.size(); ++v) {
      if (std::abs(other[v] - own[v]) <= tol::accumulated * std::abs(own[v])) continue;
      for (std::size_t k = 0; k < losses.size(); ++k) {
        for (const double value : {other[v], -own[v]})
          losses[k].add(part.coefficient * relevance.costs[k][v] * value);
      }
    }
  }
  return std::all_of(losses.begin(), losses.end(),
                     [](const Sum& loss) { return loss.beyond(tol::data) <= 0; });
}

}  // namespace

std::vector<bool> essential_columns(std::span<const BlockColumn> columns, const Relevance& relevance,
                                    Precision precision) {
  std::vector<bool> keep(columns.size());
  std::set<std::vector<double>> seen;
  std::vector<std::size_t> points;
  std::vector<std::vector<double>> signatures;
  for (std::size_t c = 0; c < columns.size(); ++c) {
    std::vector<double> values = signature(columns[c], relevance);
    keep[c] = seen.insert(rounded(values, columns[c].weight)).second;
    if (!keep[c] || columns[c].weight == 0) continue;
    points.push_back(c);
    signatures.push_back(std::move(values));
  }
  if (points.size() < 2) return keep;

  Polyhedron mixtures;
  mixtures.columns.assign(points.size(), nonnegative);
  const int dimensions = length(signatures.front());
  for (int d = 0; d <= dimensions; ++d) {
    std::vector<double> row(points.size(), 1);
    for (std::size_t p = 0; p < points.size() && d < dimensions; ++p) row[p] = signatures[p][d];
    mixtures.add_row(sparse(row), exactly(1));
  }
  Simplex lp(mixtures, {}, precision);
  Bounds bounds{mixtures.columns, mixtures.rows};
  for (std::size_t p = 0; p < points.size(); ++p) {
    for (int d = 0; d < dimensions; ++d) {
      bounds.rows[d] = d < length(relevance.coupled) ? exactly(signatures[p][d]) : at_most(signatures[p][d]);
    }
    bounds.columns[p] = exactly(0);
    lp.set_bounds(bounds);
    try {
      keep[points[p]] = lp.solve() == LpStatus::infeasible ||
                        !is_no_dearer(columns, points, lp.values(), columns[points[p]], relevance);
    } catch (const NumericalError&) {
      // Keeping a point is always right.
    }
    if (keep[points[p]]) bounds.columns[p] = nonnegative;
  }
  return keep;
}

}  // namespace nasp
