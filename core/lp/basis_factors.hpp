#pragma once

#include "core/model/program.hpp"

namespace nasp {

/// Sparse LU factors of a basis, with the update of Forrest and Tomlin.
///
/// The variables are the columns x of a polyhedron and then its rows y, so that A x - y = 0. The basis is
/// the negative of the basic variables' columns in that equation. Each of them has a position, which is the
/// number of a row.
class BasisFactors {
 public:
  /// All rows are basic at first. `matrix` must outlive this.
  explicit BasisFactors(const Polyhedron& matrix);

  [[nodiscard]] std::span<const Term> column(int variable) const {
    return std::span(entries_).subspan(starts_[variable], starts_[variable + 1] - starts_[variable]);
  }

  /// Puts the variables in the order of their new positions. Those without a pivot above `least` give way to
  /// rows.
  void factorize(std::vector<int>& basic, double least);
  /// Puts a variable in a position, whose variable it moves at this rate. False if the factors have grown
  /// long or lost digits, and have to be made anew.
  bool replace(int position, int variable, double rate);

  /// These two take a sum for 0 if it is no more than the share `noise` of its terms.
  void solve(std::span<double> x, double noise) const;
  void solve_transposed(std::span<double> x, double noise) const;

 private:
  /// A product of matrices that differ from the identity in one column each.
  struct Etas {
    struct Eta {
      int position = 0;
      int begin = 0;
      int end = 0;
      double pivot = 1;
    };
    std::vector<Eta> list;
    std::vector<Term> entries;
    int closed = 0;  ///< The entries that belong to some eta.

    [[nodiscard]] std::span<const Term> entries_of(const Eta& eta) const {
      return {entries.data() + eta.begin, entries.data() + eta.end};
    }
    void clear();
    /// The entries since the last eta make a new one, unless that would change nothing.
    void close(int position, double pivot);
    void solve(const Eta& eta, std::span<double> x, double noise) const;
    void solve_transposed(const Eta& eta, std::span<double> x, double noise) const;
  };

  void take_singletons(std::vector<int>& basic, double least);
  void eliminate(int variable, std::vector<int>& basic, double least);
  /// Sets `work_` to a variable's column of the basis, with all factors but the upper one taken out.
  void load_spike(int variable);

  const Polyhedron& matrix_;
  std::vector<int> starts_;
  std::vector<Term> entries_;
  Etas lower_;
  Etas updates_;  ///< Each stands for its transpose.
  Etas upper_;
  int changes_ = 0;  ///< Since the last factorization.
  std::size_t first_length_ = 0;
  std::vector<double> work_;
  // While factorizing:
  std::vector<int> waiting_;
  std::vector<int> counts_;  ///< Of the entries that each waiting column and each open row has in the others.
};

}  // namespace nasp
