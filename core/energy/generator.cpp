#include "core/energy/generator.hpp"

#include <array>
#include <numeric>
#include <set>

#include "core/base/random.hpp"

namespace nasp {
namespace {

/// Whole numbers, with both ends included.
using Range = std::array<int, 2>;

int draw(Range range, Random& random) { return random.between(range[0], range[1]); }

/// Whether untaxed producers alone hold the price at this one or below.
bool meets_demand(const Country& country, double price) {
  double supply = 0;
  for (const Producer& plant : country.producers)
    supply +=
        std::clamp((price - plant.linear_cost) / (plant.quadratic_cost + country.beta), 0.0, plant.capacity);
  return country.alpha - country.beta * supply <= price;
}

// The table of instance parameters in "When Nash Meets Stackelberg".
constexpr std::array capacities{50.0, 100.0, 130.0, 170.0, 200.0, 1000.0, 1050.0, 20000.0};
constexpr std::array emission_costs{25.0, 50.0, 100.0, 200.0, 300.0, 500.0, 550.0, 600.0};
constexpr std::array linear_costs{300.0, 290.0, 275.0, 250.0, 220.0, 200.0, 150.0};
constexpr std::array quadratic_costs{0.0, 0.1, 0.2, 0.3, 0.5, 0.55, 0.6};
constexpr std::array tax_caps{0.0, 50.0, 100.0, 150.0, 200.0, 250.0, 275.0, 300.0};
constexpr std::array alphas{275.0, 300.0, 325.0, 350.0, 375.0, 450.0};
constexpr std::array betas{0.5, 0.6, 0.7, 0.75, 0.8, 0.9};
constexpr std::array price_cap_percents{80.0, 85.0, 90.0, 95.0};

/// A kind of producer, as ranges of positions in the tables. Dirtier ones are cheaper and can be taxed more.
struct Technology {
  const char* name;
  Range emission;
  Range cost;
  Range tax_cap;
};

constexpr std::array<Technology, 3> technologies{{
    {"Green", {0, 1}, {0, 4}, {0, 2}},
    {"Gas", {2, 3}, {1, 5}, {2, 4}},
    {"Coal", {4, 7}, {2, 6}, {5, 7}},
}};

Producer draw_producer(Preset preset, int position, Random& random) {
  const Technology& kind = technologies.at(preset == Preset::insights ? position % 3 : random.below(3));
  Producer producer;
  producer.name = kind.name + std::to_string(position + 1);
  producer.capacity = capacities.at(random.below(preset == Preset::a ? 6 : capacities.size()));
  producer.emission_cost = emission_costs.at(draw(kind.emission, random));
  const int cost = draw(kind.cost, random);
  producer.linear_cost = linear_costs.at(cost);
  producer.quadratic_cost = quadratic_costs.at(cost);
  // Under a carbon tax the first cap is that of all, and the study needs it above 0.
  producer.tax_cap = tax_caps.at(std::max(preset == Preset::insights ? 1 : 0, draw(kind.tax_cap, random)));
  return producer;
}

Country draw_country(const MarketShape& shape, Random& random) {
  Country country;
  country.alpha = random.pick(alphas);
  country.beta = random.pick(betas);
  country.price_limit = country.alpha * random.pick(price_cap_percents) / 100;
  const bool insights = shape.preset == Preset::insights;
  country.scheme = insights ? TaxScheme::carbon : static_cast<TaxScheme>(random.below(3));
  country.tax_revenue = insights || random.below(2) == 0;
  const int usual = shape.preset == Preset::a || shape.preset == Preset::b ? random.between(1, 3) : 3;
  for (int p = 0; p < shape.producers.value_or(usual); ++p)
    country.producers.push_back(draw_producer(shape.preset, p, random));
  return country;
}

// Fleets are countries of single power plants for one hour: quantities are in MW, and prices and costs in
// euros a MWh.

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
    (meets_demand(country, price) ? high : low) = price;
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

/// A country without a name or links. Its untaxed plants meet its price cap without trade.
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

/// The fee and the losses of a line between two such countries.
double draw_fleet_transport_cost(Random& random) { return random.between(10, 40) / 10.0; }

/// A ring, which keeps the network connected, and random chords.
std::vector<std::set<int>> draw_neighbours(int countries, int links, Random& random) {
  std::vector<std::set<int>> neighbours(countries);
  std::int64_t missing = std::int64_t{countries} * std::min(links, countries - 1) / 2;
  const auto join = [&](int a, int b) {
    if (a != b && missing > 0 && neighbours[a].insert(b).second && neighbours[b].insert(a).second) --missing;
  };
  for (int a = 0; a < countries; ++a) {
    join(a, (a + 1) % countries);
    for (int b = 0; b < a && links >= countries - 1; ++b) join(a, b);
  }
  while (missing > 0) {
    const int a = random.between(0, countries - 1);
    join(a, random.between(0, countries - 1));
  }
  return neighbours;
}

}  // namespace

EnergyMarket generate_market(const MarketShape& shape, std::uint64_t seed) {
  Random random(seed);
  const std::array usual{3, random.between(3, 5), 7, 2, 4};
  const int countries = shape.countries.value_or(usual.at(static_cast<std::size_t>(shape.preset)));
  const bool fleet = shape.preset == Preset::fleet;
  EnergyMarket market;
  if (fleet) {
    market.quantity_unit = "MWh";
    market.money_unit = "EUR";
  }
  while (length(market.countries) < countries) {
    const int position = length(market.countries);
    // Fleets take the tax schemes in turn, so that any three countries have them all.
    Country country =
        fleet ? draw_fleet_country(shape.producers, static_cast<TaxScheme>((seed + position) % 3), random)
              : draw_country(shape, random);
    country.name = "Country" + std::to_string(position + 1);
    // The Insights study compares with no trade, which needs an equilibrium too.
    if (shape.preset != Preset::insights || meets_demand(country, country.price_limit))
      market.countries.push_back(std::move(country));
  }
  const auto neighbours = draw_neighbours(countries, shape.links.value_or(countries - 1), random);
  for (int i = 0; i < countries; ++i) {
    for (const int to : neighbours[i])
      market.countries[i].links.push_back({to, fleet ? draw_fleet_transport_cost(random) : 1});
  }
  return market;
}

}  // namespace nasp
