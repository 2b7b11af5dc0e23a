#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "io/store/hdf5.hpp"

// Each stored file ends in a line with the CRC-32 of all bytes before it, which HDF5 does not count as its
// own. HDF5's checksums would not do: they leave out texts, on whose damage the library can crash.

namespace nasp {

/// A damaged file whose last line says that it holds a checkpoint.
class DamagedCheckpoint : public hdf5::BadFile {
 public:
  using BadFile::BadFile;
};

enum class Checksum : std::uint8_t {
  matches,
  absent,     ///< The file is old, or another program has opened it for writing, which drops the line.
  illegible,  ///< Something else stands in the place of the line.
};

/// Eight hexadecimal digits.
std::string checksum_of(std::string_view text);

/// Ends a closed HDF5 file with its checksum. `shown` is what messages call it.
void append_checksum(const std::string& path, const std::string& shown, bool is_checkpoint);

/// Reads the whole file. Throws hdf5::BadFile if its checksum does not match.
Checksum verify_checksum(const std::string& path);

}  // namespace nasp
