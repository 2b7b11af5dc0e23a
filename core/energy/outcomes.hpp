#pragma once

#include <array>

#include "core/energy/market.hpp"
#include "core/equilibrium/result.hpp"

// A result in the terms of the market. Every figure is an expected value over the country's support.

namespace [[gnu::visibility("default")]] nasp {

struct ProducerOutcome {
  std::string name;
  double production = 0;
  double tax = 0;  ///< For each unit produced.
  double emissions = 0;
  double tax_revenue = 0;
};

struct Flow {
  std::string from;
  double amount = 0;
};

struct CountryOutcome {
  std::string name;
  double production = 0;
  double consumption = 0;
  double domestic_price = 0;
  double price_limit = infinity;
  double export_price = 0;
  double exports = 0;
  double imports = 0;
  double emissions = 0;  ///< Production times emission cost, as the input gives emissions only by their cost.
  double tax_revenue = 0;  ///< The expectation of tax * production.
  /// The over-estimate of it that the regulator maximizes; NaN if it counts none, or the true one.
  double mccormick_revenue = std::numeric_limits<double>::quiet_NaN();
  std::vector<ProducerOutcome> producers;
  std::vector<Flow> flows;  ///< Imports that are not 0.
  /// These two are infinite in a result that was stored without them.
  double consumer_surplus = 0;  ///< The expectation of beta * consumption^2 / 2.
  double production_cost = 0;   ///< The producers' costs before tax.
  /// The rate of a carbon tax, for each unit of emission cost; NaN under any other scheme. It too may be
  /// missing.
  double carbon_tax = std::numeric_limits<double>::quiet_NaN();
};

/// The figures of the outcomes, under the names that every output gives them.
inline constexpr std::array<std::pair<const char*, double ProducerOutcome::*>, 4> producer_figures{{
    {"production", &ProducerOutcome::production},
    {"tax", &ProducerOutcome::tax},
    {"emissions", &ProducerOutcome::emissions},
    {"tax_revenue", &ProducerOutcome::tax_revenue},
}};

inline constexpr std::array<std::pair<const char*, double CountryOutcome::*>, 13> country_figures{{
    {"production", &CountryOutcome::production},
    {"consumption", &CountryOutcome::consumption},
    {"domestic_price", &CountryOutcome::domestic_price},
    {"price_limit", &CountryOutcome::price_limit},
    {"export_price", &CountryOutcome::export_price},
    {"exports", &CountryOutcome::exports},
    {"imports", &CountryOutcome::imports},
    {"emissions", &CountryOutcome::emissions},
    {"tax_revenue", &CountryOutcome::tax_revenue},
    {"mccormick_revenue", &CountryOutcome::mccormick_revenue},
    {"consumer_surplus", &CountryOutcome::consumer_surplus},
    {"production_cost", &CountryOutcome::production_cost},
    {"carbon_tax", &CountryOutcome::carbon_tax},
}};

/// Empty if the result has no strategies.
std::vector<CountryOutcome> outcomes_of(const EnergyMarket& market,
                                        const std::vector<CountryVariables>& variables, const Result& result);

/// Whether the McCormick value is more than a quarter above the true revenue.
bool overstates_revenue(const CountryOutcome& country);

/// The reason for Status::no_equilibrium, in terms of countries, caps and trade where the proof is about
/// trade.
std::string market_reason(const EnergyMarket& market, const Result& result);

}  // namespace nasp
