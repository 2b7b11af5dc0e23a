// Makes file operations below the folder $FAULT_FOLDER fail.
//
// Call number $FAULT_AT of the kind $FAULT_KIND fails with EIO, and says so on standard error. With
// $FAULT_STAYS, all later calls fail too, with ENOSPC. $FAULT_LOCKS makes locks "none" (they fail) or "local"
// (all succeed).

#include <array>
#include <atomic>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <string_view>

#include <dlfcn.h>
#include <fcntl.h>
#include <unistd.h>

namespace {

std::string_view setting(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

bool is_watched(const char* path) {
  return !setting("FAULT_FOLDER").empty() && std::string_view(path).starts_with(setting("FAULT_FOLDER"));
}

bool is_watched(int descriptor) {
  std::array<char, 4096> path{};
  const std::string link = "/proc/self/fd/" + std::to_string(descriptor);
  const int saved = errno;
  const bool known = readlink(link.c_str(), path.data(), path.size() - 1) > 0;
  errno = saved;
  return known && is_watched(path.data());
}

template <class File>
bool fails(std::string_view kind, File file) {
  static std::atomic<long> calls = 0;
  if (kind != setting("FAULT_KIND") || !is_watched(file)) return false;
  const long beyond = ++calls - std::atol(setting("FAULT_AT").data());
  const bool stays = !setting("FAULT_STAYS").empty();
  if (beyond < 0 || (beyond > 0 && !stays)) return false;
  if (beyond == 0) std::fputs("fault injected\n", stderr);
  errno = stays ? ENOSPC : EIO;
  return true;
}

template <class Result, class... Arguments>
Result pass_on(const char* name, Arguments... arguments) {
  return reinterpret_cast<Result (*)(Arguments...)>(dlsym(RTLD_NEXT, name))(arguments...);
}

/// HDF5 tries to open a file before it creates it, and expects that to fail.
bool can_open(const char* path, int flags) { return (flags & O_CREAT) != 0 || access(path, F_OK) == 0; }

int fake_lock() {
  errno = ENOLCK;
  return setting("FAULT_LOCKS") == "none" ? -1 : 0;
}

}  // namespace

// Each function takes the C library's name only for the linker, as the headers declare that name in their own
// way.
#define REPLACE(Result, name, parameters)                    \
  extern "C" Result faulty_##name parameters __asm__(#name); \
  extern "C" Result faulty_##name parameters

// clang-format off
REPLACE(int, open, (const char* path, int flags, int mode)) { return can_open(path, flags) && fails("open", path) ? -1 : pass_on<int>("open", path, flags, mode); }
REPLACE(int, open64, (const char* path, int flags, int mode)) { return faulty_open(path, flags, mode); }
REPLACE(long, read, (int file, void* to, long size)) { return fails("read", file) ? -1 : pass_on<long>("read", file, to, size); }
REPLACE(long, pread, (int file, void* to, long size, long at)) { return fails("read", file) ? -1 : pass_on<long>("pread", file, to, size, at); }
REPLACE(long, pread64, (int file, void* to, long size, long at)) { return faulty_pread(file, to, size, at); }
REPLACE(long, write, (int file, void* from, long size)) { return fails("write", file) ? -1 : pass_on<long>("write", file, from, size); }
REPLACE(long, pwrite, (int file, void* from, long size, long at)) { return fails("write", file) ? -1 : pass_on<long>("pwrite", file, from, size, at); }
REPLACE(long, pwrite64, (int file, void* from, long size, long at)) { return faulty_pwrite(file, from, size, at); }
REPLACE(int, ftruncate, (int file, long size)) { return fails("truncate", file) ? -1 : pass_on<int>("ftruncate", file, size); }
REPLACE(int, ftruncate64, (int file, long size)) { return faulty_ftruncate(file, size); }
REPLACE(int, fsync, (int file)) { return fails("sync", file) ? -1 : pass_on<int>("fsync", file); }
REPLACE(int, rename, (const char* from, const char* to)) { return fails("rename", to) ? -1 : pass_on<int>("rename", from, to); }
REPLACE(int, link, (const char* from, const char* to)) { return fails("link", to) ? -1 : pass_on<int>("link", from, to); }
REPLACE(int, unlink, (const char* path)) { return fails("remove", path) ? -1 : pass_on<int>("unlink", path); }
REPLACE(int, rmdir, (const char* path)) { return fails("remove", path) ? -1 : pass_on<int>("rmdir", path); }
REPLACE(int, mkdir, (const char* path, int mode)) { return fails("mkdir", path) ? -1 : pass_on<int>("mkdir", path, mode); }
REPLACE(int, stat, (const char* path, void* to)) { return fails("stat", path) ? -1 : pass_on<int>("stat", path, to); }
REPLACE(void*, opendir, (const char* path)) { return fails("opendir", path) ? nullptr : pass_on<void*>("opendir", path); }
REPLACE(void*, readdir, (void* folder)) { return fails("readdir", pass_on<int>("dirfd", folder)) ? nullptr : pass_on<void*>("readdir", folder); }
// clang-format on

REPLACE(int, close, (int file)) {
  const bool failed = fails("close", file);
  const int error = errno;
  const int result = pass_on<int>("close", file);
  errno = failed ? error : errno;
  return failed ? -1 : result;
}

REPLACE(int, flock, (int file, int operation)) {
  return !setting("FAULT_LOCKS").empty() && is_watched(file) ? fake_lock()
                                                             : pass_on<int>("flock", file, operation);
}

REPLACE(int, fcntl, (int file, int command, void* argument)) {
  if (command == F_SETLK && fails("lock", file)) return -1;
  if (command == F_SETLK && !setting("FAULT_LOCKS").empty() && is_watched(file)) return fake_lock();
  return pass_on<int>("fcntl", file, command, argument);
}
