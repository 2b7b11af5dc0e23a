#include "core/energy/general_form.hpp"
#include "io/formats/instance.hpp"
#include "io/pypsa/policy_writer.hpp"
#include "io/text/strings.hpp"
#include "tests/fuzz/harness.hpp"

// The input is a policy file, and after each form feed a file of its network, with its name in the first
// line.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace nasp;
  return fuzz(data, size, [](const std::string& text, Warnings& warnings) {
    const std::vector<std::string> parts = split(text, '\f');
    Json document = parse_json(parts.front());
    Json::Object files;
    files.reserve(parts.size());
    for (const std::string& part : std::span(parts).subspan(1))
      files.push_back({part.substr(0, part.find('\n')), {part.substr(part.find('\n') + 1)}});
    if (Json* network = document.find("network")) *network = {std::move(files)};
    if (!is_policy(document)) return;
    general_form(read_instance(document, {}, warnings).game);
    write_policy(read_policy(document, warnings));
    read_instance(document,
                  {{"gas/marginal_cost", R"("x2")"}, {"Norvik/carbon_price", "5"}, {"lost_load", "9"}},
                  warnings);
  });
}
