#include "core/contest/finite_game.hpp"

#include <numeric>
#include <optional>

#include "core/base/stop.hpp"
#include "core/lp/dense.hpp"

namespace nasp {
namespace {

/// A point of the path has the logarithm of each probability, and last that of the barrier's weight. There,
/// each player's strategies agree in cost - weight * prior / probability.
class BarrierPath {
 public:
  BarrierPath(const std::vector<std::vector<double>>& costs, const Probabilities& prior) : costs_(costs) {
    for (const std::vector<double>& own : prior) {
      starts_.push_back(length(prior_));
      prior_.insert(prior_.end(), own.begin(), own.end());
    }
    starts_.push_back(size_ = length(prior_));
  }

  /// Follows the path by predictions along its tangent, which Newton's method corrects.
  Probabilities follow(double precision) {
    std::vector<double> point(size_ + 1);
    std::ranges::transform(prior_, point.begin(), [](double p) { return std::log(p); });
    double largest = precision;
    for (const std::vector<double>& all : costs_) largest = std::max(largest, max_norm(all));
    point.back() = std::log(1e2 * largest / std::ranges::min(prior_));
    std::vector<double> tangent(size_ + 1);
    tangent.back() = -1;
    double step = 1;
    constexpr int most_steps = 400;
    for (int steps = 0; steps < most_steps && step > tol::few_digits && point.back() > std::log(precision);
         ++steps) {
      std::vector<double> next = point;
      add_scaled(next, step, tangent);
      std::vector<double> turned = tangent;
      const int corrections = correct(next, turned);
      if (corrections < 0) {
        step /= 2;
        continue;
      }
      step = std::min(step * (corrections <= 2 ? 2 : corrections == 3 ? 1.2 : 0.8), 8.0);
      point = std::move(next);
      tangent = std::move(turned);
    }
    return extrapolated(point, tangent);
  }

 private:
  /// Each strategy's expected cost, and its derivative in the logarithm of each probability.
  void expect(std::span<const double> point) {
    const int players = length(starts_) - 1;
    chances_.resize(size_);
    for (int k = 0; k < size_; ++k) chances_[k] = std::exp(point[k]);
    expected_.assign(size_, 0);
    matrix_.assign(static_cast<std::size_t>(size_ + 1) * (size_ + 1), 0);
    std::vector<int> played(starts_.begin(), starts_.end() - 1);
    for (const std::vector<double>& costs : costs_) {
      double chance = 1;
      for (const int k : played) chance *= chances_[k];
      for (int i = 0; i < players; ++i) {
        const double term = chance * costs[i];
        expected_[played[i]] += term;
        for (const int other : played) row(played[i])[other] += term;
      }
      for (int i = players - 1; i >= 0 && ++played[i] == starts_[i + 1]; --i) played[i] = starts_[i];
    }
    for (int k = 0; k < size_; ++k) {
      expected_[k] /= chances_[k];
      for (double& entry : row(k)) entry /= chances_[k];
      row(k)[k] = 0;
    }
    Stop::note_work(costs_.size() * players);
  }

  /// Sets the derivatives of the path's equations, and returns by how much the point misses them.
  std::vector<double> linearize(std::span<const double> point) {
    expect(point);
    std::vector<double> miss(size_ + 1);
    for (int k = 0; k < size_; ++k) {
      const double barrier = prior_[k] * std::exp(point.back() - point[k]);
      miss[k] = expected_[k] - barrier;
      row(k)[k] = barrier;
      row(k).back() = -barrier;
    }
    for (std::size_t i = 0; i + 1 < starts_.size(); ++i) {
      const int main = likeliest(i);
      for (int k = starts_[i]; k < starts_[i + 1]; ++k) {
        if (k == main) continue;
        add_scaled(row(k), -1, row(main));
        const double norm = max_norm(row(k));
        miss[k] = (miss[k] - miss[main]) / norm;
        for (double& entry : row(k)) entry /= norm;
      }
      std::ranges::fill(row(main), 0);
      miss[main] = -1;
      for (int k = starts_[i]; k < starts_[i + 1]; ++k) miss[main] += row(main)[k] = chances_[k];
    }
    return miss;
  }

  /// Moves a point onto the path at right angles to the tangent, which is then renewed. Returns the number of
  /// corrections, or -1 if they do not converge at once.
  int correct(std::vector<double>& point, std::vector<double>& tangent) {
    constexpr int most_corrections = 5;
    double allowed = 1;
    for (int corrections = 1; corrections <= most_corrections; ++corrections) {
      const std::vector<double> miss = linearize(point);
      std::ranges::copy(tangent, row(size_).begin());
      bool is_positive = false;
      const std::vector<double> move = solve_square(matrix_, miss, is_positive);
      const double distance = std::sqrt(dot(move, move).value);
      if (!(distance < allowed)) return -1;
      add_scaled(point, -1, move);
      allowed = distance / 2;
      if (distance > tol::least_size) continue;
      std::vector<double> onward(size_ + 1);
      onward.back() = 1;
      onward = solve_square(matrix_, onward, is_positive);
      // A sharp turn may be a jump to another stretch of the path, and a change of orientation is one.
      const double secant = std::sqrt(dot(onward, onward).value);
      if (!(secant < 1.2) || orientation_.value_or(is_positive) != is_positive) return -1;
      orientation_ = is_positive;
      for (int k = 0; k <= size_; ++k) tangent[k] = onward[k] / secant;
      return corrections;
    }
    return -1;
  }

  /// Goes on along the tangent to where the barrier ends. Strategies that fade with it are dropped.
  Probabilities extrapolated(std::span<const double> point, std::span<const double> tangent) {
    Probabilities found;
    for (std::size_t i = 0; i + 1 < starts_.size(); ++i) {
      std::vector<double>& own = found.emplace_back();
      for (int k = starts_[i]; k < starts_[i + 1]; ++k) {
        const double fading = std::clamp(tangent[k] / tangent.back(), -1.0, 1.0);
        const double probability = std::exp(point[k]) * (1 - fading);
        own.push_back(fading < 0.75 && probability > tol::real_probability ? probability : 0);
      }
      if (max_norm(own) == 0) own[likeliest(i) - starts_[i]] = 1;
      const double total = std::accumulate(own.begin(), own.end(), 0.0);
      for (double& probability : own) probability /= total;
    }
    return found;
  }

  [[nodiscard]] int likeliest(std::size_t player) const {
    const auto first = chances_.begin();
    return static_cast<int>(std::max_element(first + starts_[player], first + starts_[player + 1]) - first);
  }
  std::span<double> row(int k) {
    return std::span(matrix_).subspan(static_cast<std::size_t>(k) * (size_ + 1), size_ + 1);
  }

  const std::vector<std::vector<double>>& costs_;
  std::vector<int> starts_;  ///< Of each player's strategies among all.
  int size_ = 0;
  std::optional<bool> orientation_;
  std::vector<double> prior_;
  std::vector<double> chances_;
  std::vector<double> expected_;
  std::vector<double> matrix_;
};

}  // namespace

Probabilities finite_equilibrium(const std::vector<std::vector<double>>& costs, const Probabilities& prior,
                                 double precision) {
  return BarrierPath(costs, prior).follow(precision);
}

}  // namespace nasp
