#include <fmt/format.h>

#include "io/output/summary.hpp"
#include "io/report/plots.hpp"
#include "io/report/report.hpp"
#include "io/report/statistics.hpp"
#include "io/text/json.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

constexpr std::size_t few_players = 12;

BarChart bars_of(const Record& record, Plot plot) {
  plot.suit(record);
  const std::vector<Outcome> outcomes = outcomes_in(record, plot);
  BarChart chart{
      outcomes.size() == 1 ? outcomes[0].label : plot.title(), plot.axis(record.units), {}, "", {}};
  for (const Outcome& outcome : outcomes) {
    if (outcomes.size() <= 24 || !is_blank(outcome.value))
      chart.bars.push_back({outcome.subject, {outcome.value}});
  }
  if (chart.bars.size() < outcomes.size()) chart.title += ", where not 0";
  return chart;
}

std::vector<Figure> market_figures(const Record& record) {
  BarChart prices{
      "Domestic price by country", Plot("*/domestic_price").axis(record.units), {}, "Price cap", {}};
  BarChart flows{"Trade flows, largest first", Plot("imports").axis(record.units), {}, "", {}};
  std::size_t producers = 0;
  for (const CountryOutcome& country : record.countries) {
    producers += country.producers.size();
    prices.bars.push_back({country.name, {country.domestic_price}, country.price_limit});
    for (const Flow& flow : country.flows)
      flows.bars.push_back({flow.from + " \xE2\x86\x92 " + country.name, {flow.amount}});
  }
  std::stable_sort(flows.bars.begin(), flows.bars.end(),
                   [](const Bar& a, const Bar& b) { return a.values[0] > b.values[0]; });
  return {draw(prices),
          draw(bars_of(record, Plot("*/emissions"))),
          draw(generation_chart(record.countries, record.units)),
          draw(bars_of(record, Plot("*/carbon_tax"))),
          draw(bars_of(record, Plot(producers <= 24 ? "*/*/tax" : "*/tax"))),
          draw(bars_of(record, Plot("*/net_exports"))),
          draw(flows)};
}

std::vector<Figure> game_figures(const Record& record) {
  const auto& players = record.result.players;
  std::vector<Plot> plots{Plot("market/*")};
  if (players.size() > few_players) plots.emplace_back("*/*");
  for (std::size_t i = 0; i < players.size() && players.size() <= few_players; ++i)
    plots.emplace_back(players[i].name + "/*");
  const std::vector<RespondingFollower> followers = responding_followers(record.result);
  for (std::size_t f = 0; f < followers.size() && players.size() <= few_players && f < few_players; ++f)
    plots.emplace_back(followers[f].name + "/*");
  std::vector<Figure> figures;
  for (const Plot& plot : plots) {
    if (const BarChart chart = bars_of(record, plot); chart.bars.size() > 1) figures.push_back(draw(chart));
  }
  return figures;
}

/// Empties the columns that are all 0, so that the page leaves them out.
Cells without_zeros(Cells table) {
  for (std::size_t c = 1; c < table[0].size(); ++c) {
    const auto is_zero = [&](const auto& row) { return row[c].empty() || row[c] == "0"; };
    if (!std::all_of(table.begin() + 1, table.end(), is_zero)) continue;
    for (auto& row : table) row[c].clear();
  }
  return table;
}

Cells country_table(const Record& record) {
  Cells table{{"Country"}};
  for (const CountryOutcome& country : record.countries) table.push_back({country.name});
  for (const auto& [name, figure] : country_figures) {
    table[0].push_back(Plot(std::string("*/") + name).axis(record.units));
    for (std::size_t i = 0; i < record.countries.size(); ++i) {
      const double value = record.countries[i].*figure;
      table[i + 1].push_back(std::isfinite(value) ? readable(value) : "");
    }
  }
  return table;
}

void add_outcomes(Page& page, const Record& record, const std::vector<std::string>& plots) {
  std::vector<Figure> figures;
  for (const std::string& path : plots) {
    const Plot plot(path);
    if (outcomes_in(record, plot).empty()) refuse_plot(plot, record);
    figures.push_back(draw(bars_of(record, plot)));
    if (figures.back().shapes.empty())
      page.add("aside", "There is no chart of " + path + ", as all of it is 0.");
  }
  if (plots.empty()) figures = record.countries.empty() ? game_figures(record) : market_figures(record);
  if (!figures.empty() || !record.result.prices.empty()) page.add("h2", "Outcomes");
  page.add(std::move(figures));
  if (record.countries.empty()) {
    Cells prices{{"Market", "Price"}};
    for (const Price& price : record.result.prices) prices.push_back({price.name, readable(price.value)});
    page.add(std::move(prices));
    return;
  }
  page.begin_details("All figures", record.countries.size() <= few_players);
  page.add(without_zeros(country_table(record)));
  page.end_details();
}

