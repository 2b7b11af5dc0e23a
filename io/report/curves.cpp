#include <map>

#include <fmt/format.h>

#include "io/report/charts.hpp"
#include "io/report/statistics.hpp"
#include "io/report/sweep_sections.hpp"

namespace nasp {
namespace {

constexpr int most_points = 500;  ///< In one line of a chart, and twice that in all its groups.
constexpr int most_means = 24;
constexpr std::size_t most_keys = 12;

/// Draws outcomes against one key, with a line for each combination of the other chosen keys.
class Curves {
 public:
  Curves(const SweepOutcomes& outcomes, const SweepKey& key)
      : outcomes_(outcomes),
        key_(key),
        groups_(outcomes.groups(&key, /*shaded=*/true)),
        members_(groups_.names.size()) {
    const int numbers = length(finite_values(key.numbers));
    numeric_ = numbers > 2 && (numbers == length(key.labels) || numbers > most_means);
    Interval positions = no_values;
    for (int r = 0; r < length(outcomes.indices); ++r) {
      widen(positions, position_of(r));
      if (!std::isnan(x_of(r))) members_[groups_.of[r]].push_back(r);
    }
    if (numeric_) values_a_mean_ += static_cast<int>(positions.upper - positions.lower) / most_means;
    for (std::vector<int>& members : members_) {
      std::stable_sort(members.begin(), members.end(), [&](int a, int b) { return x_of(a) < x_of(b); });
      const auto share_x = [&](int a, int b) { return x_of(a) == x_of(b); };
      repeats_ = repeats_ || std::adjacent_find(members.begin(), members.end(), share_x) != members.end();
      averaged_ = averaged_ || length(members) > std::min(most_points, 2 * most_points / length(members_));
    }
    averaged_ = averaged_ || (outcomes.samples() > 0 && key.is_chosen());
  }

  /// Whether these charts tell all results apart, so that no other key needs charts.
  [[nodiscard]] bool is_complete() const { return !groups_.pooled && !averaged_ && key_.is_chosen(); }

  void add_to(Page& page) const {
    std::string note =
        averaged_
            ? "Each point is a mean over scenarios with an equilibrium, and its thin line spans their range."
            : "Each point is one equilibrium.";
    if (averaged_ && values_a_mean_ > 1) note += " Neighbouring values share a point.";
    if (!averaged_ && groups_.pooled) note += " Points above each other differ in the other keys.";
    if (numeric_ && finite_values(key_.numbers).size() < key_.labels.size())
      note += " Values of the key that are no numbers are left out.";
    page.add("p", note);
    std::vector<Figure> figures;
    for (const PlottedSeries& plotted : outcomes_.plots) add_figures(plotted, figures);
    page.add(std::move(figures));
  }

 private:
  [[nodiscard]] int position_of(int result) const { return key_.at(outcomes_.indices[result]); }
  [[nodiscard]] double x_of(int result) const {
    return numeric_ ? key_.numbers[position_of(result)] : position_of(result);
  }

  [[nodiscard]] ChartLine line(std::string name, const Series& series, std::size_t group) const {
    ChartLine line{std::move(name), {}};
    std::map<int, std::pair<Moments, Moments>> means;
    for (const int result : members_[group]) {
      const double value = series.values[result];
      if (!averaged_) line.points.push_back({x_of(result), value});
      if (!averaged_ || std::isnan(value)) continue;
      auto& [xs, ys] = means[position_of(result) / values_a_mean_];
      xs.add(x_of(result));
      ys.add(value);
    }
    for (const auto& [bin, sample] : means) {
      const auto& [xs, ys] = sample;
      line.points.push_back({xs.mean(), ys.mean(), ys.range().lower, ys.range().upper});
    }
    return line;
  }

