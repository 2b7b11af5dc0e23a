#include "io/formats/instance.hpp"
#include "io/formats/market_format.hpp"
#include "tests/fuzz/harness.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace nasp;
  return fuzz(data, size, [](const std::string& text, Warnings& warnings) {
    const Json document = parse_json(text);
    const Instance instance =
        read_instance(document, {{"TradeAllowed", "true"}, {"TransportationCosts", "2"}}, warnings);
    if (instance.market)
      require_readable([&] { read_market(parse_json(write_market(*instance.market)), warnings); });
    read_instance(document, {{"Chile/Gas/Capacities", "5"}, {"Chile/Argentina/TransportationCosts", "0"}},
                  warnings);
  });
}
