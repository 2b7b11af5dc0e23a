#include "core/contest/typical_hours.hpp"

#include <numeric>

#include "core/base/stop.hpp"

namespace nasp {
namespace {

/// What tells the hours apart, in megawatts: each bus's need, the power on offer there, and how much that
/// moves with the offers' costs.
class Features {
 public:
  explicit Features(const Dispatch& dispatch) : weights_(dispatch.weights), width_(length(dispatch.needs)) {
    values_.resize(weights_.size() * width_ * kinds);
    for (int hour = 0; hour < dispatch.hours(); ++hour) {
      for (int b = 0; b < width_; ++b) of(hour)[b] = dispatch.needs[b][hour];
    }
    for (const Quantity& one : dispatch.quantities) {
      if (!one.varies() || one.contributions.empty() || one.role == Role::shedding) continue;
      const int first = one.contributions.front().balance;
      for (int hour = 0; hour < dispatch.hours(); ++hour) {
        const double size = one.upper[hour] - one.lower[hour];
        if (!std::isfinite(size)) continue;
        of(hour)[first] -= one.upper[hour];
        of(hour)[width_ + first] += size * (one.cost[hour] / dispatch.reference_price + one.tonnes[hour]);
      }
      Stop::note_work(weights_.size());
    }
  }

  /// Sorts the hours along the direction in which they differ most. Returns their weighted variance in it.
  double sort(std::span<int> hours) {
    constexpr int iterations = 4;
    std::vector<double> mean(static_cast<std::size_t>(width_) * kinds);
    double weight = 0;
    for (const int hour : hours) weight += weights_[hour];
    for (const int hour : hours) add_scaled(mean, weights_[hour] / weight, of(hour));
    std::vector<double> direction(mean.size());
    for (std::size_t k = 0; k < direction.size(); ++k) direction[k] = 1 + 1 / (1.0 + static_cast<double>(k));
    places_.resize(weights_.size());
    double spread = 0;
    for (int round = 0; round < iterations; ++round) {
      const double norm = std::sqrt(dot(direction, direction).value);
      if (norm == 0) return 0;
      const double centre = dot(direction, mean).value;
      std::vector<double> next(mean.size());
      spread = 0;
      for (const int hour : hours) {
        const double place = places_[hour] = (dot(direction, of(hour)).value - centre) / norm;
        add_scaled(next, weights_[hour] * place, of(hour));
        spread += weights_[hour] * place * place;
      }
      direction = std::move(next);
      Stop::note_work(hours.size() * mean.size());
    }
    std::ranges::sort(hours, {}, [&](int hour) { return std::pair(places_[hour], hour); });
    return spread;
  }

  /// How many of these hours lay below the mean when they were sorted. It is neither none nor all.
  [[nodiscard]] int lower_part(std::span<const int> hours) const {
    const auto count = std::ranges::count_if(hours, [&](int hour) { return places_[hour] < 0; });
    return std::clamp(static_cast<int>(count), 1, length(hours) - 1);
  }

 private:
  static constexpr int kinds = 2;

  std::span<double> of(int hour) {
    const std::size_t size = static_cast<std::size_t>(width_) * kinds;
    return std::span(values_).subspan(hour * size, size);
  }

  const std::vector<double>& weights_;
  int width_;
  std::vector<double> values_;
  std::vector<double> places_;
};

struct Cluster {
  std::span<int> hours;
  double spread = 0;
};

}  // namespace

Dispatch typical_hours(const Dispatch& dispatch, int count) {
  Features features(dispatch);
  std::vector<int> order(dispatch.hours());
  std::iota(order.begin(), order.end(), 0);
  std::vector<Cluster> clusters{{order, features.sort(order)}};
  while (length(clusters) < count) {
    const auto widest = std::ranges::max_element(clusters, {}, &Cluster::spread);
    if (widest->spread == 0) break;
    const std::span<int> hours = widest->hours;
    const int first = features.lower_part(hours);
    const auto cluster_of = [&](std::span<int> some) {
      return Cluster{some, some.size() > 1 ? features.sort(some) : 0};
    };
    *widest = cluster_of(hours.subspan(first));
    clusters.insert(widest, cluster_of(hours.first(first)));
  }

  Dispatch typical = dispatch;
  typical.snapshots.clear();
  typical.weights.clear();
  for (const Cluster& cluster : clusters) {
    double& weight = typical.weights.emplace_back();
    for (const int hour : cluster.hours) weight += dispatch.weights[hour];
  }
  const auto average = [&](TimeSeries& series) {
    if (!series.varies()) return;
    std::vector<double> means(clusters.size());
    for (std::size_t k = 0; k < clusters.size(); ++k) {
      for (const int hour : clusters[k].hours)
        means[k] += dispatch.weights[hour] / typical.weights[k] * series[hour];
    }
    series = TimeSeries(std::move(means));
  };
  std::ranges::for_each(typical.needs, average);
  for (Quantity& one : typical.quantities) {
    for (TimeSeries* series : {&one.cost, &one.slope, &one.lower, &one.upper, &one.tonnes}) average(*series);
    for (Contribution& to : one.contributions) average(to.coefficient);
  }
  return typical;
}

}  // namespace nasp
