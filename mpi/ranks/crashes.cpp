#include "mpi/ranks/crashes.hpp"

#include <array>
#include <atomic>
#include <csignal>
#include <ctime>

#include <pthread.h>
#include <unistd.h>

namespace nasp {
namespace {

std::atomic<std::int64_t> active = -1;
std::atomic<pthread_t> solver;
std::atomic<int> crash_signal = 0;
std::atomic<bool> released = false;
std::array<struct sigaction, NSIG> earlier_actions{};

void on_fault(int signal, siginfo_t* info, void* /*context*/) {
  const bool on_solver = active >= 0 && pthread_equal(solver, pthread_self()) != 0;
  // A signal from another process lands on any thread.
  if (active >= 0 && !on_solver && info->si_code == SI_USER && info->si_pid != ::getpid()) {
    pthread_kill(solver, signal);
    return;
  }
  if (on_solver) {
    crash_signal = signal;
    const timespec pause{0, 10'000'000};
    for (int waits = 0; waits < 1000 && !released; ++waits) nanosleep(&pause, nullptr);
  }
  sigaction(signal, &earlier_actions[signal], nullptr);
  std::raise(signal);
}

bool catch_faults() {
  for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT}) {
    struct sigaction action {};
    action.sa_sigaction = on_fault;
    action.sa_flags = SA_SIGINFO | SA_RESTART;
    sigaction(signal, &action, &earlier_actions[signal]);
  }
  return true;
}

}  // namespace

ActiveScenario::ActiveScenario(std::int64_t index) {
  [[maybe_unused]] static const bool caught = catch_faults();
  solver = pthread_self();
  active = index;
}

ActiveScenario::~ActiveScenario() { active = -1; }

std::int64_t active_scenario() { return active; }

std::optional<Crash> pending_crash() {
  if (crash_signal == 0) return std::nullopt;
  return Crash{active, crash_signal};
}

void release_crash() { released = true; }

}  // namespace nasp
