#include "core/rules/reply_pool.hpp"

#include <utility>

namespace nasp {

ReplyPool::ReplyPool(const Lpcc& problem, Search& search) : problem_(problem), search_(search) {
  for (const auto& [number, terms, is_best] : std::exchange(search.replies, {})) {
    const auto follower = std::ranges::find(problem.followers, number, &IntegerFollower::number);
    if (follower == problem.followers.end()) continue;
    Entry entry{static_cast<int>(follower - problem.followers.begin()),
                std::vector<double>(follower->columns.size()), is_best};
    for (const auto& [k, value] : terms) entry.values.at(k) = value;
    add(std::move(entry));
  }
}

const ReplyPool::Entry* ReplyPool::at_links(int follower, std::span<const double> values) const {
  const auto found = by_links_.find({follower, links_of(problem_.followers[follower], values)});
  return found == by_links_.end() ? nullptr : found->second;
}

const ReplyPool::Entry& ReplyPool::add(Entry entry) {
  const Entry& added = entries_.emplace_back(std::move(entry));
  const Entry*& last =
      by_links_[{added.follower, links_of(problem_.followers[added.follower], added.values)}];
  if (last == nullptr || !last->is_best) last = &added;
  return added;
}

void ReplyPool::use(const Entry& entry) {
  remember({problem_.followers[entry.follower].number, sparse(entry.values), entry.is_best}, search_.replies,
           Search::replies_kept);
}

}  // namespace nasp
