#include "io/report/plots.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/base/error.hpp"
#include "io/output/policy_tables.hpp"
#include "io/output/responses.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

enum class Unit : std::uint8_t { quantity, money, price, rate };

/// A figure of a country. Over all countries, prices and rates are averaged and the others are added up.
struct Measure {
  std::string_view name;
  const char* title;
  Unit unit;

  [[nodiscard]] bool is_averaged() const { return unit == Unit::price || unit == Unit::rate; }
};

constexpr std::array<Measure, 16> measures{{{"production", "Production", Unit::quantity},
                                            {"consumption", "Consumption", Unit::quantity},
                                            {"domestic_price", "Domestic price", Unit::price},
                                            {"price_limit", "Price cap", Unit::price},
                                            {"tax", "Unit tax", Unit::price},
                                            {"carbon_tax", "Carbon tax rate", Unit::rate},
                                            {"emissions", "Emission cost", Unit::money},
                                            {"tax_revenue", "True tax revenue", Unit::money},
                                            {"mccormick_revenue", "Estimated tax revenue", Unit::money},
                                            {"consumer_surplus", "Consumer surplus", Unit::money},
                                            {"production_cost", "Production cost", Unit::money},
                                            {"export_price", "Export price", Unit::price},
                                            {"exports", "Exports", Unit::quantity},
                                            {"imports", "Imports", Unit::quantity},
                                            {"net_exports", "Net exports", Unit::quantity},
                                            {"trade", "Net trade volume", Unit::quantity}}};

const Measure* measure_of(const Plot& plot) {
  const auto* found = std::find_if(measures.begin(), measures.end(),
                                   [&](const Measure& measure) { return measure.name == plot.figure; });
  return found == measures.end() || plot.place == "market" || !plot.of_market ? nullptr : found;
}

struct PolicyMeasure {
  std::string_view name;
  const char* title;
  const char* unit;
};

constexpr std::array<PolicyMeasure, 5> policy_measures{{{"carbon_price", "Carbon price", "money a tonne"},
                                                        {"markup", "Markup", "money a MWh"},
                                                        {"tonnes", "Emissions", "t"},
                                                        {"mean_price", "Mean price", "money a MWh"},
                                                        {"leakage", "Leakage", "share"}}};

const PolicyMeasure* policy_measure_of(const Plot& plot) {
  const auto* found = std::ranges::find(policy_measures, plot.figure, &PolicyMeasure::name);
  return found == policy_measures.end() || !plot.of_policy ? nullptr : found;
}

template <class Figures, class Subject>
double figure_of(const Figures& figures, const Subject& subject, const std::string& name) {
  for (const auto& figure : figures) {
    if (name == figure.first) return subject.*figure.second;
  }
  return NAN;
}

double without_noise(double sum, double size) { return std::abs(sum) <= 1e-9 * size ? 0 : sum; }

double figure_of(const CountryOutcome& country, const std::string& name) {
  const double net_exports = without_noise(country.exports - country.imports, country.exports);
  if (name == "net_exports") return net_exports;
  if (name == "trade") return std::max(0.0, net_exports);
  if (name == "tax") return country.production > 0 ? country.tax_revenue / country.production : NAN;
  return figure_of(country_figures, country, name);
}

bool fits(const std::string& pattern, const std::string& name) { return pattern == "*" || pattern == name; }

/// A name may hold a slash itself, so the place is not split at one.
bool fits_producer(std::string_view place, const std::string& country, const std::string& producer) {
  const auto fits_after = [&](const std::string& start) {
    return place.starts_with(start) && fits(std::string(place.substr(start.size())), producer);
  };
  return fits_after(country + "/") || fits_after("*/");
}

double total_of(const Record& record, const Plot& plot) {
  if (plot.figure == "total_objective") return record.result.total();
  if (plot.figure == "seconds") return record.result.seconds;
  if (plot.figure == "tonnes" && !record.result.policy.empty()) return record.result.policy.played.tonnes;
  const Measure* measure = measure_of(plot);
  if (measure == nullptr || record.countries.empty()) return NAN;
  double sum = 0;
  double size = 0;
  int count = 0;
  for (const CountryOutcome& country : record.countries) {
    const double value = figure_of(country, plot.figure);
    if (!std::isfinite(value)) continue;
    sum += value;
    size += std::abs(value);
    ++count;
  }
  return count == 0 ? NAN : without_noise(sum, size) / (measure->is_averaged() ? count : 1);
}

