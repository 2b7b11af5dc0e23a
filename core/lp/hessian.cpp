#include "core/lp/hessian.hpp"

#include "core/base/stop.hpp"

namespace nasp {

Hessian::Hessian(std::span<const Product> products, double factor, int columns) : rows_(columns) {
  for (const auto& [first, second, coefficient] : products) {
    rows_[first].push_back({second, factor * coefficient});
    rows_[second].push_back({first, factor * coefficient});
  }
}

std::vector<Sum> Hessian::times(std::span<const double> x) const {
  std::vector<Sum> sums(rows_.size());
  for (int j = 0; j < size(); ++j) {
    if (x[j] == 0) continue;
    Stop::note_work(rows_[j].size());
    for (const Term& term : rows_[j]) sums[term.index].add(term.coefficient * x[j]);
  }
  return sums;
}

std::vector<std::vector<Sum>> Hessian::along(const std::vector<std::vector<double>>& directions) const {
  std::vector<std::vector<Sum>> reduced(directions.size(), std::vector<Sum>(directions.size()));
  std::vector<std::vector<Term>> moves;
  for (std::size_t a = 0; a < directions.size(); ++a) {
    moves.push_back(sparse(std::span(directions[a]).first(size())));
    std::erase_if(moves.back(), [&](Term move) { return rows_[move.index].empty(); });
    if (moves.back().empty()) continue;
    const std::vector<Sum> bend = times(directions[a]);
    for (std::size_t b = 0; b <= a; ++b) {
      Stop::note_work(moves[b].size());
      Sum sum;
      for (const auto& [j, rate] : moves[b])
        sum = {sum.value + bend[j].value * rate, sum.size + bend[j].size * std::abs(rate)};
      reduced[a][b] = reduced[b][a] = sum;
    }
  }
  return reduced;
}

Sum dot(std::span<const Sum> bend, std::span<const double> direction) {
  Sum sum;
  for (std::size_t j = 0; j < bend.size(); ++j) {
    sum.value += bend[j].value * direction[j];
    sum.size += bend[j].size * std::abs(direction[j]);
  }
  return sum;
}

}  // namespace nasp
