#include "core/rules/nogoods.hpp"

#include <utility>

namespace nasp {

void Nogoods::learn(const Lpcc& problem, const Encoding& encoding, const Slopes& proof,
                    std::span<const int> reasons) {
  constexpr std::size_t most_kept = 1000;
  if (nogoods_.size() == most_kept) {
    std::stable_sort(nogoods_.begin(), nogoods_.end(),
                     [](const auto& a, const auto& b) { return a.size() < b.size(); });
    nogoods_.resize(most_kept / 2);
  }
  std::vector<Side>& nogood = nogoods_.emplace_back();
  for (int k = 0; k < length(encoding); ++k) {
    if (encoding[k] == unsettled) continue;
    const Slack slack = encoding[k] == first_zero ? problem.pairs[k].first : problem.pairs[k].second;
    // Holding a slack at 0 moves the opposite bound.
    const double slope = (slack.is_row ? proof.rows : proof.columns)[slack.index];
    if ((slack.to_upper ? slope > 0 : slope < 0) ||
        std::find(reasons.begin(), reasons.end(), k) != reasons.end())
      nogood.push_back({k, encoding[k]});
  }
}

bool Nogoods::propagate(Encoding& encoding) const {
  for (bool changed = true; changed;) {
    changed = false;
    for (const std::vector<Side>& nogood : nogoods_) {
      const Side* open = nullptr;
      const auto holds_or_is_the_open_one = [&](const Side& side) {
        const std::uint8_t held = encoding[side.pair];
        return held == unsettled ? std::exchange(open, &side) == nullptr : held == side.held;
      };
      if (!std::all_of(nogood.begin(), nogood.end(), holds_or_is_the_open_one)) continue;
      if (open == nullptr) return false;
      encoding[open->pair] = open->held == first_zero ? second_zero : first_zero;
      changed = true;
    }
  }
  return true;
}

}  // namespace nasp
