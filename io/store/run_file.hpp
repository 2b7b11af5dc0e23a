#pragma once

#include <memory>

#include "io/store/run_header.hpp"

// One HDF5 file of a run: the run's own file, or a segment with results alone. docs/storage.md has the
// layout.

namespace nasp {

struct SolveState;

inline constexpr std::int64_t run_format_version = 1;

/// Writes a file under a temporary name. It takes its real name, whole and synced, only in commit().
class RunFileWriter {
 public:
  RunFileWriter(std::string temporary, std::string path);
  RunFileWriter(const RunFileWriter&) = delete;
  RunFileWriter& operator=(const RunFileWriter&) = delete;
  ~RunFileWriter();

  void set_header(const RunHeader& header);
  void add_input_text(std::string text);
  /// In the order of their indices.
  void add(const Record& record);
  void set_state(const SolveState& state);
  /// `segments` is the number of the last segment that the file holds or supersedes.
  void commit(std::int64_t segments);

 private:
  struct Parts;
  std::string temporary_;
  std::string path_;
  std::unique_ptr<Parts> parts_;
};

/// Throws InputError for a file that is missing, foreign, damaged or of a newer format.
class RunFileReader {
 public:
  explicit RunFileReader(const std::string& path);
  RunFileReader(const RunFileReader&) = delete;
  RunFileReader& operator=(const RunFileReader&) = delete;
  ~RunFileReader();

  [[nodiscard]] std::int64_t segments() const;
  /// The index of the first result, if there is any.
  [[nodiscard]] std::int64_t first_index() const;
  RunHeader header();
  std::string input_text(std::int64_t input);
  /// False if the file has no checkpoint of a solve.
  bool read_state(SolveState& state);
  /// Reads the next result. After the last it returns false, frees its buffers and starts over.
  bool next(Record& record);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace nasp
