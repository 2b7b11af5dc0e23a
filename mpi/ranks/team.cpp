#include "mpi/ranks/team.hpp"

#include <cstdlib>
#include <ctime>
#include <utility>

#include <fmt/format.h>

#include "mpi/ranks/signals.hpp"

namespace nasp {
namespace {

/// A host that is cut off closes no connection, so the launcher may never notice.
constexpr double longest_silence = 24 * heartbeat_seconds;

double thread_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

}  // namespace

Team::Team(World& world, Labour labour)
    : world_(world),
      channels_(world.size()),
      jobs_(world.size()),
      last_heard_(world.size()),
      local_(std::move(labour)) {
  timings_.start = thread_seconds();
}

// NOLINTNEXTLINE(bugprone-exception-escape): once messages fail, the process has to end
Team::~Team() {
  Team::dismiss();
  if (lost_) world_.abort(EXIT_FAILURE);
  for (int rank = 1; rank < world_.size(); ++rank) world_.post(rank, Tag::quit);
}

void Team::post(int rank, Tag tag, const std::function<Bytes()>& pack) {
  const double started = thread_seconds();
  Bytes bytes = pack();
  const std::size_t size = bytes.size();
  world_.post(rank, tag, std::move(bytes));
  count_message(size, started);
}

void Team::help(int worker, Reply help) {
  if (worker > 0) {
    post(worker, Tag::help, [&] { return channels_[worker].pack(std::move(help)); });
  } else {
    local_.help(std::move(help));
  }
}

void Team::send(int worker, Job job) {
  if (worker > 0) {
    post(worker, Tag::job, [&] { return channels_[worker].pack(job); });
  } else {
    local_.give(std::move(job));
  }
  if (++jobs_[worker] == 1) last_heard_[worker] = waited_;
  ++busy_;
}

Team::Answer Team::counted(Answer answer) {
  int& jobs = jobs_[answer.worker];
  const int ended = answer.reply.failure == Failure::crash ? jobs
                    : answer.reply.is_notice               ? 0
                                                           : std::min(jobs, 1);
  jobs -= ended;
  busy_ -= ended;
  return answer;
}

void Team::note_waiting(double seconds) {
  waited_ += std::min(seconds, 1.0);
  if (waited_ < next_roll_call_) return;
  next_roll_call_ = waited_ + 1;
  for (int rank = 1; rank < world_.size(); ++rank) {
    if (jobs_[rank] > 0 && waited_ - last_heard_[rank] > longest_silence) lost_ = rank;
  }
}

std::optional<Team::Answer> Team::wait_for_answer(double seconds) {
  const Stopwatch watch;
  std::chrono::duration<double> pause(0);
  // Worker 0 and the others take turns to be looked at first, so that a stream from one side starves neither.
  bool looks = local_first_ = !local_first_;
  for (Backoff backoff;; looks = true) {
    if (auto reply = looks ? local_.take(pause) : std::nullopt) return counted({0, std::move(*reply)});
    const double started = thread_seconds();
    if (std::optional<Message> message = world_.receive()) {
      last_heard_[message->source] = waited_;
      if (message->tag == Tag::alive) continue;
      const std::size_t size = message->bytes.size();
      Answer answer{message->source, channels_[message->source].unpack_reply(std::move(message->bytes))};
      count_message(size, started);
      return counted(std::move(answer));
    }
    if (watch.seconds() >= seconds) return std::nullopt;
    const bool transferring = world_.is_transferring();
    pause = busy_ == jobs_[0] && !transferring ? std::chrono::duration<double>(seconds)
                                               : backoff.next(transferring);
  }
}

std::optional<Team::Answer> Team::receive(double seconds) {
  const double started = thread_seconds() - timings_.messages;
  const Stopwatch watch;
  std::optional<Answer> answer = wait_for_answer(seconds);
  note_waiting(watch.seconds());
  if (lost_ && !answer) {
    throw std::runtime_error(fmt::format("rank {} has not been heard from for {:g} s; its host may be down",
                                         *lost_, longest_silence));
  }
  timings_.waiting += thread_seconds() - timings_.messages - started;
  if (answer) {
    timings_.serial_at_last_answer = serial_seconds();
    timings_.last_answer = timings_.since_start.seconds();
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
      R"("work": {:.6f}, "items": {}, "last_answer": {:.6f}}})",
      serial, serial - timings_.serial_at_last_answer, timings_.messages, timings_.message_count,
      timings_.bytes, timings_.work, timings_.items, timings_.last_answer);
}

void Team::cancel() {
  local_.cancel();
  for (int rank = 1; rank < world_.size(); ++rank) {
    if (jobs_[rank] > 0) world_.post(rank, Tag::cancel);
  }
}

std::optional<TaskCrew::Delivery> Team::collect(const Stop& /*stop*/) {
  std::optional<Answer> answer = receive(0.02);
  if (!answer) return std::nullopt;
  return Delivery{answer->worker, searches_in(std::move(answer->reply))};
}

void Team::dismiss() {
  cancel();
  for (const double start = waited_; busy_ > 0 && !lost_;) {
    // A job that has been warned of its end cannot wait out a silence.
    if (stop_signalled() && waited_ - start > longest_silence / 4)
      lost_ = static_cast<int>(std::max_element(jobs_.begin(), jobs_.end()) - jobs_.begin());
    const Stopwatch watch;
    wait_for_answer(0.02);
    note_waiting(watch.seconds());
  }
}

}  // namespace nasp
