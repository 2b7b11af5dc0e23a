#include "core/hull/redundancy.hpp"

#include <set>

#include "core/base/error.hpp"

namespace nasp {
namespace {

/// The coupled columns, and then the costs.
std::vector<double> signature(const BlockColumn& column, const Relevance& relevance) {
  std::vector<double> values(relevance.coupled.size());
  for (const Term& term : column.image) {
    if (relevance.coupled[term.index]) values[term.index] = term.coefficient;
  }
  for (const auto& cost : relevance.costs)
    values.push_back(dot(column.image, cost).beyond(data_error) / power_of_two(max_norm(cost)));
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

}  // namespace

std::vector<bool> essential_columns(std::span<const BlockColumn> columns, const Relevance& relevance,
                                    Context context) {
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
  Simplex lp(mixtures, {}, context);
  Bounds bounds{mixtures.columns, mixtures.rows};
  for (std::size_t p = 0; p < points.size(); ++p) {
    for (int d = 0; d < dimensions; ++d) {
      bounds.rows[d] = d < length(relevance.coupled) ? exactly(signatures[p][d]) : at_most(signatures[p][d]);
    }
    bounds.columns[p] = exactly(0);
    lp.set_bounds(bounds);
    try {
      keep[points[p]] = lp.solve() == LpStatus::infeasible;
    } catch (const NumericalError&) {
      // Keeping a point is always right.
    }
    if (keep[points[p]]) bounds.columns[p] = nonnegative;
  }
  return keep;
}

}  // namespace nasp
