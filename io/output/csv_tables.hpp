#pragma once

#include "io/names.hpp"
#include "io/store/run_header.hpp"

namespace nasp {

/// The tidy tables of a run. All have the column `index`, by which they join.
enum class CsvTable : std::uint8_t {
  instances,
  players,
  variables,
  prices,
  support,
  countries,
  producers,
  flows,
  definitions,
  responses,
  ranges,
  carriers,
  curves
};

constexpr auto names_of(CsvTable /*tag*/) {
  return words("instances", "players", "variables", "prices", "support", "countries", "producers", "flows",
               "definitions", "responses", "ranges", "carriers", "curves");
}

/// Turns records into the lines of one table.
class CsvWriter {
 public:
  CsvWriter(CsvTable table, const RunHeader& header);

  [[nodiscard]] std::string header() const;
  [[nodiscard]] std::string rows(const Record& record) const;

 private:
  [[nodiscard]] std::string instance_row(const Record& record) const;
  [[nodiscard]] std::string player_rows(const std::string& start, const Result& result,
                                        std::size_t index) const;

  CsvTable table_;
  bool has_policy_games_;
  std::vector<std::string> keys_;
  std::vector<std::string> texts_;  ///< The keys of the notes that are not all numbers.
};

}  // namespace nasp
