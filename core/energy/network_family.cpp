#include "core/energy/network_family.hpp"

#include <array>
#include <chrono>

#include <fmt/format.h>

#include "core/base/random.hpp"
#include "core/energy/attributes.hpp"

namespace nasp {
namespace {

struct Fuel {
  const char* name;
  double price;  ///< Like the next, for a MWh of fuel.
  double tonnes;
  int efficiency;  ///< Of the worst plants, in percent.
};

constexpr std::array<Fuel, 5> network_fuels{{{"nuclear", 3, 0, 30},
                                             {"lignite", 5, 0.41, 31},
                                             {"coal", 13, 0.34, 35},
                                             {"gas", 32, 0.2, 47},
                                             {"oil", 50, 0.27, 29}}};

/// Percent of the peak in each hour of a day.
constexpr std::array<int, 24> daily_load{66, 63, 61, 61, 63, 69, 80,  90, 94, 95, 95, 95,
                                         93, 92, 91, 91, 94, 99, 100, 97, 91, 84, 77, 70};

double to_thousandths(double value) { return std::round(1000 * value) / 1000; }

class NetworkMaker {
 public:
  NetworkMaker(const NetworkShape& shape, std::uint64_t seed, Network& network)
      : shape_(shape), random_(seed), network_(network), first_hour_(24 * random_.between(0, 364)) {
    network.name = fmt::format("network {}", seed);
    add_snapshots();
    for (const Fuel& fuel : network_fuels) network.carriers.push_back({{fuel.name, ""}, fuel.tonnes});
    for (const char* clean : {"wind", "solar", "battery"}) network.carriers.push_back({{clean, ""}, 0});
    double wind = random_.unit();
    front_.resize(shape.hours + hours_to_cross * shape.countries);
    for (double& strength : front_)
      strength = wind = std::clamp(wind + 0.03 * (0.35 - wind) + 0.16 * (random_.unit() - 0.5), 0.0, 1.0);
    for (int country = 0; country < shape.countries; ++country) add_country(country);
  }

  static std::string country_name(int country) { return fmt::format("C{}", country + 1); }
  static std::string firm_name(int firm) { return fmt::format("F{}", firm + 1); }
  [[nodiscard]] const std::vector<double>& peaks() const { return peaks_; }

 private:
  static constexpr int hours_to_cross = 4;

  void add_snapshots() {
    namespace chrono = std::chrono;
    network_.snapshots.resize(shape_.hours);
    for (int t = 0; t < shape_.hours; ++t) {
      const int hour = first_hour_ + t;
      const chrono::year_month_day day(chrono::sys_days(chrono::year(2035) / 1 / 1) +
                                       chrono::days(hour / 24));
      network_.snapshots[t] =
          fmt::format("{}-{:02}-{:02} {:02}:00:00", static_cast<int>(day.year()),
                      static_cast<unsigned>(day.month()), static_cast<unsigned>(day.day()), hour % 24);
    }
    network_.weights = 8760.0 / shape_.hours;
  }

  /// `value` gets the snapshot, the hour of the day, and the season from 0 in winter to 1 in summer.
  template <class Function>
  [[nodiscard]] TimeSeries profile(const Function& value) const {
    std::vector<double> values(shape_.hours);
    for (int t = 0; t < shape_.hours; ++t) {
      const int hour = first_hour_ + t;
      values[t] = value(t, hour % 24, 1 - std::abs(hour % 8760 - 4380) / 4380.0);
    }
    return compact_series(std::move(values));
  }

  /// With lines, a country has a northern bus, 0, and a southern one, 1.
  [[nodiscard]] std::string bus_of(int country, int side) const {
    return country_name(country) + (shape_.lines ? std::array{" north", " south"}[side] : "");
  }

  /// Whole MW.
  double part_of(double size, int least_percent, int most_percent) {
    return std::ceil(size * random_.between(least_percent, most_percent) / 100);
  }

  Network::Generator& add_plant(int country, const std::string& carrier, const std::string& suffix, int side,
                                double size) {
    Network::Generator& plant = network_.generators.emplace_back();
    plant.name = fmt::format("{} {}{}", country_name(country), carrier, suffix);
    plant.carrier = carrier;
    plant.bus = bus_of(country, side);
    plant.p_nom = size;
    return plant;
  }

  /// A country burns mostly three fuels that are neighbours in the merit order. They can meet its peak.
  void add_thermal_plants(int country, double peak) {
    const int cheapest = random_.between(0, 2);
    for (int k = 0; k < shape_.plants; ++k) {
      const int step = (5 * k + random_.between(0, 4)) / (2 * shape_.plants);
      const Fuel& fuel = network_fuels[k == 0 ? cheapest : std::min(std::max(cheapest, 1) + step, 4)];
      const int side = (k + country) % 2;
      const double efficiency = (fuel.efficiency + random_.between(0, 12)) / 100.0;
      Network::Generator& plant = add_plant(country, fuel.name, fmt::format(" {}", k + 1), side,
                                            part_of(peak / shape_.plants, 103, 135));
      plant.efficiency = efficiency;
      plant.marginal_cost = std::round(100 * fuel.price / efficiency + random_.between(100, 500)) / 100;
      // Firms take turns, and leave a share of the plants to price takers.
      if (const int firm = (country * shape_.plants + k) % (shape_.firms + 1); firm < shape_.firms)
        plant.owner = firm_name(firm);
    }
  }

