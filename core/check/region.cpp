#include "core/check/region.hpp"

namespace nasp::check {

Region::Region(const Lpcc& problem) : root(ranges_of(problem.relaxation)), problem_(problem) {}

void Region::start(const Node& node) {
  ranges_ = root;
  held_.assign(problem_.pairs.size(), unsettled);
  faces_ = node.faces;
  is_empty_ = false;
  for (int k = 0; k < length(node.encoding); ++k) {
    if (node.encoding[k] != unsettled) hold(k, node.encoding[k]);
  }
  for (const auto& [place, range] : node.limits) narrow(place, range);
  for (int entry = 0; entry < length(faces_); ++entry) {
    if (faces_[entry] == face::held) hold_face(entry);
  }
}

void Region::replace_places(int first, std::span<const Interval> ranges) {
  for (std::vector<Interval>* all : {&root, &ranges_}) {
    all->resize(first);
    all->insert(all->end(), ranges.begin(), ranges.end());
  }
}

void Region::hold(int pair, std::uint8_t side) {
  if (holds(pair, side)) return;
  if (is_supposing_) old_held_.emplace_back(pair, held_[pair]);
  held_[pair] |= side;
  const Slack held = problem_.pairs[pair].side(side);
  pin(problem_.place_of(held), problem_.bound(held));
  if (side != first_zero) return;
  for (const Slack relief : reliefs.empty() ? std::span<const Slack>() : reliefs[pair])
    pin(relief.index, problem_.bound(relief));
  // A place at one bound is away from its other, so the pair of that one has its second side at 0.
  const int next = pair + (held.to_upper ? -1 : 1);
  if (next < 0 || next >= length(held_)) return;
  const Slack other = problem_.pairs[next].first;
  if (problem_.place_of(other) == problem_.place_of(held) && problem_.bound(other) != problem_.bound(held))
    hold(next, second_zero);
}

void Region::pin(int place, double end) {
  if (std::isinf(end)) clear();
  narrow(place, exactly(end));
}

void Region::narrow(int place, Interval by) {
  Interval& range = ranges_[place];
  if (is_supposing_) old_ranges_.push_back({place, range});
  range = intersection(range, by);
  if (range.lower > range.upper) clear();
}

double Region::end_of(int entry) const {
  const Interval range = at_place(problem_.relaxation, entry / 2);
  return entry % 2 == 0 ? range.lower : range.upper;
}

void Region::hold_face(int entry) { pin(entry / 2, end_of(entry)); }

void Region::exclude_face(int entry) {
  faces_.resize(2 * ranges_.size());
  faces_[entry] = face::slack;
}

bool Region::lies_in(const Node& node) const {
  if (is_empty_) return true;
  unsigned missing = 0;
  for (std::size_t k = 0; k < held_.size(); ++k) missing |= node.encoding[k] & ~unsigned{held_[k]};
  if (missing != 0) return false;
  for (int entry = 0; entry < length(node.faces); ++entry) {
    if (node.faces[entry] == face::held && ranges_[entry / 2] != exactly(end_of(entry))) return false;
    if (node.faces[entry] == face::slack && !excludes_face(entry)) return false;
  }
  return std::all_of(node.limits.begin(), node.limits.end(), [&](const Limit& limit) {
    return ranges_[limit.column].lower >= limit.range.lower &&
           ranges_[limit.column].upper <= limit.range.upper;
  });
}

}  // namespace nasp::check
