#include "io/store/run_lock.hpp"

#include <filesystem>
#include <memory>

#include <fcntl.h>
#include <fmt/format.h>
#include <mntent.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/error.hpp"

namespace nasp {

namespace fs = std::filesystem;

RunLock::RunLock(const std::string& run, std::string folder) : folder_(std::move(folder)) {
  while (!acquire(run)) {
  }
  const auto option = local_lock_option(folder_, "/proc/self/mounts");
  if (option && !weakness_) weakness_ = fmt::format("its file system is mounted with {}", *option);
}

RunLock::~RunLock() {
  ::unlink((folder_ + "/lock").c_str());
  file_ = Descriptor();
  ::rmdir(folder_.c_str());
}

/// False if the last holder has removed the file meanwhile.
bool RunLock::acquire(const std::string& run) {
  const std::string name = folder_ + "/lock";
  ensure_folder(folder_);
  file_ = Descriptor(::open(name.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666));
  if (file_.number() < 0 && (errno != ENOENT || fs::is_symlink(folder_))) fail_to_write(name);
  if (file_.number() < 0) return false;
  const auto refuse = [&] { throw InputError(run + ": another process is writing this run"); };
  // Earlier releases hold flock(), which binds one node on GPFS. On NFS it clashes with our own fcntl(), so
  // it is let go meanwhile.
  if (::flock(file_.number(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) refuse();
  ::flock(file_.number(), LOCK_UN);
  struct flock whole {};
  whole.l_type = F_WRLCK;
  if (::fcntl(file_.number(), F_SETLK, &whole) != 0) {
    if (errno == EAGAIN || errno == EACCES) refuse();
    if (errno != ENOLCK && errno != ENOSYS && errno != EOPNOTSUPP && errno != EINVAL) fail_to_write(name);
    weakness_ = "its file system has no locks";
    if (::flock(file_.number(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) refuse();
  }
  ::flock(file_.number(), LOCK_EX | LOCK_NB);
  struct stat held {};
  struct stat named {};
  if (::fstat(file_.number(), &held) != 0) fail_to_write(name);
  if (::stat(name.c_str(), &named) != 0 && errno != ENOENT) fail_to_write(name);
  return held.st_ino == named.st_ino;
}

std::optional<std::string> local_lock_option(const std::string& folder, const char* mounts) {
  std::error_code ignored;
  const std::string path = fs::weakly_canonical(folder, ignored).string() + "/";
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> table(::setmntent(mounts, "r"), ::endmntent);
  std::optional<std::string> found;
  std::size_t longest = 0;
  while (const mntent* mount = table ? ::getmntent(table.get()) : nullptr) {
    std::string root = mount->mnt_dir;
    if (!root.ends_with('/')) root += '/';
    if (!path.starts_with(root) || root.size() < longest) continue;
    longest = root.size();
    found.reset();
    for (const char* option : {"localflock", "nolock", "local_lock=all", "local_lock=posix"}) {
      if (::hasmntopt(mount, option) != nullptr) found = option;
    }
  }
  return found;
}

}  // namespace nasp
