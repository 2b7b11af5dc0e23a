#include "core/lp/rational_lu.hpp"

#include <algorithm>
#include <set>

#include "core/base/stop.hpp"

namespace nasp {

RationalLu::RationalLu(std::vector<Row> rows, int columns, double cancellation)
    : rows_(static_cast<int>(rows.size())), columns_(columns) {
  std::vector<std::set<int>> holders(columns);
  for (int r = 0; r < rows_; ++r) {
    for (const auto& entry : rows[r]) holders[entry.first].insert(r);
  }
  // Any non-zero pivot is exact, so the order is chosen for sparsity alone: short columns, then short rows.
  std::set<std::pair<std::size_t, int>> queue;
  const auto enqueue = [&](int column) {
    if (!holders[column].empty()) queue.emplace(holders[column].size(), column);
  };
  for (int column = 0; column < columns; ++column) enqueue(column);
  while (!queue.empty()) {
    Step& step = steps_.emplace_back();
    step.column = queue.extract(queue.begin()).value().second;
    std::set<int> others = std::move(holders[step.column]);
    step.row = *std::min_element(others.begin(), others.end(),
                                 [&](int a, int b) { return rows[a].size() < rows[b].size(); });
    others.erase(step.row);
    step.rest = std::move(rows[step.row]);
    step.pivot = step.rest.extract(step.column).mapped();
    for (const int r : others) step.multiples[r] = rows[r].extract(step.column).mapped() / step.pivot;
    for (const auto& [column, value] : step.rest) {
      queue.erase({holders[column].size(), column});
      holders[column].erase(step.row);
      // A rational number takes as long as a hundred others.
      Stop::note_work(100 * step.multiples.size());
      for (const auto& [r, multiple] : step.multiples) {
        const Rational taken = multiple * value;
        const Rational& left = rows[r][column] -= taken;
        if (left.is_zero() || (cancellation > 0 && abs(left) <= abs(taken) * Rational(cancellation))) {
          rows[r].erase(column);
          holders[column].erase(r);
        } else {
          holders[column].insert(r);
        }
      }
      enqueue(column);
    }
  }
}

std::vector<Rational> RationalLu::solve(std::vector<Rational> b) const {
  for (const Step& step : steps_) {
    if (b[step.row].is_zero()) continue;
    for (const auto& [r, multiple] : step.multiples) b[r] -= multiple * b[step.row];
  }
  std::vector<Rational> x(columns_);
  for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
    for (const auto& [column, value] : step->rest) {
      if (!x[column].is_zero()) b[step->row] -= value * x[column];
    }
    x[step->column] = b[step->row] / step->pivot;
  }
  return x;
}

std::vector<Rational> RationalLu::solve_transposed(std::vector<Rational> c) const {
  std::vector<Rational> y(rows_);
  for (const Step& step : steps_) {
    if (c[step.column].is_zero()) continue;
    y[step.row] = c[step.column] / step.pivot;
    for (const auto& [column, value] : step.rest) c[column] -= value * y[step.row];
  }
  for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
    for (const auto& [r, multiple] : step->multiples) {
      if (!y[r].is_zero()) y[step->row] -= multiple * y[r];
    }
  }
  return y;
}

}  // namespace nasp
