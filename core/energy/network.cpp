#include "core/energy/network.hpp"

#include <functional>
#include <unordered_map>

#include <fmt/format.h>

#include "core/base/error.hpp"
#include "core/energy/attributes.hpp"
#include "core/energy/cycles.hpp"

namespace nasp {
namespace {

// The tie rule of docs/policy.md.

/// What each bus supplies for each unit by which its price exceeds the reference price.
constexpr double bus_give = 1e-3;
/// By how much the marginal cost of a link, of storage or of lost load rises over its capacity.
constexpr double tie_rise = 0.01;
/// Of an instrument, in reference prices.
constexpr double widest_range = 1e4;

double rise_over(double size, double rise = tie_rise) { return rise / (size > 0 ? size : 1); }

template <class Function, class... Series>
TimeSeries hour_by_hour(const Function& function, const Series&... series) {
  std::vector<double> values(std::max({series.values.size()...}));
  for (int t = 0; t < length(values); ++t) values[t] = function(series[t]...);
  return compact_series(std::move(values));
}

/// An infinite limit times 0 is 0.
TimeSeries times(double factor, const TimeSeries& series) {
  return hour_by_hour([&](double value) { return factor == 0 || value == 0 ? 0 : factor * value; }, series);
}

TimeSeries slope_with(const TimeSeries& quadratic, double rise) {
  return hour_by_hour([&](double value) { return 2 * value + rise; }, quadratic);
}

class DispatchMaker {
 public:
  DispatchMaker(const Network& network, const NetworkPolicy& policy) : network_(network), policy_(policy) {
    made_.snapshots = network.snapshots;
    made_.weights = network.weights.values;
    made_.weights.resize(network.snapshots.size(), network.weights[0]);
    made_.reference_price = policy.reference_price;
    for (const Network::Carrier& carrier : network.carriers) emissions_[carrier.name] = carrier.co2_emissions;
    add_leaders();
    for (const Network::Bus& bus : network.buses) add_bus(bus);
    for (const Network::Load& load : network.loads) {
      about("loads", load);
      TimeSeries& need = made_.needs[bus_named(load.bus)];
      need = hour_by_hour(std::plus<>(), need, load.p_set);
    }
    for (const Network::Generator& generator : network.generators) add_generator(generator);
    for (const Network::Link& link : network.links) add_link(link);
    add_grid();
    for (int bus = 0; bus < length(network.buses); ++bus) add_demand(bus);
    for (const Network::StorageUnit& unit : network.storage_units) add_storage_unit(unit);
    for (const Network::Store& store : network.stores) add_store(store);
    for (int i = 0; i < length(policy.leaders); ++i) {
      if (has_members_[i]) continue;
      reject_leader(policy.leaders[i].name, policy.leaders[i].is_firm
                                                ? "no generator has one of its owners"
                                                : "no bus lies in one of its countries");
    }
  }

  Dispatch take() {
    made_.typical_load = 0;
    for (const TimeSeries& load : std::span(made_.needs).first(made_.buses.size())) {
      for (const double value : load.values) made_.typical_load += std::abs(value) / length(load.values);
    }
    return std::move(made_);
  }

 private:
  /// Names the component that the next quantities and errors belong to.
  void about(std::string_view list, const Network::Component& component) {
    list_ = list;
    name_ = component.name;
  }
  [[noreturn]] void fail(std::string_view problem) const { reject_component(list_, name_, problem); }

  [[nodiscard]] int bus_named(const std::string& name) const {
    const auto found = buses_.find(name);
    if (found == buses_.end()) fail(name.empty() ? "its bus is missing" : "there is no bus '" + name + "'");
    return found->second;
  }

  [[nodiscard]] double emissions_of(const std::string& carrier) const {
    const auto found = emissions_.find(carrier);
    return found == emissions_.end() ? 0 : found->second;
  }

