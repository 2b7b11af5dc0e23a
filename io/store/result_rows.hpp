#pragma once

#include <functional>
#include <memory>

#include "io/store/result_batch.hpp"
#include "io/store/table.hpp"

namespace nasp {

/// The results of one file or batch, taken in order.
class ResultRows {
 public:
  /// `open` gives the file, at first and after each rest().
  explicit ResultRows(std::function<hdf5::File()> open);
  /// The batch must outlive the rows, and is used up.
  explicit ResultRows(ResultBatch& batch);

  [[nodiscard]] bool holds_file() const { return file_ && file_->id() >= 0; }
  /// Closes the file and frees the buffers, until wake().
  void rest();
  void wake();
  [[noreturn]] void fail() const { rows_.fail(); }

  /// The indices have a cursor of their own, which may run ahead of the rows.
  std::optional<std::int64_t> next_index();
  void read(Record& record);
  /// Appends rows to the columns of one other file, without taking them apart.
  void copy(std::size_t rows, Column& to, TextIndex& texts);

 private:
  std::function<hdf5::File()> open_;
  std::unique_ptr<hdf5::File> file_;
  Column rows_;
  std::optional<Column> file_indices_;
  std::span<const std::int64_t> batch_indices_;
  std::vector<std::string> texts_;
  std::vector<std::int32_t> new_positions_;  ///< Of the texts that have been copied, and -1 for the others.
};

/// Results that are opened only when their turn comes, so that only those which overlap hold buffers.
struct ResultSource {
  std::int64_t first_index = 0;
  std::function<ResultRows()> open;
};

/// Goes through the results in the order of their indices. `take(rows, first_index, count)` has to read or
/// copy that many. Of two results for one scenario, only that of the later source is taken. However many
/// files overlap, only a few are open at a time.
void interleave(std::span<const ResultSource> sources,
                const std::function<void(ResultRows&, std::int64_t, std::size_t)>& take);

}  // namespace nasp
