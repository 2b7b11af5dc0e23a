#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>

namespace nasp {

using Bytes = std::string;

enum class Tag : std::uint8_t { job, reply, cancel, quit, alive, help };

struct Message {
  int source = 0;
  Tag tag = Tag::job;
  Bytes bytes;
};

/// The ranks of the job; the only code that sees MPI. No call waits for another rank to act, as blocking MPI
/// calls spin. Without a launcher there is one rank, and MPI is not started at all.
class World {
 public:
  /// With `alone` it is one rank without MPI, whatever started the process.
  explicit World(bool alone = false);
  World(const World&) = delete;
  World& operator=(const World&) = delete;
  ~World();

  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] bool launched() const { return mpi_ != nullptr; }

  void post(int rank, Tag tag, Bytes bytes = {});
  /// The next message that has arrived whole. Those of one rank keep their order.
  std::optional<Message> receive();
  /// Whether a message is on its way in or out. Messages move only while this rank calls on the world.
  bool is_transferring();
  /// Ends all ranks at once.
  [[noreturn]] void abort(int code);

  static std::string library_versions();

 private:
  struct Mpi;
  std::unique_ptr<Mpi> mpi_;
  int rank_ = 0;
  int size_ = 1;
};

/// Pauses between polls that grow with the wait, so that a reply is seen quickly and a long wait costs
/// little.
class Backoff {
 public:
  std::chrono::microseconds next(bool transferring);

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace nasp
