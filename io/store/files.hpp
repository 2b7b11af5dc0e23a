#pragma once

#include <cstdint>
#include <cstdio>
#include <string>
#include <string_view>
#include <vector>

// Writing files so that neither a crash nor a full disk leaves half of one. Failures are std::runtime_errors
// that name the file and the cause.

namespace nasp {

/// Owns a file descriptor.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept;
  Descriptor& operator=(Descriptor&& other) noexcept;
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor();

  [[nodiscard]] int number() const { return number_; }

 private:
  int number_;
};

/// Throws for the failure that errno holds.
[[noreturn]] void fail_to_write(const std::string& path);

/// Syncs `temporary`, renames it to `path`, and syncs the folder.
void replace_durably(const std::string& temporary, const std::string& path);

/// The same, but false if `path` exists already.
bool create_durably(const std::string& temporary, const std::string& path);

/// The names in a folder; none if it is not there.
std::vector<std::string> list_folder(const std::string& folder);

/// Makes a folder in one that exists, unless it is there.
void ensure_folder(const std::string& path);

/// Removes a file, or a folder with all that it holds, if it is there.
void remove_all(const std::string& path);

/// The contents of a small file; empty if it is not there.
std::string read_if_there(const std::string& path);

/// `shown` is what messages call the file.
void write_all(const Descriptor& file, std::string_view text, const std::string& shown);

void append_text(const std::string& path, std::string_view text);

/// A positive number that no other call, in any process, is likely to return.
std::int64_t unique_number();

/// Throws InputError unless `path` is in a folder that exists, and is new or, with `overwrite`, a plain file.
void require_writable(const std::string& path, bool overwrite);

/// Makes a folder with those above it, if it is not there. Throws InputError if that fails.
void make_folder(const std::string& path);

/// Text for standard output or, given a path, for a file that appears in commit().
class TextOutput {
 public:
  explicit TextOutput(std::string path = "", bool overwrite = false);
  TextOutput(const TextOutput&) = delete;
  TextOutput& operator=(const TextOutput&) = delete;
  ~TextOutput();

  void write(std::string_view text);
  void commit();

 private:
  [[noreturn]] void fail() const;

  std::string path_;
  std::string temporary_;
  std::FILE* stream_ = stdout;
};

/// All of a TextOutput at once.
void write_text(std::string_view text, const std::string& path = "", bool overwrite = false);

}  // namespace nasp
