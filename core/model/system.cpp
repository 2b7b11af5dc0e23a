#include "core/model/system.hpp"

namespace nasp {

std::vector<double> column_costs(const KktSystem& system, std::span<const double> variable_costs) {
  std::vector<double> costs(system.primal, infinity);
  for (std::size_t v = 0; v < variable_costs.size(); ++v) {
    costs[system.column_of[v]] = std::min(costs[system.column_of[v]], variable_costs[v]);
  }
  return costs;
}

std::vector<double> variable_values(const KktSystem& system, std::span<const double> columns,
                                    std::span<const double> variable_costs) {
  std::vector<double> cheapest = column_costs(system, variable_costs);
  std::vector<double> values(variable_costs.size());
  for (std::size_t v = 0; v < values.size(); ++v) {
    const int column = system.column_of[v];
    if (variable_costs[v] != cheapest[column]) continue;
    values[v] = columns[column];
    cheapest[column] = -infinity;
  }
  return values;
}

std::vector<double> column_values(const KktSystem& system, std::span<const double> variables) {
  std::vector<double> columns(system.primal);
  for (std::size_t v = 0; v < variables.size(); ++v) columns[system.column_of[v]] += variables[v];
  return columns;
}

}  // namespace nasp
