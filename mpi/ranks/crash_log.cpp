#include "mpi/ranks/crash_log.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <csignal>
#include <filesystem>
#include <fstream>
#include <vector>

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

namespace nasp {
namespace {

namespace fs = std::filesystem;

/// A fault is the scenario's doing. A kill may be the kernel's, for lack of memory, but also anybody else's.
constexpr int most_faults = 3;
constexpr int most_kills = 8;

struct Note {
  std::int64_t index = -1;
  std::int64_t signal = 0;  ///< Of the fault; 0 if the rank was killed.
};

std::atomic<int> note_file = -1;
std::atomic<std::int64_t> active = -1;
std::array<struct sigaction, NSIG> earlier_actions{};

/// A note that cannot be written only means that a crash goes uncounted.
void write_note(Note note) {
  active = note.index;
  [[maybe_unused]] const auto written = ::pwrite(note_file, &note, sizeof note, 0);
}

void on_fault(int signal) {
  if (active >= 0) write_note({active, signal});
  sigaction(signal, &earlier_actions[signal], nullptr);
  std::raise(signal);
}

bool catch_faults() {
  for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT}) {
    struct sigaction action {};
    action.sa_handler = on_fault;
    sigaction(signal, &action, &earlier_actions[signal]);
  }
  return true;
}

std::vector<Note> take_notes(const fs::path& crashes) {
  std::vector<Note> notes;
  for (const auto& entry : fs::directory_iterator(crashes)) {
    if (!entry.path().filename().string().starts_with("rank-")) continue;
    Note note;
    std::ifstream file(entry.path(), std::ios::binary);
    if (file.read(reinterpret_cast<char*>(&note), sizeof note) && note.index >= 0) notes.push_back(note);
    fs::remove(entry.path());
  }
  // A fault explains why the other ranks were killed.
  if (std::any_of(notes.begin(), notes.end(), [](const Note& note) { return note.signal != 0; })) {
    std::erase_if(notes, [](const Note& note) { return note.signal == 0; });
  }
  return notes;
}

}  // namespace

ActiveScenario::ActiveScenario(const std::string& folder, int rank)
    : file_(::open(fmt::format("{}/crashes/rank-{}", folder, rank).c_str(), O_WRONLY | O_CREAT | O_CLOEXEC,
                   0666)) {
  [[maybe_unused]] static const bool caught = catch_faults();
  note_file = file_.number();
}

void ActiveScenario::begin(std::int64_t index) { write_note({index, 0}); }

void ActiveScenario::acquit() {
  const int saved = errno;
  if (active >= 0) write_note({});
  errno = saved;
}

std::map<std::int64_t, std::string> condemned_scenarios(const std::string& folder) {
  const fs::path crashes = fs::path(folder) / "crashes";
  fs::create_directories(crashes);
  for (const Note& note : take_notes(crashes))
    std::ofstream(crashes / "log", std::ios::app) << note.index << ' ' << note.signal << '\n';

  std::map<std::int64_t, std::string> reasons;
  std::map<std::int64_t, int> faults;
  std::map<std::int64_t, int> kills;
  std::ifstream log(crashes / "log");
  for (Note note; log >> note.index >> note.signal;) {
    if (note.signal != 0 && ++faults[note.index] == most_faults) {
      reasons[note.index] =
          fmt::format("skipped: it crashed its rank {} times, last with signal {}", most_faults, note.signal);
    }
    if (note.signal == 0 && ++kills[note.index] == most_kills) {
      reasons[note.index] = fmt::format(
          "skipped: its rank was killed {} times while solving it, perhaps for lack of memory", most_kills);
    }
  }
  return reasons;
}

}  // namespace nasp
