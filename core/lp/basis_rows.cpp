#include "core/lp/basis_rows.hpp"

#include "core/lp/tableau.hpp"

namespace nasp {
namespace {

class Inverse : public Tableau {
 public:
  using Tableau::Tableau;

  [[nodiscard]] std::vector<Term> multipliers_for(int column) const {
    const auto row = static_cast<int>(std::find(basic_.begin(), basic_.end(), column) - basic_.begin());
    std::vector<Term> multipliers;
    for (int j = 0; j < columns_ && row < rows_; ++j) {
      if (nonbasic_[j] >= columns_ && cell(row, j) != 0)
        multipliers.push_back({nonbasic_[j] - columns_, -cell(row, j)});
    }
    return multipliers;
  }
};

}  // namespace

std::vector<std::vector<Term>> basis_rows(const Polyhedron& matrix, const Basis& basis,
                                          std::span<const int> columns) {
  constexpr std::size_t most_cells = 1'000'000;
  std::vector<std::vector<Term>> rows;
  if (matrix.rows.size() * matrix.columns.size() > most_cells) return rows;
  Inverse inverse(matrix);
  inverse.set_basis(basis);
  for (const int column : columns) rows.push_back(inverse.multipliers_for(column));
  return rows;
}

}  // namespace nasp
