#include "io/store/run_store.hpp"

#include <filesystem>
#include <utility>

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/error.hpp"
#include "io/store/result_rows.hpp"

namespace nasp {

namespace fs = std::filesystem;

RunStore::RunStore(std::string path, IfExists if_exists)
    : path_(std::move(path)), folder_(parts_folder(path_)), if_exists_(if_exists) {
  require_writable(path_, /*overwrite=*/true);
  if (fs::is_symlink(path_)) path_ = fs::weakly_canonical(path_).string();
  lock();
  if (if_exists == IfExists::refuse && fs::exists(path_)) {
    clear_folder(/*all=*/false);
    throw InputError(
        path_ + ": the output exists already; pass --resume to continue it, or --overwrite to replace it");
  }
}

RunStore::~RunStore() { clear_folder(/*all=*/false); }

void RunStore::lock() {
  const std::string name = folder_ + "/lock";
  while (true) {
    if (::mkdir(folder_.c_str(), 0777) != 0 && errno != EEXIST) fail_to_write(folder_);
    lock_ = Descriptor(::open(name.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666));
    if (lock_.number() < 0 && (errno != ENOENT || fs::is_symlink(folder_))) fail_to_write(name);
    if (lock_.number() < 0) continue;
    // A file system without locks gives another error, and the run goes on unguarded.
    if (::flock(lock_.number(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
      throw InputError(path_ + ": another process is writing this run");
    }
    // The last holder may have removed the file between our opening and locking it.
    struct stat held {};
    struct stat named {};
    if (::fstat(lock_.number(), &held) == 0 && ::stat(name.c_str(), &named) == 0 &&
        held.st_ino == named.st_ino)
      return;
  }
}

/// With `all`, forgets the segments and crashes of an earlier run. Otherwise gives up the lock, and removes
/// the folder if nothing else is in it.
void RunStore::clear_folder(bool all) {
  std::error_code error;
  if (!all) {
    fs::remove(folder_ + "/lock", error);
    ::rmdir(folder_.c_str());
    return;
  }
  for (const auto& segment : list_segments(path_)) fs::remove(segment.second, error);
  fs::remove_all(folder_ + "/crashes", error);
}

RunReader& RunStore::reader() { return reader_ ? *reader_ : reader_.emplace(path_); }

RunReader* RunStore::resumable(const RunHeader& wanted) {
  if (if_exists_ != IfExists::resume || !fs::exists(path_)) return nullptr;
  RunReader& stored = reader();
  try {
    require_resumable(stored.header(), wanted);
  } catch (const InputError& error) {
    throw InputError(
        fmt::format("{}: cannot resume: {}. Undo that, or start afresh with --overwrite or another --output",
                    path_, error.what()));
  }
  segments_ = stored.segments();
  merged_ = stored.file().segments();
  // A kill may have come between the last write and its tidying up.
  std::remove((folder_ + "/writing").c_str());
  if (stored.header().complete) clear_folder(/*all=*/true);
  return &stored;
}

void RunStore::replace(const std::function<void(RunFileWriter&)>& fill) {
  // Segments of an earlier run count as superseded from the moment that the new file is there.
  const auto stale = list_segments(path_);
  segments_ = merged_ = stale.empty() ? 0 : stale.rbegin()->first;
  RunFileWriter writer(folder_ + "/writing", path_);
  fill(writer);
  writer.commit(merged_);
  reader_.reset();
  clear_folder(/*all=*/true);
}

std::string RunStore::input_text(std::int64_t input) { return reader().file().input_text(input); }

void RunStore::add(ResultBatch batch) {
  if (batch.indices.empty()) return;
  unsaved_bytes_ += batch.bytes();
  unsaved_.push_back(std::move(batch));
}

void RunStore::write_unsaved(RunFileWriter& writer, std::vector<ResultSource> older) {
  std::vector<ResultBatch> batches = std::exchange(unsaved_, {});
  unsaved_bytes_ = 0;
  for (ResultBatch& batch : batches) {
    older.push_back({batch.indices.front(), [&batch] { return ResultRows(batch); }});
  }
  writer.add(older);
}

void RunStore::checkpoint() {
  if (unsaved_.empty()) return;
  RunFileWriter writer(folder_ + "/writing", fmt::format("{}/{:06}.h5", folder_, segments_ + 1));
  write_unsaved(writer, {});
  writer.commit(segments_ + 1);
  ++segments_;
}

/// A reader keeps all segments open, and processes may have as few as 1,024 open files.
bool RunStore::is_fragmented() const { return segments_ - merged_ >= 200; }

void RunStore::merge(const RunHeader& header) {
  if (reader_ && reader_->segments() != segments_) reader_.reset();
  RunFileWriter writer(folder_ + "/writing", path_);
  writer.set_header(header);
  for (int input = 0; input < length(header.inputs); ++input) writer.add_input_text(input_text(input));
  write_unsaved(writer, reader().sources());
  writer.commit(segments_);
  merged_ = segments_;
  reader_.reset();
  std::error_code ignored;
  for (const auto& segment : list_segments(path_)) fs::remove(segment.second, ignored);
  if (header.complete) clear_folder(/*all=*/true);
}

}  // namespace nasp
