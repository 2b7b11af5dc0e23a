#pragma once

#include "core/rules/moves.hpp"
#include "core/model/problem.hpp"

namespace nasp {

/// What it implies for a node that no player may gain by turning some of its switches.
///
/// A set of turns is open to a player in every strategy of the node if the switches are settled, and the
/// turns fit in the room that its limits are sure to have. If it is also sure to gain, the node has no
/// equilibrium. Switches whose costs depend on one another form a group, whose states are tried together.
class Switches {
 public:
  /// The arguments must outlive this.
  Switches(const Lpcc& problem, std::span<const Rival> rivals);

  /// Settles the switches that have one value in all equilibria of the node. False if it has none.
  bool propagate(Encoding& encoding);
  /// After that: an unsettled switch of the group that is nearest to a contradiction; or -1.
  [[nodiscard]] int branching_pair() const { return chosen_; }

 private:
  struct Switch {
    int pair = 0;
    int column = 0;
    int player = 0;
    double width = 0;          ///< Between its two values.
    Sum cost;                  ///< Of turning it on, without the interactions; with the size of all terms.
    std::vector<Term> slopes;  ///< What a unit of each joint column adds to that.
    std::vector<double> use;   ///< Of each of its player's limits, by turning it on.
  };
  struct Group {
    std::vector<int> members;
    double conflicts = 1;
  };
  struct Player {
    Moves moves;
    std::vector<double> least_room;
    std::vector<double> most_room;
    double margin = 0;  ///< A gain of no more is a tie.
  };

  void form_groups();
  bool measure_room();
  [[nodiscard]] double gain_of_turning(const Switch& turned, bool is_on) const;
  void add_moves(const Group& group);
  bool could_stay(const Switch& tried, bool is_on, bool is_new);
  int try_states(const Group& group, Encoding& encoding, bool& changed);

  const Lpcc& problem_;
  std::span<const Rival> rivals_;
  std::vector<Switch> switches_;
  std::vector<Group> groups_;
  std::vector<Player> players_;
  Bounds bounds_;
  std::vector<double> room_;
  std::vector<int> open_;
  int chosen_ = -1;
};

}  // namespace nasp
