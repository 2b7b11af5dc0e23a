#include <numeric>

#include <fmt/format.h>

#include "io/output/policy_tables.hpp"
#include "io/report/report.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

std::string instrument_axis(const std::string& variable) {
  return variable == "markup" ? "Markup (money a MWh)" : "Carbon price (money a tonne)";
}

Figure instrument_figure(const Result& result, const std::string& variable) {
  BarChart chart{
      variable == "markup" ? "Markups" : "Carbon prices", instrument_axis(variable), {}, "Mean", {}};
  if (!result.pure) chart.series = {"Value played, with its probability as area"};
  for (const PlayerResult& player : result.players) {
    if (player.variables[0] != variable) continue;
    Bar& bar = chart.bars.emplace_back(Bar{player.name, {}, result.pure ? NAN : player.mean[0]});
    for (const auto& [probability, values] : player.support) bar.dots.emplace_back(values[0], probability);
  }
  return draw(chart);
}

/// A group of bars for each leader, with one for each case. With `is_change`, no policy is their origin.
Figure comparison_figure(const Result& result, BarChart chart, double Account::*figure, double size,
                         bool is_change) {
  chart.is_grouped = true;
  for (const PlayerResult& player : result.players) chart.bars.push_back({player.name, {}});
  for (const PolicyCase& each : cases_of(result)) {
    const bool is_origin = is_change && &each.outcome == &result.policy.no_policy;
    chart.series.push_back(is_origin ? "" : each.title);
    for (std::size_t i = 0; i < chart.bars.size(); ++i) {
      const double origin = is_change ? result.policy.no_policy.players[i].*figure : 0;
      chart.bars[i].values.push_back((each.outcome.players[i].*figure - origin) / size);
    }
  }
  return draw(chart);
}

/// The carriers that never run are left out, and the smallest share the last colour.
std::vector<Figure> carrier_figures(const Result& result) {
  const PolicyResult& policy = result.policy;
  std::vector<double> most(policy.carriers.size());
  for (const PolicyCase& each : cases_of(result)) {
    for (std::size_t c = 0; c < most.size(); ++c)
      most[c] = std::max(most[c], std::abs(each.outcome.energy[c]));
  }
  std::vector<std::size_t> order(most.size());
  std::iota(order.begin(), order.end(), 0);
  std::erase_if(order, [&](std::size_t c) { return most[c] <= tol::few_digits * max_norm(most); });
  std::ranges::stable_sort(order, {}, [&](std::size_t c) { return -most[c]; });
  const Multiple unit = energy_multiple(policy);
  BarChart in_all{"Generation by carrier", "Generation (" + unit.name + ")", {}, "", {}};
  for (std::size_t k = 0; k < std::min(order.size(), chart_colours); ++k) {
    const std::string& name = policy.carriers[order[k]];
    in_all.series.push_back(k + 1 == chart_colours && order.size() > chart_colours ? "others"
                            : name.empty()                                         ? "no carrier"
                                                                                   : name);
  }
  const auto bar_of = [&](const std::string& label, std::span<const double> energy) {
    Bar bar{label, std::vector<double>(in_all.series.size())};
    for (std::size_t k = 0; k < order.size(); ++k)
      bar.values[std::min(k, chart_colours - 1)] += energy[order[k]] / unit.size;
    return bar;
  };
  BarChart by_leader = in_all;
  by_leader.title = "Generation by leader";
  for (const PolicyCase& each : cases_of(result))
    in_all.bars.push_back(bar_of(each.title, each.outcome.energy));
  for (std::size_t i = 0; i < result.players.size(); ++i)
    by_leader.bars.push_back(bar_of(result.players[i].name, policy.played.players[i].energy));
  return {draw(in_all), draw(by_leader)};
}

Figure payoff_figure(const PlayerResult& player, const Prospect& prospect, const Multiple& money) {
  if (prospect.values.size() == 1) return {};
  LineChart chart{"Payoff curve of " + player.name,
                  instrument_axis(player.variables[0]),
                  "Gain (" + money.name + ")",
                  {},
                  false,
                  false,
                  {{"", {}, true}, {"Played", {}}}};
  for (std::size_t k = 0; k < prospect.values.size(); ++k) {
    const LinePoint point{prospect.values[k], (prospect.payoffs[k] - player.objective) / money.size};
    chart.lines[0].points.push_back(point);
    const auto is_here = [&](const SupportPoint& played) { return played.values[0] == point.x; };
    if (std::ranges::any_of(player.support, is_here)) chart.lines[1].points.push_back(point);
  }
  return draw(chart);
}

}  // namespace

void add_policy_sections(Page& page, const Result& result) {
  const PolicyResult& policy = result.policy;
  const Multiple tonnes = tonnes_multiple(policy);
  const Multiple money = money_multiple(policy);
  page.add("h2", "What the leaders choose");
  page.add(std::vector{instrument_figure(result, "carbon_price"), instrument_figure(result, "markup")});
  page.add(instrument_table(result));
  page.add("p", fmt::format(
                    "A leader's payoff is flat between the least and the greatest value that come within "
                    "1e-7 of the turnover, "
                    "{}, of its best. Leakage is the rise in all other plants' tonnes over the fall in its "
                    "own, against a "
                    "value of 0 while the others keep their strategies. The game may have other equilibria.",
                    readable(policy.turnover)));

  page.add("h2",
           policy.cooperative.players.empty() ? "Against no policy" : "Against no policy and cooperation");
  page.add("p", "With no policy, all carbon prices and markups are 0." +
                    (policy.cooperative.players.empty()
                         ? ""
                         : fmt::format(" In cooperation, each carbon price is {}, the sum of the damages.",
                                       readable(policy.cooperative_price))));
  page.add(std::vector{
      comparison_figure(result, {"Emissions", "Emissions (" + tonnes.name + ")", {}, "", {}},
                        &Account::tonnes, tonnes.size, false),
      comparison_figure(result, {"Welfare or profit", "Gain over no policy (" + money.name + ")", {}, "", {}},
                        &Account::objective, money.size, true),
      comparison_figure(result, {"Mean prices", "Price (money a MWh)", {}, "", {}}, &Account::mean_price, 1,
                        false)});
  page.add(carrier_figures(result));
  for (auto& [title, rows] : comparison_tables(result)) {
    page.begin_details(title, false);
    page.add(std::move(rows));
    page.end_details();
  }

  std::vector<Figure> curves;
  curves.reserve(result.players.size());
  for (std::size_t i = 0; i < result.players.size(); ++i)
    curves.push_back(payoff_figure(result.players[i], policy.prospects[i], money));
  if (std::ranges::all_of(curves, &std::string::empty, &Figure::shapes)) return;
  page.add("h2", "Payoff curves");
  page.add(
      "p",
      "Each curve shows what a leader would gain by another value, while the others keep their strategies.");
  page.add(std::move(curves));
}

}  // namespace nasp
