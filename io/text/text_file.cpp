#include "io/text/text_file.hpp"

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>
#include <numeric>
#include <optional>

#include <boost/locale/encoding_utf.hpp>
#include <fmt/format.h>
#include <iconv.h>

#include "core/base/error.hpp"
#include "io/limits.hpp"
#include "io/text/gzip.hpp"

namespace nasp {
namespace {

using namespace std::string_view_literals;

bool is_utf8(std::string_view bytes) {
  namespace utf = boost::locale::utf;
  if ((std::reduce(bytes.begin(), bytes.end(), 0, std::bit_or<>()) & 0x80) == 0) return true;
  for (const auto* at = bytes.begin(); at != bytes.end();) {
    const utf::code_point point = utf::utf_traits<char>::decode(at, bytes.end());
    if (point == utf::illegal || point == utf::incomplete) return false;
  }
  return true;
}

std::optional<std::string> convert(std::string_view bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string input(bytes);
  std::string output(3 * bytes.size(), '\0');
  char* in = input.data();
  char* out = output.data();
  std::size_t in_left = input.size();
  std::size_t out_left = output.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left > 0) return std::nullopt;
  output.resize(output.size() - out_left);
  return output;
}

/// The encoding that a byte-order mark, or the zero bytes of the first letters, give away.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE"sv)) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF"sv)) return "UTF-16BE";
  if (bytes.size() < 2 || (bytes[0] == 0) == (bytes[1] == 0)) return nullptr;
  return bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE";
}

}  // namespace

std::string decode_text(std::string_view bytes, Warnings& warnings) {
  if (bytes.starts_with("\x89HDF"))
    throw InputError(
        "this is an HDF5 file; expected a text file. Stored runs are read by export, verify and report");
  if (bytes.starts_with("PK\x03\x04"))
    throw InputError("this is a ZIP archive or a workbook; expected a text file. Save a sheet as CSV");
  if (is_gzip(bytes)) throw InputError("this is a gzip file; expected a text file. Unpack it first");
  std::optional<std::string> text;
  if (const char* encoding = wide_encoding(bytes)) {
    text = convert(bytes, encoding);
  } else if (is_utf8(bytes)) {
    text = bytes;
  } else if ((text = convert(bytes, "WINDOWS-1252"))) {
    warnings.emplace_back(
        "a file is not UTF-8 and was read as Windows-1252; save it as UTF-8 if names look wrong");
  }
  if (!text || text->find('\0') != std::string::npos)
    throw InputError("expected text in UTF-8, UTF-16 or Windows-1252");
  constexpr std::string_view mark = "\xEF\xBB\xBF";
  std::size_t marks = 0;
  while (std::string_view(*text).substr(marks).starts_with(mark)) marks += mark.size();
  text->erase(0, marks);
  // Some DOS tools end a file with Ctrl-Z.
  if (text->ends_with('\x1A')) text->pop_back();
  return std::move(*text);
}

std::string read_file(const std::string& path, std::size_t most_bytes) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) throw InputError("this is a folder; expected a file");
  std::ifstream file(path, std::ios::binary);
  if (!file) throw InputError("cannot read the file: " + std::generic_category().message(errno));
  std::string bytes;
  std::array<char, 16384> buffer{};
  while (file.read(buffer.data(), buffer.size()) || file.gcount() > 0) {
    bytes.append(buffer.data(), static_cast<std::size_t>(file.gcount()));
    if (bytes.size() > most_bytes) {
      throw InputError(fmt::format("the file is over the limit of {} MB", most_bytes / 1'000'000));
    }
  }
  if (file.bad()) throw InputError("cannot read the file: " + std::generic_category().message(errno));
  return bytes;
}

std::string read_text_file(const std::string& path, Warnings& warnings) {
  return decode_text(read_file(path), warnings);
}

std::string as_utf8(std::string_view bytes) {
  return is_utf8(bytes) ? std::string(bytes) : convert(bytes, "ISO-8859-1").value_or("?");
}

}  // namespace nasp
