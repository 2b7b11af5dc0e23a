#include "io/output/summary.hpp"

#include <fmt/format.h>

#include "io/names.hpp"
#include "io/output/policy_tables.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

/// What a country's variable, such as q_2 or import_3, stands for.
std::string label_of(const Record& record, std::size_t country, const std::string& variable) {
  const auto& producers = record.countries[country].producers;
  const std::size_t mark = variable.find('_');
  const std::string stem = variable.substr(0, mark);
  const auto position = static_cast<std::size_t>(parse_number(variable.substr(mark + 1)).value_or(0)) - 1;
  if (stem == "import" && position < record.countries.size())
    return "import from " + record.countries[position].name;
  if (position >= producers.size()) return variable;
  const auto& names = record.result.players[country].variables;
  if (stem == "tax" && std::find(names.begin(), names.end(), "tax_2") == names.end()) return "tax rate";
  if (stem == "tax") return "tax on " + producers[position].name;
  return (stem == "q" ? "production of " : "McCormick revenue from ") + producers[position].name;
}

std::string country_text(const CountryOutcome& country) {
  std::string text =
      fmt::format("  domestic price {}{}, export price {}\n", readable(country.domestic_price),
                  std::isinf(country.price_limit) ? "" : " (cap " + readable(country.price_limit) + ")",
                  readable(country.export_price));
  text += fmt::format("  consumption {} = production {} + imports {} - exports {}\n",
                      readable(country.consumption), readable(country.production), readable(country.imports),
                      readable(country.exports));
  for (const Flow& flow : country.flows)
    text += fmt::format("  imports {} from {}\n", readable(flow.amount), flow.from);
  if (std::isfinite(country.consumer_surplus)) {
    text += fmt::format("  consumer surplus {}, production cost {}\n", readable(country.consumer_surplus),
                        readable(country.production_cost));
  }
  if (std::isfinite(country.carbon_tax))
    text += fmt::format("  carbon tax rate {}\n", readable(country.carbon_tax));
  text += fmt::format("  emission cost {}, tax revenue {}", readable(country.emissions),
                      readable(country.tax_revenue));
  if (!std::isnan(country.mccormick_revenue))
    text += fmt::format(" (McCormick value {})", readable(country.mccormick_revenue));
  return text + "\n" + (country.producers.empty() ? "" : aligned(producer_table(country), 4));
}

std::string player_text(const Record& record, std::size_t index) {
  const PlayerResult& player = record.result.players[index];
  std::string text =
      fmt::format("\n{}: {}regret {}\n", player.name,
                  std::isnan(player.objective) ? "" : "objective " + readable(player.objective) + ", ",
                  readable(player.regret));
  if (!record.countries.empty()) text += country_text(record.countries[index]);
  if (player.support.size() > 1) text += fmt::format("  mixes {} pure strategies:\n", player.support.size());
  if (player.support.size() > 1 || record.countries.empty())
    text += aligned(strategy_table(record, index), 4);
  if (!player.definitions.empty()) text += aligned(definition_table(player), 4);
  return text;
}

}  // namespace

std::string verdict_of(const Result& result) {
  if (result.status == Status::equilibrium) {
    if (result.limit) return "equilibrium in the limit, shown by a far point of tiny probability";
    return fmt::format("{}{} equilibrium", std::isfinite(result.epsilon) ? "approximate " : "",
                       result.pure ? "pure" : "mixed");
  }
  std::string status(name_of(result.status));
  std::replace(status.begin(), status.end(), '_', ' ');
  return status + ": " + result.reason;
}

std::string epsilon_text(const Result& result) {
  return fmt::format("approximate: no leader can gain more than epsilon = {:.6g} by deviating",
                     result.epsilon);
}

std::int64_t polyhedra_in(const Result& result) {
  std::int64_t polyhedra = 0;
  for (const PlayerResult& player : result.players) polyhedra += player.polyhedra;
  return polyhedra;
}

std::string title_of(const Record& record) {
  std::string title = record.instance;
  for (const Setting& setting : record.scenario) title += " " + setting.key + "=" + setting.value;
  return title;
}

