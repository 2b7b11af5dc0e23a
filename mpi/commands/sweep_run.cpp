#include "mpi/commands/sweep_run.hpp"

#include <fmt/format.h>

#include "core/equilibrium/reasons.hpp"
#include "io/text/strings.hpp"
#include "mpi/commands/run_settings.hpp"
#include "mpi/ranks/signals.hpp"

namespace nasp {
namespace {

/// After a stop, storing may go on for a moment, in which a small run is gathered. An urgent one leaves none.
Stop with_grace(const RunSettings& settings) {
  return Stop(infinity, [&settings, since = std::optional<Stopwatch>()]() mutable {
    if (!since && must_stop(settings)) since.emplace();
    return since && (stop_is_urgent() || since->seconds() > 1);
  });
}

}  // namespace

SweepRun::SweepRun(const RunSettings& settings, RunHeader& header, const SweepPlan& plan, RunStore& store,
                   Team& team, Console& console)
    : settings_(settings),
      header_(header),
      plan_(plan),
      store_(store),
      team_(team),
      console_(console),
      done_(plan.size()) {}

bool SweepRun::survey(const RecordFilter& stands) {
  bool all_stand = true;
  const Stop stop = with_grace(settings_);
  const auto restart = [&] {
    done_.assign(plan_.size(), false);
    tally_ = {};
  };
  const auto visit = [&](const Record& record) {
    if (record.index % 1000 == 0 && stop.due())
      throw Stopped(StopCause::interrupt, "stopped while reading the stored results; continue with --resume");
    if (stands && !stands(record)) {
      all_stand = false;
      return;
    }
    done_.at(record.index) = true;
    tally_.add(record.result.status);
  };
  store_.survey(restart, visit);
  return all_stand;
}

void SweepRun::resume(RunReader& stored) {
  const SolveOptions& options = settings_.options.solver;
  const SolveOptions earlier = stored.header().options.solver;
  const bool was_complete = stored.header().complete;
  header_.inputs = stored.header().inputs;
  // An unfinished run of format 1 may still hold results from under a lower memory limit than it names.
  const bool retries_memory =
      options.memory_limit > earlier.memory_limit || (stored.file().identity().edition == 0 && !was_complete);
  const RecordFilter stands = [&](const Record& record) {
    const Status status = record.result.status;
    return status == Status::time_limit ? record.time_limit >= options.time_limit
                                        : status != Status::interrupted || !retries_memory;
  };
  const bool all_stand = survey(stands);
  header_.complete = was_complete && all_stand;
  if (header_.complete) return;
  console_.note(fmt::format("resuming with {} of {} scenarios done", tally_.total(), plan_.size()));
  // Each stored result stands under the stored limits, so an old one can never pass for a retry that was
  // lost.
  if (all_stand && earlier.time_limit == options.time_limit && earlier.memory_limit == options.memory_limit)
    return;
  if (!store_.merge(header_, {}, with_grace(settings_), stands))
    throw std::runtime_error("a part of the run was lost while it was read; resume again");
}

void SweepRun::proceed() {
  constexpr int most_rounds = 5;
  for (int round = 1; !header_.complete; ++round) {
    std::vector<ResultBatch> unsaved;
    RunHeader next = header_;
    next.complete = solve_missing(unsaved);
    if (!next.complete && (stop_is_urgent() || !store_.is_small())) return;
    try {
      // Results that are nowhere else are few, and their merge is not given up.
      const Stop stop = unsaved.empty() ? with_grace(settings_) : Stop();
      header_.complete = store_.merge(next, std::move(unsaved), stop) && next.complete;
    } catch (const Stopped&) {
      return;
    }
    if (header_.complete || !next.complete) return;
    survey({});
    const std::string missing = counted(plan_.size() - tally_.total(), "stored result");
    if (round == most_rounds)
      throw std::runtime_error(fmt::format("{} went missing from {} again; is something removing its files?",
                                           missing, store_.folder()));
    console_.warn(
        {fmt::format("{} went missing from {}, and will be solved again", missing, store_.folder())});
  }
}

void SweepRun::skip_condemned(const CrashLog& log) {
  std::vector<Record> records;
  for (const auto& [index, reason] : log.condemned) {
    if (index < 0 || index >= plan_.size() || done_[index]) continue;
    Record& record = records.emplace_back();
    record.index = index;
    record.input = plan_.input(index);
    record.instance = header_.inputs[record.input].path;
    record.scenario = plan_.scenario(index);
    record.result.reason = record.instance + ": " + reason;
    done_[index] = true;
    tally_.add(record.result.status);
  }
  store_.add_part({batch_of(records)});
}

/// False after a stop. A short sweep leaves its results in `unsaved`, which spares it a part.
bool SweepRun::solve_missing(std::vector<ResultBatch>& unsaved) {
  const CrashLog log = CrashLog::read(store_.folder());
  skip_condemned(log);
  const bool is_fresh = tally_.total() == 0;
  const SweepOrders orders{header_, plan_, settings_.checkpoint_interval,
                           [&] { return must_stop(settings_); }, [&](const Reply* reply) { observe(reply); }};
  // If a scenario does get its job killed, as by taking all memory, the others are stored by then.
  std::vector<bool> before_suspects = done_;
  std::vector<std::string> suspects;
  for (const std::int64_t index : log.suspects) {
    if (index < 0 || index >= plan_.size() || done_[index]) continue;
    before_suspects[index] = true;
    suspects.push_back(std::to_string(index));
  }
  if (!suspects.empty()) {
    console_.note(fmt::format(
        "these scenarios were under way when several jobs were killed, and come last: {}", listed(suspects)));
    SweepMaster first(orders, std::move(before_suspects), store_, team_);
    if (!first.run()) return false;
    first.flush();
  }
  SweepMaster master(orders, done_, store_, team_);
  if (!master.run()) return false;
  if (is_fresh && suspects.empty()) unsaved = master.finish();
  master.flush();
  return true;
}

void SweepRun::observe(const Reply* reply) {
  if (reply != nullptr) {
    for (const std::int64_t index : reply->results.indices) done_[index] = true;
    for (const Status status : reply->statuses) tally_.add(status);
    solved_ += std::ssize(reply->statuses);
    console_.warn(reply->warnings);
  }
  const std::int64_t total = tally_.total();
  const auto line = [&] {
    const double rate = static_cast<double>(solved_) / since_start_.seconds();
    return fmt::format(
        "{}/{} scenarios, {:.4g} a second, {} left", total, plan_.size(), rate,
        solved_ > 0 ? clock_time(static_cast<double>(plan_.size() - total) / rate) : "unknown time");
  };
  console_.progress(line, static_cast<double>(total) / static_cast<double>(plan_.size()));
}

}  // namespace nasp
