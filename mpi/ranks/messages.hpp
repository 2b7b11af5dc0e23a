#pragma once

#include <variant>

#include "core/search/task.hpp"
#include "io/store/result_batch.hpp"
#include "mpi/ranks/world.hpp"

// What the master and its workers say to each other. A job holds all that it needs, so workers keep no state.

namespace nasp {

/// Work on players' trees. Each task's `player` is a position in `systems`.
struct TaskJob {
  std::vector<KktSystem> systems;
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

/// Whole scenarios. After `seconds` the worker starts no more of them. After twice that it gives up the one
/// that it is at, unless that is the only one, so that a slow scenario holds up no others.
struct SweepJob {
  RunOptions options;
  std::string parts_folder;
  double seconds = 0;
  std::vector<SweepInput> inputs;
  std::vector<SweepItem> items;
};

using Job = std::variant<TaskJob, SweepJob>;

enum class Failure : std::uint8_t { none, interrupted, numerical, other };

struct Reply {
  Failure failure = Failure::none;
  std::string message;
  std::vector<Search> searches;
  ResultBatch results;                ///< Of the first items, also if interrupted.
  std::vector<Status> statuses;       ///< Of those results.
  std::vector<std::string> warnings;  ///< Of those results, each once.
  double seconds = 0;
  bool gave_up = false;  ///< On the first item without a result.
};

Bytes pack(const Job& job);
Bytes pack(Reply reply);
Job unpack_job(const Bytes& bytes);
Reply unpack_reply(Bytes bytes);

}  // namespace nasp
