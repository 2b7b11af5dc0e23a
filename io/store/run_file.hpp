#pragma once

#include <memory>
#include <span>

#include "io/store/run_header.hpp"

// One HDF5 file of a run: the run's own file, or a segment with results alone. docs/storage.md has the
// layout.

namespace nasp {

struct ResultSource;
struct SolveState;

inline constexpr std::int64_t run_format_version = 2;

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
  /// Merges these results by their indices. Of two for one scenario, the later source's is kept.
  void add(std::span<const ResultSource> sources);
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
  RunHeader header();
  std::string input_text(std::int64_t input);
  /// False if the file has no checkpoint of a solve.
  bool read_state(SolveState& state);
  /// The reader must outlive them.
  [[nodiscard]] ResultSource results() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace nasp
