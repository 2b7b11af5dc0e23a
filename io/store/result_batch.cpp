#include "io/store/result_batch.hpp"

#include "io/store/table.hpp"

namespace nasp {

std::size_t ResultBatch::bytes() const {
  std::size_t sum = cells.size() + (indices.size() + sizes.size()) * sizeof(std::int64_t);
  for (const std::string& text : texts) sum += sizeof(std::string) + text.size();
  return sum;
}

ResultBatch batch_of(std::span<const Record> records) {
  ResultBatch batch;
  Column root = columns_for<Record>();
  TextIndex texts;
  for (const Record& record : records) {
    batch.indices.push_back(record.index);
    put(root, texts, record);
  }
  root.gather(batch.cells, batch.sizes);
  batch.texts = texts.release();
  return batch;
}

}  // namespace nasp
