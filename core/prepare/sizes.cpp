#include "core/prepare/sizes.hpp"

#include <numeric>
#include <utility>

#include "core/base/stop.hpp"

namespace nasp {
namespace {

class Election {
 public:
  explicit Election(const Outline& outline) : outline_(outline), sizes_(outline.size()) {}

  std::vector<double> hold(Voters voters) && {
    spread(voters);
    if (voters != Voters::all) return std::move(sizes_);
    // Bounds and constants have spoken so far. Now all terms do.
    open_to_all_ = true;
    poll_bounds();
    poll(outline_.rows);
    count();
    std::replace(sizes_.begin(), sizes_.end(), 0.0, 1.0);
    return std::move(sizes_);
  }

 private:
  /// A player's own rows come first, so that variables which enter them alike get one size.
  void spread(Voters voters) {
    constexpr int most_waves = 64;
    poll_bounds();
    for (int wave = 0; wave < most_waves && std::find(sizes_.begin(), sizes_.end(), 0) != sizes_.end();
         ++wave) {
      poll(outline_.rows);
      if (votes_.empty()) poll(outline_.markets);
      if (votes_.empty() && voters != Voters::rows) poll_costs(/*squares=*/voters == Voters::costs);
      if (votes_.empty() && voters != Voters::all) return;
      if (votes_.empty()) anchor();
      count();
    }
  }

  void vote(int v, double size) {
    if (size > 0 && std::isfinite(size) && (open_to_all_ || sizes_[v] == 0)) votes_.push_back({v, size});
  }

  void poll_bounds() {
    for (int v = 0; v < outline_.size(); ++v) {
      const auto [lower, upper] = outline_.bounds[v];
      vote(v, std::abs(lower));
      if (upper != -lower) vote(v, std::abs(upper));
    }
  }

  void poll(const std::vector<Constraint>& rows) {
    for (const Constraint& row : rows) {
      Stop::note_work(row.terms.size());
      double largest = std::abs(row.constant);
      double second = 0;
      for (const Term& term : row.terms) {
        const double size = std::abs(term.coefficient) * sizes_[term.index];
        second = std::max(second, std::min(largest, size));
        largest = std::max(largest, size);
      }
      for (const Term& term : row.terms) {
        const double slope = std::abs(term.coefficient);
        vote(term.index, (slope * sizes_[term.index] == largest ? second : largest) / slope);
      }
    }
  }

  void poll_costs(bool squares) {
    const auto size = [&](int v) { return v < 0 ? 1 : sizes_[v]; };
    for (const auto& terms : outline_.costs) {
      double largest = 0;
      for (const auto& [own, other, coefficient] : terms)
        largest = std::max(largest, std::abs(coefficient) * size(own) * size(other));
      for (const auto& [own, other, coefficient] : terms) {
        vote(own, largest / (std::abs(coefficient) * size(other)));
        if (other == own && squares) vote(own, std::sqrt(largest / std::abs(coefficient)));
        if (other >= 0) vote(other, largest / (std::abs(coefficient) * size(own)));
      }
    }
  }

  /// Where no number tells a size, any will do for one variable, and the others follow it.
  void anchor() {
    std::vector<bool> used(sizes_.size());
    for (const auto* rows : {&outline_.rows, &outline_.markets}) {
      for (const Constraint& row : *rows) {
        for (const Term& term : row.terms) used[term.index] = true;
      }
    }
    for (const auto& terms : outline_.costs) {
      for (const auto& term : terms) used[term.own] = used[std::max(term.own, term.other)] = true;
    }
    bool anchored = false;
    for (int v = 0; v < outline_.size(); ++v) {
      if (sizes_[v] == 0 && (!used[v] || !std::exchange(anchored, true))) vote(v, 1);
    }
  }

  void count() {
    std::vector<int> ends(sizes_.size() + 1);
    for (const Term& term : votes_) ++ends[term.index + 1];
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    std::vector<double> sorted(votes_.size());
    for (const Term& term : votes_) sorted[ends[term.index]++] = term.coefficient;
    for (int v = 0, begin = 0; v < outline_.size(); begin = ends[v++]) {
      if (begin == ends[v]) continue;
      Stop::note_work(ends[v] - begin);
      const double reach = std::max(-outline_.ranges[v].lower, outline_.ranges[v].upper);
      const double size = median_vote(std::span(sorted).subspan(begin, ends[v] - begin));
      sizes_[v] =
          std::clamp(reach > 0 ? std::min(size, reach) : size, outline_.whole[v] ? 1 : tol::least_unit, 1e60);
    }
    votes_.clear();
  }

  const Outline& outline_;
  std::vector<double> sizes_;  ///< 0 while unknown.
  std::vector<Term> votes_;
  bool open_to_all_ = false;
};

}  // namespace

std::vector<double> sizes_of(const Outline& outline, Voters voters) { return Election(outline).hold(voters); }

double median_vote(std::span<double> votes) {
  const auto middle = votes.begin() + (std::ssize(votes) - 1) / 2;
  std::nth_element(votes.begin(), middle, votes.end());
  return *middle;
}

}  // namespace nasp
