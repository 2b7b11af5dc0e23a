#include "io/formats/expression_parser.hpp"
#include "tests/fuzz/harness.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace nasp;
  const auto resolve = [](std::string_view owner, std::string_view name) -> Expression {
    return Symbol{length(owner), length(name)};
  };
  fuzz(data, size,
       [&](const std::string& text, Warnings&) { ExpressionParser().expression(text, resolve).simplify(); });
  return fuzz(data, size,
              [&](const std::string& text, Warnings&) { ExpressionParser().relation(text, resolve); });
}
