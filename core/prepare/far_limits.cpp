#include "core/prepare/far_limits.hpp"

#include <utility>

#include "core/prepare/sizes.hpp"

namespace nasp {
namespace {

/// A limit is far if it is beyond the number, and beyond the factor times its variable's size.
struct Farness {
  double number;
  double factor;

  [[nodiscard]] double distance(double size) const {
    return size > 0 ? std::max(number, factor * size) : infinity;
  }
};

constexpr Farness huge{1e7, 1e5};
constexpr Farness loose{3e4, 1e3};
constexpr double tiny_number = 0.01;

Interval near_part(Interval bounds, double distance) {
  return {bounds.lower < -distance ? -infinity : bounds.lower,
          bounds.upper > distance ? infinity : bounds.upper};
}

/// Whether the row holds at 0, and no variable alone breaks it within its distance.
bool is_far(const Constraint& row, std::span<const double> distances) {
  const auto stays_short = [&](Term term) {
    return row.constant > std::abs(term.coefficient) * distances[term.index];
  };
  return !row.equality && !row.terms.empty() && std::all_of(row.terms.begin(), row.terms.end(), stays_short);
}

bool has_far_limits(std::span<const double> distances, const Outline& outline) {
  for (int v = 0; v < outline.size(); ++v) {
    if (near_part(outline.bounds[v], distances[v]) != outline.bounds[v]) return true;
  }
  return std::any_of(outline.rows.begin(), outline.rows.end(),
                     [&](const Constraint& row) { return is_far(row, distances); });
}

/// Sets tiny bounds and constants to 0. False if there are none.
bool clear_tiny_numbers(Outline& outline) {
  bool found = false;
  const auto clear = [&](double& value, double coefficient) {
    if (std::abs(value) < tiny_number * coefficient && std::exchange(value, 0) != 0) found = true;
  };
  for (Interval& bounds : outline.bounds) {
    for (double* end : {&bounds.lower, &bounds.upper}) clear(*end, 1);
  }
  for (auto* rows : {&outline.rows, &outline.markets}) {
    for (Constraint& row : *rows) clear(row.constant, largest_coefficient(row.terms));
  }
  return found;
}

}  // namespace

std::vector<double> ordinary_sizes(Outline outline) {
  drop_far_limits(std::vector(outline.size(), loose.number), outline);
  clear_tiny_numbers(outline);
  return sizes_of(outline, Voters::costs);
}

std::vector<double> screened_sizes(Outline& outline) {
  std::vector<double> sizes = sizes_of(outline);
  if (!clear_tiny_numbers(outline)) return sizes;
  const std::vector<double> others = sizes_of(outline, Voters::costs);
  // The tiny numbers may be the honest ones, so a size only moves towards 1.
  for (int v = 0; v < outline.size(); ++v)
    sizes[v] = std::max(sizes[v], std::min(tiny_number * others[v], 1.0));
  return sizes;
}

std::vector<double> far_distances(const Outline& outline, bool screens) {
  if (!has_far_limits(std::vector(outline.size(), (screens ? loose : huge).number), outline)) return {};
  Outline rest = outline;
  drop_far_limits(std::vector(outline.size(), huge.number), rest);
  std::vector<double> distances = sizes_of(rest, Voters::rows);
  const std::vector<double> ordinary =
      screens ? ordinary_sizes(outline) : std::vector<double>(outline.size());
  for (int v = 0; v < outline.size(); ++v)
    distances[v] = std::min(huge.distance(distances[v]), loose.distance(ordinary[v]));
  return has_far_limits(distances, outline) ? distances : std::vector<double>();
}

void drop_far_limits(std::span<const double> distances, Outline& outline) {
  for (int v = 0; v < outline.size(); ++v) outline.bounds[v] = near_part(outline.bounds[v], distances[v]);
  std::erase_if(outline.rows, [&](const Constraint& row) { return is_far(row, distances); });
}

bool drop_far_limits(std::span<const double> distances, Player& player) {
  const auto is_whole = [](const Variable& variable) { return variable.step != 0; };
  if (std::any_of(player.variables.begin(), player.variables.end(), is_whole)) return false;
  bool dropped =
      std::erase_if(player.constraints, [&](const Constraint& row) { return is_far(row, distances); }) > 0;
  for (std::size_t v = 0; v < distances.size(); ++v) {
    Variable& variable = player.variables[v];
    if (variable.follower != Variable::of_leader) continue;
    const Interval near = near_part(variable.bounds, distances[v]);
    if (std::exchange(variable.bounds, near) != near) dropped = true;
  }
  return dropped;
}

}  // namespace nasp
