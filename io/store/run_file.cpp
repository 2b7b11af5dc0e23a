#include "io/store/run_file.hpp"

#include <cstdio>

#include <fmt/core.h>

#include "core/base/error.hpp"
#include "io/store/files.hpp"
#include "io/store/format1.hpp"
#include "io/store/result_rows.hpp"

namespace nasp {
namespace {

constexpr const char* format_name = "nasp-run";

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
};

RunFileWriter::RunFileWriter(std::string temporary, std::string path)
    : temporary_(std::move(temporary)), path_(std::move(path)) {
  // After a crash, the old temporary file may still be open elsewhere.
  std::remove(temporary_.c_str());
  parts_ = std::make_unique<Parts>(hdf5::File::create(temporary_, path_));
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

void RunFileWriter::add(std::span<const ResultSource> sources) {
  interleave(sources, [&](ResultRows& rows, std::int64_t first_index, std::size_t count) {
    if (!parts_->first_index) parts_->first_index = first_index;
    rows.copy(count, parts_->results, *parts_->texts);
  });
}

void RunFileWriter::set_state(const SolveState& state) {
  write_one(parts_->file, "checkpoint", *parts_->texts, state);
}

void RunFileWriter::commit(std::int64_t segments) {
  parts_->file.set_attribute("segments", segments);
  parts_->file.set_attribute("first_index", parts_->first_index.value_or(0));
  if (!parts_->unwritten.empty()) parts_->write_input_texts();
  parts_->input_texts.reset();
  parts_->results.finish();
  parts_->texts->finish();
  parts_->texts.reset();
  parts_->file.close();
  replace_durably(temporary_, path_);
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

RunFileReader::RunFileReader(const std::string& path) : parts_(std::make_unique<Parts>(path)) {
  if (parts_->file.text_attribute("format") != format_name)
    throw InputError(path + ": this HDF5 file is not a run of nasp-mpi");
  const std::int64_t version = parts_->file.integer_attribute("format_version");
  if (version < 1) parts_->file.fail();
  if (version > run_format_version) {
    throw InputError(fmt::format(
        "{}: the file has format version {}, and this program reads up to {}; use a newer nasp-mpi", path,
        version, run_format_version));
  }
}

RunFileReader::~RunFileReader() = default;

std::int64_t RunFileReader::segments() const { return parts_->file.integer_attribute("segments"); }

RunHeader RunFileReader::header() {
  const hdf5::File& file = parts_->file;
  RunHeader header;
  header.command = file.text_attribute("command").value_or("");
  header.program_version = file.text_attribute("program_version").value_or("");
  header.scenarios = file.integer_attribute("scenarios");
  header.complete = file.integer_attribute("complete") != 0;
  parts_->read_one("run", header);
  if (header.inputs.empty()) file.fail();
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
  }
  return true;
}

ResultSource RunFileReader::results() const {
  return {parts_->file.integer_attribute("first_index"), [this] { return ResultRows(parts_->file); }};
}

}  // namespace nasp
