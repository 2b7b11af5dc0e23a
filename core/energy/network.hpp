#pragma once

#include <optional>

#include "core/model/dispatch.hpp"
#include "core/model/game.hpp"

namespace [[gnu::visibility("default")]] nasp {

/// A power system. Its attributes have the names, defaults and meanings of PyPSA's; see docs/pypsa.md.
struct Network {
  struct Component {
    std::string name;
    std::string carrier;
  };
  struct Carrier : Component {
    double co2_emissions = 0;
  };
  /// Without a carrier, it is an AC bus.
  struct Bus : Component {
    std::string country;
    double v_nom = 1;
  };
  struct Load : Component {
    std::string bus;
    TimeSeries p_set;
  };
  /// What generators, links and storage units share.
  struct Unit : Component {
    double p_nom = 0;
    TimeSeries p_min_pu;
    TimeSeries p_max_pu = 1;
    TimeSeries marginal_cost;
    TimeSeries marginal_cost_quadratic;
  };
  struct Generator : Unit {
    std::string bus;
    std::string owner;
    double sign = 1;
    TimeSeries efficiency = 1;
  };
  struct Link : Unit {
    std::string bus0;
    std::string bus1;
    TimeSeries efficiency = 1;
  };
  /// Flows divide by `x` between AC buses, and by `r` between others.
  struct Line : Component {
    std::string bus0;
    std::string bus1;
    double x = 0;
    double r = 0;
    double s_nom = 0;
    TimeSeries s_max_pu = 1;
  };
  struct Transformer : Line {
    double tap_ratio = 1;
  };
  struct StorageUnit : Unit {
    StorageUnit() { p_min_pu = -1; }

    std::string bus;
    double max_hours = 1;
    double state_of_charge_initial = 0;
    bool cyclic_state_of_charge = false;
    TimeSeries efficiency_store = 1;
    TimeSeries efficiency_dispatch = 1;
    TimeSeries standing_loss;
    TimeSeries inflow;
    TimeSeries spill_cost;
    TimeSeries marginal_cost_storage;
  };
  struct Store : Component {
    std::string bus;
    double e_nom = 0;
    double e_initial = 0;
    bool e_cyclic = false;
    double sign = 1;
    TimeSeries e_min_pu;
    TimeSeries e_max_pu = 1;
    TimeSeries standing_loss;
    TimeSeries marginal_cost;
    TimeSeries marginal_cost_quadratic;
    TimeSeries marginal_cost_storage;
  };

  std::string name;
  std::vector<std::string> snapshots = {"now"};
  TimeSeries weights = 1;        ///< Of costs and emissions.
  TimeSeries store_weights = 1;  ///< The hours that pass for storage.
  std::vector<Carrier> carriers;
  std::vector<Bus> buses;
  std::vector<Load> loads;
  std::vector<Generator> generators;
  std::vector<Link> links;
  std::vector<Line> lines;
  std::vector<Transformer> transformers;
  std::vector<StorageUnit> storage_units;
  std::vector<Store> stores;
};

/// Who leads on a network, and how its consumers respond.
struct NetworkPolicy {
  /// A government sets a carbon price in its countries, and a firm a markup on its owners' generators.
  struct Leader {
    std::string name;
    bool is_firm = false;
    std::vector<std::string> members;  ///< Its countries, or its owners.
    Interval range = {0, 0};
    double damage = 0;
  };

  std::vector<Leader> leaders;
  double reference_price = 0;
  std::optional<double> elasticity;  ///< Either this or the next.
  std::optional<double> lost_load;
  double offer_rise = 5;
};

/// Throws InputError, which names the list and the component at fault.
Game policy_game(Network network, const NetworkPolicy& policy);

}  // namespace nasp
