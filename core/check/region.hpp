#pragma once

#include "core/check/combination.hpp"
#include "core/equilibrium/journal.hpp"

namespace nasp::check {

/// What the checker knows of the points of a node: a range for each place, and the sides of pairs that hold.
class Region {
 public:
  /// The problem must outlive this.
  explicit Region(const Lpcc& problem);

  /// The ranges that every node starts from.
  std::vector<Interval> root;
  /// For each pair, the slacks that are 0 wherever its first side holds; see reliefs.hpp.
  std::vector<std::vector<Slack>> reliefs;

  void start(const Node& node);
  /// Puts these ranges in the place of all from `first` on, in the root too.
  void replace_places(int first, std::span<const Interval> ranges);
  void hold(int pair, std::uint8_t side);
  void narrow(int place, Interval by);
  /// Holds the bound that an entry of a face stands for.
  void hold_face(int entry);
  /// From now on, only points at which that bound is not tight count.
  void exclude_face(int entry);
  void clear() { is_empty_ = true; }

  /// Returns what `look` finds after `assume`, and takes the assumptions back.
  auto suppose(const auto& assume, const auto& look) {
    const bool was_empty = is_empty_;
    old_ranges_.clear();
    old_held_.clear();
    is_supposing_ = true;
    assume();
    const auto found = look();
    for (auto old = old_ranges_.rbegin(); old != old_ranges_.rend(); ++old) ranges_[old->column] = old->range;
    for (auto old = old_held_.rbegin(); old != old_held_.rend(); ++old) held_[old->first] = old->second;
    is_supposing_ = false;
    is_empty_ = was_empty;
    return found;
  }

  [[nodiscard]] bool is_empty() const { return is_empty_; }
  [[nodiscard]] bool holds(int pair, std::uint8_t side) const { return (held_[pair] & side) == side; }
  [[nodiscard]] bool excludes_face(int entry) const {
    return entry < length(faces_) && faces_[entry] == face::slack;
  }
  [[nodiscard]] const std::vector<Interval>& ranges() const { return ranges_; }
  /// The bound that an entry of a face stands for.
  [[nodiscard]] double end_of(int entry) const;
  /// Whether all its points are in the node, whatever the node's bound.
  [[nodiscard]] bool lies_in(const Node& node) const;

 private:
  void pin(int place, double end);

  const Lpcc& problem_;
  std::vector<Interval> ranges_;
  Encoding held_;
  Encoding faces_;
  bool is_empty_ = false;
  bool is_supposing_ = false;
  std::vector<Limit> old_ranges_;
  std::vector<std::pair<int, std::uint8_t>> old_held_;
};

}  // namespace nasp::check
