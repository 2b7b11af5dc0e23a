#include "mpi/ranks/sweep_master.hpp"

#include <numeric>

#include <fmt/core.h>

#include "mpi/ranks/signals.hpp"

namespace nasp {
namespace {

/// Results wait in memory for their checkpoint. Writing this much takes well under the second that mpirun
/// leaves.
constexpr std::size_t most_unsaved_bytes = 24'000'000;

}  // namespace

SweepMaster::SweepMaster(const RunSettings& settings, const RunHeader& header, const SweepPlan& plan,
                         std::vector<bool> done, RunStore& store, Team& team, Console& console, Tally& tally)
    : settings_(settings),
      header_(header),
      plan_(plan),
      store_(store),
      team_(team),
      console_(console),
      tally_(tally),
      // Longer batches keep the master's messages below a thousand a second on any number of ranks.
      batch_seconds_(std::min(std::max(0.5, 2e-3 * team.size()), settings.checkpoint_interval / 4)),
      queue_(std::move(done), team.size(), batch_seconds_),
      batches_(team.size()),
      idle_(team.size()) {
  std::iota(idle_.begin(), idle_.end(), 0);
}

bool SweepMaster::run() {
  while (queue_.waiting() > 0 || team_.busy() > 0) {
    if (stopping_ || stop_signalled() || uptime() >= settings_.wall_time) {
      wind_down();
      return queue_.waiting() == 0 && team_.busy() == 0 && !stop_is_urgent();
    }
    hand_out();
    // Workers have their next batch before the master turns to the disk.
    if (since_checkpoint_.seconds() >= settings_.checkpoint_interval ||
        store_.unsaved_bytes() >= most_unsaved_bytes)
      checkpoint();
    if (store_.is_fragmented()) store_.merge(header_);
    console_.progress([&] { return progress_line(); },
                      static_cast<double>(tally_.total()) / static_cast<double>(plan_.size()));
    if (auto answer = team_.receive(0.02)) take(std::move(*answer));
  }
  return true;
}

void SweepMaster::hand_out() {
  constexpr std::size_t most_text = 50'000'000;
  for (; !idle_.empty() && queue_.waiting() > 0; idle_.pop_back()) {
    // Twice the planned time, so that only a misjudged batch comes back unfinished.
    SweepJob job{settings_.options, store_.folder(), 2 * batch_seconds_, {}, {}};
    std::size_t text = 0;
    for (const std::int64_t index : batches_[idle_.back()] = queue_.take()) {
      const std::int64_t position = plan_.input(index);
      if (job.inputs.empty() || job.inputs.back().position != position) {
        if (text > most_text) break;
        const InputFile& file = header_.inputs[position];
        if (last_input_.position != position)
          last_input_ = {position, file.path, store_.input_text(position), file.problem, file.warnings};
        text += job.inputs.emplace_back(last_input_).text.size();
      }
      job.items.push_back({index, length(job.inputs) - 1, plan_.scenario(index)});
    }
    team_.send(idle_.back(), std::move(job));
  }
}

void SweepMaster::take(Team::Answer answer) {
  Reply& reply = answer.reply;
  stopping_ = stopping_ || reply.failure == Failure::interrupted;
  queue_.report(batches_[answer.worker], reply.statuses.size(), reply.seconds, reply.gave_up);
  idle_.push_back(answer.worker);
  solved_ += std::ssize(reply.statuses);
  for (const Status status : reply.statuses) tally_.add(status);
  console_.warn(reply.warnings);
  store_.add(std::move(reply.results));
}

void SweepMaster::checkpoint() {
  store_.checkpoint();
  since_checkpoint_ = {};
}

void SweepMaster::wind_down() {
  // What is here is stored first: if a rank has died, the end may come at any moment.
  team_.cancel();
  checkpoint();
  for (const Stopwatch waited; team_.busy() > 0 && waited.seconds() < (stop_is_urgent() ? 0.3 : 5);) {
    if (auto answer = team_.receive(0.02)) take(std::move(*answer));
  }
  checkpoint();
}

std::string SweepMaster::progress_line() const {
  const double rate = static_cast<double>(solved_) / since_start_.seconds();
  const std::int64_t left = plan_.size() - tally_.total();
  return fmt::format("{}/{} scenarios, {:.4g} a second, {} left", tally_.total(), plan_.size(), rate,
                     solved_ > 0 ? clock_time(static_cast<double>(left) / rate) : "unknown time");
}

}  // namespace nasp
