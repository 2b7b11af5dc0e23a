#include "io/output/csv_tables.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/output/policy_tables.hpp"
#include "io/output/responses.hpp"
#include "io/text/csv.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

template <class Figures>
std::string figure_names(const Figures& figures) {
  std::string text;
  for (const auto& figure : figures) text.append(",").append(figure.first);
  return text + '\n';
}

template <class Figures, class Outcome>
std::string figure_cells(const Figures& figures, const Outcome& outcome) {
  std::string text;
  for (const auto& figure : figures) text.append(",").append(csv_number(outcome.*figure.second));
  return text + '\n';
}

/// R reads TRUE and FALSE as logical values, and so does pandas.
std::string truth_cell(bool value) { return value ? "TRUE" : "FALSE"; }

/// Whether a note is empty or a number. One with a leading 0, such as 007, is a name.
bool is_plain_number(const std::string& note) {
  const bool is_padded = note.size() > 1 && note[0] == '0' && note[1] != '.';
  return note.empty() || (parse_number(note) && !is_padded && note[0] != '+');
}

std::string value_cell(const std::string& json) {
  return json == "true" || json == "false" ? truth_cell(json == "true") : json;
}

/// The energy of all generators has no player.
std::string carrier_rows(const Record& record) {
  const Result& result = record.result;
  std::string text;
  for (const PolicyCase& each : cases_of(result)) {
    const auto add = [&](const std::string& player, std::span<const double> energy) {
      for (std::size_t c = 0; c < energy.size(); ++c) {
        text += fmt::format("{},{},{},{},{}\n", record.index, each.key, player,
                            csv_text(result.policy.carriers[c]), csv_number(energy[c]));
      }
    };
    add("", each.outcome.energy);
    for (std::size_t i = 0; i < each.outcome.players.size(); ++i)
      add(csv_text(result.players[i].name), each.outcome.players[i].energy);
  }
  return text;
}

std::string common_mean_rows(const Record& record) {
  std::string text;
  for (const RespondingFollower& follower : responding_followers(record.result)) {
    for (const CommonVariable& variable : follower.variables) {
      text += fmt::format("{},{},{},{}\n", record.index, csv_text(follower.name), csv_text(variable.name),
                          csv_number(variable.mean));
    }
  }
  return text;
}

std::string response_rows(const Record& record) {
  const Result& result = record.result;
  std::string text;
  for (const CommonResponse& response : result.responses) {
    // The table `support` counts its points from 1.
    std::vector<int> points = response.strategies;
    for (int& point : points) ++point;
    const std::string start = fmt::format("{},\"[{}]\",{}", record.index, fmt::join(points, ", "),
                                          csv_number(probability_of(result, response)));
    for (std::size_t v = 0; v < response.values.size(); ++v)
      text += fmt::format("{},{},{}\n", start, csv_text(result.common_variables[v]),
                          csv_number(response.values[v]));
  }
  return text;
}

std::string country_rows(CsvTable table, const std::string& start, const CountryOutcome& country) {
  if (table == CsvTable::countries) return start + figure_cells(country_figures, country);
  std::string text;
  if (table == CsvTable::producers) {
    for (const ProducerOutcome& producer : country.producers) {
      text += start + "," + csv_text(producer.name) + figure_cells(producer_figures, producer);
    }
  } else {
    for (const Flow& flow : country.flows)
      text += fmt::format("{},{},{}\n", start, csv_text(flow.from), csv_number(flow.amount));
  }
  return text;
}

}  // namespace

CsvWriter::CsvWriter(CsvTable table, const RunHeader& header)
    : table_(table), has_policy_games_(header.has_policy_games()) {
  for (const Axis& column : header.table.columns) {
    keys_.push_back(column.key);
    if (is_note(column.key) && !std::all_of(column.values.begin(), column.values.end(), is_plain_number))
      texts_.push_back(column.key);
  }
  for (const Axis& axis : header.axes) keys_.push_back(axis.key);
}

std::string CsvWriter::header() const {
  switch (table_) {
    case CsvTable::players:
      return fmt::format("index,player,objective,regret,polyhedra,support_size{}\n",
                         has_policy_games_ ? fmt::format(",{}", fmt::join(leader_figure_names, ",")) : "");
    case CsvTable::ranges:
      return "index,name,least,greatest\n";
    case CsvTable::carriers:
      return "index,case,player,carrier,energy\n";
    case CsvTable::curves:
      return "index,player,value,payoff\n";
    case CsvTable::variables:
      return "index,player,variable,mean\n";
    case CsvTable::definitions:
      return "index,player,definition,mean\n";
    case CsvTable::prices:
      return "index,market,price\n";
    case CsvTable::support:
      return "index,player,point,probability,variable,value\n";
    case CsvTable::responses:
      return "index,combination,probability,variable,value\n";
    case CsvTable::countries:
      return "index,country" + figure_names(country_figures);
    case CsvTable::producers:
      return "index,country,producer" + figure_names(producer_figures);
    case CsvTable::flows:
      return "index,importer,exporter,amount\n";
    case CsvTable::instances:
      break;
  }
  constexpr std::string_view own =
      ",index,instance,status,reason,pure,limit,seconds,iterations,total_objective,emissions,";
  std::string text = "index,instance";
  for (const std::string& key : keys_)
    text += "," + csv_text(own.find("," + key + ",") == std::string::npos ? key : "scenario_" + key);
  // A key had this name before the column came, and keeps it.
  const bool is_taken = std::ranges::find(keys_, "epsilon") != keys_.end();
  return text + ",status,reason,pure,limit,seconds,iterations,total_objective,emissions," +
         (is_taken ? "result_epsilon" : "epsilon") +
         (has_policy_games_ ? ",turnover,tonnes,no_policy_tonnes,cooperative_tonnes\n" : "\n");
}

