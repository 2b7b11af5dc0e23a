#include "io/store/files.hpp"

#include <filesystem>
#include <utility>

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include "core/base/error.hpp"

namespace nasp {
namespace {

namespace fs = std::filesystem;

fs::path folder_of(const std::string& path) {
  return fs::path(path).has_parent_path() ? fs::path(path).parent_path() : ".";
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

void fail_to_write(const std::string& path) {
  throw std::runtime_error(fmt::format("cannot write {}: {}", path, std::generic_category().message(errno)));
}

void replace_durably(const std::string& temporary, const std::string& path) {
  const Descriptor file(::open(temporary.c_str(), O_RDONLY | O_CLOEXEC));
  if (file.number() < 0 || ::fsync(file.number()) != 0 || std::rename(temporary.c_str(), path.c_str()) != 0)
    fail_to_write(path);
  // Some file systems cannot sync a folder. The rename is atomic all the same.
  const Descriptor folder(::open(folder_of(path).c_str(), O_RDONLY | O_CLOEXEC));
  ::fsync(folder.number());
}

void require_writable(const std::string& path, bool overwrite) {
  std::error_code ignored;
  if (fs::exists(path, ignored)) {
    if (!fs::is_regular_file(path, ignored)) throw InputError(path + ": the output is not a plain file");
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
