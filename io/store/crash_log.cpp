#include "io/store/crash_log.hpp"

#include <sstream>

#include <fmt/format.h>

#include "io/store/checksum.hpp"
#include "io/store/files.hpp"

namespace nasp {
namespace {

/// The events of the entries that are whole. An entry has a line for each event, and then one with # and
/// their checksum. Before format 6 it ended in an empty line instead.
std::vector<CrashLog::Event> events_in(const std::string& log) {
  std::vector<CrashLog::Event> events;
  std::size_t accepted = 0;
  std::string entry;
  bool is_legible = true;
  std::istringstream text(log + "\n");
  for (std::string line; std::getline(text, line);) {
    if (!line.empty() && !line.starts_with('#')) {
      CrashLog::Event& event = events.emplace_back();
      std::istringstream(line) >> event.index >> event.what;
      is_legible = is_legible && line == fmt::format("{} {}", event.index, event.what);
      entry += line + "\n";
      continue;
    }
    if (is_legible && (line.empty() || line.substr(1) == checksum_of(entry))) accepted = events.size();
    events.resize(accepted);
    entry.clear();
    is_legible = true;
  }
  return events;
}

}  // namespace

CrashLog CrashLog::read(const std::string& folder) {
  constexpr int most_crashes = 3;
  constexpr int most_kills = 3;
  CrashLog log;
  std::map<std::int64_t, int> crashes;
  std::map<std::int64_t, int> kills;
  for (const Event& event : events_in(read_if_there(folder + "/crashes/log"))) {
    kills[event.index] += event.what == Event::began ? 1 : event.what == Event::ended ? -1 : 0;
    if (event.what > 0 && ++crashes[event.index] == most_crashes) {
      log.condemned[event.index] =
          fmt::format("skipped: it crashed its rank {} times, last with signal {}", most_crashes, event.what);
    }
  }
  for (const auto& [index, count] : kills) {
    if (count >= most_kills) log.suspects.insert(index);
  }
  return log;
}

void CrashLog::append(const std::string& folder, std::span<const Event> events) {
  std::string text;
  for (const Event& event : events) text += fmt::format("{} {}\n", event.index, event.what);
  ensure_folder(folder);
  ensure_folder(folder + "/crashes");
  // The first line breaks end an entry that a kill has cut short.
  append_text(folder + "/crashes/log", fmt::format("\n\n{}#{}\n", text, checksum_of(text)));
}

}  // namespace nasp
