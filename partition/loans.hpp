#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

namespace nasp {

/// Which idle workers help which scenarios, their owners, at the end of a sweep. A loan lasts until its owner
/// is done.
class Loans {
 public:
  struct Loan {
    std::int64_t owner = 0;
    int number = 0;  ///< The helper's place among those of its owner, from 1.
  };

  /// Lends a worker to the first of the owners with the fewest helpers.
  Loan lend(int helper, const std::vector<std::int64_t>& owners);
  /// Ends the owner's loans, and returns its helpers.
  std::vector<int> end(std::int64_t owner);

  [[nodiscard]] std::optional<Loan> of(int helper) const;
  [[nodiscard]] int helper(Loan loan) const { return helpers_.at(loan.owner).at(loan.number - 1); }

 private:
  std::map<std::int64_t, std::vector<int>> helpers_;
  std::map<int, Loan> loans_;
};

}  // namespace nasp
