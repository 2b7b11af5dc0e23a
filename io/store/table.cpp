#include "io/store/table.hpp"

namespace nasp {

using hdf5::Cell;
using hdf5::Dataset;

std::size_t Column::width() const {
  if (cell_ == Cell::byte) return 1;
  return cell_ == Cell::int32 ? 4 : 8;
}

void Column::make_room() {
  if (buffer_.size() < Dataset::block * width()) {
    buffer_.resize(std::max(64 * width(), 2 * buffer_.size()));
    return;
  }
  if (!dataset_) dataset_ = Dataset::create(*file_, path_, *cell_, std::nullopt);
  dataset_->append(buffer_.data(), Dataset::block);
  used_ = 0;
}

void Column::finish() {
  for (Column& child : children) child.finish();
  if (!cell_) return;
  if (!dataset_) dataset_ = Dataset::create(*file_, path_, *cell_, used_ / width());
  dataset_->append(buffer_.data(), used_ / width());
  dataset_.reset();
}

std::size_t Column::rows_left() {
  if (!cell_) return children.front().rows_left();
  if (!dataset_) dataset_ = Dataset::open(*file_, path_, *cell_);
  return dataset_->size() - rows_read_ + (buffer_.size() - used_) / width();
}

void Column::refill() {
  const std::size_t rows = std::min(Dataset::block, rows_left());
  if (rows == 0) fail();
  buffer_.resize(rows * width());
  dataset_->read(rows_read_, rows, buffer_.data());
  rows_read_ += rows;
  used_ = 0;
}

TextIndex::TextIndex(const hdf5::File& file)
    : dataset_(Dataset::create(file, "text", Cell::text, std::nullopt)) {}

std::int32_t TextIndex::position(const std::string& text) {
  if (const auto known = positions_.find(text); known != positions_.end()) return known->second;
  // Forgetting bounds the memory of a huge run, at the price of a few repeated texts.
  if (positions_.size() >= 100'000) positions_.clear();
  if (unwritten_.size() >= Dataset::block) finish();
  unwritten_.push_back(text);
  return positions_[text] = static_cast<std::int32_t>(dataset_.size() + unwritten_.size() - 1);
}

void TextIndex::finish() {
  dataset_.append(unwritten_);
  unwritten_.clear();
}

std::vector<std::string> read_texts(const hdf5::File& file) {
  const Dataset dataset = Dataset::open(file, "text", Cell::text);
  std::vector<std::string> texts;
  while (texts.size() < dataset.size()) {
    for (std::string& text :
         dataset.read(texts.size(), std::min(Dataset::block, dataset.size() - texts.size()))) {
      texts.push_back(std::move(text));
    }
  }
  return texts;
}

}  // namespace nasp
