#pragma once

#include "core/energy/outcomes.hpp"
#include "core/equilibrium/options.hpp"
#include "core/equilibrium/piece.hpp"
#include "core/model/system.hpp"
#include "partition/scenario.hpp"

namespace nasp {

/// Solver options as the user gave them: the criterion is still text, as it is read against each game.
struct RunOptions {
  SolveOptions solver;
  std::string criterion;
  bool hulls = true;  ///< Whether records keep the KKT systems and the pieces of the hulls.
  bool ranges = false;
};

/// The least and the greatest value of a tax or a price over all equilibria. Either may be infinite.
struct EquilibriumRange {
  std::string name;
  Interval values;
};

/// Everything that is reported about one scenario of one input.
struct Record {
  std::int64_t index = 0;  ///< Its place in the run.
  std::int64_t input = 0;  ///< Its file's place among the run's inputs.
  std::string instance;    ///< That file's path, as given.
  Scenario scenario;
  double time_limit = infinity;
  Result result;
  std::vector<CountryOutcome> countries;
  std::vector<Setting> units;  ///< The labels of a market: "Quantity" and "Money", as far as it has them.
  std::vector<std::string> warnings;
  std::vector<KktSystem> systems;
  std::vector<Piece> pieces;
  std::vector<EquilibriumRange> ranges;
};

}  // namespace nasp
