#include "core/restricted/lemke.hpp"

#include <numeric>
#include <utility>

#include <Eigen/LU>

#include "core/base/random.hpp"
#include "core/base/stop.hpp"
#include "core/prepare/units.hpp"
#include "core/restricted/tracing.hpp"

namespace nasp {
namespace {

using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;
using RowMajor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// A basis of w - M z - cover * z0 = q, kept as its inverse. Variables are numbered w, then z, then z0.
class LemkeBasis {
 public:
  LemkeBasis(const DenseLcp& problem, std::span<const double> cover)
      : size_(length(problem.offset)),
        matrix_(problem.matrix.data(), size_, size_),
        offset_(problem.offset.data(), size_),
        cover_(cover.data(), size_),
        inverse_(Matrix::Identity(size_, size_)),
        values_(offset_),
        basic_(size_) {
    std::iota(basic_.begin(), basic_.end(), 0);
  }

  [[nodiscard]] int artificial() const { return 2 * size_; }
  [[nodiscard]] int complement(int variable) const {
    return variable < size_ ? variable + size_ : variable - size_;
  }

  /// Brings a variable into the basis, and returns the one that leaves: -1 on a ray.
  int enter(int variable) {
    Vector direction =
        variable < size_ ? Vector(inverse_.col(variable)) : Vector(inverse_ * column(variable));
    const int row = leaving_row(variable == artificial() ? Vector(-direction) : direction);
    if (row < 0) return -1;
    const Eigen::RowVectorXd pivot_row = inverse_.row(row) / direction[row];
    const double step = values_[row] / direction[row];
    direction[row] -= 1;
    for (int j = 0; j < size_; ++j) {
      if (pivot_row[j] != 0) inverse_.col(j) -= pivot_row[j] * direction;
    }
    values_ -= step * direction;
    return std::exchange(basic_[row], variable);
  }

  /// Recomputes the inverse and the values, which drift with each pivot. A large basis would take too long to
  /// factor between two looks at the clock, so only its values are refined.
  void refactor() {
    Matrix basis(size_, size_);
    for (int row = 0; row < size_; ++row) basis.col(row) = column(basic_[row]);
    if (size_ > 700) {
      for (int step = 0; step < 3; ++step) values_ += inverse_ * (offset_ - basis * values_);
      return;
    }
    const Eigen::PartialPivLU<Matrix> factors(basis);
    inverse_ = factors.inverse().unaryExpr(
        [](double entry) { return std::abs(entry) < tol::recomputed ? 0.0 : entry; });
    values_ = factors.solve(offset_);
  }

  /// The solution, if it is one; without its noise if that is one too.
  [[nodiscard]] std::optional<std::vector<double>> checked_solution() const {
    for (const double noise : {tol::cancellation, 0.0}) {
      Vector z = Vector::Zero(size_);
      for (int row = 0; row < size_; ++row) {
        if (basic_[row] >= size_) z[basic_[row] - size_] = values_[row] > noise ? values_[row] : 0;
      }
      const Eigen::ArrayXd w = matrix_ * z + offset_;
      const Eigen::ArrayXd margin = tol::data * ((matrix_.cwiseAbs() * z).array() + 1);
      if ((w >= -margin && (z.array() == 0 || w <= margin)).all())
        return std::vector<double>(z.begin(), z.end());
    }
    return std::nullopt;
  }

 private:
  [[nodiscard]] Vector column(int variable) const {
    if (variable < size_) return Vector::Unit(size_, variable);
    return variable == artificial() ? Vector(-cover_) : Vector(-matrix_.col(variable - size_));
  }

  /// The row with the lexicographically least (value, inverse) / direction. The order rules out cycles.
  [[nodiscard]] int leaving_row(const Vector& direction) const {
    const double smallest_pivot = tol::solved * std::max(1.0, direction.lpNorm<Eigen::Infinity>());
    std::vector<int> rows;
    for (int row = 0; row < size_; ++row) {
      if (direction[row] > smallest_pivot) rows.push_back(row);
    }
    const auto keep_least = [&](const auto& entries) {
      double least = infinity;
      for (const int row : rows) least = std::min(least, (entries[row] + tol::cancellation) / direction[row]);
      std::erase_if(rows, [&](int row) { return entries[row] / direction[row] > least; });
    };
    keep_least(values_);
    for (const int row : rows) {
      if (basic_[row] == artificial()) return row;
    }
    for (int j = 0; j < size_ && rows.size() > 1; ++j) keep_least(inverse_.col(j));
    return rows.empty() ? -1 : rows.front();
  }

