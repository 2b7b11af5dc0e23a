#include "io/store/run_reader.hpp"

#include <charconv>
#include <filesystem>

#include "io/store/files.hpp"
#include "io/store/result_rows.hpp"

namespace nasp {

namespace fs = std::filesystem;

std::string parts_folder(const std::string& run) {
  // Two names of one file must lead to one lock.
  std::error_code ignored;
  return (fs::is_symlink(run, ignored) ? fs::weakly_canonical(run, ignored).string() : run) + ".parts";
}

std::map<std::int64_t, std::string> numbered_files(const std::string& folder) {
  std::map<std::int64_t, std::string> files;
  for (const std::string& name : list_folder(folder)) {
    std::int64_t number = -1;
    const char* end = std::from_chars(name.data(), name.data() + name.size(), number).ptr;
    if (number >= 0 && std::string_view(end) == ".h5") files[number] = fs::path(folder) / name;
  }
  return files;
}

RunReader::RunReader(std::string path) : path_(std::move(path)) {
  open();
  header_ = file().header();
}

RunReader::~RunReader() = default;

void RunReader::open() {
  // A running sweep may merge its parts at any moment. It first replaces the file, which gives it away.
  for (bool settled = false; !settled;) {
    file_ = std::make_unique<RunFileReader>(path_);
    const auto lost_before = lost_;
    find_parts();
    settled = identity_of(path_) == file_->identity();
    if (!settled) lost_ = lost_before;
  }
}

void RunReader::find_parts() {
  parts_.clear();
  unchecked_ = file_->warnings();
  last_part_ = file_->identity().last_part;
  if (file_->is_complete()) return;
  for (const auto& [number, path] : numbered_files(parts_folder(path_))) {
    if (number <= file_->identity().last_part) continue;
    last_part_ = number;
    if (lost_.contains(path)) continue;
    try {
      const RunFileReader part(path);
      if (part.identity().run != file_->identity().run) continue;
      parts_.push_back(part.results_by_path());
      unchecked_.insert(unchecked_.end(), part.warnings().begin(), part.warnings().end());
    } catch (const hdf5::BadFile& error) {
      lost_[path] = error.what();
    }
  }
}

Warnings RunReader::warnings() const {
  Warnings all = unchecked_;
  for (const auto& entry : lost_)
    all.push_back(entry.second + "; its results are left out, and --resume solves them again");
  return all;
}

std::vector<ResultSource> RunReader::sources() const {
  std::vector<ResultSource> all{file_->results()};
  all.insert(all.end(), parts_.begin(), parts_.end());
  return all;
}

void RunReader::for_each(const std::function<void(const Record&)>& visit) {
  Record record;
  std::int64_t visited = -1;
  while (true) {
    try {
      return interleave(sources(), [&](ResultRows& rows, std::int64_t /*first_index*/, std::size_t count) {
        for (; count > 0; --count) {
          rows.read(record);
          if (record.index >= header_.scenarios) rows.fail();
          if (record.index <= visited) continue;
          visited = record.index;
          visit(record);
        }
      });
    } catch (const hdf5::BadFile& error) {
      if (error.path() == path_) throw;
      // The part may be in the run's own file by now.
      const FileIdentity before = file_->identity();
      if (identity_of(path_) == before) lost_[error.path()] = error.what();
      open();
      if (file_->identity().run != before.run)
        throw InputError(path_ + ": the run was replaced while it was read");
    }
  }
}

}  // namespace nasp
