#pragma once

#include <cstdint>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/base/error.hpp"

// The only code that sees HDF5. It prints no error stacks: a file that is missing or damaged is a BadFile,
// and a failure of the disk a std::runtime_error.

namespace nasp::hdf5 {

class BadFile : public InputError {
 public:
  BadFile(const std::string& path, const std::string& problem)
      : InputError(path + ": " + problem), path_(path) {}
  [[nodiscard]] const std::string& path() const { return path_; }

 private:
  std::string path_;
};

/// Throws for the failure that errno holds. With errno at 0, the file counts as damaged.
[[noreturn]] void fail_to_read(const std::string& path);

/// Call this before MPI starts. A parallel HDF5 would otherwise shut down inside MPI_Finalize, where it
/// crashes on a file that it could not close.
void initialize();

/// HDF5 may not be built for threads. Where several use it, each holds this lock meanwhile.
std::unique_lock<std::mutex> exclusive();

/// Owns an identifier of any kind.
class Handle {
 public:
  explicit Handle(std::int64_t id = -1) : id_(id) {}
  Handle(Handle&& other) noexcept;
  Handle& operator=(Handle&& other) noexcept;
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() { close(); }

  [[nodiscard]] std::int64_t id() const { return id_; }
  bool close();

 private:
  std::int64_t id_;
};

class File {
 public:
  /// `shown` is what messages call the file.
  static File create(const std::string& path, const std::string& shown);
  static File open(const std::string& path);
  /// Another handle of the same open file.
  [[nodiscard]] File share() const;
  [[nodiscard]] const std::string& path() const { return shown_; }

  void set_attribute(const char* name, const std::string& value) const;
  void set_attribute(const char* name, std::int64_t value) const;
  [[nodiscard]] std::optional<std::string> text_attribute(const char* name) const;
  [[nodiscard]] std::int64_t integer_attribute(const char* name) const;
  /// For an attribute that older formats lack.
  [[nodiscard]] std::int64_t integer_attribute(const char* name, std::int64_t absent) const;
  /// Whether the root has this member.
  [[nodiscard]] bool has(const char* name) const;

  /// Writes everything out. The file's datasets must be gone by then.
  void close();

  [[nodiscard]] std::int64_t id() const { return handle_.id(); }
  /// Returns the result of an HDF5 call, or throws if it stands for failure.
  std::int64_t checked(
      std::int64_t result) const;  // NOLINT(modernize-use-nodiscard): often only the check is wanted
  [[noreturn]] void fail() const;

 private:
  Handle handle_;
  std::string shown_;
  bool writing_ = false;
};

enum class Cell : std::uint8_t { byte, int32, int64, real, text };

/// A dataset of one dimension. The file must outlive it.
class Dataset {
 public:
  /// Rows are best appended and read in blocks of this many.
  static constexpr std::size_t block = 8192;

  /// With `rows` it has that size for good, and takes no more room; otherwise it grows.
  static Dataset create(const File& file, const std::string& path, Cell cell,
                        std::optional<std::size_t> rows);
  static Dataset open(const File& file, const std::string& path, Cell cell);

  [[nodiscard]] std::size_t size() const { return size_; }
  void append(const void* cells, std::size_t count);
  void append(std::span<const std::string> texts);
  void read(std::size_t first, std::size_t count, void* cells) const;
  [[nodiscard]] std::vector<std::string> read(std::size_t first, std::size_t count) const;

 private:
  Dataset(const File& file, Cell cell);
  [[nodiscard]] Handle select(std::size_t first, std::size_t count) const;

  const File* file_;
  std::int64_t type_;
  Handle handle_;
  std::size_t size_ = 0;
  bool grows_ = false;
};

std::string library_version();

}  // namespace nasp::hdf5
