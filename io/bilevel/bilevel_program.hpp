#pragma once

#include <string>
#include <vector>

#include "core/model/game.hpp"

namespace nasp {

/// A linear program with one leader and one follower. An MPS file gives all of it but the follower's part,
/// which comes from the AUX file.
struct BilevelProgram {
  struct Column {
    std::string name;
    Interval bounds = nonnegative;
    bool integer = false;
    double cost = 0;
    bool of_follower = false;
    double follower_cost = 0;
    int line = 0;  ///< Where the MPS file first has it; 0 if the AUX file adds it.
  };

  struct Row {
    std::string name;
    std::vector<Term> terms;
    Interval bounds;
    bool of_follower = false;
  };

  std::string name;
  std::vector<Column> columns;
  std::vector<Row> rows;  ///< Without the N rows.
  double constant = 0;    ///< Of the leader's objective.
  bool maximizes = false;
  bool follower_maximizes = false;
};

/// The program as the text of a game file, with the player "leader" and its follower "follower". Integer
/// columns become continuous with `relax_integers`.
std::string bilevel_game_text(const BilevelProgram& program, bool relax_integers);

}  // namespace nasp
