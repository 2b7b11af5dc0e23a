#include "io/ranges.hpp"

#include <map>

#include <fmt/format.h>

#include "core/equilibrium/reasons.hpp"
#include "core/equilibrium/state.hpp"
#include "core/equilibrium/unbounded.hpp"
#include "core/restricted/coupling.hpp"
#include "io/formats/criterion.hpp"
#include "io/formats/game_format.hpp"

namespace nasp {
namespace {

/// A tax or a price.
struct RangedFigure {
  std::string name;
  Linear function;
  Interval bounds = {-infinity, infinity};  ///< No strategies take it beyond these.
  Interval seen = {infinity, -infinity};    ///< Its values in the equilibria selected so far.
};

/// Prices come first, as they are few and time may run out.
std::vector<RangedFigure> ranged_figures(const Instance& instance) {
  const Game& game = instance.game;
  std::vector<RangedFigure> figures;
  figures.reserve(game.markets.size());
  for (int m = 0; m < length(game.markets); ++m)
    figures.push_back({"market." + game.markets[m].name, {{Symbol::price(m), 1}}});
  if (!instance.market) return figures;
  const std::vector<std::string> identifiers = identifier_names(game);
  for (int i = 0; i < length(game.players); ++i) {
    figures.push_back({game.players[i].name + ".domestic_price",
                       read_criterion(instance, identifiers[i] + ".domestic_price"),
                       {0, instance.market->countries[i].price_limit}});
  }
  for (int i = 0; i < length(game.players); ++i) {
    for (const int v : instance.variables[i].taxes) {
      const Variable& tax = game.players[i].variables[v];
      figures.push_back({game.players[i].name + "." + tax.name, {{Symbol{i, v}, 1}}, tax.bounds});
    }
  }
  return figures;
}

/// Finds the ends of ranges, each by a selection of its own.
class RangeFinder {
 public:
  RangeFinder(const Instance& instance, SolveOptions options, Environment environment, double seconds)
      : game_(instance.game),
        options_(std::move(options)),
        environment_(std::move(environment)),
        figures_(ranged_figures(instance)),
        earlier_(seconds) {}

  [[nodiscard]] const std::vector<RangedFigure>& figures() const { return figures_; }
  [[nodiscard]] double seconds() const { return earlier_ + watch_.seconds(); }
  /// The status and the reason of the last selection that failed.
  [[nodiscard]] const Result& failure() const { return failure_; }

  std::optional<Interval> range_of(const RangedFigure& figure) {
    const auto least = end_of(figure, Selection::minimum);
    const auto greatest = least ? end_of(figure, Selection::maximum) : std::nullopt;
    if (!least || !greatest) return std::nullopt;
    // Rounding errors can swap the ends of a single value.
    return Interval{std::min(*least, *greatest), std::max(*least, *greatest)};
  }

 private:
  std::optional<double> end_of(const RangedFigure& figure, Selection end) {
    const bool is_least = end == Selection::minimum;
    if (is_least && figure.seen.lower <= figure.bounds.lower) return figure.bounds.lower;
    if (!is_least && figure.seen.upper >= figure.bounds.upper) return figure.bounds.upper;
    options_.selection = end;
    options_.criterion = figure.function;
    try {
      const std::optional<Profile> profile = selected();
      if (!profile) return std::nullopt;
      for (RangedFigure& other : figures_) {
        const double value = evaluate(other.function, *profile).value;
        other.seen = {std::min(other.seen.lower, value), std::max(other.seen.upper, value)};
      }
      return evaluate(figure.function, *profile).value;
    } catch (const UnboundedCriterion&) {
      return is_least ? -infinity : infinity;
    } catch (const InputError& error) {
      failure_ = {};
      failure_.reason = error.what();
      return std::nullopt;
    }
  }

  std::optional<Profile> selected() {
    SolveState state = start_;
    state.seconds = seconds();
    Environment environment = environment_;
    environment.state = &state;
    environment.systems = nullptr;
    environment.progressed = [&] {
      if (start_.stage == Stage::approximate && state.stage == Stage::refine) start_ = state;
      if (environment_.progressed) environment_.progressed();
    };
    Result result = solve(game_, options_, environment);
    if (result.status != Status::equilibrium) {
      failure_ = std::move(result);
      return std::nullopt;
    }
    Profile profile = zero_profile(game_);
    for (std::size_t i = 0; i < result.players.size(); ++i) profile.means[i] = result.players[i].mean;
    for (std::size_t m = 0; m < result.prices.size(); ++m) profile.prices[m] = result.prices[m].value;
    return profile;
  }

  const Game& game_;
  SolveOptions options_;
  Environment environment_;
  std::vector<RangedFigure> figures_;
  double earlier_;
  Stopwatch watch_;
  Result failure_;
  /// The criterion has no say before Stage::refine, so later selections resume where the first one got there.
  SolveState start_;
};

}  // namespace

void require_ranges_apply(const Game& game, const SolveOptions& options) {
  const auto refuse = [](const std::string& reason) {
    throw InputError("--ranges needs a search of all equilibria, which " + reason);
  };
  if (game.shares_followers())
    refuse("no method offers for a policy game, or where leaders share followers or constraints");
  if (options.algorithm == Algorithm::sgm) refuse("--algorithm sgm cannot make");
  const Player* player = quadratic_player(game);
  if (player != nullptr && !game.markets.empty() && !price_coupling(game)) {
    refuse("needs linear leaders or a price-coupled game. But '" + player->name +
           "' has a quadratic objective, and the players do not meet through cleared prices alone");
  }
}

void add_ranges(const Instance& instance, SolveOptions options, Environment environment, Record& record) {
  Result& result = record.result;
  RangeFinder finder(instance, std::move(options), std::move(environment), result.seconds);
  if (finder.figures().empty())
    record.warnings.emplace_back("--ranges has no effect on a game without markets");
  std::map<std::string, std::vector<std::string>> left_out;  // by the reason
  const Result& failure = finder.failure();
  for (const RangedFigure& figure : finder.figures()) {
    if (const auto range = failure.status == Status::time_limit ? std::nullopt : finder.range_of(figure)) {
      record.ranges.push_back({figure.name, *range});
      continue;
    }
    // What follows a semicolon is about the strategies of the selection, which nobody sees.
    const std::string reason = failure.reason.substr(0, failure.reason.find("; the strategies"));
    if (failure.status == Status::interrupted) {
      result.status = Status::interrupted;
      result.reason = reason + "; the strategies are an equilibrium, but its ranges are not complete";
      break;
    }
    left_out[reason].push_back(figure.name);
  }
  for (const auto& [reason, names] : left_out)
    record.warnings.push_back(fmt::format("--ranges leaves out {}: {}", listed(names), reason));
  result.seconds = finder.seconds();
}

}  // namespace nasp
