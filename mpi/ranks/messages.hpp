#pragma once

#include <unordered_map>
#include <unordered_set>
#include <variant>

#include "core/equilibrium/state.hpp"
#include "core/search/task.hpp"
#include "io/store/result_batch.hpp"
#include "mpi/ranks/world.hpp"

// What the master and its workers say to each other. A job holds all that it needs, so workers
// touch no file.

namespace nasp {

struct TaskJob {
  std::vector<Task> tasks;
};

struct SweepInput {
  std::int64_t position = 0;
  std::string path;
  std::string text;
  std::string problem;
  std::vector<std::string> warnings;
};

struct SweepItem {
  std::int64_t index = 0;
  int input = 0;  ///< In the job's inputs.
  Scenario scenario;
};

/// How far the solve of a scenario has come.
struct UnderWay {
  std::int64_t index = 0;
  SolveState state;
};

/// Whole scenarios. After `seconds` the worker starts no more of them. After twice that it gives up the one
/// that it is at, unless that is the only one, so that a slow scenario holds up no others.
struct SweepJob {
  RunOptions options;
  double seconds = 0;
  double checkpoint_seconds = infinity;  ///< Between two notices with the state of a long scenario.
  std::vector<SweepInput> inputs;
  std::vector<SweepItem> items;
  std::vector<UnderWay> states;  ///< Of the items that go on from one.
};

using Job = std::variant<TaskJob, SweepJob>;

enum class Failure : std::uint8_t { none, interrupted, numerical, refused, crash, other };

/// Each job gets one reply that is not a notice, except after a crash.
struct Reply {
  /// The job goes on. A notice has a state or tasks, or else says that `scenario` is slow.
  bool is_notice = false;
  Failure failure = Failure::none;
  std::string message;
  std::vector<Search> searches;
  /// Of the helpers of a scenario, counted from 1: the one that is to do `tasks`, or that has found
  /// `searches`.
  int helper = 0;
  std::vector<Task> tasks;
  std::int64_t batch = -1;            ///< The index of the first item of a sweep's job.
  ResultBatch results;                ///< Of the first items, also if interrupted.
  std::vector<Status> statuses;       ///< Of those results.
  std::vector<std::string> warnings;  ///< Of those results, each once.
  std::vector<UnderWay> states;       ///< Of the first item without a result, if it is worth keeping.
  double seconds = 0;
  bool gave_up = false;        ///< On the first item without a result.
  std::int64_t scenario = -1;  ///< The one that is slow, or has crashed.
  int signal = 0;              ///< Of the crash.
};

/// The messages between this rank and another. A task's problem crosses once, so each message has to be
/// unpacked, in the order in which it was packed.
class Channel {
 public:
  Bytes pack(const Job& job);
  Bytes pack(Reply reply);
  Job unpack_job(const Bytes& bytes);
  Reply unpack_reply(Bytes bytes);

 private:
  class Packer;
  class Unpacker;

  std::unordered_set<std::uint64_t> sent_;
  std::size_t sent_bytes_ = 0;
  std::unordered_map<std::uint64_t, std::shared_ptr<const Problem>> received_;
};

}  // namespace nasp
