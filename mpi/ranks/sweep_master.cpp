#include "mpi/ranks/sweep_master.hpp"

#include <utility>

#include <fmt/format.h>

#include "mpi/ranks/signals.hpp"

namespace nasp {
namespace {

// A kill is to lose at most one checkpoint interval. A batch may take four times as long as planned, its
// results then wait for others, and writing takes the rest.
constexpr double batch_share = 1.0 / 16;
constexpr double waiting_share = 0.6;

}  // namespace

SweepMaster::SweepMaster(const SweepOrders& orders, std::vector<bool> done, RunStore& store, Team& team)
    : orders_(orders),
      store_(store),
      team_(team),
      // Longer batches keep the master's messages near a thousand a second on any number of ranks.
      batch_seconds_(std::min(std::max(0.5, 2e-3 * team.size()), batch_share * orders.checkpoint_interval)),
      queue_(std::move(done), team.size(), batch_seconds_),
      writer_(store, waiting_share * orders.checkpoint_interval) {
  for (int worker = 0; worker < team.size(); ++worker) idle_.insert(worker);
  for (const std::int64_t index : store.states()) {
    if (queue_.single_out(index)) states_[index];
  }
}

bool SweepMaster::run() {
  try {
    while (!is_done()) {
      if (stopping_ || orders_.must_stop()) break;
      writer_.check();
      if (!writer_.is_behind()) hand_out();
      if (auto answer = team_.receive(0.02)) {
        take(std::move(*answer));
      } else {
        orders_.observe(nullptr);
      }
    }
    if (queue_.waiting() > 0 || team_.busy() > 0 || crash_) wind_down();
  } catch (...) {
    writer_.flush();
    throw;
  }
  if (crash_) throw std::runtime_error(*crash_);
  return is_done();
}

void SweepMaster::hand_out() {
  while (!idle_.empty() && queue_.waiting() > 0) send(*idle_.rbegin());
  // The last scenarios go to whichever worker is free first.
  while (!without_queue_.empty() && queue_.waiting() >= team_.size()) send(*without_queue_.rbegin());
  if (!idle_.empty()) lend_idle_workers();
}

void SweepMaster::lend_idle_workers() {
  std::vector<std::int64_t> owners;
  for (const auto& [first, batch] : batches_) {
    // Such a batch may yet come back undone, and need the idle workers.
    if (batch.indices.size() > 1 || team_.jobs_of(batch.worker) > 1) return;
    owners.push_back(first);
  }
  for (const int helper : std::exchange(idle_, {})) {
    Reply notice;
    notice.is_notice = true;
    notice.batch = loans_.lend(helper, owners).owner;
    const int worker = batches_.at(notice.batch).worker;
    team_.help(worker, std::move(notice));
  }
}

/// Passes tasks from a scenario to its helper, and what becomes of them back.
void SweepMaster::relay(Team::Answer answer) {
  Reply& reply = answer.reply;
  if (!reply.tasks.empty()) {
    if (!stopping_) team_.assign(loans_.helper({reply.batch, reply.helper}), std::move(reply.tasks));
  } else if (const auto loan = loans_.of(answer.worker)) {
    reply.batch = loan->owner;
    reply.helper = loan->number;
    // A stop reaches the scenario by itself, and its result must not take that for its own end.
    if (!stopping_) team_.help(batches_.at(loan->owner).worker, std::move(reply));
  } else {
    note_load(answer.worker);
  }
}

void SweepMaster::send(int worker) {
  constexpr std::size_t most_text = 50'000'000;
  // Twice the planned time, so that only a misjudged batch comes back unfinished.
  SweepJob job{
      orders_.header.options, 2 * batch_seconds_, waiting_share * orders_.checkpoint_interval, {}, {}, {}};
  std::vector<std::int64_t> batch = queue_.take();
  job.items.reserve(batch.size());
  std::size_t text = 0;
  for (const std::int64_t index : batch) {
    const std::int64_t position = orders_.plan.input(index);
    if (job.inputs.empty() || job.inputs.back().position != position) {
      if (text > most_text) break;
      const InputFile& file = orders_.header.inputs[position];
      job.inputs.push_back({position, file.path, store_.input_text(position), file.problem, file.warnings});
      text += job.inputs.back().text.size();
    }
    job.items.push_back({index, length(job.inputs) - 1, orders_.plan.scenario(index)});
    const auto known = states_.find(index);
    if (known == states_.end()) continue;
    if (!known->second) known->second = store_.load_state(index);
    if (known->second) job.states.push_back({index, *known->second});
  }
  const std::int64_t first = batch.front();
  batches_[first] = {worker, std::move(batch)};
  team_.send(worker, std::move(job));
  note_load(worker);
}

void SweepMaster::note_load(int worker) {
  idle_.erase(worker);
  without_queue_.erase(worker);
  if (loans_.of(worker)) return;
  if (team_.jobs_of(worker) == 0) idle_.insert(worker);
  if (team_.jobs_of(worker) == 1 && !slow_.contains(worker)) without_queue_.insert(worker);
}

void SweepMaster::take(Team::Answer answer) {
  Reply& reply = answer.reply;
  orders_.observe(&reply);
  stopping_ = stopping_ || reply.failure == Failure::interrupted || reply.failure == Failure::crash;
  if (reply.failure == Failure::crash) {
    // A helper's crash counts against the scenario that it helped.
    if (const auto loan = loans_.of(answer.worker)) reply.scenario = loan->owner;
    writer_.add({reply.scenario, reply.signal});
    crash_ = fmt::format(
        "scenario {} crashed rank {} with signal {}. --resume goes on, and skips a scenario that keeps "
        "crashing",
        reply.scenario, answer.worker, reply.signal);
    return;
  }
  if (!reply.tasks.empty() || (!reply.is_notice && reply.batch < 0)) return relay(std::move(answer));
  for (UnderWay& scenario : reply.states) {
    // A worker that has sent a notice goes on with the scenario.
    states_[scenario.index] = reply.is_notice ? std::nullopt : std::optional(scenario.state);
    writer_.add(scenario.index, std::move(scenario.state));
  }
  if (reply.is_notice && reply.states.empty()) {
    slow_[answer.worker] = reply.scenario;
    writer_.add({reply.scenario, CrashLog::Event::began});
  } else if (!reply.is_notice) {
    if (const auto slow = slow_.find(answer.worker); slow != slow_.end() && slow->second == reply.batch) {
      slow_.erase(slow);
      writer_.add({reply.batch, CrashLog::Event::ended});
    }
    queue_.report(batches_.extract(reply.batch).mapped().indices, reply.statuses.size(), reply.seconds,
                  reply.gave_up);
    for (const std::int64_t index : reply.results.indices) states_.erase(index);
    writer_.add(std::move(reply.results));
    for (const int helper : loans_.end(reply.batch)) note_load(helper);
  }
  note_load(answer.worker);
}

void SweepMaster::wind_down() {
  // What is here is stored first: if a rank has died, the end may come at any moment.
  stopping_ = true;
  writer_.hurry();
  team_.cancel();
  for (const Stopwatch waited; team_.busy() > 0 && waited.seconds() < (stop_is_urgent() ? 0.3 : 5);) {
    if (auto answer = team_.receive(0.02)) take(std::move(*answer));
  }
  writer_.flush();
}

}  // namespace nasp
