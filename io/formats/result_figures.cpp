#include <fmt/format.h>

#include "io/formats/result_format.hpp"

namespace nasp {
namespace {

/// The path of the first value in `claimed` that `truth` contradicts. Keys that either lacks are passed over.
std::optional<std::string> first_difference(const Json& claimed, const Json& truth, double floor) {
  if (claimed.value.index() != truth.value.index()) return "";
  if (const auto* number = truth.as<double>()) {
    if (!(std::abs(*claimed.as<double>() - *number) <= 1e-6 * (floor + std::abs(*number)))) return "";
  } else if (const auto* text = truth.as<std::string>()) {
    if (*claimed.as<std::string>() != *text) return "";
  } else if (const auto* entries = truth.as<Json::Array>()) {
    if (claimed.as<Json::Array>()->size() != entries->size()) return "";
    for (std::size_t k = 0; k < entries->size(); ++k) {
      if (const auto path = first_difference((*claimed.as<Json::Array>())[k], (*entries)[k], floor))
        return fmt::format("[{}]{}", k, *path);
    }
  } else if (const auto* members = truth.as<Json::Object>()) {
    for (const auto& [name, value] : *members) {
      const Json* stated = claimed.find(name);
      if (const auto path = stated != nullptr ? first_difference(*stated, value, floor) : std::nullopt)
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
  Sum sum;
  for (const PlayerResult& player : result.players) sum.add(player.objective);
  const double* stated = total != nullptr ? total->as<double>() : &sum.value;
  if (stated == nullptr || !(std::abs(*stated - sum.value) <= 1e-9 * sum.size)) return "total_objective";
  const Json* countries = document.find("countries");
  if (countries == nullptr || !instance.market) return std::nullopt;
  Record record;
  record.countries = outcomes_of(*instance.market, instance.variables, result);
  // A figure that should be 0 may hold noise, of a size that the market's own prices and quantities tell.
  double floor = 1;
  for (const Country& country : instance.market->countries) {
    for (const double size : {country.alpha, country.alpha / country.beta})
      floor = size > 0 ? std::min(floor, size) : floor;
  }
  const auto path = first_difference(*countries, *parse_json(write_result(record)).find("countries"), floor);
  return path ? std::optional("countries" + *path) : std::nullopt;
}

}  // namespace nasp
