#pragma once

#include "core/base/stop.hpp"
#include "io/store/result_batch.hpp"
#include "io/store/run_lock.hpp"
#include "io/store/run_reader.hpp"

namespace nasp {

/// What to do about an output that exists.
enum class IfExists : std::uint8_t { refuse, overwrite, resume };

/// The writer of a run. Whenever it is killed, the run on disk is whole as of its last checkpoint.
///
/// That holds with a second writer too, where locks fail. No file is written in place, none but the run's own
/// is replaced, and a writer ends with an error once it sees that another has replaced that.
///
/// add_part(), save_state(), drop_state(), load_state() and input_text() may be called from different
/// threads.
class RunStore {
 public:
  using Warn = std::function<void(const Warnings&)>;

  /// Takes the run's lock. Throws InputError if another process has it, or the output is not to be touched.
  RunStore(const std::string& path, IfExists if_exists, Warn warn);

  [[nodiscard]] const std::string& folder() const { return folder_; }

  /// The run on disk, if there is one to resume. Throws InputError if `wanted` cannot resume it.
  /// The damaged checkpoint of a solve is set aside, with a warning.
  RunReader* resumable(const RunHeader& wanted);
  /// Replaces the run by the file that `fill` writes.
  void replace(const std::function<void(RunFileWriter&)>& fill);

  /// Replaces the run by a sweep without results. `read` gives the text of each input, and notes it in the
  /// header.
  void start(const RunHeader& header, std::size_t inputs,
             const std::function<std::string(std::size_t)>& read);

  /// Visits the results on disk. Parts that cannot be read are set aside, each with a warning, after
  /// which `restart` is called and the visits begin again.
  void survey(const std::function<void()>& restart, const std::function<void(const Record&)>& visit);

  /// The text of an input, as the run holds it.
  const std::string& input_text(std::int64_t input);
  /// Stores results as a new part.
  void add_part(std::vector<ResultBatch> batches);

  /// The scenarios that are under way: each has the state of its solve in a file of its own.
  [[nodiscard]] std::vector<std::int64_t> states() const;
  void save_state(std::int64_t index, const SolveState& state);
  void drop_state(std::int64_t index);
  /// Nothing if the file is gone or of another run or, with a warning, damaged.
  std::optional<SolveState> load_state(std::int64_t index);

  /// Whether merging would take only a moment.
  [[nodiscard]] bool is_small() const;
  /// Gathers this header, the results on disk and `unsaved` in the run's own file, and then removes the
  /// parts. False, with nothing changed, if a part cannot be read, or the header is complete and a result is
  /// missing. Throws Stopped if `stop` is due first. With `keeps`, the results that it refuses are dropped.
  bool merge(const RunHeader& header, std::vector<ResultBatch> unsaved, const Stop& stop,
             const RecordFilter& keeps = {});

 private:
  [[nodiscard]] std::string temporary() const;
  void require_unchanged() const;
  void publish(RunFileWriter& writer, FileIdentity identity);
  void tidy(bool all);
  RunReader& reader();

  std::string path_;
  std::string folder_;
  IfExists if_exists_;
  Warn warn_;
  RunLock lock_;
  std::optional<FileIdentity> identity_;  ///< Of the run's own file, once it is ours.
  std::optional<RunReader> reader_;
  std::int64_t last_part_ = 0;
  std::map<std::int64_t, std::string> texts_;  ///< Of a few inputs.
};

/// The folder of a run's scenarios that are under way.
std::string states_folder(const std::string& run);

}  // namespace nasp