Cells strategy_table(const Record& record, std::size_t player) {
  const PlayerResult& result = record.result.players[player];
  const bool mixes = result.support.size() > 1;
  Cells rows{{"probability"}};
  for (const SupportPoint& point : result.support)
    rows[0].push_back(fmt::format("{:.6g}", point.probability));
  if (mixes) rows[0].emplace_back("mean");
  for (std::size_t v = 0; v < result.variables.size(); ++v) {
    const std::string& name = result.variables[v];
    if (!record.countries.empty() && name.starts_with("import_") && result.mean[v] == 0) continue;
    auto& row = rows.emplace_back(1, record.countries.empty() ? name : label_of(record, player, name));
    for (const SupportPoint& point : result.support) row.push_back(readable(point.values[v]));
    if (mixes) row.push_back(readable(result.mean[v]));
  }
  return rows;
}

Cells definition_table(const PlayerResult& player) {
  Cells rows{{"definition", player.support.size() > 1 ? "mean" : "value"}};
  for (const auto& [name, mean] : player.definitions) rows.push_back({name, readable(mean)});
  return rows;
}

Cells follower_table(const Result& result, const RespondingFollower& follower) {
  const bool varies = result.responses.size() > 1;
  Cells rows{{"variable", "value"}};
  if (varies) rows[0] = {"variable", "mean", "least", "greatest"};
  for (const auto& [name, mean, range] : follower.variables) {
    rows.push_back({name, readable(mean)});
    if (varies) rows.back().insert(rows.back().end(), {readable(range.lower), readable(range.upper)});
  }
  return rows;
}

std::string responding_text(const Result& result) {
  return result.responses.size() == 1
             ? "responds to all leaders"
             : fmt::format("responds to {} combinations of the leaders' strategies", result.responses.size());
}

Cells producer_table(const CountryOutcome& country) {
  Cells rows{{"producer", "production", "tax a unit", "emission cost", "tax paid"}};
  for (const ProducerOutcome& producer : country.producers) {
    auto& row = rows.emplace_back(1, producer.name);
    for (const auto& figure : producer_figures) row.push_back(readable(producer.*figure.second));
  }
  return rows;
}

Cells range_table(const Record& record) {
  const auto end_text = [](double end) { return std::isinf(end) ? "no bound" : readable(end); };
  Cells rows{{"name", "least", "greatest"}};
  for (const auto& [name, values] : record.ranges)
    rows.push_back({name, end_text(values.lower), end_text(values.upper)});
  return rows;
}

std::string units_of(const Record& record) {
  std::string text;
  for (const Setting& unit : record.units)
    text += (text.empty() ? "" : ", ") +
            std::string(unit.key == "Money" ? "money is in " : "quantities are in ") + unit.value;
  if (record.units.size() == 2)
    text += ", and prices and taxes are in " + record.units[1].value + "/" + record.units[0].value;
  return text;
}

std::string summary_of(const Record& record) {
  const Result& result = record.result;
  std::string text = fmt::format("{}: {}\n", title_of(record), verdict_of(result));
  if (result.decided()) text += fmt::format("certified: {}\n", result.certificate.method);
  text += fmt::format("{:.3g} s, {}", result.seconds, counted(length(result.rounds), "iteration"));
  if (const std::int64_t polyhedra = polyhedra_in(result); polyhedra > 0)
    text += fmt::format(", {} {}", polyhedra, polyhedra == 1 ? "polyhedron" : "polyhedra");
  text += '\n';
  if (!result.has_strategies()) return text;
  if (std::isfinite(result.epsilon)) text += "these strategies are " + epsilon_text(result) + "\n";
  if (!std::isnan(result.total())) {
    text += fmt::format("total objective {:.10g}{}\n", result.total(),
                        result.pure ? "" : "; all figures are expected values");
  }
  if (result.status == Status::equilibrium && !result.pure)
    text += "--pure looks for an equilibrium in which nobody mixes\n";
  if (!result.policy.empty()) return text + policy_summary(result);
  if (!record.units.empty()) text += units_of(record) + "\n";
  if (std::isfinite(result.gap)) text += fmt::format("proved gap {:.6g}\n", result.gap);
  for (std::size_t m = 0; m < result.prices.size() && record.countries.empty(); ++m) {
    text += fmt::format("price of {}: {}\n", result.prices[m].name, readable(result.prices[m].value));
  }
  for (std::size_t i = 0; i < result.players.size(); ++i) text += player_text(record, i);
  for (const RespondingFollower& follower : responding_followers(result)) {
    text += fmt::format("\n{}: {}\n{}", follower.name, responding_text(result),
                        aligned(follower_table(result, follower), 4));
  }
  return text +
         (record.ranges.empty() ? "" : "\nranges over all equilibria\n" + aligned(range_table(record), 4));
}

}  // namespace nasp
