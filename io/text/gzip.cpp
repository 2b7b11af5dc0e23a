#include "io/text/gzip.hpp"

#include <array>
#include <memory>
#include <new>

#define ZLIB_CONST
#include <fmt/format.h>
#include <zlib.h>

#include "core/base/error.hpp"
#include "io/limits.hpp"

namespace nasp {

bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }

std::string gunzip(std::string_view bytes) {
  constexpr int with_gzip_header = 16;
  z_stream stream{};
  if (inflateInit2(&stream, MAX_WBITS + with_gzip_header) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> owner(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
  stream.avail_in = static_cast<uInt>(bytes.size());
  std::string contents;
  std::array<char, 16384> buffer{};
  while (true) {
    stream.next_out = reinterpret_cast<Bytef*>(buffer.data());
    stream.avail_out = buffer.size();
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status == Z_BUF_ERROR) throw InputError("the gzip file is cut short");
    if (status != Z_OK && status != Z_STREAM_END) throw InputError("the gzip file is damaged");
    contents.append(buffer.data(), buffer.size() - stream.avail_out);
    if (contents.size() > limits::file_bytes) {
      throw InputError(
          fmt::format("unpacked, the file is over the limit of {} MB", limits::file_bytes / 1'000'000));
    }
    if (status != Z_STREAM_END) continue;
    // A file may be several packed parts in a row.
    if (!is_gzip(bytes.substr(bytes.size() - stream.avail_in))) return contents;
    inflateReset(&stream);
  }
}

}  // namespace nasp
