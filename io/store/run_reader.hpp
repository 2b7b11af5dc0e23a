#pragma once

#include <functional>
#include <map>

#include "io/store/run_file.hpp"

namespace nasp {

/// The folder beside an unfinished run that holds its segments and its lock.
std::string parts_folder(const std::string& run);

/// The paths of a run's segments, by their numbers.
std::map<std::int64_t, std::string> list_segments(const std::string& run);

/// A run as it was when it was opened, with its segments. It may be unfinished, or still going.
class RunReader {
 public:
  explicit RunReader(const std::string& path);

  [[nodiscard]] const RunHeader& header() const { return header_; }
  /// The run's own file.
  RunFileReader& file() { return *files_.front(); }
  /// The number of the latest segment.
  [[nodiscard]] std::int64_t segments() const { return segments_; }

  /// The results of each file, the newest last.
  [[nodiscard]] std::vector<ResultSource> sources() const;
  /// Visits the results in the order of their indices. Of two for one scenario, only the newer is visited.
  void for_each(const std::function<void(const Record&)>& visit) const;

 private:
  void open(const std::string& path);

  std::vector<std::unique_ptr<RunFileReader>> files_;
  RunHeader header_;
  std::int64_t segments_ = 0;
};

}  // namespace nasp
