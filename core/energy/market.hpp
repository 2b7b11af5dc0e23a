#pragma once

#include <cstdint>

#include "core/model/game.hpp"

namespace [[gnu::visibility("default")]] nasp {

enum class TaxScheme : std::uint8_t {
  per_producer,  ///< One tax for each producer.
  single,        ///< One tax for all, capped by the first producer's cap.
  carbon,        ///< One rate times each producer's emission cost, capped likewise.
};

/// A Cournot producer with the cost linear_cost * q + quadratic_cost * q^2 / 2.
struct Producer {
  std::string name;
  double capacity = infinity;
  double linear_cost = 0;
  double quadratic_cost = 0;
  double emission_cost = 0;  ///< To the regulator, for each unit.
  double tax_cap = infinity;
};

struct Link {
  int to = 0;                  ///< The importing country.
  double cost = 0;             ///< For each unit, paid by the importer.
  double capacity = infinity;  ///< The most that it carries, in each pure strategy of the importer.
};

/// A regulator and its market, in which price = alpha - beta * (production + imports - export).
struct Country {
  std::string name;
  double alpha = 0;
  double beta = 1;
  double import_limit = infinity;  ///< On net import.
  double export_limit = infinity;  ///< On net export.
  double price_limit = infinity;
  TaxScheme scheme = TaxScheme::per_producer;
  bool tax_revenue = false;  ///< Whether the regulator counts the McCormick over-estimate of its revenue.
  bool trade_allowed = true;
  std::vector<Producer> producers;
  std::vector<Link> links;
  bool exact_revenue = false;  ///< Whether the regulator counts tax * output, in place of any estimate.
  double welfare_weight = 0;   ///< On the worth of consumption less the producers' costs.

  [[nodiscard]] bool estimates_revenue() const { return tax_revenue && !exact_revenue; }

  /// The tax variable that applies to a producer, and what the producer pays a unit for each unit of it.
  [[nodiscard]] int tax_of(int producer) const { return scheme == TaxScheme::per_producer ? producer : 0; }
  [[nodiscard]] double tax_factor(int producer) const {
    return scheme == TaxScheme::carbon ? producers[producer].emission_cost : 1;
  }
};

struct EnergyMarket {
  std::vector<Country> countries;
  /// Labels for output, which may be empty.
  std::string quantity_unit = {};
  std::string money_unit = {};
};

/// The positions of a country's variables in its player.
struct CountryVariables {
  struct Import {
    int from = 0;
    double cost = 0;
    int variable = 0;
    double capacity = infinity;
  };

  std::vector<int> production;
  std::vector<int> taxes;
  std::vector<int> revenues;
  int exports = 0;
  std::vector<Import> imports;
};

struct EnergyGame {
  Game game;  ///< Player i is country i, and market i clears its export.
  std::vector<CountryVariables> variables;
};

/// Throws InputError if a producer is not convex, or tax revenue is estimated without finite caps.
EnergyGame energy_game(const EnergyMarket& market);

}  // namespace nasp
