#include "core/restricted/tracing.hpp"

#include <utility>

#include <Eigen/Core>

#include "core/base/random.hpp"
#include "core/base/stop.hpp"

namespace nasp {
namespace {

using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;

Eigen::Map<const Vector> view(std::span<const double> x) { return {x.data(), length(x)}; }

/// A vertex of the path, with a basis only as large as the players' mixing makes it.
///
/// One point in each player's support is its key, and takes the weight that the others leave. Each of those
/// others has a slot, with its weight as the unknown and the equation that it costs as much as its key. Slot
/// 0 has the unknown s. Its equation holds the driver at 0: the weight or slack that grows along the next
/// edge.
class Vertex {
 public:
  static constexpr int parameter = -1;  ///< Stands for s in the place of a point.

  Vertex(const Polymatrix& game, std::span<const double> cover)
      : game_(game),
        keys_(game.cheapest(cover)),
        slots_(game.size(), outside),
        weights_(game.size()),
        columns_(view(cover)),
        inverse_(Matrix::Constant(1, 1, -1)) {
    for (const int a : keys_) {
      weights_[a] = 1;
      slots_[a] = as_key;
    }
    const std::vector<double> costs = game.costs(weights_);
    for (int a = 0; a < game.size(); ++a) {
      if (a != key(a)) s_ = std::max(s_, -2 * above_key(costs, a) / above_key(cover, a));
    }
    reprice();
  }

  [[nodiscard]] bool arrived() const { return arrived_; }
  [[nodiscard]] const std::vector<double>& weights() const { return weights_; }

  /// Moves to the next vertex, unless the edge is a ray.
  bool advance() {
    const Vector direction = inverse().col(0);
    const Vector rises = columns_.leftCols(size()) * direction;
    const Vector gains = spread(direction);
    const auto [step, blocker] = ratio_test(direction, gains, rises);
    if (!std::isfinite(step)) return false;
    move(step * direction);
    costs_ += step * rises;
    driver_ = blocker;
    arrived_ = blocker == parameter;
    if (!arrived_) pivot();
    // Rounding errors grow with each pivot, and those from a large s would exceed a small one.
    peak_ = std::max(peak_, s_);
    if (arrived_ || ++age_ > 200 + 4 * size() || s_ < 1e-3 * peak_) refresh();
    return true;
  }

 private:
  static constexpr int outside = -1;
  static constexpr int as_key = 0;

  [[nodiscard]] int size() const { return length(points_); }
  [[nodiscard]] int key(int a) const { return keys_[game_.owners[a]]; }
  Eigen::Block<Matrix> inverse() { return inverse_.topLeftCorner(size(), size()); }

  template <class Costs>
  [[nodiscard]] double above_key(const Costs& costs, int a) const {
    return costs[a] - costs[key(a)];
  }

  /// How the unknowns change the slack of a: what it costs more than its key.
  [[nodiscard]] Vector slack_row(int a) const {
    return (columns_.row(a) - columns_.row(key(a))).head(size());
  }

  [[nodiscard]] Vector driver_row() const {
    if (driver_ == parameter) return Vector::Unit(size(), 0);
    return slots_[driver_] == outside ? slack_row(driver_) : Vector::Unit(size(), slots_[driver_]);
  }

  /// The one of a point's weight and slack that need not be 0.
  [[nodiscard]] double value(int a) const {
    if (a == parameter) return s_;
    return slots_[a] == outside ? above_key(costs_, a) : weights_[a];
  }

  /// What a change of the unknowns does to all weights.
  [[nodiscard]] Vector spread(const Vector& change) const {
    Vector gains = Vector::Zero(game_.size());
    for (int slot = 1; slot < size(); ++slot) {
      gains[points_[slot]] = change[slot];
      gains[key(points_[slot])] -= change[slot];
    }
    return gains;
  }

  void move(const Vector& change) {
    s_ += change[0];
    for (int slot = 1; slot < size(); ++slot) {
      weights_[points_[slot]] += change[slot];
      weights_[key(points_[slot])] -= change[slot];
    }
  }

