#pragma once

#include "io/report/charts.hpp"
#include "io/store/run_reader.hpp"

namespace nasp {

/// The page for one result.
std::string result_report(const Record& record, const RunHeader& header);

/// The page for a sweep. Its size does not grow with the number of scenarios.
std::string sweep_report(RunReader& run);

/// Production by producer, one bar a country. Where the producers' names are too many for the colours, they
/// are grouped by emission cost.
BarChart generation_chart(const std::vector<CountryOutcome>& countries);

/// A paragraph with the program's version and the options.
std::string provenance(const RunHeader& header);

}  // namespace nasp
