#pragma once

#include <optional>
#include <unordered_map>

#include "core/cells/polytope.hpp"
#include "core/equilibrium/result.hpp"
#include "core/lp/path.hpp"
#include "core/model/curve.hpp"
#include "core/model/problem.hpp"

namespace nasp {

/// The common followers' response as a function of the leaders' choice, one affine piece at a time. A piece
/// is found by following the response, and is kept, as later questions mostly meet the same ones.
///
/// Of several responses to one choice it sees only some, and nothing here is checked. So its strategies are
/// real, but a better one may exist.
class Atlas {
 public:
  /// Whether it can serve a problem of problem_of().
  static bool suits(const Problem& problem);
  /// Whether a leader's variables can move one at a time, as they cannot under followers of its own.
  static bool moves_freely(const Commons& commons, int leader);

  /// The problem must outlive this.
  explicit Atlas(const Problem& problem);

  /// The values of all variables at a choice. Of tied responses that keep all constraints, it takes the one
  /// with the least sum of costs. It is empty if none is found.
  std::vector<double> outcome(std::span<const double> choice);
  /// The same, but only each leader's cost.
  std::vector<double> costs(std::span<const double> choice);

  struct Move {
    double value = 0;
    double cost = infinity;      ///< It is infinite if no value is feasible.
    std::vector<double> values;  ///< Of all variables, if there is one combination.
  };
  /// The best value of one variable within a range, against the combinations. These agree on where it
  /// starts, and the cost gains `pull` times the square of the move. Nothing is returned if the response is
  /// lost on the way.
  std::optional<Move> best_move(int leader, int variable, Interval range,
                                std::span<const SupportPoint> combinations, double pull = 0);

 private:
  /// Its lists hold forms of the choice.
  struct Patch {
    std::vector<double> slacks;       ///< Those that can reach 0: all constants, and then each rate in turn.
    std::vector<int> beyond;          ///< For each of them, the patch that was last found behind it; or -1.
    std::vector<double> variables;    ///< All of the game's.
    std::vector<double> constraints;  ///< The first rows of the problem.
    std::vector<double> costs;        ///< For each leader a symmetric matrix, as long as it is wide.
  };

  [[nodiscard]] std::span<const double> part(const std::vector<double>& forms, int k) const {
    return std::span(forms).subspan(static_cast<std::size_t>(k) * width_, width_);
  }
  [[nodiscard]] std::span<const double> slacks_in(const Patch& patch) const;
  int obstacle(const Patch& patch, Term heading, double& room) const;
  int find(int start, Term heading, double& room);
  int follow(Term heading);
  int draw();
  [[nodiscard]] Interval kept_steps(const Patch& patch, int leader, Term heading) const;
  [[nodiscard]] double cost_in(const Patch& patch, int leader) const;
  [[nodiscard]] std::vector<double> values_in(const Patch& patch) const;
  int start_at(std::span<const double> choice);
  void make_room();
  int best_patch(std::span<const double> choice);
  bool trace(int leader, Term heading, double end, const SupportPoint& combination, Curve& curve);

  const Problem& problem_;
  int width_;  ///< One more than the leaders' variables.
  std::vector<int>
      columns_;  ///< Of the path: the leaders' variables, and then the common followers' columns.
  std::vector<Interval> ranges_;
  Path path_;
  bool is_lost_ = false;
  Form point_;  ///< The number 1, and the choice that is being looked at.
  std::vector<Patch> patches_;
  std::unordered_map<std::uint64_t, int> by_basis_;
  std::unordered_map<std::uint64_t, int> by_place_;  ///< The last one that was found near a choice.
};

}  // namespace nasp
