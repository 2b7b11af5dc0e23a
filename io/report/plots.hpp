#pragma once

#include "io/record.hpp"

namespace nasp {

/// The outcomes that one chart shows, written as `emissions`, `Chile/emissions`, `Chile/Coal/production`,
/// `firm/bid` or `market/p`. A * stands for every country, producer, player, common follower, variable or
/// market.
struct Plot {
  explicit Plot(std::string_view path);

  [[nodiscard]] std::string path() const { return place.empty() ? figure : place + "/" + figure; }
  /// Such as "Emission cost".
  [[nodiscard]] std::string name() const;
  /// For a chart of several outcomes, such as "Emission cost by country".
  [[nodiscard]] std::string title() const;
  /// The name with its unit, if the labels of a market give one.
  [[nodiscard]] std::string axis(const std::vector<Setting>& units) const;

  /// Takes over what kind of game the record is of.
  void suit(const Record& record) {
    of_market = !record.countries.empty();
    of_policy = !record.result.policy.empty();
  }

  std::string place;  ///< Empty for a figure of the whole result.
  std::string figure;
  /// False for a general game, whose variable `tax` has nothing to do with the tax of an energy market.
  bool of_market = true;
  bool of_policy = false;
};

struct Outcome {
  std::string subject;  ///< What sets it apart in its chart, such as "Chile".
  std::string label;    ///< What sets it apart anywhere, such as "Emission cost of Chile".
  double value = 0;
};

/// The outcomes of a record with strategies that fit a plot.
std::vector<Outcome> outcomes_in(const Record& record, const Plot& plot);

/// What the report of a sweep shows of records like this one, unless the user chooses.
std::vector<Plot> default_plots(const Record& record);

/// Throws InputError for a plot that fits nothing, with what would fit this record.
[[noreturn]] void refuse_plot(const Plot& plot, const Record& record);

/// A sweep key with its unit, if the labels of a market give one.
std::string key_axis(const std::string& key, const std::vector<Setting>& units);

}  // namespace nasp
