#pragma once

#include <memory>

#include "core/base/random.hpp"
#include "core/lp/basis_factors.hpp"

namespace nasp {

/// Follows the solution of a monotone complementarity problem from one affine piece to the next, as a fixed
/// variable moves. Convex programs are such problems, and so are the games of most followers.
///
/// Each variable has a range and a push. The push is at least 0 at the lower end, at most 0 at the upper one,
/// and 0 in between. Nothing here is checked, so callers test what they take.
class Path {
 public:
  enum class End : std::uint8_t {
    reached,
    ray,  ///< There is no solution, as ray() shows.
    lost  ///< The pivots have gone round in circles, or lost their digits.
  };

  /// Equation k gives the push of variable k as a constant plus entries (k, j) times variable j. From
  /// `first_row` on, a variable and its push trade places, as the value of a row and its multiplier do.
  Path(std::span<const Product> entries, std::vector<double> constants, int first_row);

  /// Goes on from the last basis to a solution within these ranges.
  End solve(std::span<const Interval> ranges);
  /// Pivots until the solution can follow a fixed variable in a direction, and sets `room` to how far.
  End look_ahead(int variable, double& room, double sign = 1);
  /// Follows that variable upwards, to a value within that room.
  void move(int variable, double value);

  /// The variables and then their pushes, this far ahead.
  void read(double ahead, std::span<double> values) const;
  /// Corrects those, so that each equation holds to the last digits of its own terms.
  void refine(std::span<double> values);
  /// How those change with the moving variable.
  void read_rates(std::span<double> rates) const;
  /// How they change with any fixed variable, for as long as the basis stays.
  void read_rates_with(int variable, std::span<double> rates);
  /// The one of a variable and its push that is basic, and the range in which the basis stays.
  [[nodiscard]] std::pair<int, Interval> basic_entry(int k) const { return {basic_of(k), limits_[k]}; }
  /// A direction of the same that keeps the equations without their constants.
  [[nodiscard]] const std::vector<double>& ray() const { return ray_; }

 private:
  /// Unless a variable is loose, it rests at a value and its push is basic.
  enum class Place : std::uint8_t { loose, lower, upper, between };

  void restart();
  void loosen_all();
  void rest(int k, Place place, double value);
  void set_limits(int k);
  void compute_basics();
  void solve_column(int entry, double factor, std::span<double> multiples);
  void solve_work(std::span<double> multiples);
  int first_blocker(std::span<const double> rates, double& step, bool shuffles);
  End unblock(int k);
  bool pivot(int slot, int entering, double value);
  void switch_over(int k, double rate);

  /// An entry is a variable or, counted on from the last, a push. This is its number in the factors.
  [[nodiscard]] int number_of(int entry) const {
    return entry < first_row_ || (entry >= size_ && entry < size_ + first_row_) ? entry
           : entry < size_                                                      ? entry + size_
                                                                                : entry - size_;
  }
  [[nodiscard]] int basic_of(int k) const { return places_[k] == Place::loose ? k : size_ + k; }
  [[nodiscard]] int other_of(int k) const { return places_[k] == Place::loose ? size_ + k : k; }
  [[nodiscard]] double room_of(int k, double rate) const {
    return ((rate > 0 ? limits_[k].upper : limits_[k].lower) - basics_[k]) / rate;
  }

  int size_;
  int first_row_;
  std::unique_ptr<const Polyhedron> equations_;
  std::vector<double> constants_;
  std::vector<Interval> ranges_;
  BasisFactors factors_;
  std::vector<int> basis_;  ///< The number in each position of the factors.
  std::vector<int> slots_;  ///< For each number, the variable whose basic value it has; or -1.
  Random random_{1};
  bool is_new_ = true;
  int moving_ = -1;
  // For each variable and its push:
  std::vector<Place> places_;
  std::vector<double> rests_;  ///< The value of the one that is not basic.
  std::vector<double> basics_;
  std::vector<double> rates_;
  std::vector<Interval> limits_;  ///< Of the basic one.
  std::vector<double> multiples_;
  std::vector<double> work_;
  std::vector<double> ray_;
};

}  // namespace nasp
