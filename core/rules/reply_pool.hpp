#pragma once

#include <deque>
#include <functional>
#include <map>

#include "core/equilibrium/journal.hpp"
#include "core/model/problem.hpp"

namespace nasp {

/// Goes on with the search of a follower's program at a cost, for about so many nodes.
using ReplySearch =
    std::function<void(const Searched&, std::span<const double> cost, Search&, std::int64_t budget)>;

inline std::vector<double> links_of(const IntegerFollower& follower, std::span<const double> values) {
  return {values.begin() + follower.own(), values.end()};
}

/// The replies that a task knows: those that its search has handed to it, and those that it finds.
class ReplyPool {
 public:
  struct Entry {
    int follower = 0;            ///< Its place in the problem.
    std::vector<double> values;  ///< Of the follower's own variables and its links.
    bool is_best = false;
  };

  /// The arguments must outlive this. The search keeps only the replies that are used from now on.
  ReplyPool(const Lpcc& problem, Search& search);

  [[nodiscard]] const std::deque<Entry>& entries() const { return entries_; }
  /// The best one at the same links as these values, or null.
  [[nodiscard]] const Entry* at_links(int follower, std::span<const double> values) const;
  const Entry& add(Entry entry);
  void use(const Entry& entry);

 private:
  const Lpcc& problem_;
  Search& search_;
  std::deque<Entry> entries_;
  std::map<std::pair<int, std::vector<double>>, const Entry*> by_links_;
};

}  // namespace nasp