  /// The length of the edge, and whose value reaches 0 at its end. Ties go to s, which ends the path.
  [[nodiscard]] std::pair<double, int> ratio_test(const Vector& direction, const Vector& gains,
                                                  const Vector& rises) const {
    const double smallest_pivot = tol::solved * direction.lpNorm<Eigen::Infinity>();
    std::pair first(infinity, parameter);
    double tied = infinity;
    for (int a = 0; a < game_.size(); ++a) {
      const double fall = slots_[a] == outside ? -above_key(rises, a) : -gains[a];
      const double left = value(a);
      if (fall <= smallest_pivot || left > tied * fall) continue;
      first = std::min(first, {left / fall, a});
      tied = std::min(tied, (left + tol::cancellation) / fall);
    }
    if (direction[0] < 0 && s_ <= -direction[0] * tied) return {s_ / -direction[0], parameter};
    return first;
  }

  /// Holds the driver's value at 0, and lets its complement drive.
  void pivot() {
    if (slots_[driver_] == as_key) replace_key(driver_);
    const int slot = slots_[driver_];
    if (slot == outside) {
      exchange(0, inverse().transpose() * slack_row(driver_));
      add(driver_);
    } else {
      exchange(0, inverse().row(slot));
      remove(slot);
    }
  }

  /// Replaces the equation of a slot by one whose product with the inverse is `row`.
  void exchange(int slot, const Vector& row) {
    const Vector column = inverse().col(slot) / row[slot];
    inverse().noalias() -= column * row.transpose();
    inverse().col(slot) = column;
  }

  /// Gives a slot to a point whose equation is in slot 0. Its weight drives.
  void add(int a) {
    const int slot = size();
    if (slot == inverse_.cols()) {
      const int room = slot + 16;
      inverse_.conservativeResize(room, room);
      columns_.conservativeResize(Eigen::NoChange, room);
    }
    columns_.col(slot) = view(game_.effect(a)) - view(game_.effect(key(a)));
    Vector column(slot);
    for (int j = 0; j < slot; ++j) column[j] = above_key(columns_.col(slot), j == 0 ? a : points_[j]);
    const Vector direction = -(inverse() * column);
    inverse_.col(slot).head(slot) = inverse().col(0);
    inverse().col(0) = direction;
    points_.push_back(a);
    slots_[a] = slot;
    inverse().row(slot) = Vector::Unit(size(), 0);
  }

  /// Frees a slot whose weight the equation in slot 0 holds at 0. The slack of its point drives.
  void remove(int slot) {
    const int a = points_[slot];
    const int last = size() - 1;
    inverse().col(0) = inverse().col(slot);
    inverse().col(slot) = inverse().col(last);
    inverse().row(slot) = inverse().row(last);
    columns_.col(slot) = columns_.col(last);
    points_[slot] = points_[last];
    slots_[points_[slot]] = slot;
    points_.pop_back();
    slots_[a] = outside;
    weights_[key(a)] += std::exchange(weights_[a], 0);
  }

  /// Swaps a key for another point of its player's support.
  void replace_key(int a) {
    int new_key = 1;
    while (key(points_[new_key]) != a) ++new_key;
    for (int slot = new_key + 1; slot < size(); ++slot) {
      if (key(points_[slot]) != a) continue;
      columns_.col(slot) -= columns_.col(new_key);
      inverse().row(new_key) += inverse().row(slot);
      inverse().col(new_key) += inverse().col(slot);
    }
    columns_.col(new_key) *= -1;
    inverse().row(new_key) *= -1;
    inverse().col(new_key) *= -1;
    keys_[game_.owners[a]] = std::exchange(points_[new_key], a);
    slots_[key(a)] = as_key;
    slots_[a] = new_key;
  }

  void reprice() { costs_ = view(game_.costs(weights_)) + s_ * columns_.col(0); }