Figure mixing_figure(const std::vector<PlayerResult>& players) {
  BarChart chart{"Probabilities of the players who mix", "Probability", {}, "", {}};
  for (const PlayerResult& player : players) {
    if (player.support.size() == 1) continue;
    Bar& bar = chart.bars.emplace_back(Bar{player.name, {}});
    for (const SupportPoint& point : player.support) bar.values.push_back(point.probability);
    while (chart.series.size() < std::min(bar.values.size(), chart_colours))
      chart.series.push_back(fmt::format("Strategy {}", chart.series.size() + 1));
  }
  return draw(chart);
}

void add_strategies(Page& page, const Record& record) {
  const auto& players = record.result.players;
  const bool few = players.size() <= few_players;
  page.add("h2", "Strategies and regrets");
  page.add("p", "A player's regret is what it would gain by its best deviation.");
  if (record.result.policy.empty()) page.add(std::vector{mixing_figure(players)});
  if (!few) page.begin_details("Each player's strategy", false);
  for (std::size_t i = 0; i < players.size(); ++i) {
    const PlayerResult& player = players[i];
    const std::size_t count = player.support.size();
    page.begin_details(
        fmt::format("{} {}, with objective {} and regret {}", player.name,
                    count == 1 ? "plays a pure strategy" : fmt::format("mixes {} strategies", count),
                    readable(player.objective), readable(player.regret)),
        few && player.variables.size() <= 40 && record.result.policy.empty());
    Cells strategy = strategy_table(record, i);
    if (count == 1) strategy[0] = {"variable", "value"};
    page.add(std::move(strategy));
    if (!player.definitions.empty()) page.add(definition_table(player));
    if (!record.countries.empty()) page.add(without_zeros(producer_table(record.countries[i])));
    page.end_details();
  }
  if (!few) page.end_details();
}

/// A row for each combination, with the leaders' strategies counted from 1.
Cells response_table(const Result& result) {
  Cells table(1);
  for (const PlayerResult& player : result.players) table[0].push_back("strategy of " + player.name);
  table[0].emplace_back("probability");
  table[0].insert(table[0].end(), result.common_variables.begin(), result.common_variables.end());
  for (const CommonResponse& response : result.responses) {
    auto& row = table.emplace_back();
    for (const int strategy : response.strategies) row.push_back(std::to_string(strategy + 1));
    row.push_back(fmt::format("{:.6g}", probability_of(result, response)));
    for (const double value : response.values) row.push_back(readable(value));
  }
  return table;
}

void add_responses(Page& page, const Result& result) {
  constexpr std::size_t most_cells = 10'000;
  const std::vector<RespondingFollower> followers = responding_followers(result);
  if (followers.empty()) return;
  page.add("h2", "Common followers");
  for (const RespondingFollower& follower : followers) {
    page.begin_details(follower.name + " " + responding_text(result),
                       followers.size() <= few_players && follower.variables.size() <= 40);
    page.add(follower_table(result, follower));
    page.end_details();
  }
  if (result.responses.size() == 1) return;
  if (result.responses.size() * result.common_variables.size() > most_cells)
    return page.add("p", "The responses are too many to list here. The command export gives them all.");
  page.begin_details("The response to each combination", false);
  page.add(response_table(result));
  page.end_details();
}

void add_certificate(Page& page, const Result& result) {
  const Certificate& certificate = result.certificate;
  page.add("h2", "Certificate");
  page.add("p", result.decided() ? "Passed: " + certificate.method + "."
                                 : "None: the solve ended without an answer.");
  if (certificate.independent)
    page.add("p", "A checker that shares no code with the search has confirmed each step.");
  if (result.status != Status::equilibrium) return;
  const auto error = [](double value) { return fmt::format("{:.2g}", value); };
  Cells table{{"Check", "Largest relative error"},
              {"Constraints", error(certificate.constraint_error)},
              {"Followers' optimality", error(certificate.follower_error)}};
  if (!result.prices.empty() || !result.policy.empty())
    table.push_back({"Market clearing", error(certificate.market_error)});
  table.push_back({"Regret, at most " + error(certificate.tolerance), error(certificate.regret)});
  page.add(std::move(table));
}

