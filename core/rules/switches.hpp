#pragma once

#include "core/rules/moves.hpp"
#include "core/rules/pairs.hpp"

namespace nasp {

/// What it implies for a node that no player may gain by turning some of its switches.
///
/// A set of turns is open to a player in every strategy of the node if the switches are settled, and the
/// turns fit in the room that its limits are sure to have. If it is also sure to gain, the node has no
/// equilibrium. Switches whose costs depend on one another form a group, whose states are tried together.
class Switches : public Rule {
 public:
  /// The arguments must outlive this.
  Switches(const Lpcc& problem, std::span<const Rival> rivals, const Pairs& pairs);

  /// Settles the switches that have one value in all equilibria of the node. An LP takes as long as many
  /// nodes without one, so this branches at once unless it is the LP's turn, which comes more often if it
  /// prunes.
  Verdict propagate(Visit& visit) override;
  /// Branches on a switch in place of any violated pair.
  Verdict enforce(Visit& visit) override;
  void learn(Visit& /*visit*/) override { credit_ += chosen_ >= 0 ? 5 * lp_price : 0; }

 private:
  static constexpr std::int64_t lp_price = 200;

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
  bool settle_switches(Encoding& encoding);
  bool measure_room();
  [[nodiscard]] double gain_of_turning(const Switch& turned, bool is_on) const;
  void add_moves(const Group& group);
  bool could_stay(const Switch& tried, bool is_on, bool is_new);
  int try_states(const Group& group, Encoding& encoding, bool& changed);

  const Lpcc& problem_;
  std::span<const Rival> rivals_;
  const Pairs& pairs_;
  std::vector<Switch> switches_;
  std::vector<Group> groups_;
  std::vector<Player> players_;
  Bounds bounds_;
  std::vector<double> room_;
  std::vector<int> open_;
  int chosen_ = -1;  ///< An unsettled switch of the group that is nearest to a contradiction.
  std::int64_t credit_ = 0;
};

}  // namespace nasp
