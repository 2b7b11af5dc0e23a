#pragma once

#include <cstdint>
#include <cstdlib>
#include <string>

#include "core/base/error.hpp"
#include "io/text/text_file.hpp"

namespace nasp {

/// Decodes the bytes and hands them to `read`. Only an InputError may come out, with a message in UTF-8.
template <class Read>
int fuzz(const std::uint8_t* data, std::size_t size, const Read& read) {
  try {
    Warnings warnings;
    read(decode_text({reinterpret_cast<const char*>(data), size}, warnings), warnings);
  } catch (const InputError& error) {
    if (as_utf8(error.what()) != error.what()) std::abort();
  }
  return 0;
}

/// What the program wrote, it must read again.
template <class Read>
void require_readable(const Read& read) {
  try {
    read();
  } catch (const InputError&) {
    std::abort();
  }
}

}  // namespace nasp