std::string CsvWriter::instance_row(const Record& record) const {
  const Result& result = record.result;
  std::string text = fmt::format("{},{}", record.index, csv_text(record.instance));
  for (const std::string& key : keys_) {
    text += ',';
    for (const auto& [name, value] : record.scenario) {
      if (name == key)
        text += std::find(texts_.begin(), texts_.end(), key) != texts_.end() ? csv_text(value)
                                                                             : value_cell(value);
    }
  }
  // A candidate's figures would pass for results in a table.
  const bool solved = result.status == Status::equilibrium;
  double emissions = solved && !record.countries.empty() ? 0 : NAN;
  for (const CountryOutcome& country : record.countries) emissions += country.emissions;
  text += fmt::format(",{},{},{},{},{},{},{},{},{}", name_of(result.status),
                      result.reason.empty() ? "" : csv_text(result.reason), truth_cell(solved && result.pure),
                      truth_cell(result.limit), csv_number(result.seconds), result.rounds.size(),
                      solved ? csv_number(result.total()) : "", csv_number(emissions),
                      csv_number(result.epsilon));
  const PolicyResult& policy = result.policy;
  const double together = policy.cooperative.players.empty() ? NAN : policy.cooperative.tonnes;
  for (const double figure : {policy.turnover, policy.played.tonnes, policy.no_policy.tonnes, together}) {
    if (has_policy_games_) text += "," + csv_number(solved && !policy.empty() ? figure : NAN);
  }
  return text + '\n';
}

std::string CsvWriter::player_rows(const std::string& start, const Result& result, std::size_t index) const {
  const PlayerResult& player = result.players[index];
  std::string text;
  if (table_ == CsvTable::players) {
    const bool plays = !player.support.empty();
    text = fmt::format("{},{},{},{},{}", start, plays ? csv_number(player.objective) : "",
                       plays ? csv_number(player.regret) : "", player.polyhedra, player.support.size());
    for (const double figure : leader_figures(result.policy, index))
      text += has_policy_games_ ? "," + csv_number(figure) : "";
    return text + '\n';
  }
  if (table_ == CsvTable::curves && !result.policy.empty()) {
    const Prospect& own = result.policy.prospects[index];
    for (std::size_t k = 0; k < own.values.size(); ++k)
      text += fmt::format("{},{},{}\n", start, csv_number(own.values[k]), csv_number(own.payoffs[k]));
  }
  if (table_ == CsvTable::definitions) {
    for (const auto& [name, mean] : player.definitions)
      text += fmt::format("{},{},{}\n", start, csv_text(name), csv_number(mean));
    return text;
  }
  for (std::size_t v = 0; v < player.variables.size(); ++v) {
    const std::string name = csv_text(player.variables[v]);
    if (table_ == CsvTable::variables)
      text += fmt::format("{},{},{}\n", start, name, csv_number(player.mean[v]));
    for (std::size_t s = 0; s < player.support.size() && table_ == CsvTable::support; ++s) {
      const SupportPoint& point = player.support[s];
      text += fmt::format("{},{},{},{},{}\n", start, s + 1, csv_number(point.probability), name,
                          csv_number(point.values[v]));
    }
  }
  return text;
}

std::string CsvWriter::rows(const Record& record) const {
  if (table_ == CsvTable::instances) return instance_row(record);
  if (!record.result.decided()) return "";
  if (table_ == CsvTable::responses) return response_rows(record);
  if (table_ == CsvTable::carriers) return carrier_rows(record);
  const auto start = [&](const std::string& name) {
    return fmt::format("{},{}", record.index, csv_text(name));
  };
  std::string text;
  if (table_ == CsvTable::prices) {
    for (const Price& price : record.result.prices)
      text += start(price.name) + "," + csv_number(price.value) + "\n";
  } else if (table_ == CsvTable::ranges) {
    for (const auto& [name, values] : record.ranges)
      text += fmt::format("{},{},{}\n", start(name), values.lower, values.upper);
  } else if (table_ == CsvTable::countries || table_ == CsvTable::producers || table_ == CsvTable::flows) {
    for (const CountryOutcome& country : record.countries)
      text += country_rows(table_, start(country.name), country);
  } else {
    for (std::size_t i = 0; i < record.result.players.size(); ++i)
      text += player_rows(start(record.result.players[i].name), record.result, i);
    if (table_ == CsvTable::variables) text += common_mean_rows(record);
  }
  return text;
}

}  // namespace nasp
