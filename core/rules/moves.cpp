#include "core/rules/moves.hpp"

namespace nasp {
namespace {

bool fits(std::span<const double> use, std::span<const double> room) {
  return std::equal(use.begin(), use.end(), room.begin(), std::less_equal());
}

}  // namespace

void Moves::reset(int limits) {
  limits_ = limits;
  gains_.assign(1, 0);
  uses_.assign(limits, 0);
  shifted_.resize(limits);
}

void Moves::add(double gain, std::span<const double> use) {
  gains_.swap(old_gains_);
  uses_.swap(old_uses_);
  gains_.clear();
  uses_.clear();
  const std::size_t count = old_gains_.size();
  std::size_t kept = 0;
  for (std::size_t moved = 0; moved < count; ++moved) {
    for (std::size_t r = 0; r < limits_; ++r) shifted_[r] = old_uses_[moved * limits_ + r] + use[r];
    for (; kept < count && old_uses_[kept * limits_] <= shifted_[0]; ++kept)
      append(old_gains_[kept], use_of(old_uses_, kept));
    append(old_gains_[moved] + gain, shifted_);
  }
  for (; kept < count; ++kept) append(old_gains_[kept], use_of(old_uses_, kept));

  constexpr std::size_t most = 48;
  std::size_t begin = 0;
  std::size_t end = gains_.size();
  while (end - begin > most) {
    if (-uses_[begin * limits_] > uses_[(end - 1) * limits_]) {
      ++begin;
    } else {
      --end;
    }
  }
  gains_.resize(end);
  uses_.resize(end * limits_);
  gains_.erase(gains_.begin(), gains_.begin() + static_cast<std::ptrdiff_t>(begin));
  uses_.erase(uses_.begin(), uses_.begin() + static_cast<std::ptrdiff_t>(begin * limits_));
}

double Moves::best(std::span<const double> room) const {
  if (limits_ == 1) {
    const auto end = std::upper_bound(uses_.begin(), uses_.end(), room[0]);
    return end == uses_.begin() ? -infinity : gains_[end - uses_.begin() - 1];
  }
  double best = -infinity;
  for (std::size_t k = 0; k < gains_.size(); ++k) {
    if (gains_[k] > best && fits(use_of(uses_, k), room)) best = gains_[k];
  }
  return best;
}

void Moves::append(double gain, std::span<const double> use) {
  // Under one limit the gains rise with the use, so the last combination is the one to beat.
  if (limits_ == 1 ? !gains_.empty() && gains_.back() >= gain : best(use) >= gain) return;
  gains_.push_back(gain);
  for (const double amount : use) uses_.push_back(amount);
}

}  // namespace nasp
