#include <fmt/core.h>

#include "io/output/summary.hpp"
#include "io/report/html.hpp"
#include "io/report/report.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

std::string market_section(const std::vector<CountryOutcome>& countries) {
  BarChart prices{
      "Domestic prices against their caps", "Price", "Country", {"Domestic price"}, "Price cap", {}};
  BarChart balance{"Net exports", "Exports less imports", "Country", {}, "", {}};
  BarChart flows{"Trade flows, largest first", "Expected quantity", "From, to", {}, "", {}};
  Cells table{{"Country", "Production", "Consumption", "Domestic price", "Price cap", "Export price",
               "Exports", "Imports", "Emission cost", "Tax revenue", "McCormick value"}};
  for (const CountryOutcome& country : countries) {
    prices.bars.push_back({country.name, {country.domestic_price}, country.price_limit});
    balance.bars.push_back({country.name, {country.exports - country.imports}});
    for (const Flow& flow : country.flows)
      flows.bars.push_back({flow.from + " \xE2\x86\x92 " + country.name, {flow.amount}});
    auto& row = table.emplace_back(1, country.name);
    for (const auto& figure : country_figures)
      row.push_back(std::isfinite(country.*figure.second) ? readable(country.*figure.second) : "none");
  }
  std::stable_sort(flows.bars.begin(), flows.bars.end(),
                   [](const Bar& a, const Bar& b) { return a.values[0] > b.values[0]; });
  return element("h2", "Generation and prices") +
         html_grid(draw(generation_chart(countries)) + draw(prices)) + element("h2", "Trade") +
         (flows.bars.empty() ? element("p", "No country trades.") : html_grid(draw(flows) + draw(balance))) +
         element("h2", "Countries") + html_details("All figures", html_table(table), countries.size() <= 12);
}

std::string strategy_section(const Record& record) {
  const auto& players = record.result.players;
  const bool few = players.size() <= 12;
  Cells table{{"Player", "Objective", "Regret", "Pure strategies", "Polyhedra"}};
  BarChart mixing{"Probabilities of each player's pure strategies", "Probability", "Player", {}, "", {}};
  std::string details;
  for (std::size_t i = 0; i < players.size(); ++i) {
    const PlayerResult& player = players[i];
    table.push_back({player.name, readable(player.objective), readable(player.regret),
                     std::to_string(player.support.size()), std::to_string(player.polyhedra)});
    Bar bar{player.name, {}};
    for (const SupportPoint& point : player.support) bar.values.push_back(point.probability);
    while (mixing.series.size() < std::min(bar.values.size(), chart_colours))
      mixing.series.push_back(fmt::format("Strategy {}", mixing.series.size() + 1));
    if (few || player.support.size() > 1) mixing.bars.push_back(std::move(bar));
    const std::string producers =
        record.countries.empty() ? "" : html_table(producer_table(record.countries[i]));
    const std::string kind = player.support.size() == 1
                                 ? "a pure strategy"
                                 : fmt::format("mixes {} strategies", player.support.size());
    details +=
        html_details(player.name + ": " + kind, html_table(strategy_table(record, i)) + producers, few);
  }
  std::string html = element("h2", "Strategies and regrets") + html_grid(draw(mixing)) +
                     html_details("Objectives and regrets", html_table(table), few);
  if (record.countries.empty() && !record.result.prices.empty()) {
    Cells prices{{"Market", "Price"}};
    for (const Price& price : record.result.prices) prices.push_back({price.name, readable(price.value)});
    html += html_table(prices);
  }
  return html + (few ? details : html_details("Each player's strategy", details, false));
}

std::string certificate_section(const Result& result) {
  std::string html = element("h2", "Certificate");
  if (!result.decided()) return html + element("p", "None: the solve ended without an answer.");
  const Certificate& certificate = result.certificate;
  html += element("p", "Passed: " + certificate.method + ".");
  if (result.status != Status::equilibrium) return html;
  const auto error = [](double value) { return fmt::format("{:.2g}", value); };
  return html + html_table({{"Check", "Largest relative error"},
                            {"Constraints", error(certificate.constraint_error)},
                            {"Followers' optimality", error(certificate.follower_error)},
                            {"Market clearing", error(certificate.market_error)},
                            {"Regret, at most " + error(certificate.tolerance), error(certificate.regret)}});
}

