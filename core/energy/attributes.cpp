#include "core/energy/attributes.hpp"

#include <array>
#include <functional>
#include <unordered_set>

#include <fmt/format.h>

#include "core/base/error.hpp"

namespace nasp {
namespace {

using Attributes = std::vector<Attribute>;

Attributes attributes_of(Network::Carrier& c) { return {{"co2_emissions", &c.co2_emissions}}; }

Attributes attributes_of(Network::Bus& c) {
  return {{"carrier", &c.carrier}, {"country", &c.country}, {"v_nom", &c.v_nom}};
}

Attributes attributes_of(Network::Load& c) {
  return {{"bus", &c.bus}, {"carrier", &c.carrier}, {"p_set", &c.p_set}};
}

Attributes with_those_of_unit(Network::Unit& c, Attributes own) {
  own.insert(own.end(), {{"carrier", &c.carrier},
                         {"p_nom", &c.p_nom, Admits::nonnegative},
                         {"p_min_pu", &c.p_min_pu},
                         {"p_max_pu", &c.p_max_pu},
                         {"marginal_cost", &c.marginal_cost},
                         {"marginal_cost_quadratic", &c.marginal_cost_quadratic, Admits::nonnegative}});
  return own;
}

Attributes attributes_of(Network::Generator& c) {
  return with_those_of_unit(c, {{"bus", &c.bus},
                                {"owner", &c.owner},
                                {"sign", &c.sign, Admits::nonzero},
                                {"efficiency", &c.efficiency}});
}

Attributes attributes_of(Network::Link& c) {
  return with_those_of_unit(c, {{"bus0", &c.bus0}, {"bus1", &c.bus1}, {"efficiency", &c.efficiency}});
}

Attributes attributes_of(Network::Line& c) {
  return {{"bus0", &c.bus0},
          {"bus1", &c.bus1},
          {"carrier", &c.carrier},
          {"x", &c.x},
          {"r", &c.r},
          {"s_nom", &c.s_nom, Admits::limit},
          {"s_max_pu", &c.s_max_pu, Admits::limit}};
}

Attributes attributes_of(Network::Transformer& c) {
  Attributes all = attributes_of(static_cast<Network::Line&>(c));
  all.push_back({"tap_ratio", &c.tap_ratio, Admits::positive});
  return all;
}

Attributes attributes_of(Network::StorageUnit& c) {
  return with_those_of_unit(c, {{"bus", &c.bus},
                                {"max_hours", &c.max_hours, Admits::nonnegative},
                                {"state_of_charge_initial", &c.state_of_charge_initial},
                                {"cyclic_state_of_charge", &c.cyclic_state_of_charge},
                                {"efficiency_store", &c.efficiency_store, Admits::nonnegative},
                                {"efficiency_dispatch", &c.efficiency_dispatch, Admits::positive},
                                {"standing_loss", &c.standing_loss, Admits::fraction},
                                {"inflow", &c.inflow, Admits::nonnegative},
                                {"spill_cost", &c.spill_cost},
                                {"marginal_cost_storage", &c.marginal_cost_storage}});
}

Attributes attributes_of(Network::Store& c) {
  return {{"bus", &c.bus},
          {"carrier", &c.carrier},
          {"e_nom", &c.e_nom, Admits::nonnegative},
          {"e_initial", &c.e_initial},
          {"e_cyclic", &c.e_cyclic},
          {"sign", &c.sign, Admits::nonzero},
          {"e_min_pu", &c.e_min_pu},
          {"e_max_pu", &c.e_max_pu},
          {"standing_loss", &c.standing_loss, Admits::fraction},
          {"marginal_cost", &c.marginal_cost},
          {"marginal_cost_quadratic", &c.marginal_cost_quadratic, Admits::nonnegative},
          {"marginal_cost_storage", &c.marginal_cost_storage}};
}

template <auto list>
std::vector<ComponentView> views_of(Network& network, std::optional<std::size_t> size) {
  if (size) (network.*list).resize(*size);
  std::vector<ComponentView> views;
  views.reserve((network.*list).size());
  for (auto& component : network.*list) views.push_back({&component, attributes_of(component)});
  return views;
}

struct ListAccess {
  std::string_view name;
  std::vector<ComponentView> (*views)(Network&, std::optional<std::size_t>);
};

constexpr std::array<ListAccess, 9> network_lists{{
    {"carriers", views_of<&Network::carriers>},
    {"buses", views_of<&Network::buses>},
    {"loads", views_of<&Network::loads>},
    {"generators", views_of<&Network::generators>},
    {"links", views_of<&Network::links>},
    {"lines", views_of<&Network::lines>},
    {"transformers", views_of<&Network::transformers>},
    {"storage_units", views_of<&Network::storage_units>},
    {"stores", views_of<&Network::stores>},
}};

std::vector<ComponentList> lists_with_size(Network& network, std::optional<std::size_t> size) {
  std::vector<ComponentList> lists;
  lists.reserve(network_lists.size());
  for (const ListAccess& list : network_lists) lists.push_back({list.name, list.views(network, size)});
  return lists;
}

bool is_moderate(double value) { return std::abs(value) <= 1e15; }

/// What the value has to be, or null if it is admitted.
const char* unmet_by(double value, Admits admits) {
  if (admits == Admits::limit) return value >= 0 ? nullptr : "0 or more";
  if (!is_moderate(value)) return "at most 1e15 in size";
  if (admits == Admits::nonzero && value == 0) return "positive or negative";
  if (admits == Admits::nonnegative && value < 0) return "0 or more";
  if (admits == Admits::positive && value <= 0) return "positive";
  return admits == Admits::fraction && (value < 0 || value > 1) ? "from 0 to 1" : nullptr;
}

/// Empty if there is none.
std::string problem_with(const Attribute& attribute, const std::vector<std::string>& snapshots) {
  const std::span<const double> values = attribute.numbers();
  if (attribute.as<TimeSeries>() != nullptr && values.size() != 1 && values.size() != snapshots.size())
    return fmt::format("{} has {} values for {} snapshots", attribute.name, values.size(), snapshots.size());
  for (std::size_t t = 0; t < values.size(); ++t) {
    if (const char* wanted = unmet_by(values[t], attribute.admits)) {
      return fmt::format("{} must be {}, but is {}{}", attribute.name, wanted, values[t],
                         values.size() > 1 ? " at snapshot " + snapshots[t] : "");
    }
  }
  return "";
}

}  // namespace

std::span<double> Attribute::numbers() const {
  if (auto* series = as<TimeSeries>()) return series->values;
  return {as<double>(), as<double>() != nullptr ? 1U : 0U};
}

std::vector<ComponentList> lists_of(Network& network) { return lists_with_size(network, std::nullopt); }

ComponentList resized_list(Network& network, std::string_view list, std::size_t size) {
  const auto* found = std::find_if(network_lists.begin(), network_lists.end(),
                                   [&](const ListAccess& access) { return access.name == list; });
  return {found->name, found->views(network, size)};
}

const std::vector<ComponentList>& default_lists() {
  static Network network;
  static const std::vector<ComponentList> lists = lists_with_size(network, 1);
  return lists;
}

void check_attributes(Network& network) {
  if (network.snapshots.empty()) throw InputError("snapshots: there is none");
  for (const Attribute& weights :
       {Attribute{"the objective weight", &network.weights, Admits::positive},
        Attribute{"the stores weight", &network.store_weights, Admits::positive}}) {
    if (const std::string problem = problem_with(weights, network.snapshots); !problem.empty())
      throw InputError("snapshots: " + problem);
  }
  for (const ComponentList& list : lists_of(network)) {
    std::unordered_set<std::string_view> names;
    for (const auto& [component, attributes] : list.views) {
      if (!names.insert(component->name).second)
        reject_component(list.name, component->name, "the name is used twice");
      for (const Attribute& attribute : attributes) {
        if (const std::string problem = problem_with(attribute, network.snapshots); !problem.empty())
          reject_component(list.name, component->name, problem);
      }
    }
  }
}

void check_policy(const NetworkPolicy& policy) {
  if (policy.elasticity.has_value() == policy.lost_load.has_value())
    throw InputError("demand: expected either elasticity or lost_load");
  for (const auto& [name, value] : {std::pair{"demand: reference_price", policy.reference_price},
                                    {"demand: elasticity", policy.elasticity.value_or(1)},
                                    {"demand: lost_load", policy.lost_load.value_or(1)},
                                    {"offer_rise", policy.offer_rise}}) {
    if (const char* wanted = unmet_by(value, Admits::positive))
      throw InputError(fmt::format("{} must be {}, but is {}", name, wanted, value));
  }
  if (policy.leaders.empty()) throw InputError("leaders: expected at least one");
  for (const NetworkPolicy::Leader& leader : policy.leaders) {
    const auto is_namesake = [&](const NetworkPolicy::Leader& other) { return other.name == leader.name; };
    if (std::count_if(policy.leaders.begin(), policy.leaders.end(), is_namesake) > 1)
      reject_leader(leader.name, "the name is used twice");
    const auto [lower, upper] = leader.range;
    if (!(lower <= upper && is_moderate(lower) && is_moderate(upper))) {
      reject_component(
          "leaders", leader.name,
          fmt::format("expected a range within 1e15, lower end first, but found [{}, {}]", lower, upper));
    }
    if (!is_moderate(leader.damage)) reject_leader(leader.name, "damage must be at most 1e15 in size");
  }
}

void reject_component(std::string_view list, std::string_view name, std::string_view problem) {
  throw InputError(fmt::format("{}.csv: '{}': {}", list, name, problem));
}

void reject_leader(std::string_view name, std::string_view problem) {
  throw InputError(fmt::format("the leader '{}': {}", name, problem));
}

TimeSeries compact_series(std::vector<double> values) {
  const bool varies = std::adjacent_find(values.begin(), values.end(), std::not_equal_to<>()) != values.end();
  return varies ? TimeSeries(std::move(values)) : TimeSeries(values.front());
}

}  // namespace nasp
