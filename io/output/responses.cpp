#include "io/output/responses.hpp"

#include <map>

namespace nasp {

double probability_of(const Result& result, const CommonResponse& response) {
  double probability = 1;
  for (std::size_t i = 0; i < response.strategies.size(); ++i)
    probability *= result.players[i].support[response.strategies[i]].probability;
  return probability;
}

std::vector<RespondingFollower> responding_followers(const Result& result) {
  std::vector<RespondingFollower> followers;
  std::map<std::string, std::size_t> places;
  for (std::size_t v = 0; v < result.common_variables.size() && !result.responses.empty(); ++v) {
    const std::string& full_name = result.common_variables[v];
    const std::size_t dot = full_name.find('.');
    const auto [place, is_new] = places.emplace(full_name.substr(0, dot), followers.size());
    if (is_new) followers.push_back({place->first, {}});
    // Counted from one of the values, the mean of a constant has no rounding error.
    const double first = result.responses[0].values[v];
    CommonVariable variable{full_name.substr(dot + 1), first, {first, first}};
    for (const CommonResponse& response : result.responses) {
      const double value = response.values[v];
      variable.mean += probability_of(result, response) * (value - first);
      variable.range = {std::min(variable.range.lower, value), std::max(variable.range.upper, value)};
    }
    followers[place->second].variables.push_back(std::move(variable));
  }
  return followers;
}

}  // namespace nasp
