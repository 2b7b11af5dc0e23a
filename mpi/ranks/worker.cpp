#include "mpi/ranks/worker.hpp"

#include <utility>

#include "mpi/ranks/crashes.hpp"

namespace nasp {
namespace {

std::int64_t batch_of(const Job& job) {
  const auto* sweep = std::get_if<SweepJob>(&job);
  return sweep != nullptr ? sweep->items.front().index : -1;
}

/// A batch of several scenarios ends by itself when it is overdue.
double slow_after(const Job& job) {
  const auto* sweep = std::get_if<SweepJob>(&job);
  return sweep != nullptr && sweep->items.size() == 1 ? std::max(0.25, sweep->seconds) : infinity;
}

}  // namespace

Worker::~Worker() {
  if (!thread_.joinable()) return;
  {
    const std::scoped_lock lock(mutex_);
    quitting_ = cancelled_ = true;
  }
  has_job_.notify_all();
  release_crash();
  thread_.join();
}

void Worker::give(Job job) {
  if (!thread_.joinable()) thread_ = std::thread(&Worker::serve, this);
  {
    const std::scoped_lock lock(mutex_);
    jobs_.push_back(std::move(job));
  }
  has_job_.notify_all();
}

void Worker::cancel() {
  const std::scoped_lock lock(mutex_);
  cancelled_ = true;
  hand_back(Failure::interrupted);
}

bool Worker::is_busy() const {
  const std::scoped_lock lock(mutex_);
  return working_ || !jobs_.empty();
}

void Worker::help(Reply help) {
  const std::scoped_lock lock(mutex_);
  if (std::exchange(helped_batch_, help.batch) != help.batch) {
    helpers_ = 0;
    help_.clear();
  }
  if (help.is_notice) {
    ++helpers_;
  } else {
    help_.push_back(std::move(help));
    has_help_.notify_all();
  }
}

int Worker::helpers() const {
  const std::scoped_lock lock(mutex_);
  return working_ && helped_batch_ == batch_ ? helpers_ : 0;
}

std::optional<Reply> Worker::take_help(double seconds) {
  std::unique_lock lock(mutex_);
  if (!has_help_.wait_for(lock, std::chrono::duration<double>(seconds), [&] { return !help_.empty(); }))
    return std::nullopt;
  Reply help = std::move(help_.front());
  help_.pop_front();
  return help;
}

void Worker::hand_back(Failure failure) {
  for (const Job& job : std::exchange(jobs_, {})) {
    Reply& reply = replies_.emplace_back();
    reply.failure = failure;
    reply.batch = batch_of(job);
  }
}

void Worker::watch() {
  if (const auto crash = pending_crash(); crash && !std::exchange(told_crash_, true)) {
    Reply& reply = replies_.emplace_back();
    reply.failure = Failure::crash;
    reply.scenario = crash->scenario;
    reply.signal = crash->signal;
  }
  if (told_crash_ || !working_ || since_start_.seconds() < slow_after_) return;
  if (!std::exchange(told_slow_, true)) {
    Reply& notice = replies_.emplace_back();
    notice.is_notice = true;
    notice.scenario = batch_;
  }
  hand_back(Failure::none);
}

std::optional<Reply> Worker::take(std::chrono::duration<double> patience) {
  std::unique_lock lock(mutex_);
  watch();
  if (replies_.empty() && patience.count() > 0)
    has_reply_.wait_for(lock, patience, [&] { return !replies_.empty(); });
  if (replies_.empty()) return std::nullopt;
  Reply reply = std::move(replies_.front());
  replies_.pop_front();
  return reply;
}

void Worker::serve() {
  const auto notify = [&](Reply notice) {
    notice.is_notice = true;
    const std::scoped_lock lock(mutex_);
    notice.batch = batch_;
    replies_.push_back(std::move(notice));
    has_reply_.notify_all();
  };
  const Supervisor supervisor{[&] { return cancelled_.load(std::memory_order_relaxed); }, notify,
                              [&] { return helpers(); }, [&](double seconds) { return take_help(seconds); }};
  std::unique_lock lock(mutex_);
  while (true) {
    has_job_.wait(lock, [&] { return !jobs_.empty() || quitting_; });
    if (quitting_) return;
    const Job job = std::move(jobs_.front());
    jobs_.pop_front();
    working_ = true;
    cancelled_ = told_slow_ = false;
    batch_ = batch_of(job);
    slow_after_ = slow_after(job);
    since_start_ = {};
    lock.unlock();
    Reply reply = labour_(job, supervisor);
    lock.lock();
    reply.batch = batch_;
    working_ = false;
    replies_.push_back(std::move(reply));
    has_reply_.notify_all();
  }
}

void serve(World& world, const Labour& labour) {
  Worker worker(labour);
  Channel master;
  Stopwatch since_heartbeat;
  for (Backoff backoff;;) {
    if (since_heartbeat.seconds() >= heartbeat_seconds) {
      if (worker.is_busy()) world.post(0, Tag::alive);
      since_heartbeat = {};
    }
    if (std::optional<Message> message = world.receive()) {
      if (message->tag == Tag::quit) return;
      if (message->tag == Tag::job) worker.give(master.unpack_job(message->bytes));
      if (message->tag == Tag::help) worker.help(master.unpack_reply(std::move(message->bytes)));
      if (message->tag == Tag::cancel) worker.cancel();
      backoff = {};
      continue;
    }
    // A reply ends the wait at once, and no message is urgent for a worker that has a job and no helpers.
    const bool transferring = world.is_transferring();
    const auto pause = worker.is_busy() && !worker.is_helped() && !transferring ? std::chrono::milliseconds(5)
                                                                                : backoff.next(transferring);
    if (std::optional<Reply> reply = worker.take(pause)) {
      world.post(0, Tag::reply, master.pack(std::move(*reply)));
      backoff = {};
    }
  }
}

}  // namespace nasp
