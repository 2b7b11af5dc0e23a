#include "mpi/ranks/signals.hpp"

#include <atomic>
#include <csignal>

namespace nasp {
namespace {

std::atomic<bool> signalled = false;
std::atomic<bool> urgent = false;

void on_stop(int signal) {
  signalled = true;
  if (signal != SIGUSR1) urgent = true;
}

}  // namespace

void catch_stop_signals() {
  for (const int signal : {SIGUSR1, SIGTERM, SIGINT}) {
    struct sigaction action {};
    action.sa_handler = on_stop;
    action.sa_flags = static_cast<int>(SA_RESTART | (signal == SIGINT ? SA_RESETHAND : 0));
    sigaction(signal, &action, nullptr);
  }
  // A file size limit then fails the write, like a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
}

void release_stop_signals() {
  for (const int signal : {SIGTERM, SIGINT}) std::signal(signal, SIG_DFL);
  if (urgent) std::raise(SIGTERM);
}

void request_stop() { signalled = true; }

bool stop_signalled() { return signalled; }

bool stop_is_urgent() { return urgent; }

}  // namespace nasp
