#include "io/output/policy_tables.hpp"

#include <fmt/format.h>

#include "io/text/strings.hpp"

namespace nasp {
namespace {

/// The largest of the names, each a thousand times the last, in which the size is at least 10.
Multiple multiple_for(double size, std::initializer_list<const char*> names) {
  Multiple best{1, *names.begin()};
  double factor = 1;
  for (const char* name : names) {
    if (size >= 10 * factor) best = {factor, name};
    factor *= 1000;
  }
  return best;
}

std::string decimals(double value, int digits) {
  if (std::isnan(value)) return "-";
  return fmt::format("{:.{}f}", std::abs(value) < 0.5 * std::pow(10, -digits) ? 0.0 : value, digits);
}

}  // namespace

std::array<double, leader_figure_names.size()> leader_figures(const PolicyResult& policy,
                                                              std::size_t player) {
  constexpr double none = std::numeric_limits<double>::quiet_NaN();
  const auto account_in = [&](const PolicyOutcome& outcome) {
    return outcome.players.empty() ? Account{none, none, none, {}} : outcome.players[player];
  };
  const Account own = account_in(policy.played);
  const Account without = account_in(policy.no_policy);
  const Account together = account_in(policy.cooperative);
  const Interval flat = policy.empty() ? exactly(none) : policy.prospects[player].flat;
  return {own.tonnes,
          own.mean_price,
          flat.lower,
          flat.upper,
          policy.empty() ? none : policy.prospects[player].leakage,
          without.objective,
          without.tonnes,
          without.mean_price,
          together.objective,
          together.tonnes,
          together.mean_price};
}

std::vector<PolicyCase> cases_of(const Result& result) {
  const PolicyResult& policy = result.policy;
  std::vector<PolicyCase> cases{
      {"no_policy", "No policy", policy.no_policy},
      {"equilibrium", result.status == Status::equilibrium ? "Equilibrium" : "Candidate", policy.played}};
  if (!policy.cooperative.players.empty())
    cases.push_back({"cooperative", "Cooperation", policy.cooperative});
  return cases;
}

Multiple tonnes_multiple(const PolicyResult& policy) {
  return multiple_for(std::abs(policy.no_policy.tonnes), {"t", "kt", "Mt"});
}

Multiple money_multiple(const PolicyResult& policy) {
  return multiple_for(policy.turnover, {"money", "thousands", "millions", "billions"});
}

Multiple energy_multiple(const PolicyResult& policy) {
  return multiple_for(max_norm(policy.no_policy.energy), {"MWh", "GWh", "TWh"});
}

Cells instrument_table(const Result& result) {
  Cells rows{{"Leader", "Sets", result.pure ? "Value" : "Mean", "Values played", "Flat from", "to", "Leakage",
              "Regret"}};
  for (std::size_t i = 0; i < result.players.size(); ++i) {
    const PlayerResult& player = result.players[i];
    const Prospect& prospect = result.policy.prospects[i];
    rows.push_back(
        {player.name, player.variables[0] == "markup" ? "markup" : "carbon price",
         decimals(player.mean[0], 2), std::to_string(player.support.size()), decimals(prospect.flat.lower, 2),
         decimals(prospect.flat.upper, 2),
         decimals(100 * prospect.leakage, 0) + (std::isnan(prospect.leakage) ? "" : "%"),
         player.regret > tol::exact_gain * result.policy.turnover ? readable(player.regret) : "0"});
  }
  return rows;
}

std::vector<std::pair<std::string, Cells>> comparison_tables(const Result& result) {
  const auto table = [&](double Account::*figure, double size, const auto& total_of) {
    Cells rows{{"Leader"}};
    for (const PlayerResult& player : result.players) rows.push_back({player.name});
    for (const PolicyCase& each : cases_of(result)) {
      rows[0].push_back(each.title);
      for (std::size_t i = 0; i < result.players.size(); ++i)
        rows[i + 1].push_back(decimals(each.outcome.players[i].*figure / size, 2));
    }
    if constexpr (!std::is_null_pointer_v<std::remove_cvref_t<decltype(total_of)>>) {
      rows.push_back({figure == &Account::tonnes ? "All plants" : "All leaders"});
      for (const PolicyCase& each : cases_of(result))
        rows.back().push_back(decimals(total_of(each.outcome) / size, 2));
    }
    return rows;
  };
  const auto all_tonnes = [](const PolicyOutcome& outcome) { return outcome.tonnes; };
  const auto all_payoffs = [](const PolicyOutcome& outcome) {
    double sum = 0;
    for (const Account& own : outcome.players) sum += own.objective;
    return sum;
  };
  const Multiple tonnes = tonnes_multiple(result.policy);
  const Multiple money = money_multiple(result.policy);
  return {{"Emissions in " + tonnes.name, table(&Account::tonnes, tonnes.size, all_tonnes)},
          {"Welfare or profit in " + money.name, table(&Account::objective, money.size, all_payoffs)},
          {"Mean price in money a MWh", table(&Account::mean_price, 1, nullptr)}};
}

std::string policy_summary(const Result& result) {
  const PolicyResult& policy = result.policy;
  std::string text = fmt::format("turnover {}", readable(policy.turnover));
  if (std::isfinite(result.epsilon))
    text += fmt::format(", of which epsilon is {:.2g}", result.epsilon / policy.turnover);
  text += "\n\nCarbon prices in money a tonne, and markups in money a MWh\n" +
          aligned(instrument_table(result), 2);
  for (const PlayerResult& player : result.players) {
    if (player.support.size() == 1) continue;
    Cells rows{{player.name + " plays"}, {"with probability"}};
    for (const auto& [probability, values] : player.support) {
      rows[0].push_back(decimals(values[0], 2));
      rows[1].push_back(decimals(probability, 3));
    }
    text += "\n" + aligned(rows, 2);
  }
  for (const auto& [title, rows] : comparison_tables(result)) text += "\n" + title + "\n" + aligned(rows, 2);
  if (!policy.cooperative.players.empty())
    text += fmt::format("\nIn cooperation, each carbon price is {}, the sum of the damages.\n",
                        readable(policy.cooperative_price));
  return text;
}

}  // namespace nasp