void add_convergence(Page& page, const Result& result) {
  const std::vector<Round>& rounds = result.rounds;
  if (rounds.size() < 3) return;
  LineChart regret{"Largest regret", "Iteration", "log10 of relative regret", {}, true, true, {{}}};
  const bool has_hulls = polyhedra_in(result) > 0;
  LineChart kept{has_hulls ? "Polyhedra found" : "Strategies kept",
                 "Iteration",
                 has_hulls ? "Polyhedra" : "Strategies",
                 {},
                 true,
                 true,
                 {{}}};
  const int stride = 1 + length(rounds) / 200;
  for (int r = (length(rounds) - 1) % stride; r < length(rounds); r += stride) {
    kept.lines[0].points.push_back({r + 1.0, static_cast<double>(rounds[r].polyhedra)});
    if (rounds[r].regret < infinity)
      regret.lines[0].points.push_back({r + 1.0, std::log10(std::max(rounds[r].regret, 1e-10))});
  }
  page.begin_details("Convergence", false);
  page.add(std::vector{draw(regret), draw(kept)});
  page.add("p",
           "A regret of 0 is drawn at -10. An iteration has no point if the strategies found so far hold no "
           "equilibrium, or if a regret is unbounded.");
  page.end_details();
}

}  // namespace

BarChart generation_chart(const std::vector<CountryOutcome>& countries, const std::vector<Setting>& units) {
  BarChart chart{"Generation mix", Plot("production").axis(units), {}, "", {}};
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
    chart.series = {fmt::format("Plants with an emission cost a unit up to {:.3g}", bounds[0]),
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

std::string input_title(RunReader& run, std::int64_t input) {
  const InputFile& file = run.header().inputs.at(input);
  if (file.path.find(".models/model_") == std::string::npos || !file.problem.empty()) return file.path;
  const Json document = parse_json(run.file().input_text(input));
  const Json* name = document.find("name");
  if (name != nullptr && name->as<std::string>() != nullptr && !name->as<std::string>()->empty())
    return *name->as<std::string>();
  return file.is_policy_game                     ? "a policy game"
         : document.find("Countries") != nullptr ? "an energy market"
                                                 : "a game";
}

std::string provenance(const RunHeader& header) {
  std::string text = "Solved by nasp-mpi " + header.program_version + " with";
  for (const Setting& option : option_words(header))
    text += fmt::format(" {} {},", option.key.substr(2), option.value);
  text.back() = '.';
  return text;
}

Page result_report(const Record& record, const RunHeader& header, const std::vector<std::string>& plots) {
  const Result& result = record.result;
  Page page(title_of(record));
  page.add("h3", "Result: " + verdict_of(result));
  std::string lead;
  if (std::isfinite(result.epsilon)) lead += " These strategies are " + epsilon_text(result) + ".";
  if (result.has_strategies() && !std::isnan(result.total()))
    lead += fmt::format(" The players' objectives add up to {:.10g}.", result.total());
  if (std::isfinite(result.gap)) lead += fmt::format(" The proved gap is {:.6g}.", result.gap);
  if (result.has_strategies() && !result.pure) lead += " Figures are expected values.";
  if (result.status == Status::equilibrium && !result.pure)
    lead += " The option --pure looks for an equilibrium in which nobody mixes.";
  if (!record.units.empty()) lead += " In this report, " + units_of(record) + ".";
  if (!lead.empty()) page.add("p", trim(lead));
  for (const std::string& warning : record.warnings) page.add("aside", "Note: " + warning + ".");
  if (result.has_strategies()) {
    result.policy.empty() || !plots.empty() ? add_outcomes(page, record, plots)
                                            : add_policy_sections(page, result);
    if (!record.ranges.empty()) page.add("h2", "Ranges over all equilibria");
    page.add(range_table(record));
    add_strategies(page, record);
    add_responses(page, result);
  }
  add_certificate(page, result);
  page.add("h2", "Method");
  page.add("p", fmt::format("{} It took {:.3g} s.", provenance(header), result.seconds));
  add_convergence(page, result);
  return page;
}

}  // namespace nasp
