#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>

#include "io/store/files.hpp"

namespace nasp {

/// Pushes a file to the disk, and out of the cache, while it is being written. The sync at its end is then
/// short however large the file is, and the file does not count against the job's memory.
class WriteBehind {
 public:
  /// `shown` is what messages call the file.
  WriteBehind(const std::string& path, std::string shown);
  WriteBehind(const WriteBehind&) = delete;
  WriteBehind& operator=(const WriteBehind&) = delete;
  ~WriteBehind() { stop(); }

  /// Throws if the disk has reported a failure.
  void finish();

 private:
  void push();
  void stop();

  std::string shown_;
  Descriptor file_;
  std::mutex mutex_;
  std::condition_variable stopped_;
  bool stopping_ = false;
  int error_ = 0;
  std::thread thread_;
};

}  // namespace nasp
