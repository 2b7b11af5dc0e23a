#include "core/prepare/kkt.hpp"
#include "io/formats/game_format.hpp"
#include "tests/fuzz/harness.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace nasp;
  return fuzz(data, size, [](const std::string& text, Warnings&) {
    Warnings ignored;
    const Json document = parse_json(text);
    const Game game = read_game(document, ignored);
    for (const Player& player : game.players) kkt_system(player, /*pool=*/true);
    if (!game.commons.empty()) kkt_system(game.commons.whole, /*pool=*/true);
    require_readable([&] { read_game(parse_json(write_game(game)), ignored); });
    if (has_definitions(document))
      require_readable([&] { read_game(parse_json(write_game(read_abbreviated(document))), ignored); });
  });
}
