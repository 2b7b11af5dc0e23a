#include "io/store/sweep_writer.hpp"

#include <utility>

namespace nasp {
namespace {

/// Writing twice this much takes well under the second that mpirun leaves after SIGTERM.
constexpr std::size_t part_bytes = 16'000'000;

}  // namespace

SweepWriter::SweepWriter(RunStore& store, double patience) : store_(store), patience_(patience) {
  for (const std::int64_t index : store.states()) stored_states_.insert(index);
  thread_ = std::thread(&SweepWriter::serve, this);
}

SweepWriter::~SweepWriter() {
  {
    const std::scoped_lock lock(mutex_);
    quitting_ = true;
  }
  changed_.notify_all();
  thread_.join();
}

void SweepWriter::add(ResultBatch batch) {
  if (batch.indices.empty()) return;
  const std::scoped_lock lock(mutex_);
  for (const std::int64_t index : batch.indices) states_.erase(index);
  if (results_.empty()) since_first_result_ = {};
  bytes_ += batch.bytes();
  results_.push_back(std::move(batch));
  if (results_.size() == 1 || results_are_due()) changed_.notify_all();
}

void SweepWriter::add(std::int64_t index, SolveState state) {
  const std::scoped_lock lock(mutex_);
  states_[index] = std::move(state);
  changed_.notify_all();
}

void SweepWriter::add(CrashLog::Event event) {
  const std::scoped_lock lock(mutex_);
  events_.push_back(event);
  changed_.notify_all();
}

bool SweepWriter::is_behind() const {
  const std::scoped_lock lock(mutex_);
  return bytes_ >= 2 * part_bytes;
}

void SweepWriter::check() const {
  const std::scoped_lock lock(mutex_);
  if (failure_) std::rethrow_exception(failure_);
}

void SweepWriter::hurry() {
  const std::scoped_lock lock(mutex_);
  hurried_ = !results_.empty();
  changed_.notify_all();
}

void SweepWriter::flush() {
  hurry();
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return failure_ || (!writing_ && !has_work()); });
  if (failure_) std::rethrow_exception(failure_);
}

std::vector<ResultBatch> SweepWriter::finish() {
  std::vector<ResultBatch> unsaved;
  {
    const std::scoped_lock lock(mutex_);
    if (!has_stored_results_) unsaved = std::exchange(results_, {});
  }
  flush();
  return unsaved;
}

bool SweepWriter::results_are_due() const {
  return !results_.empty() &&
         (hurried_ || bytes_ >= part_bytes || since_first_result_.seconds() >= patience_);
}

void SweepWriter::serve() {
  std::unique_lock lock(mutex_);
  while (!quitting_ && !failure_) {
    if (!has_work()) {
      const double wait = results_.empty() ? 60 : std::min(60.0, patience_ - since_first_result_.seconds());
      changed_.wait_for(lock, std::chrono::duration<double>(wait));
      continue;
    }
    writing_ = true;
    try {
      write_next(lock);
      lock.lock();
    } catch (...) {
      if (!lock.owns_lock()) lock.lock();
      failure_ = std::current_exception();
    }
    writing_ = false;
    changed_.notify_all();
  }
}

/// Results go before states, as the end may come at any moment. Leaves the lock open.
void SweepWriter::write_next(std::unique_lock<std::mutex>& lock) {
  if (!events_.empty()) {
    const std::vector<CrashLog::Event> events = std::exchange(events_, {});
    lock.unlock();
    CrashLog::append(store_.folder(), events);
  } else if (results_are_due()) {
    std::vector<ResultBatch> batches = std::exchange(results_, {});
    bytes_ = 0;
    hurried_ = false;
    has_stored_results_ = true;
    lock.unlock();
    std::vector<std::int64_t> ended;
    for (const ResultBatch& batch : batches) {
      std::copy_if(batch.indices.begin(), batch.indices.end(), std::back_inserter(ended),
                   [&](std::int64_t index) { return stored_states_.erase(index) > 0; });
    }
    store_.add_part(std::move(batches));
    for (const std::int64_t index : ended) store_.drop_state(index);
  } else {
    // States take turns, so that on a slow disk none waits for ever.
    const auto next = states_.upper_bound(last_state_);
    const auto entry = states_.extract(next != states_.end() ? next : states_.begin());
    last_state_ = entry.key();
    lock.unlock();
    store_.save_state(entry.key(), entry.mapped());
    stored_states_.insert(entry.key());
  }
}

}  // namespace nasp
