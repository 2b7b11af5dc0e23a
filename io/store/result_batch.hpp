#pragma once

#include <span>

#include "io/record.hpp"

namespace nasp {

/// Results, laid out as the columns of a stored run. Workers make these, which leaves the master only whole
/// stretches of bytes to copy.
struct ResultBatch {
  std::vector<std::int64_t> indices;
  std::string cells;               ///< One column after another.
  std::vector<std::size_t> sizes;  ///< Of the columns, in bytes.
  std::vector<std::string> texts;

  /// About the memory that it takes.
  [[nodiscard]] std::size_t bytes() const;
};

/// `records` are in the order of their indices.
ResultBatch batch_of(std::span<const Record> records);

}  // namespace nasp
