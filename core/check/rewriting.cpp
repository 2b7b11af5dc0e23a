#include "core/check/rewriting.hpp"

#include <map>

#include "core/base/stop.hpp"

namespace nasp::check {
namespace {

/// The coefficient of each pair of factors, the lower one first. The factor -1 is the number 1.
using Polynomial = std::map<std::pair<int, int>, Sum>;

void add_products(std::span<const Product> products, double factor, Polynomial& sum) {
  Stop::note_work(products.size());
  for (const auto& [first, second, coefficient] : products)
    sum[std::minmax(first, second)].add(factor * coefficient);
}

void subtract(std::span<const Product> products, const Meanings& meanings, Polynomial& sum) {
  for (const auto& [first, second, coefficient] : products) {
    Stop::note_work(meanings[first].size() * meanings[second].size());
    for (const Term& a : meanings[first]) {
      for (const Term& b : meanings[second])
        sum[std::minmax(a.index, b.index)].add(-coefficient * a.coefficient * b.coefficient);
    }
  }
}

bool vanishes(const Polynomial& sum) {
  return std::all_of(sum.begin(), sum.end(),
                     [](const auto& term) { return term.second.beyond(tol::solved) == 0; });
}

}  // namespace

bool rewrites(const Player& player, const Conditions& conditions, const Quadratic& quadratic,
              const Meanings& meanings) {
  Polynomial written;
  add_products(player.lifted, 1, written);
  Polynomial rewritten = written;
  subtract(quadratic.products, meanings, written);
  add_products(conditions.terms_of(quadratic.identity), 1, rewritten);
  subtract(quadratic.rewritten, meanings, rewritten);
  for (const auto& [column, coefficient] : quadratic.linear) {
    for (const Term& term : meanings[column])
      rewritten[{-1, term.index}].add(-coefficient * term.coefficient);
  }
  std::vector<Product> convex = quadratic.rewritten;
  for (const auto& [column, coefficient] : quadratic.concave) {
    if (!(coefficient > 0)) return false;
    convex.push_back({column, column, coefficient});
  }
  return vanishes(written) && vanishes(rewritten) && is_convex(convex, meanings);
}

bool derive_duality(const Conditions& conditions, const Identity& identity, Combination& row) {
  Polynomial terms;
  add_products(conditions.terms_of(identity), -1, terms);
  row.clear();
  for (const auto& [factors, sum] : terms) {
    const auto [first, second] = factors;
    if (first < 0) row.add(second, sum);
    if (first < 0 || sum.beyond(tol::accumulated) == 0) continue;
    const double most =
        sum.value > 0 ? conditions.lp.columns[first].upper : conditions.lp.columns[first].lower;
    if (conditions.lp.columns[second].lower < 0 || std::isinf(most)) return false;
    row.add(second, sum.value * most);
  }
  return true;
}

}  // namespace nasp::check
