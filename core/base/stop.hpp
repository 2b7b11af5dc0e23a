#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <stdexcept>
#include <string>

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

/// Tells long computations when to end. `interrupted` is called often and must be cheap.
class Stop {
 public:
  explicit Stop(double seconds = std::numeric_limits<double>::infinity(),
                std::function<bool()> interrupted = {})
      : seconds_(seconds), interrupted_(std::move(interrupted)) {}

  [[nodiscard]] double seconds_left() const { return seconds_ - watch_.seconds(); }

  [[nodiscard]] std::optional<StopCause> due() const {
    if (interrupted_ && interrupted_()) return StopCause::interrupt;
    if (seconds_left() <= 0) return StopCause::time_limit;
    return std::nullopt;
  }

  /// Throws Stopped when the computation has to end.
  void check() const {
    if (const auto cause = due()) throw Stopped(*cause);
  }

 private:
  Stopwatch watch_;
  double seconds_;
  std::function<bool()> interrupted_;
};

}  // namespace nasp