template <class Add>
void visit_owners(const Record& record, const Plot& plot, const Add& add) {
  bool is_variable = false;
  const auto visit = [&](const std::string& owner, const std::string& name, double mean) {
    if (!fits(plot.figure, name)) return;
    is_variable = true;
    const std::string subject = plot.figure != "*" ? owner : plot.place == "*" ? owner + "/" + name : name;
    add(subject, name + " of " + owner, mean);
  };
  for (const PlayerResult& player : record.result.players) {
    if (!fits(plot.place, player.name)) continue;
    is_variable = false;
    // Charts keep the first outcomes, and those that the user has named say most.
    for (const auto& [name, mean] : player.definitions) visit(player.name, name, mean);
    for (std::size_t v = 0; v < player.variables.size(); ++v)
      visit(player.name, player.variables[v], player.mean[v]);
    if (plot.figure == "objective" && !is_variable)
      add(player.name, "Objective of " + player.name, player.objective);
    const auto figures = leader_figures(record.result.policy, &player - record.result.players.data());
    for (std::size_t k = 0; k < figures.size() && !record.result.policy.empty(); ++k) {
      if (plot.figure == leader_figure_names.at(k))
        add(player.name, plot.name() + " of " + player.name, figures.at(k));
    }
  }
  for (const RespondingFollower& follower : responding_followers(record.result)) {
    if (!fits(plot.place, follower.name)) continue;
    for (const CommonVariable& variable : follower.variables)
      visit(follower.name, variable.name, variable.mean);
  }
}

std::vector<std::string> figure_names(const PlayerResult& player) {
  std::vector<std::string> names;
  names.reserve(player.definitions.size() + player.variables.size());
  for (const DefinitionMean& definition : player.definitions) names.push_back(definition.name);
  names.insert(names.end(), player.variables.begin(), player.variables.end());
  return names;
}

std::vector<std::string> figure_names(const RespondingFollower& follower) {
  const std::vector<std::string_view> names = names_in(follower.variables);
  return {names.begin(), names.end()};
}

/// Variables differ in their units, so each has a chart of its own if they are few.
template <class Owner>
void add_variable_plots(const std::vector<Owner>& owners, std::vector<Plot>& plots) {
  constexpr std::size_t most_charts = 12;
  std::size_t variables = 0;
  for (const Owner& owner : owners) variables += figure_names(owner).size();
  for (const Owner& owner : std::span(owners).first(std::min(owners.size(), most_charts))) {
    for (const std::string& name :
         variables <= most_charts ? figure_names(owner) : std::vector<std::string>{"*"}) {
      Plot& plot = plots.emplace_back(owner.name + "/*");
      plot.figure = name;
    }
  }
}

std::string with_unit(const std::string& name, Unit unit, const std::vector<Setting>& units) {
  std::string quantity;
  std::string money;
  for (const Setting& label : units) (label.key == "Money" ? money : quantity) = label.value;
  const std::string price = money.empty() || quantity.empty() ? "" : money + "/" + quantity;
  const std::string& text = unit == Unit::quantity ? quantity : unit == Unit::money ? money : price;
  return text.empty() || unit == Unit::rate ? name : name + " (" + text + ")";
}

}  // namespace

Plot::Plot(std::string_view path) {
  const std::size_t slash = path.rfind('/');
  place = slash == std::string_view::npos ? "" : trim(path.substr(0, slash));
  figure = trim(path.substr(slash + 1));
}

std::string Plot::name() const {
  if (place == "market") return "Price";
  if (const Measure* measure = measure_of(*this))
    return place.empty() && measure->is_averaged()
               ? "Mean " + std::string(1, std::tolower(*measure->title)) + (measure->title + 1)
               : measure->title;
  if (const PolicyMeasure* measure = policy_measure_of(*this)) return measure->title;
  if (figure == "total_objective") return "Total objective";
  if (figure == "seconds" && place.empty()) return "Solve time (s)";
  return figure == "objective" ? "Objective" : figure == "*" ? "Value" : figure;
}

std::string Plot::title() const {
  if (place == "market") return "Market prices";
  if (figure == "*") return place == "*" ? "Variables" : "Variables of " + place;
  if (measure_of(*this) == nullptr) return name() + " by player";
  return name() + (place == "*" ? " by country" : " by producer");
}

std::string Plot::axis(const std::vector<Setting>& units) const {
  if (const Measure* measure = measure_of(*this)) return with_unit(name(), measure->unit, units);
  if (const PolicyMeasure* measure = policy_measure_of(*this))
    return fmt::format("{} ({})", name(), measure->unit);
  if (place == "market") return with_unit(name(), Unit::price, units);
  return figure.ends_with("objective") ? with_unit(name(), Unit::money, units) : name();
}

