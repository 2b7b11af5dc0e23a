#pragma once

#include <map>

#include "io/record.hpp"
#include "io/report/page.hpp"
#include "io/report/sweep_keys.hpp"

namespace nasp {

/// The scenarios of a sweep that gave no equilibrium, by cause.
class Failures {
 public:
  explicit Failures(const std::vector<SweepKey>& keys) : keys_(keys) {}

  void add(const Record& record);
  /// For each cause: how often it occurs, at which values of the keys, and the reason of its first scenario.
  void add_to(Page& page, bool only_pure) const;

 private:
  struct Cause {
    std::int64_t count = 0;
    std::string example;
    std::vector<Interval> positions;  ///< The least and the greatest label of each key.
  };

  [[nodiscard]] std::string place_of(const Cause& cause) const;

  const std::vector<SweepKey>& keys_;
  /// By the status and by what it is put down to.
  std::map<std::pair<Status, std::string>, Cause> causes_;
};

}  // namespace nasp
