#include "io/store/result_rows.hpp"

#include <queue>
#include <utility>

namespace nasp {
namespace {

/// Whether the lists of a result fit each other, as its readers take for granted.
bool is_consistent(const Record& record) {
  const Result& result = record.result;
  const auto fits = [&](const PlayerResult& player) {
    const auto complete = [&](const SupportPoint& point) {
      return point.values.size() == player.variables.size();
    };
    return player.mean.size() == player.variables.size() &&
           std::all_of(player.support.begin(), player.support.end(), complete);
  };
  return std::all_of(result.players.begin(), result.players.end(), fits) &&
         (record.countries.empty() || record.countries.size() == result.players.size());
}

}  // namespace

ResultRows::ResultRows(const hdf5::File& file)
    : rows_(columns_for<Record>(&file, "results")),
      file_indices_(columns_for<std::int64_t>(&file, "results/index")),
      texts_(read_texts(file)) {}

ResultRows::ResultRows(ResultBatch& batch) : rows_(columns_for<Record>()), texts_(std::move(batch.texts)) {
  std::span<char> cells = batch.cells;
  std::span<const std::size_t> sizes = batch.sizes;
  rows_.attach(cells, sizes);
  batch_indices_ = batch.indices;
}

std::optional<std::int64_t> ResultRows::next_index() {
  if (file_indices_ && file_indices_->rows_left() > 0) return file_indices_->next<std::int64_t>();
  if (batch_indices_.empty()) return std::nullopt;
  return std::exchange(batch_indices_, batch_indices_.subspan(1)).front();
}

void ResultRows::read(Record& record) {
  get(rows_, texts_, record);
  if (!is_consistent(record)) rows_.fail();
}

void ResultRows::copy(std::size_t rows, Column& to, TextIndex& texts) {
  new_positions_.resize(texts_.size(), -1);
  rows_.copy(rows, to, [&](std::span<char> cells) {
    for (std::size_t at = 0; at < cells.size(); at += sizeof(std::int32_t)) {
      std::uint32_t position = 0;
      std::memcpy(&position, &cells[at], sizeof position);
      if (position >= texts_.size()) rows_.fail();
      if (new_positions_[position] < 0) new_positions_[position] = texts.position(texts_[position]);
      std::memcpy(&cells[at], &new_positions_[position], sizeof position);
    }
  });
}

void interleave(std::span<const ResultSource> sources,
                const std::function<void(ResultRows&, std::int64_t, std::size_t)>& take) {
  // A merge by (index, -source). A source is opened just ahead of its first index.
  using Head = std::pair<std::int64_t, int>;
  std::priority_queue<Head, std::vector<Head>, std::greater<>> heads;
  for (int source = 0; source < length(sources); ++source)
    heads.emplace(sources[source].first_index - 1, -source);
  std::vector<std::unique_ptr<ResultRows>> opened(sources.size());
  std::int64_t taken = -1;
  Record superseded;
  while (!heads.empty()) {
    const auto [first, negated] = heads.top();
    heads.pop();
    std::unique_ptr<ResultRows>& rows = opened[-negated];
    const bool is_new = !rows;
    if (is_new) rows = std::make_unique<ResultRows>(sources[-negated].open());
    std::optional<std::int64_t> next = rows->next_index();
    if (!is_new && first <= taken) {
      rows->read(superseded);
    } else if (!is_new) {
      std::size_t count = 1;
      for (taken = first; next && *next > taken && (heads.empty() || *next < heads.top().first); ++count) {
        taken = *next;
        next = rows->next_index();
      }
      take(*rows, first, count);
    }
    if (next) {
      heads.emplace(*next, negated);
    } else {
      rows.reset();
    }
  }
}

}  // namespace nasp
