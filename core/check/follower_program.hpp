#pragma once

#include <optional>

#include "core/check/combination.hpp"
#include "core/equilibrium/journal.hpp"
#include "core/model/problem.hpp"

// The integer program that a follower solves once its leader has chosen.

namespace nasp::check {

/// One of Player::integer_parts, without gauges. Its columns are the player's variables.
IntegerFollower follower_of(const Player& player, const Follower& part);

/// The values of a follower's columns at a point, with those of integers rounded if they are nearly whole.
std::vector<double> values_of(const IntegerFollower& follower, std::span<const double> point);

/// What the follower saves by going from some values to a reply, with the size of the terms that change.
Sum saving_of(const IntegerFollower& follower, std::span<const double> values, std::span<const double> reply);

/// The follower's program at given links, without the variables that those fix and the rows that always hold.
class FollowerProgram {
 public:
  /// Only the links are read from `values`. Nothing is returned if single rows show that there is no reply.
  static std::optional<FollowerProgram> at(const IntegerFollower& follower, std::span<const double> values);

  [[nodiscard]] const Searched& problem() const { return problem_; }
  /// The entries for the problem's columns, of a list that has one for each of the follower's own variables.
  [[nodiscard]] std::vector<double> narrowed(std::span<const double> entries) const;
  /// The values of all of the follower's columns at a solution of the problem.
  [[nodiscard]] std::vector<double> reply(std::span<const double> point) const;
  /// A direction of the problem, in the follower's own variables.
  [[nodiscard]] std::vector<Term> move(std::span<const double> ray) const;

 private:
  void add_column(int own, Interval range);
  bool add_row(int row, std::span<const int> column_of);
  void tighten(std::vector<Term>& terms, double& needed) const;

  const IntegerFollower* follower_ = nullptr;
  Searched problem_;
  std::vector<int> owns_;      ///< The variable of each column.
  std::vector<double> fixed_;  ///< The values of the others, and of the links.
};

/// Finishes a search of a problem for points below a cutoff, with the checker following it.
using Minimizer = std::function<Search(const Searched&, std::span<const double> cost, double cutoff)>;

struct ReplyError {
  double share = 0;  ///< The largest saving of an integer follower, as a share of the terms that it changes.
  bool is_proved = true;  ///< Whether the checker has confirmed that no reply saves more.
};

/// For a point that keeps the constraints of a working player.
ReplyError reply_error(const Player& player, std::span<const double> x, const Minimizer& minimize);

}  // namespace nasp::check
