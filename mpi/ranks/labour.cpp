#include "mpi/ranks/labour.hpp"

#include <set>

#include "core/base/error.hpp"
#include "io/memory_meter.hpp"
#include "io/solve_instance.hpp"
#include "mpi/ranks/crashes.hpp"
#include "mpi/ranks/helpers.hpp"
#include "mpi/ranks/signals.hpp"

namespace nasp {
namespace {

using Interrupted = std::function<bool()>;

/// A scenario that has come less far than this starts again.
constexpr double seconds_worth_keeping = 0.05;

void do_job(const TaskJob& job, const Supervisor& /*supervisor*/, const Interrupted& interrupted,
            Reply& reply) {
  const Stop stop(infinity, interrupted);
  for (const Task& task : job.tasks) reply.searches.push_back(perform(task, stop));
}

/// A scenario that fails becomes a record with a reason. `document` saves parsing an input twice in a row.
Record solve_item(const SweepJob& job, const SweepItem& item, std::optional<Json>& document,
                  const Environment& environment) {
  const ActiveScenario active(item.index);
  const SweepInput& input = job.inputs[item.input];
  Record record;
  record.index = item.index;
  record.input = input.position;
  record.instance = input.path;
  record.scenario = item.scenario;
  record.warnings = input.warnings;
  try {
    if (!input.problem.empty()) throw InputError(input.problem);
    if (!document) document = parse_json(input.text);
    if (const auto instance = set_up(*document, job.options.solver, environment, record))
      solve_instance(*instance, job.options, environment, record);
  } catch (const InputError& error) {
    record.result.reason = input.path + ": " + error.what();
  } catch (const std::bad_alloc&) {
    record.result.reason = input.path + ": out of memory";
  }
  return record;
}

void do_job(const SweepJob& job, const Supervisor& supervisor, const Interrupted& interrupted, Reply& reply) {
  const Stopwatch watch;
  const auto is_overdue = [&] { return job.items.size() > 1 && watch.seconds() > 2 * job.seconds; };
  const Interrupted stops = [&] { return interrupted() || is_overdue(); };
  std::optional<Json> document;
  std::vector<Record> records;
  std::set<std::string> warnings;
  for (std::size_t k = 0; k < job.items.size() && (k == 0 || watch.seconds() < job.seconds) && !interrupted();
       ++k) {
    if (k > 0 && job.items[k].input != job.items[k - 1].input) document.reset();
    UnderWay scenario{job.items[k].index, {}};
    for (const UnderWay& earlier : job.states) {
      if (earlier.index == scenario.index) scenario = earlier;
    }
    Helpers helpers(supervisor);
    SpreadExecutor executor(helpers);
    MemoryMeter meter(job.options.solver.memory_limit);
    Environment environment;
    environment.out_of_memory = [&] { return meter.is_over_limit(); };
    environment.executor = &executor;
    environment.interrupted = stops;
    environment.state = &scenario.state;
    environment.progressed = [&, since_notice = Stopwatch()]() mutable {
      if (since_notice.seconds() < std::max(seconds_worth_keeping, job.checkpoint_seconds)) return;
      Reply notice;
      notice.states.push_back(scenario);
      supervisor.notify(std::move(notice));
      since_notice = {};
    };
    Record record = solve_item(job, job.items[k], document, environment);
    if (record.result.status == Status::interrupted && stops()) {
      reply.gave_up = !interrupted();
      if (scenario.state.seconds >= seconds_worth_keeping) reply.states.push_back(std::move(scenario));
      break;
    }
    reply.statuses.push_back(record.result.status);
    for (const std::string& warning : record.warnings) {
      if (warnings.insert(warning).second) reply.warnings.push_back(warning);
    }
    records.push_back(std::move(record));
  }
  reply.results = batch_of(records);
  if (records.size() < job.items.size() && interrupted()) throw Stopped(StopCause::interrupt);
}

Reply failure(std::string message) {
  Reply reply;
  reply.failure = Failure::other;
  reply.message = std::move(message);
  return reply;
}

}  // namespace

Reply work(const Job& job, const Supervisor& supervisor) {
  const Stopwatch watch;
  const Interrupted interrupted = [&] { return stop_signalled() || supervisor.cancelled(); };
  Reply reply;
  try {
    std::visit([&](const auto& content) { do_job(content, supervisor, interrupted, reply); }, job);
  } catch (const Stopped&) {
    reply.failure = Failure::interrupted;
  } catch (const NumericalError& error) {
    reply.failure = Failure::numerical;
    reply.message = error.what();
  } catch (const InputError& error) {
    reply.failure = std::holds_alternative<TaskJob>(job) ? Failure::refused : Failure::other;
    reply.message = error.what();
  } catch (const std::bad_alloc&) {
    reply = failure("out of memory");
  } catch (const std::exception& error) {
    reply = failure(error.what());
  }
  reply.seconds = watch.seconds();
  return reply;
}

std::vector<Search> searches_in(Reply reply) {
  if (reply.failure == Failure::interrupted) throw Stopped(StopCause::interrupt);
  if (reply.failure == Failure::numerical) throw NumericalError(reply.message);
  if (reply.failure == Failure::refused) throw InputError(reply.message);
  return std::move(reply.searches);
}

}  // namespace nasp
