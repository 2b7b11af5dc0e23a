#include "io/report/sweep_keys.hpp"

#include <filesystem>
#include <map>
#include <set>

#include "io/formats/scenario_format.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

constexpr int least_sample = 10;
constexpr int least_draws = 20;
constexpr int most_named_rows = 24;

SweepKey key_of(const Axis& axis, std::int64_t stride) {
  SweepKey key{axis.key, KeyRole::grid, {}, {}, false, {}, stride};
  key.factors = std::any_of(axis.values.begin(), axis.values.end(),
                            [](const std::string& value) { return factor_in(value).has_value(); });
  // Beside factors, the file's value is the factor 1, and a plain number has no place on the axis.
  const auto number_in = [&](const std::string& value) {
    return (!key.factors ? parse_number(value) : value.empty() ? 1.0 : factor_in(value)).value_or(NAN);
  };
  const auto place = [&](const std::string& value) {
    const double number = number_in(value);
    return std::pair(!std::isnan(number) ? number : value == "null" ? infinity : -infinity, value);
  };
  std::map<std::pair<double, std::string>, int> ordered;
  for (const std::string& value : axis.values) ordered.emplace(place(value), 0);
  for (auto& [entry, position] : ordered) {
    const std::string& value = entry.second;
    position = length(key.labels);
    key.numbers.push_back(number_in(value));
    key.labels.push_back(value.empty()      ? "as in the file"
                         : factor_in(value) ? value.substr(1, value.size() - 2)
                                            : value);
  }
  for (const std::string& value : axis.values) key.cycle.push_back(ordered.at(place(value)));
  return key;
}

SweepKey named_key(std::string name, KeyRole role, std::vector<std::string> labels, std::int64_t stride) {
  SweepKey key{std::move(name), role, std::move(labels), {}, false, {}, stride};
  key.numbers.assign(key.labels.size(), NAN);
  for (int k = 0; k < length(key.labels); ++k) key.cycle.push_back(k);
  return key;
}

/// Random numbers change direction in two rows of three. Chosen ones run in order, or go round a few values.
bool looks_random(const SweepKey& column) {
  const std::vector<int>& cycle = column.cycle;
  int turns = 0;
  for (int r = 1, last = 0; r < length(cycle); ++r) {
    const int step = cycle[r] - cycle[r - 1];
    turns += step != 0 && last != 0 && (step > 0) != (last > 0) ? 1 : 0;
    last = step != 0 ? step : last;
  }
  if (length(cycle) < least_draws || 4 * turns < length(cycle)) return false;
  for (int period = 2; period <= std::min(100, length(cycle) / 2) && length(column.labels) < least_draws;
       ++period) {
    if (std::equal(cycle.begin() + period, cycle.end(), cycle.begin())) return false;
  }
  return true;
}

bool is_full_grid(const std::vector<SweepKey>& columns) {
  double combinations = 1;
  for (const SweepKey& column : columns) combinations *= length(column.labels);
  std::set<std::vector<int>> rows;
  for (int r = 0; r < length(columns[0].cycle); ++r) {
    std::vector<int> row;
    row.reserve(columns.size());
    for (const SweepKey& column : columns) row.push_back(column.cycle[r]);
    rows.insert(std::move(row));
  }
  return length(rows) == combinations;
}

/// The column of notes that gives each row a name of its own. Row numbers that were saved with a table do
/// not.
const Axis* naming_column(const ScenarioTable& table) {
  for (const Axis& column : table.columns) {
    if (is_note(column.key) && column.key != "#row" &&
        std::set(column.values.begin(), column.values.end()).size() == table.rows())
      return &column;
  }
  return nullptr;
}

SweepKey row_key(const ScenarioTable& table, std::int64_t stride) {
  if (const Axis* names = naming_column(table)) {
    SweepKey key = named_key(names->key.substr(1), KeyRole::rows, names->values, stride);
    for (std::size_t r = 0; r < table.rows(); ++r) key.numbers[r] = parse_number(key.labels[r]).value_or(NAN);
    return key;
  }
  std::vector<std::string> names;
  for (std::size_t r = 1; r <= table.rows(); ++r) names.push_back(std::to_string(r));
  return named_key("Row of the table", KeyRole::rows, names, stride);
}

std::vector<SweepKey> table_keys(const ScenarioTable& table, Treatment treatment, std::int64_t stride) {
  std::vector<SweepKey> columns;
  for (const Axis& column : table.columns) {
    if (is_note(column.key)) continue;
    if (SweepKey key = key_of(column, stride); key.labels.size() > 1) columns.push_back(std::move(key));
  }
  // The fast columns of a grid with holes look random too, but they have few values, and a slow one beside
  // them.
  const bool has_draws = std::all_of(columns.begin(), columns.end(), looks_random) ||
                         std::any_of(columns.begin(), columns.end(), [](const SweepKey& column) {
                           return column.labels.size() >= 10 && looks_random(column);
                         });
  // A column that moves on in order with each row makes the table a path, as through years.
  const bool is_path = std::any_of(columns.begin(), columns.end(), [](const SweepKey& column) {
    return column.labels.size() == column.cycle.size() && !looks_random(column);
  });
  bool is_chosen = true;
  for (SweepKey& column : columns) {
    if (treatment == Treatment::sample ||
        (treatment == Treatment::automatic && has_draws && !is_path && looks_random(column))) {
      column.role = KeyRole::draw;
      is_chosen = false;
    }
  }
  if (is_chosen && columns.size() > 1 &&
      (table.rows() <= most_named_rows || naming_column(table) != nullptr) && !is_full_grid(columns)) {
    for (SweepKey& column : columns) column.role = KeyRole::column;
    columns.insert(columns.begin(), row_key(table, stride));
  }
  return columns;
}

SweepKey file_key(const RunHeader& header, Treatment treatment) {
  std::vector<std::string> paths;
  std::vector<std::string> names;
  for (const InputFile& input : header.inputs) {
    paths.push_back(input.path);
    names.push_back(std::filesystem::path(input.path).stem().string());
  }
  const bool distinct = std::set(names.begin(), names.end()).size() == names.size();
  const bool is_sample = (treatment == Treatment::sample && header.table.rows() == 1) ||
                         (treatment != Treatment::chosen && length(names) >= least_sample);
  return named_key("File", is_sample ? KeyRole::sample : KeyRole::files, distinct ? names : paths,
                   header.scenarios / length(names));
}

}  // namespace

std::vector<SweepKey> sweep_keys(const RunHeader& header, Treatment treatment) {
  std::int64_t stride = 1;
  for (const Axis& axis : header.axes) stride *= length(axis.values);
  std::vector<SweepKey> keys = table_keys(header.table, treatment, stride);
  if (header.inputs.size() > 1) keys.insert(keys.begin(), file_key(header, treatment));
  for (const Axis& axis : header.axes) {
    stride /= length(axis.values);
    if (SweepKey key = key_of(axis, stride); key.labels.size() > 1 && !is_note(key.name))
      keys.push_back(std::move(key));
  }
  return keys;
}

}  // namespace nasp
