#pragma once

#include <memory>
#include <optional>
#include <span>

#include "core/base/stop.hpp"
#include "io/store/run_header.hpp"

// One HDF5 file of a run: the run's own file, a part with results alone, or the state of a scenario.
// docs/storage.md has the layout.

namespace nasp {

struct ResultSource;
struct SolveState;

inline constexpr std::int64_t run_format_version = 11;

using RecordFilter = std::function<bool(const Record&)>;

/// Tells which files belong together, and whether one has been replaced. Format 1 has only `last_part`.
struct FileIdentity {
  std::int64_t run = 0;        ///< The same in all files of a run.
  std::int64_t edition = 0;    ///< Different in each file that is written.
  std::int64_t last_part = 0;  ///< The number of the last part that the run's own file holds or supersedes.

  bool operator==(const FileIdentity&) const = default;
};

/// Writes a file under a temporary name, and removes that in the end. Giving it its real name is left to the
/// caller.
class RunFileWriter {
 public:
  /// `shown` is what messages call the file.
  RunFileWriter(std::string temporary, const std::string& shown);
  RunFileWriter(const RunFileWriter&) = delete;
  RunFileWriter& operator=(const RunFileWriter&) = delete;
  ~RunFileWriter();

  void set_header(const RunHeader& header);
  void add_input_text(std::string text);
  /// In the order of their indices.
  void add(const Record& record);
  /// Merges these results by their indices. Of two for one scenario, the later source's is kept.
  /// With `keeps`, only those that it accepts are written.
  void add(std::span<const ResultSource> sources, const Stop& stop, const RecordFilter& keeps = {});
  void set_state(const SolveState& state);
  /// Closes the file. After this, the writer no longer uses HDF5.
  void finish(FileIdentity identity);
  [[nodiscard]] const std::string& temporary() const { return temporary_; }

 private:
  struct Parts;
  std::string temporary_;
  std::unique_ptr<Parts> parts_;
};

/// Throws InputError for a file that is missing, foreign, damaged or of a newer format.
class RunFileReader {
 public:
  /// Checking reads the whole file. It is needless for one that has just been written or checked.
  enum class Trust : std::uint8_t { check, known };

  explicit RunFileReader(const std::string& path, Trust trust = Trust::check);
  RunFileReader(const RunFileReader&) = delete;
  RunFileReader& operator=(const RunFileReader&) = delete;
  ~RunFileReader();

  [[nodiscard]] FileIdentity identity() const { return identity_; }
  /// One warning if the file has lost its checksum.
  [[nodiscard]] const Warnings& warnings() const { return warnings_; }
  /// Whether the file says that it is complete, and does have each index once.
  bool is_complete();
  RunHeader header();
  std::string input_text(std::int64_t input);
  /// False if the file has no checkpoint of a solve.
  bool read_state(SolveState& state);
  /// The reader must outlive them.
  [[nodiscard]] ResultSource results() const;
  /// These open the file again when their turn comes, and the reader may be gone by then.
  [[nodiscard]] ResultSource results_by_path() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
  FileIdentity identity_;
  std::optional<bool> complete_;
  Warnings warnings_;
};

/// Of a file that has been checked before, or has taken the place of such a file.
FileIdentity identity_of(const std::string& path);

/// The state that a file holds. Nothing if it is gone or of another run or, with a warning, damaged.
std::optional<SolveState> stored_state(const std::string& path, std::int64_t run, Warnings& warnings);

}  // namespace nasp
