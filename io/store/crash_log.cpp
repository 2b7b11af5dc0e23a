#include "io/store/crash_log.hpp"

#include <sstream>

#include <fmt/format.h>

#include "io/store/files.hpp"

namespace nasp {

CrashLog CrashLog::read(const std::string& folder) {
  constexpr int most_crashes = 3;
  constexpr int most_kills = 3;
  CrashLog log;
  std::map<std::int64_t, int> crashes;
  std::map<std::int64_t, int> kills;
  std::istringstream text(read_if_there(folder + "/crashes/log"));
  for (std::string line; std::getline(text, line) && !text.eof();) {
    Event event;
    if (!(std::istringstream(line) >> event.index >> event.what)) continue;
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
  // The first line break ends a line that a kill has cut short.
  std::string text = "\n";
  for (const Event& event : events) text += fmt::format("{} {}\n", event.index, event.what);
  ensure_folder(folder);
  ensure_folder(folder + "/crashes");
  append_text(folder + "/crashes/log", text);
}

}  // namespace nasp
