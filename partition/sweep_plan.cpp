#include "partition/sweep_plan.hpp"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "core/base/error.hpp"

namespace nasp {

void require_sweep_size(double scenarios, std::int64_t most) {
  if (scenarios > static_cast<double>(most))
    throw InputError(fmt::format("the sweep has {:.3g} scenarios, over the limit of {}", scenarios, most));
}

SweepPlan::SweepPlan(std::size_t inputs, const ScenarioTable& table, const std::vector<Axis>& axes,
                     std::int64_t most)
    : table_(table), axes_(axes), inputs_(static_cast<std::int64_t>(inputs)) {
  std::set<std::string> keys;
  for (const auto* group : {&table.columns, &axes}) {
    for (const Axis& axis : *group) {
      if (!keys.insert(axis.key).second) throw InputError("the sweep key '" + axis.key + "' is given twice");
    }
  }
  auto each = static_cast<double>(table.rows());
  for (const Axis& axis : axes) each *= static_cast<double>(axis.values.size());
  require_sweep_size(each * static_cast<double>(inputs), most);
  each_ = static_cast<std::int64_t>(each);
}

Scenario SweepPlan::scenario(std::int64_t index) const {
  Scenario scenario;
  auto rest = static_cast<std::size_t>(index % each_);
  for (auto axis = axes_.rbegin(); axis != axes_.rend(); ++axis) {
    scenario.push_back({axis->key, axis->values[rest % axis->values.size()]});
    rest /= axis->values.size();
  }
  for (auto column = table_.columns.rbegin(); column != table_.columns.rend(); ++column) {
    if (!column->values[rest].empty()) scenario.push_back({column->key, column->values[rest]});
  }
  std::reverse(scenario.begin(), scenario.end());
  return scenario;
}

}  // namespace nasp
