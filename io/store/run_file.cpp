#include "io/store/run_file.hpp"

#include <cstdio>
#include <filesystem>

#include <fmt/format.h>

#include "core/base/error.hpp"
#include "io/store/checksum.hpp"
#include "io/store/migration.hpp"
#include "io/store/result_rows.hpp"

namespace nasp {
namespace {

constexpr const char* format_name = "nasp-run";
constexpr std::int64_t first_format_with_checksums = 6;

template <class T>
void write_one(const hdf5::File& file, const char* group, TextIndex& texts, const T& value) {
  Column root = columns_for<T>(&file, group);
  put(root, texts, value);
  root.finish();
}

}  // namespace

struct RunFileWriter::Parts {
  explicit Parts(hdf5::File created) : file(std::move(created)) {}

  void write_input_texts() {
    if (!input_texts) input_texts = hdf5::Dataset::create(file, "input_text", hdf5::Cell::text, std::nullopt);
    input_texts->append(unwritten);
    unwritten.clear();
    unwritten_bytes = 0;
  }

  hdf5::File file;
  std::optional<TextIndex> texts{std::in_place, file};
  Column results = columns_for<Record>(&file, "results");
  std::optional<std::int64_t> first_index;
  std::optional<hdf5::Dataset> input_texts;
  std::vector<std::string> unwritten;
  std::size_t unwritten_bytes = 0;
  bool has_header = false;
  bool has_state = false;
};

RunFileWriter::RunFileWriter(std::string temporary, const std::string& shown)
    : temporary_(std::move(temporary)),
      parts_(std::make_unique<Parts>(hdf5::File::create(temporary_, shown))) {
  parts_->file.set_attribute("format", format_name);
  parts_->file.set_attribute("format_version", run_format_version);
}

RunFileWriter::~RunFileWriter() {
  parts_.reset();
  std::remove(temporary_.c_str());
}

void RunFileWriter::set_header(const RunHeader& header) {
  const hdf5::File& file = parts_->file;
  file.set_attribute("command", header.command);
  file.set_attribute("program_version", header.program_version);
  file.set_attribute("scenarios", header.scenarios);
  file.set_attribute("complete", header.complete ? 1 : 0);
  parts_->has_header = true;
  write_one(file, "run", *parts_->texts, header);
}

void RunFileWriter::add_input_text(std::string text) {
  parts_->unwritten_bytes += text.size() + 100;
  parts_->unwritten.push_back(std::move(text));
  if (parts_->unwritten_bytes > 4'000'000) parts_->write_input_texts();
}

void RunFileWriter::add(const Record& record) {
  if (!parts_->first_index) parts_->first_index = record.index;
  put(parts_->results, *parts_->texts, record);
}

void RunFileWriter::add(std::span<const ResultSource> sources, const Stop& stop, const RecordFilter& keeps) {
  Record record;
  interleave(sources, [&](ResultRows& rows, std::int64_t first_index, std::size_t count) {
    stop.check();
    for (; keeps && count > 0; --count) {
      rows.read(record);
      if (keeps(record)) add(record);
    }
    if (count == 0) return;
    if (!parts_->first_index) parts_->first_index = first_index;
    rows.copy(count, parts_->results, *parts_->texts);
  });
}

void RunFileWriter::set_state(const SolveState& state) {
  parts_->has_state = true;
  write_one(parts_->file, "checkpoint", *parts_->texts, state);
}

void RunFileWriter::finish(FileIdentity identity) {
  parts_->file.set_attribute("run_id", identity.run);
  parts_->file.set_attribute("edition", identity.edition);
  parts_->file.set_attribute("segments", identity.last_part);
  parts_->file.set_attribute("first_index", parts_->first_index.value_or(0));
  if (!parts_->unwritten.empty()) parts_->write_input_texts();
  parts_->input_texts.reset();
  // A run's own file has a table of results even while that is empty.
  if (parts_->first_index || parts_->has_header) parts_->results.finish();
  parts_->texts->finish();
  parts_->texts.reset();
  parts_->file.close();
  append_checksum(temporary_, parts_->file.path(), parts_->has_state);
  parts_.reset();
}

struct RunFileReader::Parts {
  explicit Parts(const std::string& path) : file(hdf5::File::open(path)) {}

  template <class T>
  void read_one(const char* group, T& value) {
    Column root = columns_for<T>(&file, group);
    get(root, read_texts(file), value);
  }

