#pragma once

#include "core/equilibrium/journal.hpp"
#include "core/model/problem.hpp"

namespace nasp::check {

/// A suggestion of how a problem falls into blocks. The least costs of those add up to a bound, whatever it
/// says.
struct Split {
  /// A row that runs across blocks, and is left out of them.
  struct Span {
    int row = 0;
    /// If it defines a total, that column and its coefficient. The total's cost then goes to the other terms.
    Term total = {-1, 0};
  };

  int blocks = 0;
  std::vector<int> block_of;  ///< For each column; -1 for the link, totals, and that of the products.
  int link = -1;              ///< Each block has a copy of this column.
  std::vector<Span> spans;
};

/// A problem of its own, with the place that each of its columns and pairs has in the whole one.
struct Part {
  Searched problem;
  std::vector<int> columns;
  std::vector<int> pairs;
  int primal = 0;
};

/// The blocks of a split. Each has the rows and pairs that lie within it, and its share of the cost.
class Blocks {
 public:
  struct Costs {
    std::vector<std::vector<double>> of_blocks;
    double constant = 0;
  };

  /// `whole` must outlive this. Its first columns are `primal`, and have a cost.
  Blocks(const Searched& whole, int primal, Split split);

  /// False if the products do not fall apart too, or if they are not convex beside a link.
  [[nodiscard]] bool holds() const { return holds_; }
  [[nodiscard]] const Split& split() const { return split_; }
  [[nodiscard]] const std::vector<Part>& parts() const { return parts_; }
  /// There are none if a column without a block would keep a cost.
  [[nodiscard]] Costs costs(std::span<const double> cost) const;
  /// The ledger of the whole problem that those of the blocks' searches add up to.
  [[nodiscard]] Ledger joined(std::span<const Ledger* const> ledgers, std::span<const double> cost) const;

 private:
  static constexpr int anywhere = -2;

  [[nodiscard]] int home_of(int column) const {
    return column == split_.link ? anywhere : split_.block_of[column];
  }
  [[nodiscard]] static int shared(int a, int b) {
    return a == anywhere ? b : b == anywhere || a == b ? a : -1;
  }
  [[nodiscard]] int local(int column, int block) const;
  void take_rows_and_pairs();
  /// Given the block of each row, and its place there.
  void take_followers(std::span<const int> homes, std::span<const int> rows);
  void take_integers();
  void take_products();

  const Searched& whole_;
  Split split_;
  std::vector<Part> parts_;
  bool holds_ = true;
};

}  // namespace nasp::check
