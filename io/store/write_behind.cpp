#include "io/store/write_behind.hpp"

#include <fcntl.h>
#include <unistd.h>

namespace nasp {

WriteBehind::WriteBehind(const std::string& path, std::string shown)
    : shown_(std::move(shown)), file_(::open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
  if (file_.number() < 0) fail_to_write(shown_);
  thread_ = std::thread(&WriteBehind::push, this);
}

void WriteBehind::push() {
  std::unique_lock lock(mutex_);
  while (error_ == 0 && !stopped_.wait_for(lock, std::chrono::milliseconds(50), [&] { return stopping_; })) {
    lock.unlock();
    if (::fsync(file_.number()) != 0) error_ = errno;
    ::posix_fadvise(file_.number(), 0, 0, POSIX_FADV_DONTNEED);
    lock.lock();
  }
}

void WriteBehind::stop() {
  {
    const std::scoped_lock lock(mutex_);
    stopping_ = true;
  }
  stopped_.notify_all();
  if (thread_.joinable()) thread_.join();
}

void WriteBehind::finish() {
  stop();
  errno = error_;
  if (error_ != 0) fail_to_write(shown_);
}

}  // namespace nasp
