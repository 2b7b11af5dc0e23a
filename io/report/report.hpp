#pragma once

#include "io/report/charts.hpp"
#include "io/report/page.hpp"
#include "io/report/report_options.hpp"
#include "io/store/run_reader.hpp"

namespace nasp {

/// The page for one result. `plots` are as in ReportOptions.
Page result_report(const Record& record, const RunHeader& header, const std::vector<std::string>& plots);

/// What the page for the result of a policy game shows in place of the usual outcomes.
void add_policy_sections(Page& page, const Result& result);

/// The page for a sweep. Its size is bounded, however many scenarios there are.
Page sweep_report(RunReader& run, const ReportOptions& options);

/// Production by producer, one bar a country. Where the producers' names are too many for the colours, they
/// are grouped by emission cost.
BarChart generation_chart(const std::vector<CountryOutcome>& countries, const std::vector<Setting>& units);

/// Its path, or the name or kind of a model that the Python package has kept in a file.
std::string input_title(RunReader& run, std::int64_t input);

/// A sentence with the program's version and the options.
std::string provenance(const RunHeader& header);

}  // namespace nasp
