#include <fmt/format.h>

#include "core/base/error.hpp"
#include "core/energy/generator.hpp"
#include "io/formats/game_format.hpp"
#include "io/formats/market_format.hpp"
#include "io/limits.hpp"
#include "io/pypsa/network_reader.hpp"
#include "io/pypsa/policy_writer.hpp"
#include "io/store/files.hpp"
#include "io/text/json.hpp"
#include "mpi/commands/commands.hpp"
#include "mpi/commands/inputs.hpp"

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

PolicyFile policy_of(const NetworkShape& shape, std::uint64_t seed) {
  if (shape.firms > shape.countries * shape.plants)
    throw InputError("--firms: there are fewer plants than firms");
  // Beside its thermal plants, a country has up to 10 other components, and so have the carriers.
  const std::size_t components = shape.countries * (shape.plants + std::size_t{10}) + 10;
  if (components > limits::components || components * shape.hours > limits::network_values) {
    throw InputError(fmt::format(
        "the network would have about {} components, over the limit of {} or of {} components times hours",
        components, limits::components, limits::network_values));
  }
  PolicyFile file;
  generate_network(shape, seed, file.network, file.policy);
  return file;
}

std::string text_of(const NetworkShape& shape, std::uint64_t seed) {
  return write_policy(policy_of(shape, seed));
}

/// The files of an earlier network go, as they would become part of this one.
void write_folder(const NetworkShape& shape, std::uint64_t seed, const Destination& folder) {
  const std::map<std::string, std::string> files = write_policy_folder(policy_of(shape, seed));
  make_folder(folder.path);
  const auto path = [&](const std::string& name) { return folder.path + "/" + name; };
  std::vector<std::string> earlier = list_folder(folder.path);
  std::erase_if(earlier,
                [](const std::string& name) { return name != policy_file_name && !is_network_file(name); });
  for (const std::string& name : earlier) require_writable(path(name), folder.overwrite);
  for (const std::string& name : earlier) remove_all(path(name));
  for (const auto& [name, text] : files) write_text(text, path(name));
}

}  // namespace

ExitCode run(const GenerateCommand& command, Team& /*team*/) {
  const auto text = [&](std::uint64_t seed) {
    return std::visit([&](const auto& family) { return text_of(family, seed); }, command.family);
  };
  const Destination& output = command.output;
  const auto* network = std::get_if<NetworkShape>(&command.family);
  if (network != nullptr && !command.count && !output.path.empty() && !has_extension(output.path, ".json")) {
    write_folder(*network, command.seed, output);
    return exit_decided;
  }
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
