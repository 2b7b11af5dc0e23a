#include "io/store/run_store.hpp"

#include <filesystem>
#include <utility>

#include <fmt/format.h>

#include "io/store/checksum.hpp"
#include "io/store/result_rows.hpp"
#include "io/store/write_behind.hpp"

namespace nasp {
namespace {

namespace fs = std::filesystem;

/// Of the input texts that are kept at hand.
constexpr std::size_t most_text_bytes = 4'000'000;

std::string checked_path(const std::string& path) {
  require_writable(path, /*overwrite=*/true);
  return fs::is_symlink(path) ? fs::weakly_canonical(path).string() : path;
}

std::string numbered(const std::string& folder, std::int64_t number) {
  return fmt::format("{}/{:06}.h5", folder, number);
}

void set_aside(const std::string& path) {
  if (std::rename(path.c_str(), (path + ".damaged").c_str()) != 0 && errno != ENOENT) fail_to_write(path);
}

bool reads_back_complete(const std::string& path) {
  return RunFileReader(path, RunFileReader::Trust::known).is_complete();
}

/// The batches must outlive their sources.
void add_sources(std::vector<ResultBatch>& batches, std::vector<ResultSource>& sources) {
  for (ResultBatch& batch : batches) {
    if (!batch.indices.empty())
      sources.push_back({batch.indices.front(), [&batch] { return ResultRows(batch); }});
  }
}

}  // namespace

std::string states_folder(const std::string& run) { return parts_folder(run) + "/under_way"; }

RunStore::RunStore(const std::string& path, IfExists if_exists, Warn warn)
    : path_(checked_path(path)),
      folder_(parts_folder(path_)),
      if_exists_(if_exists),
      warn_(std::move(warn)),
      lock_(path_, folder_) {
  if (if_exists == IfExists::refuse && fs::exists(path_)) {
    throw InputError(
        path_ + ": the output exists already; pass --resume to continue it, or --overwrite to replace it");
  }
  Warnings all;
  if (const auto& weakness = lock_.weakness()) {
    all.push_back(fmt::format(
        "{}: no lock keeps a job on another node out of this run, as {}. No result is at risk, but "
        "two jobs would do the same work",
        path_, *weakness));
  }
  if (!fs::exists(path_) && !numbered_files(folder_).empty())
    all.push_back(fmt::format("{} is not there, so the run starts afresh and the parts in {} are dropped",
                              path_, folder_));
  warn_(all);
}

RunReader& RunStore::reader() { return reader_ ? *reader_ : reader_.emplace(path_); }

std::string RunStore::temporary() const { return fmt::format("{}/{:x}.writing", folder_, unique_number()); }

RunReader* RunStore::resumable(const RunHeader& wanted) {
  if (if_exists_ != IfExists::resume || !fs::exists(path_)) return nullptr;
  try {
    warn_(reader().unchecked());
  } catch (const DamagedCheckpoint& error) {
    if (wanted.command != "solve") throw;
    set_aside(path_);
    warn_({fmt::format("{}; it is kept as {}.damaged, and the instance is solved again from the start",
                       error.what(), path_)});
    return nullptr;
  }
  RunReader& stored = reader();
  try {
    require_resumable(stored.header(), wanted);
  } catch (const InputError& error) {
    throw InputError(
        fmt::format("{}: cannot resume: {}. Undo that, or start afresh with --overwrite or another --output",
                    path_, error.what()));
  }
  identity_ = stored.file().identity();
  last_part_ = stored.last_part();
  // A kill may have come between the last write and its tidying up.
  tidy(stored.header().complete);
  return &stored;
}

void RunStore::require_unchanged() const {
  if (!identity_) return;
  if (!fs::exists(path_)) throw std::runtime_error(path_ + ": the file was removed during the run");
  if (identity_of(path_) != *identity_)
    throw std::runtime_error(path_ + ": another process has written this run meanwhile, so this one ends");
}

void RunStore::publish(RunFileWriter& writer, FileIdentity identity) {
  require_unchanged();
  if (identity_ || if_exists_ == IfExists::overwrite) {
    replace_durably(writer.temporary(), path_);
  } else if (!create_durably(writer.temporary(), path_)) {
    throw InputError(path_ + ": another process is writing this run");
  }
  identity_ = identity;
  reader_.reset();
}

/// Removes what the run's own file makes needless. With `all`, that is everything but the lock.
void RunStore::tidy(bool all) {
  for (const auto& [number, part] : numbered_files(folder_)) {
    if (all || number <= identity_.value().last_part) remove_all(part);
  }
  for (const std::string& name : list_folder(folder_)) {
    const bool ours = name == "under_way" || name == "crashes" || name.ends_with(".damaged");
    if (name.ends_with("writing") || (all && ours)) remove_all(folder_ + "/" + name);
  }
}

void RunStore::replace(const std::function<void(RunFileWriter&)>& fill) {
  // With a new number, the parts of an earlier run are foreign from the moment that the file is there.
  const FileIdentity identity{unique_number(), unique_number(), 0};
  ensure_folder(folder_);
  RunFileWriter writer(temporary(), path_);
  fill(writer);
  writer.finish(identity);
  publish(writer, identity);
  last_part_ = 0;
  tidy(/*all=*/true);
}

void RunStore::start(const RunHeader& header, std::size_t inputs,
                     const std::function<std::string(std::size_t)>& read) {
  replace([&](RunFileWriter& writer) {
    std::size_t bytes = 0;
    for (std::size_t input = 0; input < inputs; ++input) {
      std::string text = read(input);
      if ((bytes += 100 + text.size()) < most_text_bytes) texts_[static_cast<std::int64_t>(input)] = text;
      writer.add_input_text(std::move(text));
    }
    writer.set_header(header);
  });
}

void RunStore::survey(const std::function<void()>& restart, const std::function<void(const Record&)>& visit) {
  for (bool whole = false; !whole;) {
    require_unchanged();
    restart();
    RunReader stored(path_);
    stored.for_each(visit);
    whole = stored.lost().empty();
    for (const auto& [part, problem] : stored.lost()) {
      set_aside(part);
      warn_({problem + "; its scenarios are solved again"});
    }
    last_part_ = std::max(last_part_, stored.last_part());
  }
}

const std::string& RunStore::input_text(std::int64_t input) {
  if (const auto known = texts_.find(input); known != texts_.end()) return known->second;
  // Reading ahead spares the caller most waits for a thread that writes.
  const auto lock = hdf5::exclusive();
  const bool is_next = texts_.empty() || input > texts_.rbegin()->first;
  if (is_next) texts_.clear();
  const auto end = is_next ? std::ssize(reader().header().inputs) : input + 1;
  std::size_t bytes = 0;
  for (std::int64_t next = input; next < end && bytes < most_text_bytes; ++next)
    bytes += 100 + (texts_[next] = reader().file().input_text(next)).size();
  return texts_.at(input);
}

void RunStore::add_part(std::vector<ResultBatch> batches) {
  std::vector<ResultSource> sources;
  add_sources(batches, sources);
  if (sources.empty()) return;
  ensure_folder(folder_);
  auto lock = hdf5::exclusive();
  require_unchanged();
  RunFileWriter writer(temporary(), numbered(folder_, last_part_ + 1));
  writer.add(sources, Stop());
  writer.finish({identity_.value().run, unique_number(), 0});
  lock.unlock();
  while (!create_durably(writer.temporary(), numbered(folder_, ++last_part_))) {
  }
}

std::vector<std::int64_t> RunStore::states() const {
  std::vector<std::int64_t> indices;
  for (const auto& entry : numbered_files(states_folder(path_))) indices.push_back(entry.first);
  return indices;
}

void RunStore::save_state(std::int64_t index, const SolveState& state) {
  const std::string path = numbered(states_folder(path_), index);
  ensure_folder(folder_);
  ensure_folder(states_folder(path_));
  auto lock = hdf5::exclusive();
  RunFileWriter writer(temporary(), path);
  writer.set_state(state);
  writer.finish({identity_.value().run, unique_number(), 0});
  lock.unlock();
  replace_durably(writer.temporary(), path);
}

void RunStore::drop_state(std::int64_t index) { remove_all(numbered(states_folder(path_), index)); }

std::optional<SolveState> RunStore::load_state(std::int64_t index) {
  const auto lock = hdf5::exclusive();
  Warnings warnings;
  auto state = stored_state(numbered(states_folder(path_), index), identity_.value().run, warnings);
  warn_(warnings);
  return state;
}

bool RunStore::is_small() const {
  constexpr std::uintmax_t most_bytes = 32'000'000;
  // Opening a part takes as long as copying this much.
  constexpr std::uintmax_t overhead = 1'000'000;
  std::uintmax_t bytes = fs::file_size(path_);
  for (const auto& entry : numbered_files(folder_)) {
    std::error_code gone;
    const std::uintmax_t size = fs::file_size(entry.second, gone);
    if (gone || (bytes += size + overhead) > most_bytes) return false;
  }
  return bytes <= most_bytes;
}

bool RunStore::merge(const RunHeader& header, std::vector<ResultBatch> unsaved, const Stop& stop,
                     const RecordFilter& keeps) {
  require_unchanged();
  RunReader stored(path_);
  if (!stored.lost().empty()) return false;
  ensure_folder(folder_);
  RunFileWriter writer(temporary(), path_);
  WriteBehind behind(writer.temporary(), path_);
  writer.set_header(header);
  for (int input = 0; input < length(header.inputs); ++input) {
    stop.check();
    const auto known = texts_.find(input);
    writer.add_input_text(known != texts_.end() ? known->second : stored.file().input_text(input));
  }
  std::vector<ResultSource> sources = stored.sources();
  add_sources(unsaved, sources);
  try {
    writer.add(sources, stop, keeps);
  } catch (const hdf5::BadFile& error) {
    if (error.path() == path_) throw;
    return false;
  }
  last_part_ = std::max(last_part_, stored.last_part());
  const FileIdentity identity{identity_.value().run, unique_number(), last_part_};
  writer.finish(identity);
  behind.finish();
  // The file is read back before it takes its name, and again before the parts go.
  if (header.complete && !reads_back_complete(writer.temporary())) return false;
  stop.check();
  publish(writer, identity);
  require_unchanged();
  if (header.complete && !reads_back_complete(path_)) return false;
  tidy(header.complete);
  return true;
}

}  // namespace nasp