  hdf5::File file;
  std::optional<hdf5::Dataset> input_texts;
};

RunFileReader::RunFileReader(const std::string& path, Trust trust) {
  // HDF5 must not see a damaged file.
  const Checksum checksum = trust == Trust::check ? verify_checksum(path) : Checksum::matches;
  parts_ = std::make_unique<Parts>(path);
  if (parts_->file.text_attribute("format") != format_name)
    throw hdf5::BadFile(path, "this HDF5 file is not a run of nasp-mpi");
  const std::int64_t version = parts_->file.integer_attribute("format_version");
  if (version < 1) parts_->file.fail();
  if (version > run_format_version) {
    throw InputError(fmt::format(
        "{}: the file has format version {}, and this program reads up to {}; use a newer nasp-mpi", path,
        version, run_format_version));
  }
  if (version >= first_format_with_checksums && checksum != Checksum::matches) {
    if (checksum == Checksum::illegible) parts_->file.fail();
    warnings_.push_back(path +
                        ": another program has opened the file for writing, so it has no checksum, "
                        "and is read unchecked");
  }
  const hdf5::File& file = parts_->file;
  identity_ = {file.integer_attribute("run_id", 0), file.integer_attribute("edition", 0),
               file.integer_attribute("segments")};
}

RunFileReader::~RunFileReader() = default;

bool RunFileReader::is_complete() {
  if (complete_) return *complete_;
  const hdf5::File& file = parts_->file;
  if (file.integer_attribute("complete") == 0) return *(complete_ = false);
  Column indices = columns_for<std::int64_t>(&file, "results/index");
  std::int64_t next = 0;
  while (indices.rows_left() > 0) {
    if (indices.next<std::int64_t>() != next++) return *(complete_ = false);
  }
  return *(complete_ = next == file.integer_attribute("scenarios"));
}

RunHeader RunFileReader::header() {
  const hdf5::File& file = parts_->file;
  RunHeader header;
  header.command = file.text_attribute("command").value_or("");
  header.program_version = file.text_attribute("program_version").value_or("");
  header.scenarios = file.integer_attribute("scenarios");
  header.complete = is_complete();
  parts_->read_one("run", header);
  if (header.inputs.empty()) file.fail();
  if (double& tolerance = header.options.solver.turnover_tolerance; std::isinf(tolerance))
    tolerance = SolveOptions().turnover_tolerance;
  return header;
}

std::string RunFileReader::input_text(std::int64_t input) {
  if (!parts_->input_texts)
    parts_->input_texts = hdf5::Dataset::open(parts_->file, "input_text", hdf5::Cell::text);
  if (input < 0) parts_->file.fail();
  return parts_->input_texts->read(static_cast<std::size_t>(input), 1).front();
}

bool RunFileReader::read_state(SolveState& state) {
  if (!parts_->file.has("checkpoint")) return false;
  if (parts_->file.integer_attribute("format_version") == 1) {
    Format1Checkpoint old;
    parts_->read_one("checkpoint", old);
    state = migrated(std::move(old), header().options.solver.algorithm);
  } else {
    parts_->read_one("checkpoint", state);
    if (parts_->file.integer_attribute("format_version") == 2) migrate_from_format2(state);
    if (parts_->file.integer_attribute("format_version") <= 6) migrate_from_format6(state);
  }
  return true;
}

ResultSource RunFileReader::results() const {
  return {parts_->file.integer_attribute("first_index"),
          [this] { return ResultRows([this] { return parts_->file.share(); }); }};
}

ResultSource RunFileReader::results_by_path() const {
  const auto open = [path = parts_->file.path(), identity = identity_] {
    const RunFileReader again(path, Trust::known);
    if (again.identity() != identity) throw hdf5::BadFile(path, "the file has been replaced");
    return again.parts_->file.share();
  };
  return {parts_->file.integer_attribute("first_index"), [open] { return ResultRows(open); }};
}

FileIdentity identity_of(const std::string& path) {
  return RunFileReader(path, RunFileReader::Trust::known).identity();
}

std::optional<SolveState> stored_state(const std::string& path, std::int64_t run, Warnings& warnings) {
  try {
    RunFileReader file(path);
    warnings.insert(warnings.end(), file.warnings().begin(), file.warnings().end());
    if (SolveState state; file.identity().run == run && file.read_state(state)) return state;
  } catch (const hdf5::BadFile& error) {
    if (std::filesystem::exists(path))
      warnings.push_back(std::string(error.what()) + "; its scenario is solved again from the start");
  }
  return std::nullopt;
}

}  // namespace nasp
