#pragma once

#include <cstdint>

namespace nasp {

/// An order of complementarity polyhedra: by their encodings, the reverse, or shuffled by a seed.
enum class Order : std::uint8_t { seq, rseq, random };

}  // namespace nasp
