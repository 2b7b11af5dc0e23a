#pragma once

#include <functional>
#include <set>

#include "core/base/stop.hpp"
#include "mpi/commands/commands.hpp"

namespace nasp {

/// Progress and warnings on standard error: a line that is redrawn on a terminal, and plain lines in a log.
class Console {
 public:
  explicit Console(ProgressStyle style = ProgressStyle::none, double interval = 0, bool launched = false);
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console() { clear(); }

  /// Shows the line if it is time to; `fraction` gives it a bar.
  void progress(const std::function<std::string()>& line, std::optional<double> fraction = std::nullopt);
  void note(const std::string& text);
  /// Shows each text once.
  void warn(const std::vector<std::string>& warnings);
  /// Takes the redrawn line off the terminal.
  void clear();

 private:
  ProgressStyle style_;
  double interval_;
  Stopwatch since_shown_;
  bool drawn_ = false;
  std::set<std::string> warned_;
};

/// As in 1:02:03.
std::string clock_time(double seconds);

}  // namespace nasp