  void add_leaders() {
    for (const NetworkPolicy::Leader& leader : policy_.leaders) {
      const int index = length(made_.instruments);
      if (std::max(-leader.range.lower, leader.range.upper) > widest_range * policy_.reference_price) {
        reject_leader(
            leader.name,
            "its range must lie within 10,000 times the reference price, or prices would lose their digits");
      }
      made_.instruments.push_back({leader.is_firm, leader.range, leader.damage, {}});
      for (const std::string& member : leader.members) {
        const int first = leaders_[leader.is_firm ? 1 : 0].emplace(member, index).first->second;
        if (first == index) continue;
        reject_leader(leader.name,
                      fmt::format("'{}' already belongs to '{}'", member, policy_.leaders[first].name));
      }
    }
    has_members_.resize(policy_.leaders.size());
  }

  /// The leader that a country or an owner belongs to, or -1.
  int enrol(const std::string& member, bool is_owner) {
    const auto& leaders = leaders_[is_owner ? 1 : 0];
    const auto found = leaders.find(member);
    if (found == leaders.end()) return -1;
    has_members_[found->second] = true;
    return found->second;
  }

  void add_bus(const Network::Bus& bus) {
    const int government = enrol(bus.country, /*is_owner=*/false);
    if (government >= 0) made_.instruments[government].buses.push_back(length(made_.buses));
    governments_.push_back(government);
    buses_[bus.name] = length(made_.buses);
    made_.buses.push_back(bus.name);
    made_.needs.emplace_back();
  }

  /// Adds a quantity whose surplus goes half to each of two buses.
  Quantity& add(Role role, std::array<int, 2> buses, TimeSeries cost, TimeSeries slope, TimeSeries lower,
                TimeSeries upper) {
    for (int t = 0; t < std::max({length(lower.values), length(upper.values), length(slope.values)}); ++t) {
      if (!std::isfinite(slope[t])) fail("its size is too small, or its quadratic cost too large");
      if (lower[t] <= upper[t] && lower[t] < infinity && upper[t] > -infinity) continue;
      fail(fmt::format("at snapshot {}, its lower limit {} exceeds its upper limit {}", made_.snapshots[t],
                       lower[t], upper[t]));
    }
    std::vector<Term> shares;
    for (const int bus : buses) {
      if (governments_[bus] >= 0) shares.push_back({governments_[bus], 0.5});
    }
    combine(shares);
    made_.quantities.push_back({role,
                                std::string(name_),
                                -1,
                                std::move(cost),
                                std::move(slope),
                                std::move(lower),
                                std::move(upper),
                                0,
                                {},
                                std::move(shares)});
    return made_.quantities.back();
  }

  Quantity& add_unit(Role role, std::array<int, 2> buses, const Network::Unit& unit, TimeSeries lower,
                     double rise = tie_rise) {
    return add(role, buses, unit.marginal_cost,
               slope_with(unit.marginal_cost_quadratic, rise_over(unit.p_nom, rise)), std::move(lower),
               times(unit.p_nom, unit.p_max_pu));
  }

  static void contribute(Quantity& quantity, std::initializer_list<Contribution> contributions) {
    std::vector<Contribution>& all = quantity.contributions;
    for (const Contribution& added : contributions) {
      if (!all.empty() && all.back().balance == added.balance && all.back().is_later == added.is_later) {
        all.back().coefficient = hour_by_hour(std::plus<>(), all.back().coefficient, added.coefficient);
      } else {
        all.push_back(added);
      }
      if (all.back().coefficient == 0) all.pop_back();
    }
  }

  void add_generator(const Network::Generator& plant) {
    about("generators", plant);
    const int bus = bus_named(plant.bus);
    Quantity& output = add_unit(Role::generator, {bus, bus}, plant, times(plant.p_nom, plant.p_min_pu),
                                policy_.offer_rise * std::abs(plant.sign));
    contribute(output, {{bus, plant.sign}});
    const auto [carrier, is_new] = carriers_.emplace(plant.carrier, length(made_.carriers));
    if (is_new) made_.carriers.push_back(plant.carrier);
    output.carrier = carrier->second;
    if (const double rate = emissions_of(plant.carrier); rate != 0) {
      const auto tonnes = [&](double efficiency) {
        if (efficiency <= 0 || std::isinf(rate / efficiency))
          fail("it emits, so its efficiency must be positive");
        return rate / efficiency;
      };
      output.tonnes = hour_by_hour(tonnes, plant.efficiency);
    }
    if (const int firm = enrol(plant.owner, /*is_owner=*/true); firm >= 0) output.shares.push_back({firm, 1});
    combine(output.shares);
  }

