#include "io/store/run_reader.hpp"

#include <charconv>
#include <filesystem>
#include <queue>

#include "core/base/error.hpp"

namespace nasp {

namespace fs = std::filesystem;

std::string parts_folder(const std::string& run) {
  // Two names of one file must lead to one lock.
  std::error_code ignored;
  return (fs::is_symlink(run, ignored) ? fs::weakly_canonical(run, ignored).string() : run) + ".parts";
}

std::map<std::int64_t, std::string> list_segments(const std::string& run) {
  std::map<std::int64_t, std::string> segments;
  std::error_code error;
  for (fs::directory_iterator entry(parts_folder(run), error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    const std::string name = entry->path().filename().string();
    std::int64_t number = 0;
    const char* end = std::from_chars(name.data(), name.data() + name.size(), number).ptr;
    if (number > 0 && std::string_view(end) == ".h5") segments[number] = entry->path().string();
  }
  return segments;
}

RunReader::RunReader(const std::string& path) {
  // A running sweep may merge its segments at any moment. It first replaces the file, which gives it away.
  while (true) {
    const std::int64_t merged = RunFileReader(path).segments();
    try {
      open(path);
    } catch (const InputError&) {
      if (RunFileReader(path).segments() == merged) throw;
    }
    if (RunFileReader(path).segments() == merged) break;
  }
  header_ = file().header();
}

void RunReader::open(const std::string& path) {
  files_.clear();
  files_.push_back(std::make_unique<RunFileReader>(path));
  segments_ = file().segments();
  for (const auto& [number, segment] : list_segments(path)) {
    if (number <= segments_) continue;
    files_.push_back(std::make_unique<RunFileReader>(segment));
    segments_ = number;
  }
}

void RunReader::for_each(const std::function<void(const Record&)>& visit, std::span<const Record> newer) {
  // A merge by (index, -source), in which the last source is `newer`. A file is first read when its turn
  // comes, so only those that overlap hold buffers.
  using Head = std::pair<std::int64_t, int>;
  const int files = length(files_);
  std::priority_queue<Head, std::vector<Head>, std::greater<>> heads;
  for (int source = 0; source < files; ++source) heads.emplace(files_[source]->first_index() - 1, -source);
  if (!newer.empty()) heads.emplace(newer.front().index, -files);
  std::vector<std::optional<Record>> current(files);
  std::int64_t visited = -1;
  const auto offer = [&](const Record& record) {
    if (record.index <= visited) return;
    visited = record.index;
    visit(record);
  };
  while (!heads.empty()) {
    const int source = -heads.top().second;
    heads.pop();
    if (source == files) {
      offer(newer.front());
      newer = newer.subspan(1);
      if (!newer.empty()) heads.emplace(newer.front().index, -files);
      continue;
    }
    std::optional<Record>& record = current[source];
    if (record) offer(*record);
    if (files_[source]->next(record ? *record : record.emplace())) heads.emplace(record->index, -source);
  }
}

}  // namespace nasp
