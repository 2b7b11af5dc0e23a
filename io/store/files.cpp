#include "io/store/files.hpp"

#include <array>
#include <filesystem>
#include <memory>
#include <random>
#include <utility>

#include <dirent.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/error.hpp"

namespace nasp {
namespace {

namespace fs = std::filesystem;

fs::path folder_of(const std::string& path) {
  return fs::path(path).has_parent_path() ? fs::path(path).parent_path() : ".";
}

[[noreturn]] void fail_to(const char* action, const std::string& path) {
  throw std::runtime_error(
      fmt::format("cannot {} {}: {}", action, path, std::generic_category().message(errno)));
}

void sync_file(const std::string& temporary, const std::string& path) {
  const Descriptor file(::open(temporary.c_str(), O_RDONLY | O_CLOEXEC));
  if (file.number() < 0 || ::fsync(file.number()) != 0) fail_to_write(path);
}

/// Some file systems cannot sync a folder, and some folders may be written but not read. A rename is atomic
/// all the same.
void sync_folder_of(const std::string& path) {
  const Descriptor folder(::open(folder_of(path).c_str(), O_RDONLY | O_CLOEXEC));
  if (folder.number() >= 0 && ::fsync(folder.number()) == 0) return;
  if (errno != EINVAL && errno != EOPNOTSUPP && errno != ENOSYS && errno != EACCES) fail_to_write(path);
}

}  // namespace

Descriptor::Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}

Descriptor& Descriptor::operator=(Descriptor&& other) noexcept {
  std::swap(number_, other.number_);
  return *this;
}

Descriptor::~Descriptor() {
  if (number_ >= 0) ::close(number_);
}

void fail_to_write(const std::string& path) { fail_to("write", path); }

void replace_durably(const std::string& temporary, const std::string& path) {
  sync_file(temporary, path);
  if (std::rename(temporary.c_str(), path.c_str()) != 0) fail_to_write(path);
  sync_folder_of(path);
}

bool create_durably(const std::string& temporary, const std::string& path) {
  sync_file(temporary, path);
  // Unlike a rename, a link refuses to replace a file, on NFS too.
  if (::link(temporary.c_str(), path.c_str()) == 0) {
    remove_all(temporary);
  } else {
    if (errno != EEXIST && errno != EPERM && errno != EOPNOTSUPP && errno != ENOSYS) fail_to_write(path);
    if (errno == EEXIST || fs::exists(path)) return false;
    if (std::rename(temporary.c_str(), path.c_str()) != 0) fail_to_write(path);
  }
  sync_folder_of(path);
  return true;
}

std::vector<std::string> list_folder(const std::string& folder) {
  const std::unique_ptr<DIR, int (*)(DIR*)> stream(::opendir(folder.c_str()), ::closedir);
  if (!stream && errno != ENOENT && errno != ENOTDIR) fail_to("list", folder);
  std::vector<std::string> names;
  while (stream) {
    errno = 0;
    const dirent* entry = ::readdir(stream.get());
    if (entry == nullptr && errno != 0) fail_to("list", folder);
    if (entry == nullptr) break;
    const std::string_view name = entry->d_name;
    if (name != "." && name != "..") names.emplace_back(name);
  }
  return names;
}

void ensure_folder(const std::string& path) {
  if (::mkdir(path.c_str(), 0777) != 0 && errno != EEXIST) fail_to_write(path);
}

void remove_all(const std::string& path) {
  if (::unlink(path.c_str()) == 0 || errno == ENOENT) return;
  if (errno != EISDIR) fail_to("remove", path);
  for (const std::string& name : list_folder(path)) remove_all(fs::path(path) / name);
  if (::rmdir(path.c_str()) != 0 && errno != ENOENT) fail_to("remove", path);
}

std::string read_if_there(const std::string& path) {
  const Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (file.number() < 0 && errno != ENOENT) fail_to("read", path);
  std::string text;
  for (std::array<char, 65536> buffer; file.number() >= 0;) {
    const ssize_t size = ::read(file.number(), buffer.data(), buffer.size());
    if (size < 0) fail_to("read", path);
    if (size == 0) break;
    text.append(buffer.data(), static_cast<std::size_t>(size));
  }
  return text;
}

void write_all(const Descriptor& file, std::string_view text, const std::string& shown) {
  while (!text.empty()) {
    const ssize_t size = ::write(file.number(), text.data(), text.size());
    if (size < 0) fail_to_write(shown);
    text.remove_prefix(static_cast<std::size_t>(size));
  }
}

void append_text(const std::string& path, std::string_view text) {
  const Descriptor file(::open(path.c_str(), O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0666));
  if (file.number() < 0) fail_to_write(path);
  write_all(file, text, path);
  if (::fsync(file.number()) != 0) fail_to_write(path);
}

std::int64_t unique_number() {
  std::random_device device;
  return std::uniform_int_distribution<std::int64_t>(1)(device);
}

void require_writable(const std::string& path, bool overwrite) {
  std::error_code error;
  const bool exists = fs::exists(path, error);
  if (error == std::errc::filename_too_long) throw InputError(path + ": the name is too long for a file");
  if (exists) {
    if (!fs::is_regular_file(path, error)) throw InputError(path + ": the output is not a plain file");
    if (!overwrite)
      throw InputError(path + ": the output exists already; choose another name, or pass --overwrite");
  }
  if (::access(folder_of(path).c_str(), W_OK) != 0) {
    throw InputError(fmt::format("{}: cannot write to the folder {}: {}", path, folder_of(path).string(),
                                 std::generic_category().message(errno)));
  }
}

void make_folder(const std::string& path) {
  std::error_code error;
  fs::create_directories(path, error);
  if (error) throw InputError(path + ": cannot make the folder: " + error.message());
}

TextOutput::TextOutput(std::string path, bool overwrite) : path_(std::move(path)) {
  if (path_.empty()) return;
  require_writable(path_, overwrite);
  temporary_ = fmt::format("{}.{}.tmp", path_, ::getpid());
  stream_ = std::fopen(temporary_.c_str(), "wxe");
  if (stream_ == nullptr) fail();
}

TextOutput::~TextOutput() {
  if (path_.empty()) return;
  std::fclose(stream_);
  std::remove(temporary_.c_str());
}

void TextOutput::write(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stream_) != text.size()) fail();
}

void TextOutput::commit() {
  if (std::fflush(stream_) != 0) fail();
  if (!path_.empty()) replace_durably(temporary_, path_);
}

void TextOutput::fail() const { fail_to_write(path_.empty() ? "to standard output" : path_); }

void write_text(std::string_view text, const std::string& path, bool overwrite) {
  TextOutput output(path, overwrite);
  output.write(text);
  output.commit();
}

}  // namespace nasp
