#include "io/formats/scenario_format.hpp"
#include "tests/fuzz/harness.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace nasp;
  fuzz(data, size, [](const std::string& text, Warnings&) { read_axis(text); });
  return fuzz(data, size, [](const std::string& text, Warnings& warnings) {
    const ScenarioTable table = read_scenario_table(text, warnings);
    for (const Axis& column : table.columns) {
      if (column.values.size() != table.rows() || column.values.empty()) std::abort();
    }
  });
}
