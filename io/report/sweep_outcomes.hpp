#pragma once

#include "io/report/plots.hpp"
#include "io/report/sweep_keys.hpp"

namespace nasp {

/// One outcome in all the results of a sweep. It is NaN where there is no equilibrium.
struct Series {
  std::string subject;
  std::string label;
  std::size_t place = 0;  ///< Among all that fit its plot.
  std::vector<double> values;
};

struct PlottedSeries {
  Plot plot;
  std::vector<Series> series;
  bool is_cut = false;  ///< Whether more outcomes fit the plot than it keeps.
};

/// The results, parted by the values of the chosen keys.
struct Groups {
  std::vector<std::string> names;  ///< Such as "TradeAllowed = false". A single group has an empty name.
  std::vector<int> of;             ///< For each result.
  bool pooled = false;             ///< Whether there is one group only because more would be too many.
};

/// The outcomes of a sweep that its report shows, in columns with an entry for each result.
class SweepOutcomes {
 public:
  SweepOutcomes(const RunHeader& header, const ReportOptions& options);

  void add(const Record& record);
  /// Throws InputError for a chosen plot that fits nothing. Of the usual plots, it drops the series that are
  /// always 0 or mostly missing, lists those that never change, and drops the plots that have no other.
  void finish();

  /// Parts the results by the chosen keys other than `except`. There are no more groups than colours, or with
  /// `shaded` up to 25 values of one key.
  [[nodiscard]] Groups groups(const SweepKey* except, bool shaded = false) const;
  /// Whether the user chose the plots.
  [[nodiscard]] bool is_chosen() const { return chosen_; }
  /// How many of the table and the files are samples.
  [[nodiscard]] int samples() const;

  std::vector<SweepKey> keys;
  std::vector<std::int64_t> indices;  ///< The scenario of each result.
  std::vector<PlottedSeries> plots;
  std::vector<Series> constants;
  std::vector<std::string> zeros;  ///< The labels of the series that are always 0.
  std::vector<Setting> units;      ///< Empty unless all results have the same.

 private:
  void add_plots(const Record& record);

  bool chosen_;
  /// The first equilibria of a general game and of a market.
  std::array<std::optional<Record>, 2> examples_;
  std::int64_t equilibria_ = 0;
};

}  // namespace nasp
