#include "core/base/error.hpp"
#include "core/check/alone.hpp"
#include "core/check/course.hpp"
#include "core/equilibrium/policy.hpp"
#include "core/solver/policy.hpp"

namespace nasp {
namespace {

Surveyed audited(const Game& game, std::span<const Strategy> strategies, Survey survey,
                 const Environment& environment) {
  if (auto fault = misplay(game, strategies)) throw InputError(*fault);
  const Stop stop(infinity, environment.interrupted, environment.out_of_memory);
  const Stop::Scope scope(stop);
  Executor serial;
  const Resources resources{environment.executor != nullptr ? *environment.executor : serial, stop, [] {}};
  survey.is_audited = true;
  survey.combinations = combinations(strategies);
  const Surveyors surveyors = survey.kind == Survey::Kind::hours ? Surveyors(game.dispatch, resources)
                                                                 : surveyors_for(game, resources);
  Surveyed found = std::move(surveyors.answer({&survey, 1}).front());
  require_passed(found.errors);
  return found;
}

const Dispatch& dispatch_of(const Game& game) {
  if (!game.dispatch) throw InputError("this is no policy game");
  return *game.dispatch;
}

}  // namespace

PolicyOutcome outcome_of(const Game& game, std::span<const Strategy> strategies,
                         const Environment& environment) {
  const Dispatch& dispatch = dispatch_of(game);
  return outcome_in(dispatch, audited(game, strategies, {}, environment).sums);
}

Hourly hourly_of(const Game& game, std::span<const Strategy> strategies, const Environment& environment) {
  const int quantities = length(dispatch_of(game).quantities);
  const int width = quantities + length(game.dispatch->buses);
  const std::vector<double> all = audited(game, strategies, {.kind = Survey::Kind::hours}, environment).sums;
  Hourly hourly;
  for (auto hour = all.begin(); hour != all.end(); hour += width) {
    hourly.quantities.insert(hourly.quantities.end(), hour, hour + quantities);
    hourly.prices.insert(hourly.prices.end(), hour + quantities, hour + width);
  }
  return hourly;
}

std::vector<PayoffPiece> payoff_curve(const Game& game, int leader, std::span<const Strategy> strategies,
                                      const Environment& environment) {
  const std::vector<Instrument>& instruments = dispatch_of(game).instruments;
  if (leader < 0 || leader >= length(instruments)) throw InputError("the game has no such leader");
  const Interval range = instruments[leader].range;
  Strategies rivals(strategies.begin(), strategies.end());
  if (leader < length(rivals)) rivals[leader] = {{1, {range.lower}}};
  const Surveyed found =
      audited(game, rivals, {.kind = Survey::Kind::course, .leader = leader, .knots = even_knots(range, 1)},
              environment);
  CourseSum sum;
  for (const Course& part : found.courses) sum.add(part, 1, range);
  const Course course = sum.total();
  std::vector<PayoffPiece> pieces;
  pieces.reserve(course.size());
  for (const auto& [at, value, slope, bend] : course) {
    if (!pieces.empty()) pieces.back().to = at;
    pieces.push_back({at, range.upper, value, slope, bend});
  }
  return pieces;
}

}  // namespace nasp
