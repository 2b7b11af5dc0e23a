#include "core/energy/outcomes.hpp"

#include <fmt/format.h>

#include "core/equilibrium/reasons.hpp"

namespace nasp {
namespace {

void add_welfare(const Country& country, const CountryVariables& variables, const SupportPoint& point,
                 CountryOutcome& outcome) {
  double consumption = -point.values[variables.exports];
  for (const auto& link : variables.imports) consumption += point.values[link.variable];
  for (int p = 0; p < length(country.producers); ++p) {
    const Producer& producer = country.producers[p];
    const double q = point.values[variables.production[p]];
    consumption += q;
    outcome.production_cost +=
        point.probability * (producer.linear_cost + 0.5 * producer.quadratic_cost * q) * q;
  }
  outcome.consumer_surplus += point.probability * 0.5 * country.beta * consumption * consumption;
}

CountryOutcome outcome_of(const EnergyMarket& market, int index, const CountryVariables& variables,
                          const Result& result) {
  const Country& country = market.countries[index];
  const PlayerResult& player = result.players[index];
  CountryOutcome outcome;
  outcome.name = country.name;
  for (int p = 0; p < length(country.producers); ++p) {
    const int q = variables.production[p];
    const int tax = variables.taxes[country.tax_of(p)];
    ProducerOutcome producer{country.producers[p].name, player.mean[q],
                             country.tax_factor(p) * player.mean[tax],
                             country.producers[p].emission_cost * player.mean[q], 0};
    for (const SupportPoint& point : player.support) {
      producer.tax_revenue += point.probability * country.tax_factor(p) * point.values[tax] * point.values[q];
    }
    outcome.production += producer.production;
    outcome.emissions += producer.emissions;
    outcome.tax_revenue += producer.tax_revenue;
    outcome.producers.push_back(std::move(producer));
  }
  if (country.scheme == TaxScheme::carbon && !variables.taxes.empty())
    outcome.carbon_tax = player.mean[variables.taxes[0]];
  if (country.estimates_revenue()) outcome.mccormick_revenue = 0;
  for (const int revenue : variables.revenues) outcome.mccormick_revenue += player.mean[revenue];
  for (const auto& link : variables.imports) {
    const double amount = player.mean[link.variable];
    outcome.imports += amount;
    if (amount != 0) outcome.flows.push_back({market.countries[link.from].name, amount});
  }
  outcome.exports = player.mean[variables.exports];
  outcome.consumption = outcome.production + outcome.imports - outcome.exports;
  outcome.domestic_price = country.alpha - country.beta * outcome.consumption;
  outcome.price_limit = country.price_limit;
  outcome.export_price = result.prices[index].value;
  for (const SupportPoint& point : player.support) add_welfare(country, variables, point, outcome);
  return outcome;
}

/// The countries whose price caps count in the proof: all their sources of import are scarce, or behind a
/// line that may be full.
std::vector<std::string> capped_importers(const EnergyMarket& market, const Proof& proof) {
  std::vector<bool> has_spare_source(market.countries.size());
  std::vector<bool> has_source(market.countries.size());
  for (std::size_t i = 0; i < market.countries.size(); ++i) {
    for (const Link& link : market.countries[i].links)
      (proof.weights[i] > 0 || link.capacity < infinity ? has_source : has_spare_source)[link.to] = true;
  }
  std::vector<std::string> names;
  for (std::size_t i = 0; i < market.countries.size(); ++i) {
    const Country& country = market.countries[i];
    const bool scarce = proof.weights[i] > 0 || (has_source[i] && !has_spare_source[i]);
    if (scarce && country.trade_allowed && country.price_limit < country.alpha) names.push_back(country.name);
  }
  return names;
}

}  // namespace

std::vector<CountryOutcome> outcomes_of(const EnergyMarket& market,
                                        const std::vector<CountryVariables>& variables,
                                        const Result& result) {
  std::vector<CountryOutcome> outcomes;
  for (int i = 0; i < length(market.countries) && result.has_strategies(); ++i) {
    outcomes.push_back(outcome_of(market, i, variables[i], result));
  }
  return outcomes;
}

bool overstates_revenue(const CountryOutcome& country) {
  return country.mccormick_revenue >
         1.25 * country.tax_revenue + tol::row * country.domestic_price * country.consumption;
}

std::string market_reason(const EnergyMarket& market, const Result& result) {
  const Proof& proof = result.proof;
  if (proof.kind == ProofKind::imbalance) {
    const std::vector<std::string> names = capped_importers(market, proof);
    if (names.empty() || *std::min_element(proof.weights.begin(), proof.weights.end()) < 0) {
      return fmt::format(
          "trade cannot balance: under all policies, exports and imports are at least {:.6g} units apart",
          proof.gap);
    }
    return fmt::format(
        "the price {} of {} {} {:.6g} more units than can be supplied, whatever the taxes and trade",
        names.size() == 1 ? "cap" : "caps", listed(names), names.size() == 1 ? "needs" : "need", proof.gap);
  }
  if (proof.kind == ProofKind::arbitrage) {
    return "at all export prices some country gains without end, as the transport costs around a cycle of "
           "links are negative";
  }
  return result.reason;
}

}  // namespace nasp
