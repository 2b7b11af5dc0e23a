#include "core/check/alone.hpp"
#include "core/check/audit.hpp"
#include "core/check/course.hpp"
#include "core/solver/policy.hpp"

namespace nasp {
namespace {

constexpr double undefined = std::numeric_limits<double>::quiet_NaN();

Prospect prospect_of(const Landscape& landscape, const PlayerResult& player, double turnover) {
  constexpr int stretches = 256;
  Prospect prospect{even_knots({landscape.knots.front(), landscape.knots.back()}, stretches),
                    {},
                    landscape.flat(tol::flat * turnover),
                    undefined};
  for (const SupportPoint& point : player.support) prospect.values.push_back(point.values[0]);
  sort_knots(prospect.values);
  prospect.payoffs.reserve(prospect.values.size());
  for (const double value : prospect.values)
    prospect.payoffs.push_back(landscape.height_at(value) - landscape.payoff + player.objective);
  return prospect;
}

double leakage_of(int leader, const PolicyOutcome& played, const PolicyOutcome& without) {
  const double cut = without.players[leader].tonnes - played.players[leader].tonnes;
  return cut > tol::few_digits * std::abs(without.tonnes) ? 1 - (without.tonnes - played.tonnes) / cut
                                                          : undefined;
}

}  // namespace

PolicyOutcome outcome_in(const Dispatch& dispatch, std::span<const double> accounts) {
  namespace entry = check::entry;
  const double least_energy = tol::row * dispatch.turnover() / dispatch.reference_price;
  PolicyOutcome outcome;
  outcome.trickle = accounts.last(check::entries_of(dispatch))[entry::energy];
  for (const std::size_t size = check::entries_of(dispatch); !accounts.empty();
       accounts = accounts.subspan(size)) {
    const std::span<const double> own = accounts.first(size);
    outcome.players.push_back(
        {own[entry::payoff],
         own[entry::tonnes],
         own[entry::energy] > least_energy ? own[entry::paid] / own[entry::energy] : undefined,
         {own.begin() + entry::first_carrier, own.end()}});
  }
  outcome.tonnes = outcome.players.back().tonnes;
  outcome.energy = std::move(outcome.players.back().energy);
  outcome.players.pop_back();
  return outcome;
}

void describe_policy(const Game& game, const Strategies& strategies, std::span<const double> regrets,
                     Result& result) {
  result.players.resize(strategies.size());
  result.pure = points_of(strategies) == strategies.size();
  for (std::size_t i = 0; i < strategies.size(); ++i) {
    PlayerResult& player = result.players[i];
    player.variables = {game.players[i].variables[0].name};
    player.support = strategies[i];
    std::ranges::sort(player.support, {}, &SupportPoint::values);
    player.mean = {0};
    for (const auto& [probability, values] : player.support) add_scaled(player.mean, probability, values);
    player.regret = regrets[i];
  }
}

void add_figures(const Surveyors& surveyors, std::span<const Landscape> landscapes, Result& result) {
  const Dispatch& dispatch = surveyors.dispatch();
  PolicyResult& figures = result.policy;
  figures.turnover = dispatch.turnover();
  figures.carriers = dispatch.carriers;
  const Strategy nothing{{1, {0}}};
  Strategies played;
  Strategies together;
  for (const Instrument& one : dispatch.instruments) figures.cooperative_price += one.damage;
  for (const Instrument& one : dispatch.instruments) {
    played.push_back(result.players[played.size()].support);
    together.push_back(one.is_markup ? nothing : Strategy{{1, {figures.cooperative_price}}});
  }
  // Some of these are often the same.
  std::vector<Strategies> wanted{played, Strategies(played.size(), nothing)};
  for (std::size_t i = 0; i < played.size(); ++i) wanted.emplace_back(played)[i] = nothing;
  wanted.push_back(together);
  std::vector<Survey> surveys;
  std::vector<std::size_t> places;
  for (const Strategies& strategies : wanted) {
    const std::vector<SupportPoint> all = combinations(strategies);
    places.push_back(std::ranges::find(surveys, all, &Survey::combinations) - surveys.begin());
    if (places.back() == surveys.size()) surveys.push_back({.is_audited = true, .combinations = all});
  }
  const std::vector<Surveyed> found = surveyors.answer(surveys);
  const auto outcome = [&](std::size_t k) {
    require_passed(found[places[k]].errors);
    return outcome_in(dispatch, found[places[k]].sums);
  };
  figures.played = outcome(0);
  figures.no_policy = outcome(1);
  if (!std::ranges::all_of(dispatch.instruments, &Instrument::is_markup))
    figures.cooperative = outcome(wanted.size() - 1);
  for (int i = 0; i < length(played); ++i) {
    result.players[i].objective = figures.played.players[i].objective;
    figures.prospects.push_back(prospect_of(landscapes[i], result.players[i], figures.turnover));
    figures.prospects.back().leakage = leakage_of(i, figures.played, outcome(2 + i));
  }
  if (result.status == Status::equilibrium) note_errors(found.front().errors, result.certificate);
}

}  // namespace nasp
