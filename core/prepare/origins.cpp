#include "core/prepare/origins.hpp"

#include <map>

#include "core/base/decimal.hpp"

namespace nasp {
namespace {

/// A distance is near if it is this share of the distance from 0, or less.
constexpr double near = 1.0 / 16;

double nearest_end(Interval range) { return -range.lower < range.upper ? range.lower : range.upper; }

/// A short decimal within `width` of the value. Counted from that, decimal bounds and constants stay decimal.
double round_number(double value, double width) {
  const double digits = std::max(0.0, -std::floor(std::log10(width)));
  return digits > 22 ? value : std::round(value * std::pow(10.0, digits)) / std::pow(10.0, digits);
}

/// Where each of the players' unit costs changes its sign.
std::vector<Constraint> break_even_rows(const Outline& outline) {
  std::map<int, Constraint> by_variable;
  for (const auto& terms : outline.costs) {
    for (const auto& [own, other, coefficient] : terms) {
      if (other < 0) by_variable[own].constant = coefficient;
      if (other >= 0) by_variable[own].terms.push_back({other, coefficient});
    }
  }
  std::vector<Constraint> rows;
  rows.reserve(by_variable.size());
  for (auto& entry : by_variable) rows.push_back(std::move(entry.second));
  return rows;
}

/// Gives a free variable the origin at which a row holds, once the row's other variables have theirs.
void place_free_variables(const std::vector<Constraint>& rows, std::vector<bool> open, Origins& origins) {
  const auto is_open = [&](const Term& term) { return open[term.index]; };
  for (int pass = 0; pass < 3; ++pass) {
    for (const Constraint& row : rows) {
      if (std::count_if(row.terms.begin(), row.terms.end(), is_open) != 1) continue;
      const Term term = *std::find_if(row.terms.begin(), row.terms.end(), is_open);
      const double origin = -(dot(row.terms, origins.values).value + row.constant) / term.coefficient;
      const double size =
          (dot(row.terms, origins.sizes).size + std::abs(row.constant)) / std::abs(term.coefficient);
      if (std::abs(origin) > tol::few_digits * size && std::abs(origin) < 1e15) {
        origins.values[term.index] = restore_decimal(origin, tol::rounding * size);
        origins.sizes[term.index] = size;
      }
      open[term.index] = false;
    }
  }
}

/// A bound may be far from all values, as -1e9 in place of none is. So a guess stands only if each row
/// passes near it, or no farther than from 0.
void withdraw_bad_guesses(const std::vector<Constraint>& rows, const std::vector<bool>& guessed,
                          Origins& origins) {
  for (bool withdrawn = true; withdrawn;) {
    withdrawn = false;
    for (const Constraint& row : rows) {
      const double miss = std::abs(dot(row.terms, origins.values).value + row.constant);
      for (const auto& [v, coefficient] : row.terms) {
        if (!guessed[v] || origins.values[v] == 0) continue;
        if (miss <= std::max(near * std::abs(coefficient * origins.values[v]), 2 * std::abs(row.constant)))
          continue;
        origins.values[v] = origins.sizes[v] = 0;
        withdrawn = true;
      }
    }
  }
}

}  // namespace

Origins origins_of(const Outline& outline) {
  Origins origins{std::vector<double>(outline.size()), std::vector<double>(outline.size())};
  std::vector<bool> guessed(outline.size());
  std::vector<bool> free(outline.size());
  for (int v = 0; v < outline.starts.back(); ++v) {
    const Interval bounds = outline.bounds[v];
    const Interval range = outline.ranges[v];
    double& origin = origins.values[v];
    if (bounds.lower > 0 || bounds.upper < 0) {
      origin = nearest_end(bounds);
    } else if (std::isinf(bounds.upper - bounds.lower)) {
      free[v] = bounds == unrestricted && !outline.whole[v];
      origin = bounds == unrestricted ? 0 : nearest_end(bounds);
      guessed[v] = free[v] || origin != 0;
    }
    // A range has lost digits that a bound still has, so it serves only where it is much nearer.
    const double end = nearest_end(range);
    const double width = range.upper - range.lower;
    if (std::isfinite(end) && width <= near * std::abs(end - origin)) {
      if (end != origin && width == 0) origins.sizes[v] = outline.range_terms[v];
      if (end != origin)
        origin =
            width == 0 ? restore_decimal(end, tol::rounding * origins.sizes[v]) : round_number(end, width);
      guessed[v] = free[v] = false;
    }
    if (outline.whole[v]) origin = std::round(origin);
    // Digits that are far below both a variable's origin and its width are not worth a contradiction.
    origins.sizes[v] =
        std::max({origins.sizes[v], std::abs(origin), 1e3 * std::min(std::abs(origin), outline.widths[v])});
  }
  if (std::find(guessed.begin(), guessed.end(), true) == guessed.end()) return origins;
  std::vector<Constraint> rows = outline.rows;
  rows.insert(rows.end(), outline.markets.begin(), outline.markets.end());
  for (Constraint& row : break_even_rows(outline)) rows.push_back(std::move(row));
  place_free_variables(rows, std::move(free), origins);
  withdraw_bad_guesses(rows, guessed, origins);
  return origins;
}

}  // namespace nasp
