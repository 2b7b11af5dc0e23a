#include "io/store/checksum.hpp"

#include <algorithm>
#include <optional>

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>
#include <zlib.h>

#include "io/store/files.hpp"

namespace nasp {
namespace {

constexpr std::string_view checkpoint_label = "\nnasp checkpoint crc32 ";
constexpr std::string_view results_label = "\nnasp results    crc32 ";
constexpr off_t digits_bytes = 9;
constexpr off_t line_bytes = results_label.size() + digits_bytes;

uLong extended(uLong crc, std::string_view bytes) {
  return crc32_z(crc, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

std::string digits_of(uLong crc) { return fmt::format("{:08x}", crc); }

/// Fills `bytes` from a place in the file. If that fails, errno has the cause, or 0 if the file ends first.
bool read_at(const Descriptor& file, off_t place, std::string& bytes) {
  errno = 0;
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t size =
        ::pread(file.number(), &bytes[done], bytes.size() - done, place + static_cast<off_t>(done));
    if (size <= 0) return false;
    done += static_cast<std::size_t>(size);
  }
  return true;
}

std::optional<uLong> crc_up_to(const Descriptor& file, off_t end) {
  constexpr off_t block = 1 << 18;
  uLong crc = 0;
  std::string bytes;
  for (off_t place = 0; place < end; place += block) {
    bytes.resize(static_cast<std::size_t>(std::min(block, end - place)));
    if (!read_at(file, place, bytes)) return std::nullopt;
    crc = extended(crc, bytes);
  }
  return crc;
}

/// What the start of an HDF5 file says, in the version of it that we write. HDF5 has a checksum for that.
struct Superblock {
  static constexpr off_t bytes = 48;

  explicit Superblock(std::string_view start) {
    if (!start.starts_with("\x89HDF\r\n\x1A\n\x02")) return;
    is_open_for_writing = start[11] == 1;
    for (std::size_t k = 36; k > 28; --k)
      end = end.value_or(0) << 8U | static_cast<unsigned char>(start[k - 1]);
  }

  bool is_open_for_writing = false;
  std::optional<std::uint64_t> end;  ///< Of HDF5's part of the file.
};

/// -1 if it is not open, or has no end.
off_t size_of(const Descriptor& file) { return file.number() < 0 ? -1 : ::lseek(file.number(), 0, SEEK_END); }

}  // namespace

std::string checksum_of(std::string_view text) { return digits_of(extended(0, text)); }

void append_checksum(const std::string& path, const std::string& shown, bool is_checkpoint) {
  const Descriptor file(::open(path.c_str(), O_RDWR | O_CLOEXEC));
  const off_t size = size_of(file);
  const std::optional<uLong> crc = size < 0 ? std::nullopt : crc_up_to(file, size);
  if (!crc) fail_to_write(shown);
  const std::string_view label = is_checkpoint ? checkpoint_label : results_label;
  write_all(file, fmt::format("{}{}\n", label, digits_of(extended(*crc, label))), shown);
}

Checksum verify_checksum(const std::string& path) {
  const Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC));
  const off_t size = size_of(file);
  if (size < 0) hdf5::fail_to_read(path);
  if (size < Superblock::bytes) return Checksum::absent;
  std::string start(Superblock::bytes, '\0');
  std::string line(line_bytes, '\0');
  if (!read_at(file, 0, start)) hdf5::fail_to_read(path);
  const Superblock superblock(start);
  if (superblock.is_open_for_writing) return Checksum::absent;
  // A copy may have been padded to whole blocks.
  const auto last = static_cast<std::uint64_t>(size - line_bytes);
  const auto place = static_cast<off_t>(std::min(superblock.end.value_or(last), last));
  if (!read_at(file, place, line)) hdf5::fail_to_read(path);
  const bool is_checkpoint = line.starts_with(checkpoint_label);
  if (!is_checkpoint && !line.starts_with(results_label))
    return superblock.end && *superblock.end < static_cast<std::uint64_t>(size) ? Checksum::illegible
                                                                                : Checksum::absent;
  const std::optional<uLong> crc = crc_up_to(file, place + line_bytes - digits_bytes);
  if (!crc) hdf5::fail_to_read(path);
  if (line.ends_with(digits_of(*crc) + "\n")) return Checksum::matches;
  if (is_checkpoint)
    throw DamagedCheckpoint(path, "the checkpoint is damaged: it does not match its checksum");
  throw hdf5::BadFile(path, "the file is damaged: it does not match its checksum");
}

}  // namespace nasp
