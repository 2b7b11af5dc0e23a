#pragma once

#include <functional>
#include <map>

#include "io/store/run_file.hpp"

namespace nasp {

/// The folder beside an unfinished run that holds its parts and its lock.
std::string parts_folder(const std::string& run);

/// The paths of the files in a folder that are named by a number, as in 000012.h5, by their numbers.
std::map<std::int64_t, std::string> numbered_files(const std::string& folder);

/// A run with its parts. It may be unfinished, or still going. Only a few of its files are open at a time.
class RunReader {
 public:
  explicit RunReader(std::string path);
  RunReader(const RunReader&) = delete;
  RunReader& operator=(const RunReader&) = delete;
  ~RunReader();

  [[nodiscard]] const RunHeader& header() const { return header_; }
  /// The run's own file.
  RunFileReader& file() { return *file_; }
  /// The number of the latest part.
  [[nodiscard]] std::int64_t last_part() const { return last_part_; }
  /// The parts that have turned out to be damaged or gone, and are left out.
  [[nodiscard]] const std::map<std::string, std::string>& lost() const { return lost_; }

  /// A warning for each file that is read without its checksum.
  [[nodiscard]] const Warnings& unchecked() const { return unchecked_; }
  /// Those, and one for each part that is lost.
  [[nodiscard]] Warnings warnings() const;

  /// The results of each file, the newest last. Reading them may throw hdf5::BadFile.
  [[nodiscard]] std::vector<ResultSource> sources() const;
  /// Visits the results in the order of their indices. Of two for one scenario, only the newer is visited.
  void for_each(const std::function<void(const Record&)>& visit);

 private:
  void open();
  void find_parts();

  std::string path_;
  std::unique_ptr<RunFileReader> file_;
  RunHeader header_;
  std::vector<ResultSource> parts_;
  std::int64_t last_part_ = 0;
  Warnings unchecked_;
  std::map<std::string, std::string> lost_;  ///< What is wrong, by path.
};

}  // namespace nasp
