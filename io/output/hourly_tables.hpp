#pragma once

#include <optional>

#include "core/equilibrium/solve.hpp"
#include "io/output/csv_tables.hpp"
#include "io/text/json.hpp"

namespace nasp {

/// The tables of a policy game that have a row for each snapshot and a column for each component. A run does
/// not store them, so each result's market is cleared again.
enum class HourlyTable : std::uint8_t { dispatch, generation, prices, flows, demand, storage, levels };

constexpr auto names_of(HourlyTable /*tag*/) {
  return words("dispatch", "generation", "prices", "flows", "demand", "storage", "levels");
}

/// Those of both kinds, each once.
std::vector<std::string_view> table_names();

/// Whether the name of this table means the hourly one, as it does in a run of nothing but policy games.
bool is_hourly(CsvTable table, const RunHeader& header);

/// Writes the table of a name, which for a run of policy games may be an hourly one.
class TableWriter {
 public:
  /// `text_of` gives the text of an input of the run. Throws InputError if the run has no such table.
  TableWriter(std::string_view name, const RunHeader& header,
              std::function<std::string(std::int64_t)> text_of, Environment environment = {});

  /// The header of an hourly table comes with its first rows.
  [[nodiscard]] std::string header() const { return tidy_ ? tidy_->header() : ""; }
  /// Throws InputError if the record's network has other components than that of the first.
  std::string rows(const Record& record);

 private:
  std::optional<CsvWriter> tidy_;
  HourlyTable hourly_ = HourlyTable::dispatch;
  std::function<std::string(std::int64_t)> text_of_;
  Environment environment_;
  std::pair<std::int64_t, Json> document_{-1, {}};
  std::string first_header_;
};

}  // namespace nasp
