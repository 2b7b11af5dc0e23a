#include "io/output/hourly_tables.hpp"

#include <map>
#include <utility>

#include <fmt/format.h>

#include "core/base/error.hpp"
#include "core/equilibrium/policy.hpp"
#include "io/formats/instance.hpp"
#include "io/text/csv.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

/// A weighted sum of quantities, to which a bus's price or load may add.
struct HourlyColumn {
  std::string name;
  std::vector<Term> terms;
  int bus = -1;
};

/// Where the quantities of a role go. The kind tells components of one name apart.
struct Placement {
  Role role;
  HourlyTable table;
  const char* kind;
  double sign = 1;
};

constexpr std::array<Placement, 10> placements{{{Role::generator, HourlyTable::dispatch, "generator"},
                                                {Role::link, HourlyTable::flows, "link"},
                                                {Role::line, HourlyTable::flows, "line"},
                                                {Role::transformer, HourlyTable::flows, "transformer"},
                                                {Role::shedding, HourlyTable::demand, "bus", -1},
                                                {Role::discharge, HourlyTable::storage, "storage unit"},
                                                {Role::charge, HourlyTable::storage, "storage unit", -1},
                                                {Role::store_power, HourlyTable::storage, "store"},
                                                {Role::state_of_charge, HourlyTable::levels, "storage unit"},
                                                {Role::store_level, HourlyTable::levels, "store"}}};

std::vector<HourlyColumn> columns_of(const Dispatch& dispatch, HourlyTable table) {
  std::vector<HourlyColumn> columns;
  std::map<std::string, std::map<std::string_view, std::size_t>> places;
  const auto column_for = [&](const std::string& name, std::string_view kind) -> HourlyColumn& {
    auto& kinds = places[name];
    const auto [place, is_new] = kinds.try_emplace(kind, columns.size());
    if (is_new) columns.push_back({kinds.size() == 1 ? name : fmt::format("{} {}", kind, name), {}});
    return columns[place->second];
  };
  for (int bus = 0; bus < length(dispatch.buses); ++bus) {
    if (table == HourlyTable::prices || table == HourlyTable::demand)
      column_for(dispatch.buses[bus], "bus").bus = bus;
  }
  for (int k = 0; k < length(dispatch.quantities) && table == HourlyTable::generation; ++k) {
    const Quantity& one = dispatch.quantities[k];
    if (one.role == Role::generator)
      column_for(dispatch.carriers[one.carrier], "carrier")
          .terms.push_back({k, one.contributions.front().coefficient[0]});
  }
  for (const auto& [role, own_table, kind, sign] : placements) {
    for (int k = 0; k < length(dispatch.quantities) && own_table == table; ++k) {
      if (dispatch.quantities[k].role == role)
        column_for(dispatch.quantities[k].name, kind).terms.push_back({k, sign});
    }
  }
  return columns;
}

}  // namespace

std::vector<std::string_view> table_names() {
  const auto tidy = names_of(CsvTable{});
  std::vector<std::string_view> names(tidy.begin(), tidy.end());
  for (const std::string_view name : names_of(HourlyTable{})) {
    if (!from_name<CsvTable>(name)) names.push_back(name);
  }
  return names;
}

bool is_hourly(CsvTable table, const RunHeader& header) {
  const auto is_other = [](const InputFile& input) { return !input.is_policy_game && input.problem.empty(); };
  return from_name<HourlyTable>(name_of(table)) && header.has_policy_games() &&
         std::ranges::none_of(header.inputs, is_other);
}

TableWriter::TableWriter(std::string_view name, const RunHeader& header,
                         std::function<std::string(std::int64_t)> text_of, Environment environment)
    : text_of_(std::move(text_of)), environment_(std::move(environment)) {
  const auto tidy = from_name<CsvTable>(name);
  const auto hourly = from_name<HourlyTable>(name);
  if (!tidy && !hourly)
    throw InputError("there is no table " + in_quotes(name) + suggestion(name, table_names()));
  if (!tidy && !header.has_policy_games())
    throw InputError("only policy games have the table " + in_quotes(name));
  if (hourly && (!tidy || is_hourly(*tidy, header))) {
    hourly_ = *hourly;
  } else if (tidy) {
    tidy_.emplace(*tidy, header);
  }
}

std::string TableWriter::rows(const Record& record) {
  if (tidy_) return tidy_->rows(record);
  if (record.result.status != Status::equilibrium) return "";
  if (document_.first != record.input) document_ = {record.input, parse_json(text_of_(record.input))};
  Warnings ignored;
  const Game game = read_instance(document_.second, record.scenario, ignored).game;
  if (!game.dispatch)
    throw InputError(record.instance + " is no policy game, so it has no place in an hourly table");
  const Dispatch& dispatch = *game.dispatch;
  const std::vector<HourlyColumn> columns = columns_of(dispatch, hourly_);
  std::string text = "index,snapshot";
  for (const HourlyColumn& column : columns) text += "," + csv_text(column.name);
  text += '\n';
  if (first_header_.empty()) {
    first_header_ = text;
  } else if (std::exchange(text, "") != first_header_) {
    throw InputError(record.instance +
                     " has other components than the first network, so their hours make no one table");
  }
  std::vector<Strategy> strategies;
  strategies.reserve(record.result.players.size());
  for (const PlayerResult& player : record.result.players) strategies.push_back(player.support);
  const Hourly hourly = hourly_of(game, strategies, environment_);
  for (int hour = 0; hour < dispatch.hours(); ++hour) {
    const std::string& label = dispatch.snapshots[hour];
    // A time stamp is to be read as one.
    const bool is_stamp =
        label.find_first_not_of("0123456789-:T ") == std::string::npos && !label.starts_with('-');
    text += fmt::format("{},{}", record.index, is_stamp ? label : csv_text(label));
    for (const auto& [name, terms, bus] : columns) {
      double value =
          dot(terms, std::span(hourly.quantities).subspan(hour * dispatch.quantities.size())).value;
      if (bus >= 0)
        value += hourly_ == HourlyTable::prices ? hourly.prices[hour * dispatch.buses.size() + bus]
                                                : dispatch.needs[bus][hour];
      text.append(",").append(csv_number(value));
    }
    text += '\n';
  }
  return text;
}

}  // namespace nasp
