#include "core/prepare/convexify.hpp"

#include <map>
#include <numeric>

#include <boost/pending/disjoint_sets.hpp>

#include "core/base/stop.hpp"
#include "core/lp/curvature.hpp"
#include "core/lp/simplex.hpp"
#include "core/prepare/shared_sums.hpp"

namespace nasp {
namespace {

/// Fewer concave directions are split faster than as many columns as they hold.
constexpr std::size_t least_forms = 3;

/// Adds up like terms, and drops those that cancel.
Polynomial simplified(Polynomial terms) {
  for (Product& term : terms) {
    if (term.first > term.second) std::swap(term.first, term.second);
  }
  const auto key = [](const Product& term) { return std::pair(term.first, term.second); };
  std::stable_sort(terms.begin(), terms.end(), [&](const Product& a, const Product& b) {
    Stop::note_work(1);
    return key(a) < key(b);
  });
  Polynomial sums;
  for (auto next = terms.begin(); next != terms.end();) {
    const Product like = *next;
    Sum sum;
    for (; next != terms.end() && key(*next) == key(like); ++next) sum.add(next->coefficient);
    if (sum.beyond(tol::accumulated) != 0) sums.push_back({like.first, like.second, sum.value});
  }
  return sums;
}

/// `columns` has that of each variable, or -1 for all of a pool but its first.
void add_identities(const Player& player, const Follower& follower, const FollowerMultipliers& multipliers,
                    std::span<const int> columns, std::vector<Derived>& identities) {
  const std::vector<int> part_of = parts_of(follower);
  const std::vector<Constraint> slopes = gradient(follower);
  std::map<int, Derived> parts;
  for (int k = 0; k < length(slopes); ++k) {
    auto& [part, identity, constraints] = parts[part_of[k]];
    identity.push_back({follower.variables[k], 1});
    const int own = columns[follower.variables[k]];
    part.push_back({one, own, slopes[k].constant});
    for (const auto& [v, coefficient] : slopes[k].terms) {
      if (columns[v] >= 0) part.push_back({columns[v], own, coefficient});
    }
    const auto [lower, upper] = player.variables[follower.variables[k]].bounds;
    if (std::isfinite(lower))
      part.push_back({one, multipliers.of_lower[k], -lower * multipliers.bound_units[k]});
    if (std::isfinite(upper))
      part.push_back({one, multipliers.of_upper[k], upper * multipliers.bound_units[k]});
  }
  for (std::size_t c = 0; c < follower.constraints.size(); ++c) {
    const Constraint& constraint = follower.constraints[c];
    const double unit = multipliers.constraint_units[c];
    Polynomial terms{{one, multipliers.of_constraints[c], unit * constraint.constant}};
    int part = -1;
    for (const auto& [v, coefficient] : constraint.terms) {
      if (const int own = follower.position(v); own >= 0) {
        part = part_of[own];
      } else if (columns[v] >= 0) {
        terms.push_back({columns[v], multipliers.of_constraints[c], unit * coefficient});
      }
    }
    if (part < 0) continue;
    parts[part].terms.insert(parts[part].terms.end(), terms.begin(), terms.end());
    ++parts[part].constraints;
  }
  for (auto& entry : parts) {
    auto& [terms, identity, constraints] = entry.second;
    terms = simplified(std::move(terms));
    double largest = 0;
    for (const Product& term : terms)
      largest = std::max(largest, term.first == one ? 0 : std::abs(term.coefficient));
    for (Product& term : terms) term.coefficient /= power_of_two(largest);
    for (Term& weight : identity) weight.coefficient /= power_of_two(largest);
    identities.push_back(std::move(entry.second));
  }
}

/// For each identity, the size of the products that it and those linked to it have to cancel. A follower that
/// is unlikely has tiny ones, which an LP would take for noise.
std::vector<double> units_of_multiples(const std::map<std::pair<int, int>, Constraint>& saddles,
                                       std::size_t identities) {
  boost::disjoint_sets_with_storage<> sets(identities);
  for (const auto& [factors, row] : saddles) {
    for (const Term& term : row.terms) sets.union_set(row.terms[0].index, term.index);
  }
  std::vector<double> largest(identities);
  for (const auto& [factors, row] : saddles) {
    if (row.terms.empty()) continue;
    double& size = largest[sets.find_set(row.terms[0].index)];
    size = std::max(size, std::abs(row.constant));
  }
  std::vector<double> units(identities);
  for (std::size_t k = 0; k < identities; ++k) units[k] = power_of_two(largest[sets.find_set(k)]);
  return units;
}

/// The products plus multiples of the identities, if some cancel every product with a factor that has no
/// square, as such a product can never be convex. Unless `all`, the identities may bring new ones. Products
/// of the `spared` columns may stay.
std::optional<Derived> cancelled(const Polynomial& products, const std::vector<Derived>& identities,
                                 const std::vector<bool>& spared, bool all) {
  std::vector<bool> has_square(spared.size());
  const auto note_squares = [&](const Polynomial& terms) {
    for (const Product& term : terms) {
      if (term.first == term.second && term.coefficient > 0) has_square[term.first] = true;
    }
  };
  note_squares(products);
  for (const Derived& identity : identities) note_squares(identity.terms);
  const auto is_saddle = [&](const Product& term) {
    return term.first != one && !(has_square[term.first] && has_square[term.second]) && !spared[term.first] &&
           !spared[term.second];
  };
  std::map<std::pair<int, int>, Constraint> saddles;
  for (const Product& term : products) {
    if (is_saddle(term)) saddles[{term.first, term.second}].constant = term.coefficient;
  }
  Polyhedron fit;
  for (const Derived& identity : identities) {
    const int multiple = fit.add_column(unrestricted);
    for (const Product& term : identity.terms) {
      if (is_saddle(term) && (all || saddles.contains({term.first, term.second})))
        saddles[{term.first, term.second}].terms.push_back({multiple, term.coefficient});
    }
  }
  const std::vector<double> units = units_of_multiples(saddles, identities.size());
  for (const auto& [factors, row] : saddles) {
    if (!row.terms.empty()) fit.add_row(row.terms, exactly(-row.constant / units[row.terms[0].index]));
  }
  fit.scale_rows();
  Simplex lp(fit, {}, Precision::careful);
  if (lp.solve() != LpStatus::optimal || max_norm(lp.values()) == 0) return std::nullopt;
  Derived sum{products, {}};
  for (const auto& [k, value] : sparse(lp.values())) {
    const double multiple = value * units[k];
    for (const Product& term : identities[k].terms)
      sum.terms.push_back({term.first, term.second, multiple * term.coefficient});
    for (const auto& [v, weight] : identities[k].identity) sum.identity.push_back({v, multiple * weight});
  }
  sum.terms = simplified(std::move(sum.terms));
  return sum;
}

/// One vector for each column of a group, if that is concave in many directions and the chords of these fall
/// shorter by less than those of `forms` do. They are exact wherever the columns are at their bounds.
void prefer_columns(const std::vector<std::vector<Sum>>& hessian, std::span<const double> widths,
                    std::vector<std::vector<double>>& forms) {
  const int size = length(widths);
  std::vector<std::vector<double>> scaled(size);
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < size; ++j) scaled[i].push_back(hessian[i][j].value * widths[i] * widths[j]);
  }
  const std::vector<double> added = convex_diagonal(scaled);
  double shortfall = 0;
  for (const std::vector<double>& form : forms) shortfall += std::pow(dot(form, widths).size, 2);
  if (!(std::accumulate(added.begin(), added.end(), 0.0) < shortfall)) return;
  forms.assign(size, std::vector<double>(size));
  for (int i = 0; i < size; ++i) forms[i][i] = std::sqrt(added[i]) / widths[i];
}

