#include "core/energy/market.hpp"

#include "core/base/error.hpp"
#include "core/model/builder.hpp"

namespace nasp {
namespace {

std::string numbered(const char* stem, int index) { return stem + std::to_string(index + 1); }

void declare(const Country& country, Agent regulator, GameBuilder& builder, CountryVariables& variables) {
  const int count = length(country.producers);
  for (int p = 0; p < count; ++p) {
    const Agent producer = builder.add_follower(regulator, country.producers[p].name);
    variables.production.push_back(
        builder.add_variable(producer, numbered("q_", p), {0, country.producers[p].capacity}).index);
  }
  for (int p = 0; p < count && country.tax_of(p) == p; ++p) {
    variables.taxes.push_back(
        builder.add_variable(regulator, numbered("tax_", p), {0, country.producers[p].tax_cap}).index);
  }
  for (int p = 0; p < count && country.estimates_revenue(); ++p) {
    variables.revenues.push_back(builder.add_variable(regulator, numbered("revenue_", p), nonnegative).index);
  }
  const Interval trade = country.trade_allowed ? nonnegative : exactly(0);
  variables.exports = builder.add_variable(regulator, "export", trade).index;
  for (auto& link : variables.imports) {
    const Interval amount{0, std::min(trade.upper, link.capacity)};
    link.variable = builder.add_variable(regulator, numbered("import_", link.from), amount).index;
  }
}

void describe(const Country& country, const CountryVariables& variables, int index, GameBuilder& builder) {
  const Agent regulator{index};
  const auto own = [&](int variable) { return Expression(Symbol{index, variable}); };
  Expression net_import = -own(variables.exports);
  Expression cost = -Expression(Symbol::price(index)) * own(variables.exports);
  for (const auto& link : variables.imports) {
    net_import += own(link.variable);
    cost += (Expression(Symbol::price(link.from)) + link.cost) * own(link.variable);
  }
  Expression consumption = net_import;
  for (const int q : variables.production) consumption += own(q);
  const Expression price = country.alpha - country.beta * consumption;

  builder.constrain(regulator, greater_equal(consumption, 0));
  builder.constrain(regulator, greater_equal(price, 0));
  if (country.import_limit < no_bound)
    builder.constrain(regulator, less_equal(net_import, country.import_limit));
  if (country.export_limit < no_bound)
    builder.constrain(regulator, less_equal(-net_import, country.export_limit));
  if (country.price_limit < no_bound) builder.constrain(regulator, less_equal(price, country.price_limit));

  for (int p = 0; p < length(country.producers); ++p) {
    const Producer& producer = country.producers[p];
    const Expression q = own(variables.production[p]);
    const Expression tax = country.tax_factor(p) * own(variables.taxes[country.tax_of(p)]);
    builder.minimize({index, p},
                     (producer.linear_cost + 0.5 * producer.quadratic_cost * q + tax - price) * q);
    cost += producer.emission_cost * q;
    if (country.welfare_weight != 0)
      cost += country.welfare_weight * (producer.linear_cost + 0.5 * producer.quadratic_cost * q) * q;
    if (country.exact_revenue) cost -= tax * q;
    if (!country.estimates_revenue()) continue;
    // The upper McCormick envelope of tax * q.
    const double cap = country.producers[country.tax_of(p)].tax_cap;
    if (cap >= no_bound || producer.capacity >= no_bound) {
      throw InputError("country '" + country.name +
                       "': TaxRevenue needs finite Capacities and TaxCaps, which producer '" + producer.name +
                       "' lacks; ExactRevenue needs neither");
    }
    const Expression revenue = own(variables.revenues[p]);
    builder.constrain(regulator, less_equal(revenue, producer.capacity * tax));
    builder.constrain(regulator, less_equal(revenue, country.tax_factor(p) * cap * q));
    cost -= revenue;
  }
  if (country.welfare_weight != 0)
    cost -= country.welfare_weight * (country.alpha - 0.5 * country.beta * consumption) * consumption;
  builder.minimize(regulator, std::move(cost));
}

}  // namespace

EnergyGame energy_game(const EnergyMarket& market) {
  const int count = length(market.countries);
  GameBuilder builder("energy market");
  std::vector<CountryVariables> variables(count);
  for (int i = 0; i < count; ++i) {
    for (const Link& link : market.countries[i].links)
      variables.at(link.to).imports.push_back({i, link.cost, 0, link.capacity});
  }
  std::vector<Expression> excess;
  for (int i = 0; i < count; ++i) {
    declare(market.countries[i], builder.add_leader(market.countries[i].name), builder, variables[i]);
    builder.add_market(numbered("price_", i));
    excess.emplace_back(Symbol{i, variables[i].exports});
  }
  for (int i = 0; i < count; ++i) {
    describe(market.countries[i], variables[i], i, builder);
    for (const auto& link : variables[i].imports) excess[link.from] -= Symbol{i, link.variable};
  }
  for (int i = 0; i < count; ++i) builder.clear_market(Symbol::price(i), equal(std::move(excess[i]), 0));
  return {std::move(builder).build(), std::move(variables)};
}

}  // namespace nasp
