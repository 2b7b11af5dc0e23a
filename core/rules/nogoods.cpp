#include "core/rules/nogoods.hpp"

#include <utility>

namespace nasp {

void Nogoods::learn(Visit& visit) {
  const auto& [encoding, bound, limits, faces] = visit.node;
  // A proof holds beyond its node only if that has no other bounds than its pairs give it.
  if (visit.answer == nullptr || !limits.empty() || !faces.empty() || visit.search.open.empty()) return;
  constexpr std::size_t most_kept = 1000;
  if (nogoods_.size() == most_kept) {
    std::stable_sort(nogoods_.begin(), nogoods_.end(),
                     [](const Nogood& a, const Nogood& b) { return a.sides.size() < b.sides.size(); });
    nogoods_.resize(most_kept / 2);
  }
  Nogood& nogood = nogoods_.emplace_back();
  for (int k = 0; k < length(encoding); ++k) {
    if (encoding[k] == unsettled) continue;
    const Slack slack = problem_.pairs[k].side(encoding[k]);
    // Holding a slack at 0 moves the opposite bound.
    const double slope = at_place(visit.answer->slopes, problem_.place_of(slack));
    if ((slack.to_upper ? slope > 0 : slope < 0) ||
        std::find(visit.reasons.begin(), visit.reasons.end(), k) != visit.reasons.end())
      nogood.sides.push_back({k, encoding[k]});
  }
  if (visit.checker != nullptr) nogood.number = visit.checker->learn(nogood.sides);
}

Verdict Nogoods::propagate(Visit& visit) {
  Encoding& encoding = visit.node.encoding;
  for (bool changed = true; std::exchange(changed, false);) {
    for (const auto& [sides, number] : nogoods_) {
      const check::Side* open = nullptr;
      const auto holds_or_is_the_open_one = [&](const check::Side& side) {
        const std::uint8_t held = encoding[side.pair];
        return held == unsettled ? std::exchange(open, &side) == nullptr : held == side.held;
      };
      if (!std::all_of(sides.begin(), sides.end(), holds_or_is_the_open_one)) continue;
      if (visit.checker != nullptr) visit.checker->apply(number);
      if (open == nullptr) return Verdict::done;
      encoding[open->pair] = other_side(open->held);
      changed = true;
    }
  }
  return Verdict::pass;
}

}  // namespace nasp
