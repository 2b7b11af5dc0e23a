#include "io/pypsa/snapshots.hpp"

#include <array>
#include <charconv>
#include <chrono>

#include <fmt/format.h>

#include "core/energy/attributes.hpp"
#include "io/limits.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

struct Moment {
  std::array<int, 3> date{};  ///< As written, with two digits of the year.
  int minute = 0;             ///< Of the day.
  bool starts_with_year = false;
};

/// Spreadsheets count the days from the end of 1899.
Moment moment_of_serial(double serial) {
  namespace chrono = std::chrono;
  constexpr int day = 24 * 60;
  const auto minutes = static_cast<int>(std::lround(serial * day));
  const chrono::year_month_day date(chrono::sys_days(chrono::year(1899) / 12 / 30) +
                                    chrono::days(minutes / day));
  return {{static_cast<int>(date.year()) % 100, static_cast<int>(static_cast<unsigned>(date.month())),
           static_cast<int>(static_cast<unsigned>(date.day()))},
          minutes % day,
          true};
}

std::optional<Moment> moment_of(std::string_view text) {
  std::string with_point(text);
  std::replace(with_point.begin(), with_point.end(), ',', '.');
  if (const auto serial = parse_number(with_point))
    return *serial > 1e4 && *serial < 1e5 ? std::optional(moment_of_serial(*serial)) : std::nullopt;
  std::array<int, 5> fields{};
  std::size_t count = 0;
  for (std::string_view rest = text; count < fields.size(); ++count) {
    rest.remove_prefix(std::min(rest.find_first_of("0123456789"), rest.size()));
    const auto [end, error] = std::from_chars(rest.data(), rest.data() + rest.size(), fields[count]);
    if (error != std::errc() || fields[count] > 9999) break;
    rest.remove_prefix(static_cast<std::size_t>(end - rest.data()));
  }
  if (count < 3) return std::nullopt;
  const std::string_view half = text.substr(text.size() - 2);
  if (same_letters(half, "AM")) fields[3] %= 12;
  if (same_letters(half, "PM")) fields[3] = fields[3] % 12 + 12;
  return Moment{{fields[0] % 100, fields[1], fields[2] % 100}, 60 * fields[3] + fields[4], fields[0] > 99};
}

}  // namespace

bool same_snapshot(std::string_view a, std::string_view b) {
  if (a == b) return true;
  const std::optional<Moment> first = moment_of(a);
  const std::optional<Moment> second = moment_of(b);
  if (!first || !second || first->minute != second->minute) return false;
  // Otherwise the order of day, month and year depends on the locale.
  if (first->starts_with_year && second->starts_with_year) return first->date == second->date;
  return std::is_permutation(first->date.begin(), first->date.end(), second->date.begin());
}

std::vector<std::string> read_snapshots(Sheet sheet, Network& network) {
  if (sheet.column("period") >= 0)
    sheet.fail("investment periods are not supported; export the snapshots of one period");
  // Before version 0.18, PyPSA had one weight for all purposes.
  const int only = sheet.column("objective") < 0 ? sheet.column("weightings") : -1;
  const int objective = std::max(only, sheet.column("objective"));
  const int stores = std::max(only, sheet.column("stores"));
  const int generators = sheet.column("generators");
  const int label = std::max({sheet.column("snapshot"), sheet.column("name"), 0});
  const bool has_labels = label != objective && label != stores && label != generators;
  const auto weight = [&](int column) {
    const std::optional<double> value = column < 0 ? 1 : sheet.number(column);
    if (!(value > 0)) sheet.expected(column, "a positive weight");
    return *value;
  };
  std::vector<std::string> index;
  std::vector<double> weights;
  std::vector<double> store_weights;
  network.snapshots.clear();
  while (sheet.next()) {
    if (index.size() == limits::snapshots)
      sheet.fail(fmt::format("the network is over the limit of {} snapshots", limits::snapshots));
    network.snapshots.push_back(has_labels ? std::string(sheet.cell(label)) : std::to_string(index.size()));
    index.emplace_back(has_labels ? sheet.cell(0) : network.snapshots.back());
    weights.push_back(weight(objective));
    store_weights.push_back(weight(stores));
    if (generators >= 0 && weight(generators) != weights.back()) {
      sheet.fail(fmt::format("the objective and generators weights of {} differ; make them equal",
                             in_quotes(network.snapshots.back())));
    }
  }
  if (index.empty()) sheet.fail("expected a row for each snapshot, but found none");
  network.weights = compact_series(std::move(weights));
  network.store_weights = compact_series(std::move(store_weights));
  return index;
}

}  // namespace nasp
