#pragma once

#include <chrono>
#include <memory>
#include <string>

namespace nasp {

using Bytes = std::string;

enum class Tag : std::uint8_t { job, reply, cancel, quit };

struct Message {
  int source = 0;
  Tag tag = Tag::job;
  Bytes bytes;
};

/// The ranks of the job; the only code that sees MPI. No call waits for another rank to act, as blocking MPI
/// calls spin. Without a launcher there is one rank, and MPI is not started at all.
class World {
 public:
  World();
  World(const World&) = delete;
  World& operator=(const World&) = delete;
  ~World();

  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] bool launched() const { return mpi_ != nullptr; }

  void post(int rank, Tag tag, Bytes bytes = {});
  /// Whether a posted message is still on its way. Messages move only while this rank calls on the world.
  bool is_sending();
  bool has_message();
  /// Takes the message that has_message() saw.
  Message receive();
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
  std::chrono::microseconds next(bool sending);

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace nasp
