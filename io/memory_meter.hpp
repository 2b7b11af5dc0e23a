#pragma once

#include <optional>

#include "core/base/stop.hpp"

namespace nasp {

/// Measures how much this process has grown during one solve, which runs on the calling thread.
class MemoryMeter {
 public:
  /// In a process that is `shared` with other work, whatever other threads may have allocated is left out.
  explicit MemoryMeter(double megabytes, bool shared = false) : limit_(1e6 * megabytes), shared_(shared) {}
  MemoryMeter(const MemoryMeter&) = delete;
  MemoryMeter& operator=(const MemoryMeter&) = delete;
  /// Returns freed memory to the system, so that the next solve does not start from a higher level.
  ~MemoryMeter();

  /// Once true, it stays so. It looks only now and then, and not at all during a short solve.
  bool is_over_limit();

 private:
  double limit_;
  bool shared_;
  Stopwatch since_look_;
  std::optional<double> start_;
  double growth_ = 0;  ///< The largest so far.
};

}  // namespace nasp
