#include "io/stored_results.hpp"

#include <cctype>

#include "core/base/error.hpp"
#include "core/equilibrium/definitions.hpp"
#include "io/formats/game_format.hpp"
#include "io/formats/instance.hpp"

namespace nasp {
namespace {

/// The document of a game with definitions. Most other texts need not be parsed to tell.
std::optional<Json> defining_document(std::string_view text) {
  const auto folded = [](unsigned char letter) { return std::tolower(letter); };
  const bool has_word = !std::ranges::search(text, std::string_view("definitions"), {}, folded).empty();
  if (!has_word && text.find("\\u00") == std::string_view::npos) return std::nullopt;
  Json document = parse_json(text);
  return has_definitions(document) ? std::optional(std::move(document)) : std::nullopt;
}

}  // namespace

void for_each_result(RunReader& run, const std::function<void(const Record&)>& visit) {
  std::int64_t input = -1;
  std::optional<Json> document;
  run.for_each([&](const Record& record) {
    if (!record.result.has_strategies() || !record.countries.empty() || !record.result.policy.empty())
      return visit(record);
    if (input != record.input) document = defining_document(run.file().input_text(record.input));
    input = record.input;
    if (!document) return visit(record);
    const Game game = read_definitions(with_scenario(*document, record.scenario));
    const auto fits = [](const Player& player, const PlayerResult& result) {
      return player.variables.size() == result.mean.size();
    };
    if (!std::ranges::equal(game.players, record.result.players, fits))
      throw InputError("the run is damaged: a result does not fit the game " + record.instance);
    Record shown = record;
    add_definitions(game, shown.result);
    visit(shown);
  });
}

}  // namespace nasp
