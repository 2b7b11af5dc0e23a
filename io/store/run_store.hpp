#pragma once

#include <optional>

#include "io/store/files.hpp"
#include "io/store/result_batch.hpp"
#include "io/store/run_reader.hpp"

namespace nasp {

/// What to do about an output that exists.
enum class IfExists : std::uint8_t { refuse, overwrite, resume };

/// The one writer of a run. Whenever it is killed, the run on disk is whole as of its last checkpoint.
class RunStore {
 public:
  /// Takes the run's lock. Throws InputError if another process has it, or the output is not to be touched.
  RunStore(std::string path, IfExists if_exists);
  RunStore(const RunStore&) = delete;
  RunStore& operator=(const RunStore&) = delete;
  ~RunStore();

  /// The run on disk, if there is one to resume. Throws InputError if `wanted` cannot resume it.
  RunReader* resumable(const RunHeader& wanted);
  [[nodiscard]] const std::string& folder() const { return folder_; }

  /// Replaces the run by the file that `fill` writes: the start of a sweep, or all of a solve.
  void replace(const std::function<void(RunFileWriter&)>& fill);
  /// The text of an input, as the run holds it.
  std::string input_text(std::int64_t input);

  /// Keeps results until the next checkpoint or merge.
  void add(ResultBatch batch);
  [[nodiscard]] std::size_t unsaved_bytes() const { return unsaved_bytes_; }
  /// Stores the results that were added as a new segment.
  void checkpoint();
  /// Whether segments have become so many that it is time to merge them.
  [[nodiscard]] bool is_fragmented() const;
  /// Gathers all results, and this header, in the run's own file.
  void merge(const RunHeader& header);

 private:
  void lock();
  void clear_folder(bool all);
  void write_unsaved(RunFileWriter& writer, std::vector<ResultSource> older);
  RunReader& reader();

  std::string path_;
  std::string folder_;
  IfExists if_exists_;
  Descriptor lock_;
  std::optional<RunReader> reader_;
  std::vector<ResultBatch> unsaved_;
  std::size_t unsaved_bytes_ = 0;
  std::int64_t segments_ = 0;
  std::int64_t merged_ = 0;
};

}  // namespace nasp
