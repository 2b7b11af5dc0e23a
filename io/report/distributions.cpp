#include "io/report/charts.hpp"
#include "io/report/statistics.hpp"
#include "io/report/sweep_sections.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

std::vector<std::string> quantile_row(const std::string& label, std::vector<double> sample) {
  std::sort(sample.begin(), sample.end());
  Moments moments;
  for (const double value : sample) moments.add(value);
  std::vector<std::string> row{label, std::to_string(sample.size()), readable(moments.mean())};
  for (const double share : {0.0, 0.05, 0.25, 0.5, 0.75, 0.95, 1.0})
    row.push_back(readable(quantile(sample, share)));
  return row;
}

}  // namespace

void add_distributions(Page& page, const SweepOutcomes& outcomes) {
  const Groups groups = outcomes.groups(nullptr);
  std::vector<Cells> tables(groups.names.size(), {{"Outcome", "Scenarios", "Mean", "Least", "5%", "25%",
                                                   "Median", "75%", "95%", "Greatest"}});
  std::vector<Figure> totals;
  std::vector<Figure> parts;
  for (const PlottedSeries& plotted : outcomes.plots) {
    const std::string axis = plotted.plot.axis(outcomes.units);
    const std::string unit = axis.substr(plotted.plot.name().size());
    for (const Series& series : plotted.series) {
      Histogram chart{series.label, axis, groups.names,
                      std::vector<std::vector<double>>(groups.names.size())};
      for (std::size_t r = 0; r < series.values.size(); ++r) {
        if (!std::isnan(series.values[r])) chart.samples[groups.of[r]].push_back(series.values[r]);
      }
      for (std::size_t g = 0; g < tables.size(); ++g) {
        if (!chart.samples[g].empty())
          tables[g].push_back(quantile_row(series.label + unit, chart.samples[g]));
      }
      if (Figure figure = draw(chart); !figure.shapes.empty())
        (plotted.series.size() == 1 ? totals : parts).push_back(std::move(figure));
    }
  }
  page.add("h2", "Distribution of the outcomes");
  page.add("p", std::string("Only scenarios with an equilibrium are counted.") +
                    (groups.pooled ? " They are pooled over all values of the chosen keys." : ""));
  const bool is_open = totals.empty() || parts.size() <= 12;
  page.add(std::move(totals));
  if (!parts.empty()) {
    page.begin_details("A histogram for each country, player or variable", is_open);
    page.add(std::move(parts));
    page.end_details();
  }
  for (std::size_t g = 0; g < tables.size(); ++g) {
    if (tables[g].size() == 1) continue;
    page.begin_details(tables.size() == 1 ? "Quantiles" : "Quantiles where " + groups.names[g],
                       tables.size() <= 2);
    page.add(std::move(tables[g]));
    page.end_details();
  }
}

}  // namespace nasp