std::string convergence_section(const std::vector<Round>& rounds) {
  if (rounds.empty()) return "";
  LineChart regret{"Largest regret", "Iteration", "log10 of relative regret", {}, true, {{}}};
  LineChart hulls{"Size of the hulls", "Iteration", "Polyhedra", {}, true, {{}}};
  const int stride = 1 + length(rounds) / 200;
  for (int r = (length(rounds) - 1) % stride; r < length(rounds); r += stride) {
    hulls.lines[0].points.push_back({r + 1.0, static_cast<double>(rounds[r].polyhedra)});
    if (rounds[r].regret < infinity)
      regret.lines[0].points.push_back({r + 1.0, std::log10(std::max(rounds[r].regret, 1e-10))});
  }
  return element("h2", "Convergence") + html_grid(draw(regret) + draw(hulls)) +
         element("p",
                 "A regret of 0 is drawn at -10. Iterations without a restricted equilibrium, or with an "
                 "unbounded regret, have no point.");
}

}  // namespace

BarChart generation_chart(const std::vector<CountryOutcome>& countries) {
  BarChart chart{"Generation mix", "Expected production", "Country", {}, "", {}};
  double dirtiest = 0;
  for (const CountryOutcome& country : countries) {
    for (const ProducerOutcome& producer : country.producers) {
      if (producer.production <= 0) continue;
      dirtiest = std::max(dirtiest, producer.emissions / producer.production);
      const bool known =
          std::find(chart.series.begin(), chart.series.end(), producer.name) != chart.series.end();
      if (!known && chart.series.size() <= chart_colours) chart.series.push_back(producer.name);
    }
  }
  const bool by_name = chart.series.size() <= chart_colours;
  const std::array<double, 2> bounds{0.15 * dirtiest * (1 + 1e-9), 0.4 * dirtiest * (1 + 1e-9)};
  if (!by_name) {
    chart.series = {fmt::format("Emission cost up to {:.3g}", bounds[0]),
                    fmt::format("up to {:.3g}", bounds[1]), fmt::format("up to {:.3g}", dirtiest)};
  }
  for (const CountryOutcome& country : countries) {
    Bar& bar = chart.bars.emplace_back(Bar{country.name, std::vector<double>(chart.series.size())});
    for (const ProducerOutcome& producer : country.producers) {
      if (producer.production <= 0) continue;
      const auto series =
          by_name ? std::find(chart.series.begin(), chart.series.end(), producer.name) - chart.series.begin()
                  : std::lower_bound(bounds.begin(), bounds.end(), producer.emissions / producer.production) -
                        bounds.begin();
      bar.values[series] += producer.production;
    }
  }
  return chart;
}

std::string provenance(const RunHeader& header) {
  std::string text = "Solved by nasp-mpi " + header.program_version + " with";
  for (const Setting& option : option_words(header.options))
    text += fmt::format(" {} {},", option.key.substr(2), option.value);
  text.back() = '.';
  return element("h2", "Method") + element("p", text);
}

std::string result_report(const Record& record, const RunHeader& header) {
  const Result& result = record.result;
  std::string html = "<p>Result: " + element("strong", verdict_of(result)) + "</p>";
  std::string total =
      result.has_strategies() ? fmt::format(" The total objective is {:.10g}.", result.total()) : "";
  if (std::isfinite(result.gap)) total += fmt::format(" The proved gap is {:.6g}.", result.gap);
  html += element(
      "p", fmt::format("{}, {:.3g} s.{}{}", counted(length(result.players), "player"), result.seconds, total,
                       result.has_strategies() && !result.pure ? " Figures are expected values." : ""));
  if (result.status == Status::equilibrium && !result.pure)
    html += element("p", "The option --pure looks for an equilibrium in which nobody mixes.");
  if (!record.units.empty()) html += element("p", "In this report, " + units_of(record) + ".");
  for (const std::string& warning : record.warnings) html += element("aside", "Note: " + warning + ".");
  if (!record.countries.empty()) html += market_section(record.countries);
  if (result.has_strategies()) html += strategy_section(record);
  return html_page(title_of(record), html + certificate_section(result) + convergence_section(result.rounds) +
                                         provenance(header));
}

}  // namespace nasp
