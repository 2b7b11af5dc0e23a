#include "mpi/commands/console.hpp"

#include <filesystem>
#include <utility>

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "mpi/commands/host.hpp"

namespace nasp {
namespace {

/// mpirun gives its ranks a pipe for standard error, so what counts is where its own goes.
bool on_terminal(bool launched) {
  if (!launched) return ::isatty(STDERR_FILENO) == 1;
  std::error_code ignored;
  const std::string target =
      std::filesystem::read_symlink(fmt::format("/proc/{}/fd/2", ::getppid()), ignored).string();
  return target.starts_with("/dev/pts/") || target.starts_with("/dev/tty");
}

std::size_t terminal_width() {
  winsize size{};
  return ::ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

/// A log that cannot be written is no reason to end a run.
void show(const std::string& text) {
  if (has_host()) return tell_host("log", text);
  std::fputs(text.c_str(), stderr);
}

}  // namespace

Console::Console(ProgressStyle style, double interval, bool launched) : style_(style), interval_(interval) {
  if (style_ == ProgressStyle::automatic)
    style_ = on_terminal(launched) ? ProgressStyle::bar : ProgressStyle::lines;
  if (style_ == ProgressStyle::bar) interval_ = std::min(interval_, 0.2);
}

void Console::progress(const std::function<std::string()>& line, std::optional<double> fraction) {
  if (style_ == ProgressStyle::none || since_shown_.seconds() < interval_) return;
  since_shown_ = {};
  if (style_ == ProgressStyle::lines) return note(line());
  constexpr int cells = 20;
  const std::string bar =
      fraction
          ? fmt::format("[{:<{}}] ", std::string(static_cast<std::size_t>(*fraction * cells), '#'), cells)
          : "";
  show("\r" + (bar + line()).substr(0, terminal_width() - 1) + "\x1B[K");
  drawn_ = true;
}

void Console::note(const std::string& text) {
  clear();
  show("nasp-mpi: " + text + "\n");
}

void Console::warn(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) {
    if (!warned_.insert(warning).second) continue;
    clear();
    has_host() ? tell_host("warning", warning) : note("warning: " + warning);
  }
}

void Console::clear() {
  if (std::exchange(drawn_, false)) show("\r\x1B[K");
}

std::string clock_time(double seconds) {
  const auto whole = std::lround(std::min(seconds, 1e9));
  return fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

}  // namespace nasp
