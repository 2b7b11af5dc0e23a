#pragma once

#include "core/equilibrium/result.hpp"

namespace nasp {

/// What one variable or price of a common follower does over the combinations of the leaders' strategies.
struct CommonVariable {
  std::string name;  ///< Without the follower's.
  double mean = 0;
  Interval range;
};

struct RespondingFollower {
  std::string name;
  std::vector<CommonVariable> variables;
};

/// How likely the leaders play the strategies that this response answers.
double probability_of(const Result& result, const CommonResponse& response);

/// None unless the result has responses.
std::vector<RespondingFollower> responding_followers(const Result& result);

}  // namespace nasp
