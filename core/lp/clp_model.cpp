#include "core/lp/clp_model.hpp"

#include <numeric>

#include <ClpEventHandler.hpp>
#include <ClpSimplex.hpp>

namespace nasp {
namespace {

class StopHandler : public ClpEventHandler {
 public:
  explicit StopHandler(const Stop* stop) : stop_(stop) {}

  int event(Event which) override {
    constexpr int go_on = -1;
    constexpr int give_up = 0;
    // With a singular basis, Clp may factorize again and again without a pivot.
    const bool looks = which == endOfFactorization || (which == endOfIteration && ++pivots_ % 16 == 0);
    return looks && stop_->due() ? give_up : go_on;
  }
  [[nodiscard]] ClpEventHandler* clone() const override { return new StopHandler(*this); }

 private:
  const Stop* stop_;
  unsigned pivots_ = 0;
};

std::vector<double> ends(const std::vector<Interval>& ranges, double Interval::*end) {
  std::vector<double> values;
  values.reserve(ranges.size());
  for (const Interval& range : ranges) values.push_back(clp_bound(range.*end));
  return values;
}

}  // namespace

double clp_bound(double bound) { return std::clamp(bound, -COIN_DBL_MAX, COIN_DBL_MAX); }

std::unique_ptr<ClpSimplex> make_clp(const Polyhedron& matrix, const Bounds& bounds,
                                     std::span<const double> cost, const Stop* stop) {
  std::vector<CoinBigIndex> starts(matrix.columns.size() + 1);
  for (const Term& term : matrix.entries) ++starts[term.index + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<CoinBigIndex> next = starts;
  std::vector<int> rows(matrix.entries.size());
  std::vector<double> values(matrix.entries.size());
  for (int r = 0; r < length(matrix.rows); ++r) {
    for (const Term& term : matrix.row(r)) {
      const CoinBigIndex at = next[term.index]++;
      rows[at] = r;
      values[at] = term.coefficient;
    }
  }
  // A copy is made faster than a new model, which formats all of Clp's messages.
  static const ClpSimplex blank;
  auto clp = std::make_unique<ClpSimplex>(blank);
  clp->setLogLevel(0);
  clp->scaling(0);
  clp->loadProblem(length(matrix.columns), length(matrix.rows), starts.data(), rows.data(), values.data(),
                   ends(bounds.columns, &Interval::lower).data(),
                   ends(bounds.columns, &Interval::upper).data(), cost.empty() ? nullptr : cost.data(),
                   ends(bounds.rows, &Interval::lower).data(), ends(bounds.rows, &Interval::upper).data());
  if (stop != nullptr) {
    const StopHandler handler(stop);
    clp->passInEventHandler(&handler);
  }
  return clp;
}

}  // namespace nasp