  /// Recomputes the inverse by Gauss-Jordan elimination, and refines the values with it.
  void refresh() {
    inverse().setIdentity();
    for (int slot = 0; slot < size(); ++slot) {
      Stop::poll();
      Vector row = inverse().transpose() * (slot == 0 ? driver_row() : slack_row(points_[slot]));
      int offset = 0;
      row.tail(size() - slot).cwiseAbs().maxCoeff(&offset);
      inverse().col(slot).swap(inverse().col(slot + offset));
      std::swap(row[slot], row[slot + offset]);
      exchange(slot, row);
    }
    reprice();
    for (int round = 0; round < 2; ++round) {
      Vector errors(size());
      for (int j = 0; j < size(); ++j) errors[j] = j == 0 ? value(driver_) : above_key(costs_, points_[j]);
      move(-(inverse() * errors));
      for (const int a : keys_) weights_[a] = 1;
      for (int slot = 1; slot < size(); ++slot) weights_[key(points_[slot])] -= weights_[points_[slot]];
      reprice();
    }
    age_ = 0;
    peak_ = s_;
  }

  const Polymatrix& game_;
  std::vector<int> keys_;               ///< Of each player.
  std::vector<int> slots_;              ///< Of each point, or `outside` the support, or `as_key`.
  std::vector<int> points_{parameter};  ///< Of each slot.
  int driver_ = parameter;
  double s_ = 1;
  std::vector<double> weights_;
  Vector costs_;    ///< With s * cover.
  Matrix columns_;  ///< What a unit of each unknown adds to the costs.
  Matrix inverse_;  ///< Of the equations. Both matrices have room to spare.
  bool arrived_ = false;
  int age_ = 0;      ///< Pivots since the last refresh.
  double peak_ = 0;  ///< The largest s since then.
};

/// The mean costs while all players, again and again, move a little towards their best responses. That seldom
/// converges, but it stays near equilibria, and settles most players' choices.
std::vector<double> damped_play(const Polymatrix& game, std::vector<double> costs) {
  constexpr int steps = 400;
  constexpr double pace = 0.05;
  std::vector<int> responses(game.players, -1);
  std::vector<double> target = game.alone;
  std::vector<double> mean(costs.size());
  for (int step = 0; step < steps; ++step) {
    Stop::poll();
    for (const int a : game.cheapest(costs)) {
      const int before = std::exchange(responses[game.owners[a]], a);
      if (a == before) continue;
      add_scaled(target, 1, game.effect(a));
      if (before >= 0) add_scaled(target, -1, game.effect(before));
    }
    for (int a = 0; a < game.size(); ++a) costs[a] += pace * (target[a] - costs[a]);
    add_scaled(mean, 1.0 / steps, costs);
  }
  return mean;
}

}  // namespace

std::optional<PathEnd> trace(const Polymatrix& game, std::span<const double> cover,
                             std::int64_t most_pivots) {
  Vertex vertex(game, cover);
  for (std::int64_t pivots = 0; pivots < most_pivots && !vertex.arrived(); ++pivots) {
    Stop::poll();
    if (!vertex.advance()) return std::nullopt;
  }
  return PathEnd{vertex.arrived(), vertex.weights()};
}

std::optional<std::vector<double>> trace_with_restarts(const Polymatrix& game, std::vector<double> prior,
                                                       std::uint64_t seed) {
  if (std::ranges::count(game.cheapest(prior), -1) > 0) return std::nullopt;
  Random random(seed);
  for (std::int64_t path = 0; path < 4 + game.size(); ++path) {
    // Noise makes the cover generic, and the allowance grows for games that have no short path.
    for (double& cost : prior) cost += 1e-3 * random.unit();
    const auto end = trace(game, prior, (500 + 4 * game.size()) * (16 + path) / 16);
    if (end && !end->arrived) {
      prior = damped_play(game, game.costs(end->weights));
      continue;
    }
    if (auto weights = end ? game.checked(end->weights) : std::nullopt) return weights;
    // Rounding has spoilt this path, and might spoil those near it.
    for (double& cost : prior) cost = random.unit();
  }
  return std::nullopt;
}

}  // namespace nasp