  [[nodiscard]] Figure figure(const std::string& title, const Plot& plot,
                              std::vector<ChartLine> lines) const {
    const auto is_gap = [](LinePoint point) { return std::isnan(point.y); };
    for (ChartLine& line : lines) {
      if (groups_.names.size() <= chart_colours &&
          std::all_of(line.points.begin(), line.points.end(), is_gap))
        line.points.clear();
    }
    const auto is_empty = [](const ChartLine& line) {
      return std::all_of(line.points.begin(), line.points.end(),
                         [](LinePoint point) { return is_blank(point.y) && is_blank(point.high); });
    };
    if (!outcomes_.is_chosen() && std::all_of(lines.begin(), lines.end(), is_empty)) return {};
    // A line between evenly spaced labels would suggest a slope.
    const bool has_slope = numeric_ || (key_.labels.size() == 2 && key_.role == KeyRole::grid);
    const bool joined = has_slope && (averaged_ || (key_.is_chosen() && !repeats_));
    return draw(LineChart{title,
                          key_.factors ? key_.name + " (factor)" : key_axis(key_.name, outcomes_.units),
                          plot.axis(outcomes_.units), numeric_ ? std::vector<std::string>() : key_.labels,
                          false, joined, std::move(lines)});
  }

  /// A chart for each outcome with a line for each group, or the other way round if that makes far fewer.
  void add_figures(const PlottedSeries& plotted, std::vector<Figure>& figures) const {
    const std::size_t count = plotted.series.size();
    const std::size_t groups = groups_.names.size();
    if (count == 1 || (groups > 1 && count <= 2 * groups)) {
      for (const Series& series : plotted.series) {
        if (!outcomes_.is_chosen() && !varies(range_of(series.values))) continue;
        std::vector<ChartLine> lines;
        lines.reserve(groups);
        for (std::size_t g = 0; g < groups; ++g) lines.push_back(line(groups_.names[g], series, g));
        figures.push_back(figure(series.label, plotted.plot, std::move(lines)));
      }
      return;
    }
    const std::size_t charts = (count + chart_colours - 1) / chart_colours;
    for (std::size_t k = 0; k < groups * charts; ++k) {
      const std::size_t g = k / charts;
      const std::size_t part = k % charts;
      std::vector<ChartLine> lines;
      for (std::size_t s = part * count / charts; s < (part + 1) * count / charts; ++s) {
        // A country keeps its colour in charts that leave others out.
        if (plotted.series.back().place < chart_colours) lines.resize(plotted.series[s].place);
        lines.push_back(line(plotted.series[s].subject, plotted.series[s], g));
      }
      figures.push_back(figure(plotted.plot.title() + (groups > 1 ? ", " + groups_.names[g] : "") +
                                   (charts > 1 ? fmt::format(" ({} of {})", part + 1, charts) : ""),
                               plotted.plot, std::move(lines)));
    }
  }

  const SweepOutcomes& outcomes_;
  const SweepKey& key_;
  Groups groups_;
  std::vector<std::vector<int>> members_;  ///< The results of each group, from left to right.
  int values_a_mean_ = 1;
  bool numeric_ = false;
  bool repeats_ = false;
  bool averaged_ = false;
};

}  // namespace

void add_curves(Page& page, const SweepOutcomes& outcomes) {
  std::vector<const SweepKey*> keys;
  for (const SweepKey& key : outcomes.keys) {
    if (key.is_chosen() || key.role == KeyRole::draw) keys.push_back(&key);
  }
  const auto rank = [](const SweepKey* key) { return key->is_chosen() ? key->labels.size() : 0; };
  std::stable_sort(keys.begin(), keys.end(), [&](const auto* a, const auto* b) { return rank(a) > rank(b); });
  for (std::size_t k = 0; k < std::min(keys.size(), most_keys); ++k) {
    const Curves curves(outcomes, *keys[k]);
    const std::string heading = "Outcomes against " + keys[k]->name;
    const bool leads = k == 0 && outcomes.samples() == 0;
    if (leads) {
      page.add("h2", heading);
    } else {
      page.begin_details(heading, k == 0);
    }
    curves.add_to(page);
    if (!leads) page.end_details();
    if (curves.is_complete()) return;
  }
  if (keys.size() > most_keys)
    page.add("aside", fmt::format("Only {} of the {} varied keys have charts.", most_keys, keys.size()));
}

}  // namespace nasp
