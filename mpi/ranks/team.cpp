#include "mpi/ranks/team.hpp"

#include <ctime>
#include <utility>

#include <fmt/core.h>

#include "core/base/error.hpp"
#include "mpi/ranks/worker.hpp"

namespace nasp {
namespace {

double thread_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

}  // namespace

Team::Team(World& world) : world_(world), busy_(world.size()) { timings_.start = thread_seconds(); }

Team::~Team() {
  Team::dismiss();
  for (int rank = 1; rank < world_.size(); ++rank) world_.post(rank, Tag::quit);
  if (!thread_.joinable()) return;
  {
    const std::scoped_lock lock(mutex_);
    quitting_ = true;
  }
  changed_.notify_all();
  thread_.join();
}

void Team::serve_locally() {
  std::unique_lock lock(mutex_);
  while (true) {
    changed_.wait(lock, [&] { return local_job_ || quitting_; });
    if (quitting_) return;
    const Job job = *std::exchange(local_job_, std::nullopt);
    lock.unlock();
    Reply reply = work(job, 0, [&] { return cancelled_.load(std::memory_order_relaxed); });
    lock.lock();
    local_reply_ = std::move(reply);
    changed_.notify_all();
  }
}

void Team::send(int worker, Job job) {
  if (worker > 0) {
    const double started = thread_seconds();
    Bytes bytes = pack(job);
    const std::size_t size = bytes.size();
    world_.post(worker, Tag::job, std::move(bytes));
    count_message(size, started);
  } else {
    if (!thread_.joinable()) thread_ = std::thread(&Team::serve_locally, this);
    const std::scoped_lock lock(mutex_);
    cancelled_ = false;
    local_job_ = std::move(job);
    changed_.notify_all();
  }
  busy_[worker] = true;
  ++busy_count_;
}

std::optional<Team::Answer> Team::wait_for_answer(double seconds) {
  const Stopwatch watch;
  const auto answered_by = [&](int worker) {
    busy_[worker] = false;
    --busy_count_;
    return worker;
  };
  // The first look at worker 0 takes no time, so that a stream of messages does not starve it.
  std::chrono::duration<double> pause(0);
  for (Backoff backoff;;) {
    {
      std::unique_lock lock(mutex_);
      if (local_reply_ ||
          (pause.count() > 0 && changed_.wait_for(lock, pause, [&] { return local_reply_.has_value(); }))) {
        return Answer{answered_by(0), *std::exchange(local_reply_, std::nullopt)};
      }
    }
    if (world_.has_message()) {
      const double started = thread_seconds();
      Message message = world_.receive();
      const std::size_t size = message.bytes.size();
      Answer answer{answered_by(message.source), unpack_reply(std::move(message.bytes))};
      count_message(size, started);
      return answer;
    }
    if (watch.seconds() >= seconds) return std::nullopt;
    const bool only_local = busy_count_ == static_cast<int>(busy_[0]);
    pause = only_local ? std::chrono::duration<double>(seconds) : backoff.next(world_.is_sending());
  }
}

std::optional<Team::Answer> Team::receive(double seconds) {
  const double started = thread_seconds() - timings_.messages;
  std::optional<Answer> answer = wait_for_answer(seconds);
  timings_.waiting += thread_seconds() - timings_.messages - started;
  if (answer) {
    timings_.serial_at_last_answer = serial_seconds();
    timings_.work += answer->reply.seconds;
    timings_.items += length(answer->reply.searches) + length(answer->reply.statuses);
  }
  if (answer && answer->reply.failure == Failure::other) {
    throw std::runtime_error(fmt::format("on rank {}: {}", answer->worker, answer->reply.message));
  }
  return answer;
}

void Team::count_message(std::size_t bytes, double started) {
  timings_.messages += thread_seconds() - started;
  ++timings_.message_count;
  timings_.bytes += static_cast<std::int64_t>(bytes);
}

double Team::serial_seconds() const {
  return thread_seconds() - timings_.start - timings_.waiting - timings_.messages;
}

std::string Team::timings() const {
  const double serial = serial_seconds();
  return fmt::format(
      R"({{"serial": {:.6f}, "tail": {:.6f}, "messages": {:.6f}, "message_count": {}, "bytes": {}, )"
      R"("work": {:.6f}, "items": {}}})",
      serial, serial - timings_.serial_at_last_answer, timings_.messages, timings_.message_count,
      timings_.bytes, timings_.work, timings_.items);
}

void Team::cancel() {
  cancelled_ = true;
  for (int rank = 1; rank < world_.size(); ++rank) {
    if (busy_[rank]) world_.post(rank, Tag::cancel);
  }
}

void Team::assign(int worker, const std::vector<KktSystem>& systems, std::span<const Task> tasks) {
  TaskJob job{{}, {tasks.begin(), tasks.end()}};
  for (std::size_t k = 0; k < tasks.size(); ++k) {
    if (k == 0 || tasks[k].player != tasks[k - 1].player) job.systems.push_back(systems[tasks[k].player]);
    job.tasks[k].player = length(job.systems) - 1;
  }
  send(worker, std::move(job));
}

std::optional<TaskCrew::Delivery> Team::collect() {
  std::optional<Answer> answer = receive(0.02);
  if (!answer) return std::nullopt;
  if (answer->reply.failure == Failure::interrupted) throw Stopped(StopCause::interrupt);
  if (answer->reply.failure == Failure::numerical) throw NumericalError(answer->reply.message);
  return Delivery{answer->worker, std::move(answer->reply.searches)};
}

void Team::dismiss() {
  cancel();
  while (busy_count_ > 0) wait_for_answer(0.02);
}

}  // namespace nasp
