#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>

namespace nasp {

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

enum class StopCause : std::uint8_t { time_limit, interrupt, memory, undecided };

/// Unwinds a computation that has to end early. Saved state stays valid.
class Stopped : public std::runtime_error {
 public:
  explicit Stopped(StopCause cause, const std::string& message = "")
      : std::runtime_error(message), cause_(cause) {}
  [[nodiscard]] StopCause cause() const { return cause_; }

 private:
  StopCause cause_;
};

/// Tells long computations when to end. Its two functions are called often and must be cheap.
class Stop {
 public:
  /// While this lives, the static functions below look at the stop on this thread.
  class Scope {
   public:
    explicit Scope(const Stop& stop) : outer_(std::exchange(current, &stop)) { unchecked_work = 0; }
    /// It checks none, as while a stopped solve reports what it has found.
    Scope() : outer_(std::exchange(current, nullptr)) {}
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope() { current = outer_; }

   private:
    const Stop* outer_;
  };

  explicit Stop(double seconds = std::numeric_limits<double>::infinity(),
                std::function<bool()> interrupted = {}, std::function<bool()> out_of_memory = {})
      : seconds_(seconds), interrupted_(std::move(interrupted)), out_of_memory_(std::move(out_of_memory)) {}

  [[nodiscard]] double seconds_left() const { return seconds_ - watch_.seconds(); }

  [[nodiscard]] std::optional<StopCause> due() const {
    if (interrupted_ && interrupted_()) return StopCause::interrupt;
    if (seconds_left() <= 0) return StopCause::time_limit;
    if (out_of_memory_ && out_of_memory_()) return StopCause::memory;
    return std::nullopt;
  }

  /// Throws Stopped when the computation has to end.
  void check() const {
    if (const auto cause = due()) throw Stopped(*cause);
  }

  static bool is_due() { return current != nullptr && current->due(); }
  /// Any loop that can take long calls this, or note_work().
  static void poll() {
    if (current != nullptr) current->check();
  }
  /// For loops of very short steps: counts terms, and polls after some milliseconds' worth.
  static void note_work(std::size_t terms) {
    constexpr std::size_t between_checks = 200'000;
    if ((unchecked_work += terms) < between_checks) return;
    unchecked_work = 0;
    poll();
  }

 private:
  static inline thread_local const Stop* current = nullptr;
  static inline thread_local std::size_t unchecked_work = 0;

  Stopwatch watch_;
  double seconds_;
  std::function<bool()> interrupted_;
  std::function<bool()> out_of_memory_;
};

}  // namespace nasp
