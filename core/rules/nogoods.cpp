#include "core/rules/nogoods.hpp"

#include <utility>

namespace nasp {
namespace {

void set_side(int pair, std::uint8_t side, std::uint64_t* mask) {
  mask[pair / 32] |= std::uint64_t{side} << (2 * (pair % 32));
}

/// Whether all sides of a nogood hold but at most one, whose pair is unsettled.
bool is_due(const std::uint64_t* sides, std::span<const std::uint64_t> held,
            std::span<const std::uint64_t> opposed) {
  std::uint64_t against = 0;
  for (std::size_t w = 0; w < held.size(); ++w) against |= sides[w] & opposed[w];
  if (against != 0) return false;
  bool lacks_one = false;
  for (std::size_t w = 0; w < held.size(); ++w) {
    const std::uint64_t missing = sides[w] & ~held[w];
    if (missing != 0 && (std::exchange(lacks_one, true) || (missing & (missing - 1)) != 0)) return false;
  }
  return true;
}

}  // namespace

void Nogoods::add_mask(const Nogood& nogood) {
  masks_.resize(masks_.size() + words_);
  for (const auto [pair, held] : nogood.sides) set_side(pair, held, &masks_[masks_.size() - words_]);
}

void Nogoods::learn(Visit& visit) {
  const auto& [encoding, bound, limits, faces, cuts] = visit.node;
  // A proof holds beyond its node only if that has no other bounds than its pairs give it.
  if (visit.answer == nullptr || !limits.empty() || !faces.empty() || !cuts.empty() ||
      visit.search.open.empty())
    return;
  constexpr std::size_t most_kept = 1000;
  if (nogoods_.size() == most_kept) {
    std::stable_sort(nogoods_.begin(), nogoods_.end(),
                     [](const Nogood& a, const Nogood& b) { return a.sides.size() < b.sides.size(); });
    nogoods_.resize(most_kept / 2);
    masks_.clear();
    for (const Nogood& kept : nogoods_) add_mask(kept);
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
  add_mask(nogood);
}

Verdict Nogoods::propagate(Visit& visit) {
  if (nogoods_.empty()) return Verdict::pass;
  Encoding& encoding = visit.node.encoding;
  held_.assign(words_, 0);
  opposed_.assign(words_, 0);
  const auto hold = [&](int pair) {
    set_side(pair, encoding[pair], held_.data());
    set_side(pair, other_side(encoding[pair]), opposed_.data());
  };
  for (int k = 0; k < length(encoding); ++k) {
    if (encoding[k] != unsettled) hold(k);
  }
  for (bool changed = true; std::exchange(changed, false);) {
    for (std::size_t n = 0; n < nogoods_.size(); ++n) {
      if (!is_due(&masks_[n * words_], held_, opposed_)) continue;
      const auto& [sides, number] = nogoods_[n];
      const auto open = std::find_if(sides.begin(), sides.end(),
                                     [&](check::Side side) { return encoding[side.pair] == unsettled; });
      if (visit.checker != nullptr) visit.checker->apply(number);
      if (open == sides.end()) return Verdict::done;
      encoding[open->pair] = other_side(open->held);
      hold(open->pair);
      changed = true;
    }
  }
  return Verdict::pass;
}

}  // namespace nasp