  void add_renewables(int country, double peak) {
    const int lead = hours_to_cross * (shape_.countries - 1 - country);
    add_plant(country, "wind", "", 0, part_of(peak, 15, 80)).p_max_pu =
        profile([&](int t, int /*hour*/, double summer) {
          return to_thousandths(front_[t + lead] * (1 - 0.3 * summer));
        });
    const double clear = random_.between(55, 80) / 100.0;
    add_plant(country, "solar", "", 1, part_of(peak, 10, 60)).p_max_pu =
        profile([&](int /*t*/, int hour, double summer) {
          const double from_noon = (hour - 12) / (4.5 + 3.5 * summer);
          return to_thousandths(clear * (0.4 + 0.6 * summer) * std::max(0.0, 1 - from_noon * from_noon));
        });
  }

  void connect(const std::string& from, const std::string& to, double capacity) {
    const double reactance = random_.between(15, 45);
    const Network::Component named{from + " - " + to, ""};
    if (shape_.lines) {
      network_.lines.push_back({named, from, to, reactance, 0, capacity, 1});
    } else {
      network_.links.push_back({{named, capacity, -1, 1, 0, 0}, from, to, 1});
    }
  }

  void add_country(int country) {
    const double peak = peaks_.emplace_back(1000 * random_.between(5, 40));
    const int sides = shape_.lines ? 2 : 1;
    for (int side = 0; side < sides; ++side) {
      const std::string bus = bus_of(country, side);
      network_.buses.push_back({{bus, ""}, country_name(country), shape_.lines ? 380.0 : 1.0});
      network_.loads.push_back({{bus, ""}, bus, profile([&](int /*t*/, int hour, double summer) {
                                  const double percent = daily_load[hour] + 4 * (random_.unit() - 0.5);
                                  return std::round(peak / sides * percent / 100 * (1 - 0.18 * summer));
                                })});
      if (country > 0)
        connect(bus_of(country - 1, side), bus, part_of(std::min(peak, peaks_[country - 1]) / sides, 15, 40));
    }
    if (shape_.lines) connect(bus_of(country, 0), bus_of(country, 1), part_of(peak, 20, 45));
    if (!shape_.lines && country > 1 && country % 2 == 0)
      connect(bus_of(country - 2, 0), bus_of(country, 0),
              part_of(std::min(peak, peaks_[country - 2]), 5, 20));
    add_thermal_plants(country, peak);
    add_renewables(country, peak);
    const double battery = part_of(peak, 3, 10);
    if (!shape_.storage) return;
    Network::StorageUnit& unit = network_.storage_units.emplace_back();
    unit.name = country_name(country) + " battery";
    unit.carrier = "battery";
    unit.bus = bus_of(country, 1);
    unit.p_nom = battery;
    unit.max_hours = 4;
    unit.efficiency_store = unit.efficiency_dispatch = 0.94;
    unit.cyclic_state_of_charge = true;
  }

  NetworkShape shape_;
  Random random_;
  Network& network_;
  int first_hour_;             ///< Of the year.
  std::vector<double> front_;  ///< The wind of the last country in each hour, which the others have earlier.
  std::vector<double> peaks_;  ///< Of each country's load.
};

}  // namespace

void generate_network(const NetworkShape& shape, std::uint64_t seed, Network& network,
                      NetworkPolicy& policy) {
  const NetworkMaker maker(shape, seed, network);
  policy.reference_price = 75;
  if (shape.fixed_demand) {
    policy.lost_load = 2000;
  } else {
    policy.elasticity = 0.15;
  }
  // The damage of a tonne falls on the countries in proportion to their size.
  constexpr double whole_damage = 180;
  double whole_peak = 0;
  for (const double peak : maker.peaks()) whole_peak += peak;
  policy.leaders.resize(shape.firms > 0 ? shape.firms : shape.countries);
  for (int i = 0; i < length(policy.leaders); ++i) {
    const bool is_firm = shape.firms > 0;
    const std::string name = is_firm ? NetworkMaker::firm_name(i) : NetworkMaker::country_name(i);
    const double damage = is_firm ? 0 : std::round(10 * whole_damage * maker.peaks()[i] / whole_peak) / 10;
    policy.leaders[i] = {name, is_firm, {name}, {0, is_firm ? 80.0 : 250.0}, damage};
  }
}

}  // namespace nasp
