#include "mpi/ranks/worker.hpp"

#include <set>
#include <thread>

#include "core/base/error.hpp"
#include "io/solve_instance.hpp"
#include "mpi/ranks/crash_log.hpp"
#include "mpi/ranks/signals.hpp"

namespace nasp {
namespace {

using Interrupted = std::function<bool()>;

void do_job(const TaskJob& job, int /*rank*/, const Interrupted& interrupted, Reply& reply) {
  const Stop stop(infinity, interrupted);
  for (const Task& task : job.tasks) reply.searches.push_back(perform(job.systems[task.player], task, stop));
}

/// A scenario that fails becomes a record with a reason. `document` saves parsing an input twice in a row.
Record solve_item(const SweepJob& job, const SweepItem& item, std::optional<Json>& document,
                  const Interrupted& interrupted) {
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
    Environment environment;
    environment.interrupted = interrupted;
    solve_instance(read_instance(*document, item.scenario, record.warnings), job.options, environment,
                   record);
  } catch (const InputError& error) {
    record.result.reason = input.path + ": " + error.what();
  } catch (const std::bad_alloc&) {
    record.result.reason = input.path + ": out of memory";
  }
  return record;
}

void do_job(const SweepJob& job, int rank, const Interrupted& interrupted, Reply& reply) {
  const Stopwatch watch;
  const ActiveScenario notes(job.parts_folder, rank);
  const auto is_overdue = [&] { return job.items.size() > 1 && watch.seconds() > 2 * job.seconds; };
  const Interrupted stops = [&] { return interrupted() || is_overdue(); };
  std::optional<Json> document;
  std::vector<Record> records;
  std::set<std::string> warnings;
  for (std::size_t k = 0; k < job.items.size() && (k == 0 || watch.seconds() < job.seconds) && !interrupted();
       ++k) {
    if (k > 0 && job.items[k].input != job.items[k - 1].input) document.reset();
    ActiveScenario::begin(job.items[k].index);
    Record record = solve_item(job, job.items[k], document, stops);
    if (record.result.status == Status::interrupted && stops()) {
      reply.gave_up = !interrupted();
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

Reply work(const Job& job, int rank, const std::function<bool()>& cancelled) {
  const Stopwatch watch;
  const Interrupted interrupted = [&] { return stop_signalled() || cancelled(); };
  Reply reply;
  try {
    std::visit([&](const auto& content) { do_job(content, rank, interrupted, reply); }, job);
  } catch (const Stopped&) {
    reply.failure = Failure::interrupted;
  } catch (const NumericalError& error) {
    reply.failure = Failure::numerical;
    reply.message = error.what();
  } catch (const std::bad_alloc&) {
    reply = failure("out of memory");
  } catch (const std::exception& error) {
    reply = failure(error.what());
  }
  reply.seconds = watch.seconds();
  return reply;
}

void serve(World& world) {
  for (Backoff backoff;;) {
    if (!world.has_message()) {
      std::this_thread::sleep_for(backoff.next(world.is_sending()));
      continue;
    }
    const Message message = world.receive();
    if (message.tag == Tag::quit) return;
    if (message.tag != Tag::job) continue;
    // The master sends a busy worker nothing but a cancel.
    Stopwatch since_probe;
    bool cancelled = false;
    Reply reply = work(unpack_job(message.bytes), world.rank(), [&] {
      if (cancelled || since_probe.seconds() < 0.01) return cancelled;
      since_probe = {};
      return cancelled = world.has_message();
    });
    world.post(0, Tag::reply, pack(std::move(reply)));
    backoff = {};
  }
}

}  // namespace nasp
