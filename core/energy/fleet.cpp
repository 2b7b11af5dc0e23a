#include "core/energy/fleet.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace nasp {
namespace {

/// Whole numbers, with both ends included.
using Range = std::array<int, 2>;

struct PlantKind {
  const char* name;
  Range weight;        ///< In a country's mix, by the number of plants.
  Range size;          ///< MW
  Range efficiency;    ///< Percent of the fuel's heat.
  Range fuel_price;    ///< Euros a MWh of heat.
  Range running_cost;  ///< Euros a MWh of power.
  double carbon;       ///< Tonnes of CO2 a MWh of heat.
  Range available;     ///< Percent of the size in this hour, alike in all of a country.
};

// Round figures of the size that is usual in Europe. They describe no real plant.
constexpr std::array<PlantKind, 10> plant_kinds{{
    {"Nuclear", {0, 5}, {900, 1600}, {33, 37}, {2, 4}, {7, 11}, 0, {100, 100}},
    {"Lignite", {0, 9}, {300, 1000}, {34, 43}, {5, 8}, {4, 7}, 0.40, {100, 100}},
    {"Coal", {3, 14}, {250, 850}, {36, 46}, {11, 17}, {3, 6}, 0.34, {100, 100}},
    {"CombinedCycle", {14, 28}, {250, 850}, {50, 61}, {28, 42}, {2, 5}, 0.20, {100, 100}},
    {"GasTurbine", {8, 16}, {40, 250}, {31, 41}, {28, 42}, {3, 7}, 0.20, {100, 100}},
    {"Oil", {1, 5}, {20, 200}, {30, 39}, {45, 62}, {4, 8}, 0.27, {100, 100}},
    {"Biomass", {2, 7}, {15, 120}, {27, 37}, {18, 30}, {4, 8}, 0, {100, 100}},
    {"Hydro", {3, 22}, {30, 600}, {100, 100}, {0, 0}, {2, 8}, 0, {45, 90}},
    {"Wind", {8, 22}, {50, 600}, {100, 100}, {0, 0}, {1, 4}, 0, {15, 65}},
    {"Solar", {4, 16}, {20, 300}, {100, 100}, {0, 0}, {0, 2}, 0, {15, 75}},
}};

int draw(Range range, Random& random) { return random.between(range[0], range[1]); }
double draw_share(Range percent, Random& random) { return draw(percent, random) / 100.0; }

/// To the nearest multiple of 1 / steps, which prints as a short decimal.
double rounded(double value, double steps) { return std::round(value * steps) / steps; }

/// What the plants of one technology share in a country.
struct Conditions {
  int weight = 0;
  double fuel_price = 0;
  double available = 1;
};

using Mix = std::array<Conditions, plant_kinds.size()>;

Mix draw_mix(Random& random) {
  Mix mix;
  for (std::size_t k = 0; k < mix.size(); ++k) {
    mix[k].weight = draw(plant_kinds[k].weight, random);
    mix[k].fuel_price = draw(plant_kinds[k].fuel_price, random);
    mix[k].available = draw_share(plant_kinds[k].available, random);
  }
  return mix;
}

std::size_t draw_technology(const Mix& mix, Random& random) {
  const auto add = [](int sum, const Conditions& conditions) { return sum + conditions.weight; };
  int ticket = random.between(1, std::accumulate(mix.begin(), mix.end(), 0, add));
  std::size_t k = 0;
  while ((ticket -= mix[k].weight) > 0) ++k;
  return k;
}

/// `carbon_price` is the damage that the regulator sees in a tonne of CO2.
Producer draw_plant(const Mix& mix, double carbon_price, int position, Random& random) {
  const std::size_t k = draw_technology(mix, random);
  const PlantKind& kind = plant_kinds[k];
  Producer plant;
  plant.name = kind.name + std::to_string(position + 1);
  plant.capacity = std::round(draw(kind.size, random) * mix[k].available);
  const double efficiency = random.between(10 * kind.efficiency[0], 10 * kind.efficiency[1]) / 1000.0;
  const double fuel_cost = mix[k].fuel_price / efficiency;
  const double running_cost = random.between(100 * kind.running_cost[0], 100 * kind.running_cost[1]) / 100.0;
  plant.linear_cost = rounded(fuel_cost + running_cost, 100);
  // The last MW takes a little more fuel than the first.
  plant.quadratic_cost = rounded(draw_share({4, 12}, random) * fuel_cost / plant.capacity, 1e5);
  plant.emission_cost = rounded(carbon_price * kind.carbon / efficiency, 100);
  return plant;
}

void draw_tax_caps(Country& country, Random& random) {
  // Of a plant's emission cost, or in euros a MWh for a tax that is the same for all.
  const double share = draw_share({80, 150}, random);
  const double flat = draw({20, 60}, random);
  for (Producer& plant : country.producers) {
    plant.tax_cap = country.scheme == TaxScheme::per_producer ? rounded(share * plant.emission_cost, 100)
                    : country.scheme == TaxScheme::carbon     ? share
                                                              : flat;
  }
}

/// The Cournot price without taxes and trade, by bisection.
double untaxed_price(const Country& country) {
  double low = 0;
  double high = country.alpha;
  for (int step = 0; step < 40; ++step) {
    const double price = (low + high) / 2;
    double supply = 0;
    for (const Producer& plant : country.producers) {
      supply += std::clamp((price - plant.linear_cost) / (plant.quadratic_cost + country.beta), 0.0,
                           plant.capacity);
    }
    (country.alpha - country.beta * supply > price ? low : high) = price;
  }
  return high;
}

/// Demand passes through a load that the plants can carry at a usual price, and the limits follow from it.
void draw_demand_and_limits(Country& country, Random& random) {
  double capacity = 0;
  for (const Producer& plant : country.producers) capacity += plant.capacity;
  const double load = capacity * draw_share({55, 75}, random);
  const double usual_price = draw({70, 100}, random);
  country.alpha = 10 * draw({35, 60}, random);
  country.beta = rounded((country.alpha - usual_price) / load, 1e6);
  country.import_limit = std::ceil(load * draw_share({10, 25}, random));
  country.export_limit = std::ceil(load * draw_share({10, 25}, random));
  const double headroom = draw({15, 45}, random);
  country.price_limit = std::ceil(untaxed_price(country) + headroom);
}

}  // namespace

Country draw_fleet_country(std::optional<int> plants, TaxScheme scheme, Random& random) {
  Country country;
  country.scheme = scheme;
  const Mix mix = draw_mix(random);
  const double carbon_price = draw({60, 120}, random);
  const int count = plants.value_or(random.between(80, most_fleet_plants));
  for (int p = 0; p < count; ++p) country.producers.push_back(draw_plant(mix, carbon_price, p, random));
  draw_tax_caps(country, random);
  draw_demand_and_limits(country, random);
  return country;
}

double draw_fleet_transport_cost(Random& random) { return random.between(10, 40) / 10.0; }

}  // namespace nasp
