#include "io/bilevel/levels.hpp"
#include "io/bilevel/mps_reader.hpp"
#include "io/formats/game_format.hpp"
#include "tests/fuzz/harness.hpp"

// An input is an AUX file, a form feed, and an MPS file.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace nasp;
  return fuzz(data, size, [](std::string_view text, Warnings& warnings) {
    const std::size_t feed = text.find('\f');
    const AuxFile aux = read_aux(feed == std::string_view::npos ? "N 0 M 0" : text.substr(0, feed), warnings);
    const BilevelProgram program = with_follower(read_mps(text.substr(feed + 1), warnings), aux, warnings);
    const std::string game = bilevel_game_text(program, /*relax_integers=*/true);
    require_readable([&] {
      Warnings ignored;
      read_game(parse_json(game), ignored);
    });
    // With its integers, the game may be refused.
    read_game(parse_json(bilevel_game_text(program, /*relax_integers=*/false)), warnings);
  });
}