  int size_;
  Eigen::Map<const RowMajor> matrix_;
  Eigen::Map<const Vector> offset_;
  Eigen::Map<const Vector> cover_;
  Matrix inverse_;
  Vector values_;
  std::vector<int> basic_;
};

/// Divides each player's payoffs by the largest of them and of its objective's coefficients, and returns
/// those.
std::vector<double> scale_payoffs(const Game& game, Payoffs& payoffs) {
  std::vector<double> scales(game.players.size());
  std::transform(game.players.begin(), game.players.end(), scales.begin(), cost_scale);
  const auto for_each_payoff = [&](const auto& visit) {
    for (int b = 0, at = 0; b < payoffs.size(); ++b) {
      visit(payoffs.alone[b], scales[payoffs.owners[b]]);
      for (const int player : payoffs.owners) visit(payoffs.effects[at++], scales[player]);
    }
  };
  for_each_payoff([](double payoff, double& scale) { scale = std::max(scale, std::abs(payoff)); });
  for_each_payoff([](double& payoff, double scale) { payoff /= scale; });
  return scales;
}

/// The variables are the weights, each player's least cost, and the prices. Those of any sign are split in
/// two.
DenseLcp formulate(const Game& game, const Payoffs& payoffs, const std::vector<double>& scales) {
  const int size = payoffs.size();
  const int players = length(game.players);
  const int duals = players + length(game.markets);
  DenseLcp lcp(size + 2 * duals);
  for (int a = 0; a < size; ++a) {
    const int i = payoffs.owners[a];
    const BlockColumn& column = *payoffs.columns[a];
    lcp.offset[a] = payoffs.alone[a];
    for (int b = 0; b < size; ++b) lcp.at(a, b) = payoffs.against(a, b);
    lcp.at(a, size + i) = -column.weight;
    lcp.at(size + i, a) = column.weight;
    lcp.offset[size + i] = -1;
    if (game.markets.empty()) continue;
    std::vector<double> move(game.players[i].variables.size());
    for (const Term& term : column.image) move[term.index] = term.coefficient;
    for (const Interaction& term : game.players[i].interactions) {
      if (term.other.is_price())
        lcp.at(a, size + players + term.other.index) += term.coefficient * move[term.own] / scales[i];
    }
    for (int m = 0; m < length(game.markets); ++m) {
      const double unit = typical_size * market_unit(game.markets[m]);
      for (const auto& [symbol, coefficient] : game.markets[m].excess) {
        if (symbol.is_one()) lcp.offset[size + players + m] = coefficient / unit;
        if (symbol.owner == i) lcp.at(size + players + m, a) += coefficient / unit * move[symbol.index];
      }
    }
  }
  for (int d = 0; d < duals; ++d) {
    if (d >= players && !game.markets[d - players].equality) continue;
    lcp.offset[size + duals + d] = -lcp.offset[size + d];
    for (int a = 0; a < size; ++a) {
      lcp.at(a, size + duals + d) = -lcp.at(a, size + d);
      lcp.at(size + duals + d, a) = -lcp.at(size + d, a);
    }
  }
  return lcp;
}

/// What each point costs against the prior.
std::vector<double> costs_against(const Profile& prior, const Game& game, const Payoffs& payoffs,
                                  const std::vector<double>& scales) {
  std::vector<std::vector<double>> units;
  units.reserve(game.players.size());
  for (const Player& player : game.players)
    units.push_back(prior.means.empty() ? player.cost : unit_costs(player, prior));
  std::vector<double> costs(payoffs.size());
  for (int a = 0; a < payoffs.size(); ++a) {
    const int i = payoffs.owners[a];
    costs[a] = dot(payoffs.columns[a]->image, units[i]).value / scales[i];
  }
  return costs;
}

}  // namespace

std::optional<std::vector<double>> lemke(const DenseLcp& problem, std::span<const double> cover) {
  LemkeBasis basis(problem, cover);
  if (auto trivial = basis.checked_solution()) return trivial;
  const int size = length(problem.offset);
  int entering = basis.artificial();
  for (int pivots = 1; pivots < 1000 + 200 * size; ++pivots) {
    Stop::poll();
    const int leaving = basis.enter(entering);
    if (leaving < 0) return std::nullopt;
    if (leaving == basis.artificial() || pivots % (50 + size) == 0) basis.refactor();
    if (leaving == basis.artificial()) return basis.checked_solution();
    entering = basis.complement(leaving);
  }
  return std::nullopt;
}

std::optional<Mixture> solve_by_lemke(const Game& game, const std::vector<Block>& blocks,
                                      const Profile& prior, std::uint64_t seed) {
  auto payoffs = payoffs_of(game, blocks);
  if (!payoffs) return std::nullopt;
  const std::vector<double> scales = scale_payoffs(game, *payoffs);
  if (payoffs->is_polymatrix) {
    const auto weights = trace_with_restarts(*payoffs, costs_against(prior, game, *payoffs, scales), seed);
    if (!weights) return std::nullopt;
    return mixture_of(game, blocks, *weights);
  }
  const DenseLcp lcp = formulate(game, *payoffs, scales);
  std::vector<double> cover(lcp.offset.size(), 1);
  Random random(seed);
  constexpr int paths = 4;
  for (int path = 0; path < paths; ++path) {
    if (const auto z = lemke(lcp, cover)) {
      Mixture mixture = mixture_of(game, blocks, *z);
      const std::size_t first_price = payoffs->size() + game.players.size();
      const std::size_t duals = game.players.size() + game.markets.size();
      for (std::size_t m = 0; m < game.markets.size(); ++m) {
        mixture.profile.prices[m] = (*z)[first_price + m] - (*z)[first_price + duals + m];
      }
      return mixture;
    }
    for (double& entry : cover) entry = 1 + random.unit();
  }
  return std::nullopt;
}

}  // namespace nasp