  void add_link(const Network::Link& link) {
    about("links", link);
    const std::array ends{bus_named(link.bus0), bus_named(link.bus1)};
    contribute(add_unit(Role::link, ends, link, times(link.p_nom, link.p_min_pu)),
               {{ends[0], -1}, {ends[1], link.efficiency}});
  }

  /// `per_unit` turns the impedance into one on a base of 1 MVA.
  void add_branch(Role role, const Network::Line& line, double per_unit) {
    const std::array ends{bus_named(line.bus0), bus_named(line.bus1)};
    const auto is_ac = [&](int bus) {
      return network_.buses[bus].carrier.empty() || network_.buses[bus].carrier == "AC";
    };
    if (is_ac(ends[0]) != is_ac(ends[1])) fail("it joins an AC bus to one of another carrier; use a link");
    const double impedance = is_ac(ends[0]) ? line.x : line.r;
    if (impedance <= 0)
      fail(is_ac(ends[0]) ? "x must be positive" : "r must be positive, as its buses are not AC");
    if (!(per_unit > 0 && std::isnormal(impedance * per_unit)))
      fail(role == Role::line ? "the v_nom of its bus0 must be positive"
                              : "s_nom must be positive and finite");
    contribute(add(role, ends, 0, 0, times(-line.s_nom, line.s_max_pu), times(line.s_nom, line.s_max_pu)),
               {{ends[0], -1}, {ends[1], 1}});
    branches_.push_back(ends);
    impedances_.push_back(impedance * per_unit);
  }

  /// Around each cycle, impedance times flow adds up to 0.
  void add_grid() {
    const int first = length(made_.quantities);
    for (const Network::Line& line : network_.lines) {
      about("lines", line);
      const double voltage = network_.buses[bus_named(line.bus0)].v_nom;
      add_branch(Role::line, line, 1 / (voltage * voltage));
    }
    for (const Network::Transformer& transformer : network_.transformers) {
      about("transformers", transformer);
      add_branch(Role::transformer, transformer, transformer.tap_ratio / transformer.s_nom);
    }
    for (std::vector<Term>& cycle : short_cycles(length(made_.buses), branches_, impedances_)) {
      for (Term& term : cycle) term.coefficient *= impedances_[term.index];
      const double largest = largest_coefficient(cycle);
      for (const auto& [branch, coefficient] : cycle)
        contribute(made_.quantities[first + branch], {{length(made_.needs), coefficient / largest}});
      made_.needs.emplace_back();
    }
  }

  /// Consumers sell back part of their load.
  void add_demand(int bus) {
    about("buses", network_.buses[bus]);
    const double reference = policy_.reference_price;
    const TimeSeries most = hour_by_hour([](double load) { return std::max(load, 0.0); }, made_.needs[bus]);
    if (most != 0) {
      const double rise = policy_.elasticity ? reference / *policy_.elasticity : tie_rise;
      const auto least = [&](double load) { return policy_.elasticity && load > 0 ? -infinity : 0; };
      contribute(add(Role::shedding, {bus, bus}, policy_.lost_load.value_or(reference),
                     hour_by_hour([&](double load) { return rise_over(load, rise); }, most),
                     hour_by_hour(least, most), most),
                 {{bus}});
    }
    contribute(add(Role::give, {bus, bus}, reference, 1 / bus_give, -infinity, infinity), {{bus}});
  }

  /// Adds a balance in which the last quantity, a level, is what is left of the one before plus the inflow.
  /// Without an initial level, the one before the first is the last.
  void add_level_balance(const TimeSeries& loss, const TimeSeries& inflow, std::optional<double> initial) {
    const int hours = made_.hours();
    const TimeSeries& elapsed = network_.store_weights;
    std::vector<double> carried(hours);
    std::vector<double> need(hours);
    for (int t = 0; t < hours; ++t) {
      const bool opens = t == 0 && initial;
      carried[(t + hours - 1) % hours] = opens ? 0 : -std::pow(1 - loss[t], elapsed[t]);
      need[t] = elapsed[t] * inflow[t] + (opens ? *initial : 0);
    }
    const int balance = length(made_.needs);
    contribute(made_.quantities.back(),
               {{balance}, {balance, compact_series(std::move(carried)), hours > 1}});
    made_.needs.push_back(compact_series(std::move(need)));
  }

