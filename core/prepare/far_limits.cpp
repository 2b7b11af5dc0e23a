#include "core/prepare/far_limits.hpp"

#include <utility>

#include "core/prepare/sizes.hpp"

namespace nasp {
namespace {

constexpr double large_number = 1e7;
constexpr double far_factor = 1e5;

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

}  // namespace

std::vector<double> far_distances(const Outline& outline) {
  std::vector<double> distances(outline.size(), large_number);
  if (!has_far_limits(distances, outline)) return {};
  Outline rest = outline;
  drop_far_limits(distances, rest);
  distances = sizes_by_rows(rest);
  for (double& size : distances) size = size > 0 ? std::max(large_number, far_factor * size) : infinity;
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