/// Vectors v such that the polynomial plus each (v . x)^2 is convex. They hold late columns of `order`.
/// Without `ranges` they are as few as can be.
std::vector<std::vector<Term>> concave_vectors(const Polynomial& terms, std::span<const int> order,
                                               std::span<const Interval> ranges = {}) {
  boost::disjoint_sets_with_storage<> sets(order.size());
  std::vector<bool> used(order.size());
  for (const Product& term : terms) {
    if (term.first == one) continue;
    sets.union_set(term.first, term.second);
    Stop::note_work(1);
    used[term.first] = used[term.second] = true;
  }
  std::map<std::size_t, std::vector<int>> members;
  std::vector<int> place(order.size());
  for (const int column : order) {
    if (!used[column]) continue;
    std::vector<int>& group = members[sets.find_set(column)];
    place[column] = length(group);
    group.push_back(column);
  }
  std::map<std::size_t, std::vector<std::vector<Sum>>> hessians;
  for (const auto& [set, group] : members) hessians[set].assign(group.size(), std::vector<Sum>(group.size()));
  for (const auto& [first, second, coefficient] : terms) {
    if (first == one) continue;
    auto& hessian = hessians[sets.find_set(first)];
    hessian[place[first]][place[second]].add(coefficient);
    hessian[place[second]][place[first]].add(coefficient);
  }
  std::vector<std::vector<Term>> vectors;
  for (auto& [set, hessian] : hessians) {
    std::vector<double> widths;
    for (const int j : ranges.empty() ? std::span<const int>() : members[set])
      widths.push_back(ranges[j].upper - ranges[j].lower);
    const bool is_boxed = !widths.empty() && std::ranges::max(widths) < 1e3 * std::ranges::min(widths);
    const auto kept = is_boxed ? hessian : std::vector<std::vector<Sum>>();
    auto forms = curvature_of(std::move(hessian), /*directions=*/false).concave;
    if (is_boxed && forms.size() >= least_forms && 4 * forms.size() >= widths.size())
      prefer_columns(kept, widths, forms);
    for (const std::vector<double>& dense : forms) {
      for (Term& term : vectors.emplace_back(sparse(dense))) term.index = members[set][term.index];
    }
  }
  return vectors;
}