  void require_clean(const std::string& carrier) const {
    if (emissions_of(carrier) == 0) return;
    fail("its carrier '" + carrier +
         "' has co2_emissions, and emitting storage is not supported; give it a carrier without them");
  }

  void add_storage_unit(const Network::StorageUnit& unit) {
    about("storage_units", unit);
    require_clean(unit.carrier);
    const int bus = bus_named(unit.bus);
    const int balance = length(made_.needs);
    const TimeSeries& elapsed = network_.store_weights;
    const double slope = rise_over(unit.p_nom);
    contribute(add_unit(Role::discharge, {bus, bus}, unit, 0),
               {{bus}, {balance, hour_by_hour(std::divides<>(), elapsed, unit.efficiency_dispatch)}});
    contribute(
        add(Role::charge, {bus, bus}, 0, slope, 0, times(-unit.p_nom, unit.p_min_pu)),
        {{bus, -1}, {balance, times(-1, hour_by_hour(std::multiplies<>(), elapsed, unit.efficiency_store))}});
    if (unit.inflow != 0)
      contribute(add(Role::spill, {bus, bus}, unit.spill_cost, slope, 0, unit.inflow), {{balance, elapsed}});
    add(Role::state_of_charge, {bus, bus}, unit.marginal_cost_storage, 0, 0, unit.p_nom * unit.max_hours);
    add_level_balance(
        unit.standing_loss, unit.inflow,
        unit.cyclic_state_of_charge ? std::nullopt : std::optional(unit.state_of_charge_initial));
  }

  void add_store(const Network::Store& store) {
    about("stores", store);
    const int bus = bus_named(store.bus);
    require_clean(store.carrier.empty() ? network_.buses[bus].carrier : store.carrier);
    contribute(add(Role::store_power, {bus, bus}, store.marginal_cost,
                   slope_with(store.marginal_cost_quadratic, rise_over(store.e_nom)), -infinity, infinity),
               {{bus, store.sign}, {length(made_.needs), network_.store_weights}});
    add(Role::store_level, {bus, bus}, store.marginal_cost_storage, 0, times(store.e_nom, store.e_min_pu),
        times(store.e_nom, store.e_max_pu));
    add_level_balance(store.standing_loss, 0, store.e_cyclic ? std::nullopt : std::optional(store.e_initial));
  }

  using Positions = std::unordered_map<std::string_view, int>;

  const Network& network_;
  const NetworkPolicy& policy_;
  Dispatch made_;
  std::string_view list_;
  std::string_view name_;
  Positions buses_;
  Positions carriers_;
  std::array<Positions, 2> leaders_;  ///< By country, and by owner.
  std::vector<bool> has_members_;
  std::vector<int> governments_;  ///< Of each bus, or -1.
  std::unordered_map<std::string_view, double> emissions_;
  std::vector<std::array<int, 2>> branches_;  ///< The buses of lines and transformers.
  std::vector<double> impedances_;
};

}  // namespace

Game policy_game(Network network, const NetworkPolicy& policy) {
  check_policy(policy);
  check_attributes(network);
  Game game{network.name, {}, {}};
  game.dispatch = std::make_shared<const Dispatch>(DispatchMaker(network, policy).take());
  if (const double turnover = game.dispatch->turnover(); !(turnover > 0 && turnover < infinity))
    throw InputError("loads.csv: their p_set must add up to a positive number");
  for (const NetworkPolicy::Leader& leader : policy.leaders) {
    Player& player = game.players.emplace_back();
    player.name = leader.name;
    player.variables = {{leader.is_firm ? "markup" : "carbon_price", leader.range}};
    player.maximizes = true;
    player.cost = {0};
  }
  return game;
}

}  // namespace nasp
