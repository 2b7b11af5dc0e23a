#pragma once

#include <cstdint>
#include <deque>
#include <span>
#include <vector>

namespace nasp {

/// Hands out scenarios in batches that take about `batch_seconds`, going by those solved so far. Batches
/// shrink toward the end, so that all workers finish together.
class BatchQueue {
 public:
  /// `done` marks the scenarios to skip.
  BatchQueue(std::vector<bool> done, int workers, double batch_seconds);

  [[nodiscard]] std::int64_t waiting() const { return waiting_; }
  /// Before the first batch: gives a scenario one of its own, ahead of the others. False if it is not
  /// waiting.
  bool single_out(std::int64_t index);
  /// The next batch, in ascending order.
  std::vector<std::int64_t> take();
  /// Notes that the first `solved` of a batch took `seconds`. The rest go back to the front of the queue, so
  /// that a slow scenario holds up no others. If the next one proved `slow`, it gets a batch of its own.
  void report(std::span<const std::int64_t> batch, std::size_t solved, double seconds, bool slow = false);

 private:
  std::vector<bool> done_;
  int workers_;
  double batch_seconds_;
  std::int64_t waiting_;
  std::size_t next_ = 0;
  std::deque<std::int64_t> returned_;
  std::vector<std::int64_t> slow_;
  double rate_ = 0;  ///< Scenarios a second, on one worker.
};

}  // namespace nasp