/// The followers' variables first. A leader's are fewer, and so make better concave vectors.
std::vector<int> elimination_order(const Player& player, const KktSystem& system, int columns) {
  std::vector<bool> follows(columns);
  for (std::size_t v = 0; v < player.variables.size(); ++v)
    follows[system.column_of[v]] = player.variables[v].follower != Variable::of_leader;
  std::vector<int> order(columns);
  std::iota(order.begin(), order.end(), 0);
  std::stable_partition(order.begin(), order.end(), [&](int column) { return follows[column]; });
  return order;
}

}  // namespace

std::vector<Derived> identities_of(const Player& player, const KktSystem& system,
                                   std::size_t least_constraints) {
  std::vector<int> columns = system.column_of;
  std::vector<bool> seen(system.primal);
  for (int& column : columns) {
    const bool repeats = seen[column];
    seen[column] = true;
    if (repeats) column = -1;
  }
  std::vector<Derived> identities;
  for (std::size_t f = 0; f < player.followers.size(); ++f) {
    if (player.followers[f].constraints.size() >= least_constraints)
      add_identities(player, player.followers[f], system.multipliers[f], columns, identities);
  }
  return identities;
}

Quadratic convexify(const Player& player, const KktSystem& system, Polyhedron& lp) {
  if (system.products.empty()) return {};
  const std::vector<int> order = elimination_order(player, system, length(lp.columns));
  Derived best{system.products, {}};
  std::vector<std::vector<Term>> vectors = concave_vectors(best.terms, order);
  auto identities = vectors.empty() ? std::vector<Derived>() : identities_of(player, system);
  std::erase_if(identities,
                [](const Derived& sum) { return sum.terms.empty() || sum.terms.back().first == one; });
  std::vector<bool> spared(order.size());
  // Of two forms that are concave in as many directions, the rewritten one has the tighter relaxation.
  const auto improves = [&](bool all) {
    auto other = identities.empty() ? std::nullopt : cancelled(system.products, identities, spared, all);
    auto fewer = other ? concave_vectors(other->terms, order) : vectors;
    if (!other || fewer.size() > vectors.size()) return false;
    best = std::move(*other);
    vectors = std::move(fewer);
    return true;
  };
  if (!improves(/*all=*/true)) improves(/*all=*/false);
  // All products of one variable of the leader together are concave in one direction.
  for (std::size_t v = 0; v + 1 < player.variables.size(); ++v)
    spared[system.column_of[v]] = player.variables[v].follower == Variable::of_leader;
  if (std::ranges::count(spared, true) < length(vectors)) improves(/*all=*/true);
  if (vectors.size() >= least_forms) vectors = concave_vectors(best.terms, order, lp.columns);
  Quadratic quadratic{system.primal - 1, system.products, {}, {}, {}, std::move(best.identity)};
  for (const Product& term : best.terms) {
    if (term.first == one) quadratic.linear.push_back({term.second, term.coefficient});
    if (term.first != one) quadratic.rewritten.push_back(term);
  }
  quadratic.rewritten = with_squared_sums(std::move(quadratic.rewritten), lp);
  for (std::vector<Term>& vector : vectors) {
    const double unit = largest_coefficient(vector);
    for (Term& term : vector) term.coefficient /= unit;
    const int column = lp.add_column(unrestricted);
    vector.push_back({column, -1});
    combine(vector);
    lp.add_row(vector, exactly(0));
    quadratic.concave.push_back({column, unit * unit});
  }
  return quadratic;
}

}  // namespace nasp
