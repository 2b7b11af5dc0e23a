#include <fmt/format.h>

#include "core/base/error.hpp"
#include "core/energy/generator.hpp"
#include "io/formats/game_format.hpp"
#include "io/formats/market_format.hpp"
#include "io/limits.hpp"
#include "io/store/files.hpp"
#include "io/text/json.hpp"
#include "mpi/commands/commands.hpp"

namespace nasp {
namespace {

void require_terms(double terms, std::size_t limit) {
  if (terms <= static_cast<double>(limit)) return;
  throw InputError(
      fmt::format("the instance would have about {:.3g} terms, over the limit of {}", terms, limit));
}

std::string text_of(const MarketShape& shape, std::uint64_t seed) {
  const double countries = shape.countries.value_or(7);
  const double producers = shape.producers.value_or(shape.preset == Preset::fleet ? most_fleet_plants : 3);
  require_terms(countries * (producers + 5) *
                    (producers + 3 + std::min<double>(shape.links.value_or(1e9), countries - 1)),
                limits::market_terms);
  return write_market(generate_market(shape, seed));
}

std::string text_of(const GameShape& shape, std::uint64_t seed) {
  require_terms(std::pow(1.0 * shape.players * (shape.variables + shape.followers), 2), limits::terms);
  return write_game(random_game(shape, seed));
}

std::string text_of(const KnapsackShape& shape, std::uint64_t seed) {
  require_terms(1.0 * shape.players * (shape.players + 1) * shape.items, limits::terms);
  return write_game(knapsack_game(shape, seed));
}

std::string text_of(const PoolShape& shape, std::uint64_t seed) { return write_game(pool_game(shape, seed)); }

std::string text_of(const SubsetSum& problem, std::uint64_t /*seed*/) {
  return write_game(subset_sum_game(problem.items, problem.from, problem.bits));
}

}  // namespace

ExitCode run(const GenerateCommand& command, Team& /*team*/) {
  const auto text = [&](std::uint64_t seed) {
    return std::visit([&](const auto& family) { return text_of(family, seed); }, command.family);
  };
  const Destination& output = command.output;
  if (!command.count) {
    write_text(text(command.seed), output.path, output.overwrite);
    return exit_decided;
  }
  if (output.path.empty()) throw InputError("--count needs --output, the folder for the files");
  make_folder(output.path);
  const auto path = [&](int k) { return fmt::format("{}/seed-{:06}.json", output.path, command.seed + k); };
  for (int k = 0; k < *command.count; ++k) require_writable(path(k), output.overwrite);
  for (int k = 0; k < *command.count; ++k) write_text(text(command.seed + k), path(k), output.overwrite);
  return exit_decided;
}

}  // namespace nasp
