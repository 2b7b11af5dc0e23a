#include "partition/batch_queue.hpp"

#include <algorithm>

namespace nasp {

BatchQueue::BatchQueue(std::vector<bool> done, int workers, double batch_seconds)
    : done_(std::move(done)),
      workers_(workers),
      batch_seconds_(batch_seconds),
      waiting_(std::count(done_.begin(), done_.end(), false)) {}

bool BatchQueue::single_out(std::int64_t index) {
  if (index >= std::ssize(done_) || done_[index]) return false;
  done_[index] = true;
  slow_.push_back(index);
  return true;
}

std::vector<std::int64_t> BatchQueue::take() {
  if (!slow_.empty()) {
    const std::int64_t index = slow_.back();
    slow_.pop_back();
    --waiting_;
    return {index};
  }
  constexpr double largest_batch = 1000;
  const double fair_share = static_cast<double>(waiting_) / (workers_ == 1 ? 1 : 2 * workers_);
  const auto size =
      static_cast<std::size_t>(std::clamp(std::min(rate_ * batch_seconds_, fair_share), 1.0, largest_batch));
  std::vector<std::int64_t> batch;
  for (; batch.size() < size && !returned_.empty(); returned_.pop_front()) batch.push_back(returned_.front());
  for (; batch.size() < size && next_ < done_.size(); ++next_) {
    if (!done_[next_]) batch.push_back(static_cast<std::int64_t>(next_));
  }
  std::sort(batch.begin(), batch.end());
  waiting_ -= std::ssize(batch);
  return batch;
}

void BatchQueue::report(std::span<const std::int64_t> batch, std::size_t solved, double seconds, bool slow) {
  const auto rest = batch.subspan(solved);
  if (slow) slow_.push_back(rest.front());
  returned_.insert(returned_.begin(), rest.begin() + (slow ? 1 : 0), rest.end());
  waiting_ += std::ssize(rest);
  // Rates are averaged and not times, so that one slow scenario only halves the next batch.
  if (solved > 0 || slow) rate_ = 0.5 * (rate_ + static_cast<double>(solved) / std::max(seconds, 1e-6));
}

}  // namespace nasp
