#include "partition/loans.hpp"

#include <algorithm>

namespace nasp {

Loans::Loan Loans::lend(int helper, const std::vector<std::int64_t>& owners) {
  const std::int64_t owner = *std::min_element(
      owners.begin(), owners.end(),
      [&](std::int64_t a, std::int64_t b) { return helpers_[a].size() < helpers_[b].size(); });
  helpers_[owner].push_back(helper);
  return loans_[helper] = {owner, static_cast<int>(helpers_[owner].size())};
}

std::vector<int> Loans::end(std::int64_t owner) {
  auto ended = helpers_.extract(owner);
  if (!ended) return {};
  std::vector<int> freed = std::move(ended.mapped());
  for (const int helper : freed) loans_.erase(helper);
  return freed;
}

std::optional<Loans::Loan> Loans::of(int helper) const {
  const auto found = loans_.find(helper);
  return found == loans_.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace nasp
