#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace nasp {

/// The finalizer of SplitMix64.
constexpr std::uint64_t scramble(std::uint64_t x) {
  x = (x ^ (x >> 30U)) * 0xBF58476D1CE4E5B9ULL;
  x = (x ^ (x >> 27U)) * 0x94D049BB133111EBULL;
  return x ^ (x >> 31U);
}

/// SplitMix64. The standard library's distributions differ between platforms; these do not.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  std::uint64_t next() { return scramble(state_ += 0x9E3779B97F4A7C15ULL); }
  std::size_t below(std::size_t count) { return static_cast<std::size_t>(next() % count); }
  /// Both ends included.
  int between(int low, int high) {
    return low + static_cast<int>(below(static_cast<std::size_t>(high - low) + 1));
  }
  /// In [0, 1).
  double unit() { return static_cast<double>(next() >> 11U) * 0x1.0p-53; }

  template <class Range>
  auto pick(const Range& range) {
    return range[below(range.size())];
  }

 private:
  std::uint64_t state_;
};

/// A 64-bit digest that is the same on every platform, as checkpoints store it.
class Fingerprint {
 public:
  Fingerprint& word(std::uint64_t value) {
    state_ = scramble(state_ ^ value) + 0x9E3779B97F4A7C15ULL;
    return *this;
  }
  Fingerprint& number(double value) { return word(std::bit_cast<std::uint64_t>(value)); }
  Fingerprint& text(std::string_view value) {
    for (const char c : value) word(static_cast<unsigned char>(c));
    return word(value.size());
  }
  [[nodiscard]] std::uint64_t value() const { return state_; }

 private:
  std::uint64_t state_ = 1;
};

}  // namespace nasp
