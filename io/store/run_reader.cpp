#include "io/store/run_reader.hpp"

#include <charconv>
#include <filesystem>

#include "core/base/error.hpp"
#include "io/store/result_rows.hpp"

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

std::vector<ResultSource> RunReader::sources() const {
  std::vector<ResultSource> all;
  all.reserve(files_.size());
  for (const auto& file : files_) all.push_back(file->results());
  return all;
}

void RunReader::for_each(const std::function<void(const Record&)>& visit) const {
  Record record;
  interleave(sources(), [&](ResultRows& rows, std::int64_t /*first_index*/, std::size_t count) {
    for (; count > 0; --count) {
      rows.read(record);
      visit(record);
    }
  });
}

}  // namespace nasp
