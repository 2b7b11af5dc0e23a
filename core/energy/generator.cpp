#include "core/energy/generator.hpp"

#include <array>
#include <set>

#include "core/base/random.hpp"
#include "core/energy/fleet.hpp"

namespace nasp {
namespace {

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
  std::array<int, 2> emission;
  std::array<int, 2> cost;
  std::array<int, 2> tax_cap;
};

constexpr std::array<Technology, 3> technologies{{
    {"Green", {0, 1}, {0, 4}, {0, 2}},
    {"Gas", {2, 3}, {1, 5}, {2, 4}},
    {"Coal", {4, 7}, {2, 6}, {5, 7}},
}};

Producer draw_producer(Preset preset, int position, Random& random) {
  const Technology& kind = technologies.at(preset == Preset::insights ? position % 3 : random.below(3));
  const auto draw = [&](std::array<int, 2> range) { return random.between(range[0], range[1]); };
  Producer producer;
  producer.name = kind.name + std::to_string(position + 1);
  producer.capacity = capacities.at(random.below(preset == Preset::a ? 6 : capacities.size()));
  producer.emission_cost = emission_costs.at(draw(kind.emission));
  const int cost = draw(kind.cost);
  producer.linear_cost = linear_costs.at(cost);
  producer.quadratic_cost = quadratic_costs.at(cost);
  // Under a carbon tax the first cap is that of all, and the study needs it above 0.
  producer.tax_cap = tax_caps.at(std::max(preset == Preset::insights ? 1 : 0, draw(kind.tax_cap)));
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

/// Whether untaxed producers alone hold the price at its cap.
bool is_self_sufficient(const Country& country) {
  double supply = 0;
  for (const Producer& producer : country.producers) {
    supply +=
        std::clamp((country.price_limit - producer.linear_cost) / (producer.quadratic_cost + country.beta),
                   0.0, producer.capacity);
  }
  return country.alpha - country.beta * supply <= country.price_limit;
}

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
    if (shape.preset != Preset::insights || is_self_sufficient(country))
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
