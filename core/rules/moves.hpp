#pragma once

#include "core/base/linear.hpp"

namespace nasp {

/// Combinations of moves that a player could make, each of which gains something and uses up some room in
/// each of its limits. Only those that no other beats are kept, and of those the ones that use little.
class Moves {
 public:
  /// At first it has only the move that does nothing.
  void reset(int limits);
  /// Adds a move that can be made with any of the earlier ones.
  void add(double gain, std::span<const double> use);
  /// The most that a combination gains within this room, which may be negative; or -infinity.
  [[nodiscard]] double best(std::span<const double> room) const;

 private:
  void append(double gain, std::span<const double> use);
  [[nodiscard]] std::span<const double> use_of(std::span<const double> uses, std::size_t k) const {
    return uses.subspan(k * limits_, limits_);
  }

  std::size_t limits_ = 1;
  /// In the order of their use of the first limit.
  std::vector<double> gains_;
  std::vector<double> uses_;
  std::vector<double> old_gains_;
  std::vector<double> old_uses_;
  std::vector<double> shifted_;
};

}  // namespace nasp