std::vector<Outcome> outcomes_in(const Record& record, const Plot& plot) {
  std::vector<Outcome> outcomes;
  const auto add = [&](const std::string& subject, std::string label, double value) {
    outcomes.push_back({subject, std::move(label), std::isfinite(value) ? value : NAN});
  };
  const std::string name = plot.name();
  if (plot.place.empty()) {
    const bool of_countries = measure_of(plot) != nullptr && plot.figure != "trade";
    const double total = total_of(record, plot);
    if (!std::isnan(total)) add(name, of_countries ? name + " of all countries" : name, total);
    return outcomes;
  }
  for (const Price& price : record.result.prices) {
    if (plot.place == "market" && fits(plot.figure, price.name))
      add(price.name, "Price of " + price.name, price.value);
  }
  if (record.countries.empty() || measure_of(plot) == nullptr) {
    visit_owners(record, plot, add);
    return outcomes;
  }
  const bool may_be_producer = plot.place.find('/') != std::string::npos;
  for (const CountryOutcome& country : record.countries) {
    if (fits(plot.place, country.name))
      add(country.name, name + " of " + country.name, figure_of(country, plot.figure));
    for (std::size_t p = 0; p < country.producers.size() && may_be_producer; ++p) {
      const ProducerOutcome& producer = country.producers[p];
      const double value = figure_of(producer_figures, producer, plot.figure);
      if (std::isnan(value) || !fits_producer(plot.place, country.name, producer.name)) continue;
      const std::string subject = country.name + "/" + producer.name;
      add(subject, fmt::format("{} of {}", name, subject), value);
    }
  }
  return outcomes;
}

std::vector<Plot> default_plots(const Record& record) {
  if (!record.countries.empty()) {
    return {Plot("*/domestic_price"),
            Plot("*/carbon_tax"),
            Plot("*/tax"),
            Plot("*/emissions"),
            Plot("*/net_exports"),
            Plot("emissions"),
            Plot("trade"),
            Plot("domestic_price"),
            Plot("consumption"),
            Plot("tax_revenue"),
            Plot("consumer_surplus"),
            Plot("total_objective")};
  }
  if (!record.result.policy.empty()) {
    return {Plot("*/carbon_price"), Plot("*/markup"),  Plot("*/tonnes"), Plot("*/objective"),
            Plot("*/mean_price"),   Plot("*/leakage"), Plot("tonnes"),   Plot("total_objective")};
  }
  const auto& players = record.result.players;
  std::vector<Plot> plots{Plot("market/*")};
  add_variable_plots(players, plots);
  add_variable_plots(responding_followers(record.result), plots);
  if (players.size() > 1) plots.emplace_back("*/objective");
  plots.emplace_back("total_objective");
  return plots;
}

void refuse_plot(const Plot& plot, const Record& record) {
  std::vector<std::string> paths{"total_objective", "seconds"};
  for (const Price& price : record.result.prices) paths.push_back("market/" + price.name);
  for (const PlayerResult& player : record.result.players) {
    paths.push_back(player.name + "/objective");
    for (const std::string_view name : leader_figure_names) {
      if (!record.result.policy.empty()) paths.push_back(fmt::format("{}/{}", player.name, name));
    }
    for (const std::string& name : figure_names(player)) paths.push_back(player.name + "/" + name);
  }
  for (const RespondingFollower& follower : responding_followers(record.result)) {
    for (const std::string& name : figure_names(follower)) paths.push_back(follower.name + "/" + name);
  }
  for (const CountryOutcome& country : record.countries) {
    for (const Measure& measure : measures) {
      for (const std::string& start : {country.name + "/", std::string("*/"), std::string()})
        paths.push_back(start + std::string(measure.name));
    }
    for (const ProducerOutcome& producer : country.producers) {
      for (const auto& figure : producer_figures)
        paths.push_back(fmt::format("{}/{}/{}", country.name, producer.name, figure.first));
    }
  }
  if (std::find(paths.begin(), paths.end(), plot.path()) != paths.end())
    throw InputError("--plot: " + in_quotes(plot.path()) + " has no value in any result");
  const std::string expected =
      record.countries.empty()
          ? fmt::format("total_objective, PLAYER/objective, PLAYER/VARIABLE or {}",
                        record.result.responses.empty() ? "market/NAME" : "FOLLOWER/VARIABLE")
          : fmt::format("FIGURE, COUNTRY/FIGURE or COUNTRY/PRODUCER/FIGURE, with one of {}",
                        fmt::join(names_in(measures), ", "));
  throw InputError("--plot: no result has an outcome " + in_quotes(plot.path()) + "; expected " + expected +
                   suggestion(plot.path(), std::vector<std::string_view>(paths.begin(), paths.end())));
}

std::string key_axis(const std::string& key, const std::vector<Setting>& units) {
  const std::string name = Plot(key).figure;
  const auto is_among = [&](std::initializer_list<std::string_view> names) {
    return std::any_of(names.begin(), names.end(),
                       [&](std::string_view each) { return same_letters(each, name); });
  };
  if (is_among({"Alpha", "PriceLimit", "LinearCosts", "EmissionCosts", "TransportationCosts"}))
    return with_unit(key, Unit::price, units);
  if (is_among({"Capacities", "LineCapacities", "ImportLimit", "ExportLimit"}))
    return with_unit(key, Unit::quantity, units);
  return key;
}

}  // namespace nasp
