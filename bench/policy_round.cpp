// Times rounds of best responses on all hours of a policy game: [mpirun -np N] policy-round FILE ROUNDS
//
// In each round, every leader responds to values that no earlier round has had. It prints each round's
// seconds.

#include <fmt/format.h>

#include "core/contest/policy_contest.hpp"
#include "core/solver/policy.hpp"
#include "io/formats/instance.hpp"
#include "io/formats/instance_file.hpp"
#include "mpi/ranks/team.hpp"

namespace nasp {
namespace {

void time_rounds(const std::string& file, int rounds, Team& team) {
  Warnings warnings;
  const Game game = read_instance(parse_json(read_instance_text(file, {}, warnings)), {}, warnings).game;
  SpreadExecutor executor(team);
  const Stop stop;
  const Resources resources{executor, stop, [] {}};
  const Surveyors surveyors = surveyors_for(game, resources);
  const PolicyUnits units(surveyors.dispatch());
  for (int round = 0; round < rounds; ++round) {
    PolicyContest contest(surveyors, units, infinity);
    Strategies strategies;
    std::vector<Ask> asks;
    for (const Variable& variable : units.variables) {
      const double value =
          std::lerp(variable.bounds.lower, variable.bounds.upper, 0.05 + 0.02 * length(asks) + 0.001 * round);
      strategies.push_back({{1, {value}}});
      asks.push_back({length(asks), {value}});
    }
    const Stopwatch watch;
    contest.respond(strategies, asks);
    fmt::print("{:.6f}\n", watch.seconds());
  }
}

}  // namespace
}  // namespace nasp

int main(int argc, char** argv) {
  try {
    const std::vector<std::string> arguments(argv + 1, argv + argc);
    nasp::World world;
    if (world.rank() > 0) {
      nasp::serve(world, nasp::work);
    } else {
      nasp::Team team(world, nasp::work);
      nasp::time_rounds(arguments.at(0), std::stoi(arguments.at(1)), team);
    }
    return 0;
  } catch (const std::exception& error) {
    fmt::print(stderr, "{}\nusage: policy-round FILE ROUNDS\n", error.what());
    return 2;
  }
}
