#include "io/store/table.hpp"

#include <stdexcept>

namespace nasp {

using hdf5::Cell;
using hdf5::Dataset;

std::size_t Column::width() const {
  if (cell_ == Cell::byte) return 1;
  return cell_ == Cell::int32 ? 4 : 8;
}

void Column::fail() const {
  if (file_ != nullptr) file_->fail();
  throw std::logic_error("the columns of a batch of results do not fit each other");
}

std::span<char> Column::next_cells(std::size_t& rows) {
  if (unread_.empty()) refill();
  const std::span<char> cells = unread_.first(std::min(rows * width(), unread_.size()));
  unread_ = unread_.subspan(cells.size());
  rows -= cells.size() / width();
  return cells;
}

void Column::push_cells(std::span<const char> cells) {
  while (!cells.empty()) {
    if (used_ == buffer_.size()) make_room();
    const std::size_t size = std::min(cells.size(), buffer_.size() - used_);
    std::memcpy(&buffer_[used_], cells.data(), size);
    used_ += size;
    cells = cells.subspan(size);
  }
}

void Column::copy(std::size_t rows, Column& to, const std::function<void(std::span<char>)>& translate) {
  if (is_list_) {
    std::size_t entries = 0;
    for (; rows > 0; --rows) {
      const auto count = children[0].next<std::uint32_t>();
      to.children[0].push(count);
      entries += count;
    }
    if (entries > 0) children[1].copy(entries, to.children[1], translate);
    return;
  }
  for (std::size_t k = 0; k < children.size(); ++k) children[k].copy(rows, to.children[k], translate);
  while (cell_ && rows > 0) {
    const std::span<char> cells = next_cells(rows);
    if (is_text_) translate(cells);
    to.push_cells(cells);
  }
}

void Column::gather(std::string& cells, std::vector<std::size_t>& sizes) const {
  for (const Column& child : children) child.gather(cells, sizes);
  if (!cell_) return;
  cells.append(buffer_.data(), used_);
  sizes.push_back(used_);
}

void Column::attach(std::span<char>& cells, std::span<const std::size_t>& sizes) {
  for (Column& child : children) child.attach(cells, sizes);
  if (!cell_) return;
  if (sizes.empty() || sizes.front() > cells.size()) fail();
  unread_ = cells.first(sizes.front());
  cells = cells.subspan(sizes.front());
  sizes = sizes.subspan(1);
}

void Column::make_room() {
  if (file_ == nullptr || buffer_.size() < Dataset::block * width()) {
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

void Column::rest() {
  for (Column& child : children) child.rest();
  if (dataset_) rows_read_ -= unread_.size() / width();
  unread_ = {};
  std::vector<char>().swap(buffer_);
  dataset_.reset();
}

std::size_t Column::rows_left() {
  if (!cell_) return children.front().rows_left();
  if (!dataset_ && file_ != nullptr) dataset_ = Dataset::open(*file_, path_, *cell_);
  return (dataset_ ? dataset_->size() - rows_read_ : 0) + unread_.size() / width();
}

void Column::refill() {
  const auto is_missing = [&](const auto& list) {
    return path_.find(list.first) != std::string::npos &&
           file_->integer_attribute("format_version") < list.second;
  };
  if (std::any_of(later_datasets.begin(), later_datasets.end(), is_missing)) {
    buffer_.assign(Dataset::block * width(), 0);
    for (std::size_t at = 0; cell_ == hdf5::Cell::real && at < buffer_.size(); at += sizeof infinity)
      std::memcpy(&buffer_[at], &infinity, sizeof infinity);
    unread_ = buffer_;
    return;
  }
  const std::size_t rows = std::min(Dataset::block, rows_left());
  if (rows == 0) fail();
  buffer_.resize(rows * width());
  dataset_->read(rows_read_, rows, buffer_.data());
  rows_read_ += rows;
  unread_ = buffer_;
}

TextIndex::TextIndex(const hdf5::File& file)
    : dataset_(Dataset::create(file, "text", Cell::text, std::nullopt)) {}

std::int32_t TextIndex::position(const std::string& text) {
  if (const auto known = positions_.find(text); known != positions_.end()) return known->second;
  // Forgetting bounds the memory of a huge run, at the price of a few repeated texts.
  if (positions_.size() >= 100'000) positions_.clear();
  if (dataset_ && unwritten_.size() >= Dataset::block) finish();
  unwritten_.push_back(text);
  return positions_[text] = size_++;
}

void TextIndex::finish() {
  dataset_->append(unwritten_);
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
