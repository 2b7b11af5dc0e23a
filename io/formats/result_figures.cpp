#include <fmt/core.h>

#include "io/formats/result_format.hpp"

namespace nasp {
namespace {

/// The path of the first value in `claimed` that `truth` contradicts. Keys that either lacks are passed over.
std::optional<std::string> first_difference(const Json& claimed, const Json& truth) {
  if (claimed.value.index() != truth.value.index()) return "";
  if (const auto* number = truth.as<double>()) {
    if (!(std::abs(*claimed.as<double>() - *number) <= 1e-6 * (1 + std::abs(*number)))) return "";
  } else if (const auto* text = truth.as<std::string>()) {
    if (*claimed.as<std::string>() != *text) return "";
  } else if (const auto* entries = truth.as<Json::Array>()) {
    if (claimed.as<Json::Array>()->size() != entries->size()) return "";
    for (std::size_t k = 0; k < entries->size(); ++k) {
      if (const auto path = first_difference((*claimed.as<Json::Array>())[k], (*entries)[k]))
        return fmt::format("[{}]{}", k, *path);
    }
  } else if (const auto* members = truth.as<Json::Object>()) {
    for (const auto& [name, value] : *members) {
      const Json* stated = claimed.find(name);
      if (const auto path = stated != nullptr ? first_difference(*stated, value) : std::nullopt)
        return "." + name + *path;
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<std::string> misstated_figure(const Json& document, const Instance& instance,
                                            const Result& result) {
  if (result.status != Status::equilibrium) return std::nullopt;
  const Json* total = document.find("total_objective");
  if (total != nullptr && first_difference(*total, Json{result.total()})) return "total_objective";
  const Json* countries = document.find("countries");
  if (countries == nullptr || !instance.market) return std::nullopt;
  Record record;
  record.countries = outcomes_of(*instance.market, instance.variables, result);
  const auto path = first_difference(*countries, *parse_json(write_result(record)).find("countries"));
  return path ? std::optional("countries" + *path) : std::nullopt;
}

}  // namespace nasp
