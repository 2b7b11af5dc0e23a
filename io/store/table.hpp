#pragma once

#include <cstring>
#include <functional>
#include <unordered_map>

#include "io/names.hpp"
#include "io/store/hdf5.hpp"
#include "io/store/schema.hpp"

// Stores any type of schema.hpp as columns: one dataset for each field, with one row for each object. A list
// is a group with a `count` for each of its owners, and the columns of its entries, one list after another.
// Text and enumerations are positions in the file's one list of texts.

namespace nasp {

/// A dataset that is written or read in order, through a buffer; or a group of such columns. Without a file,
/// it stays in memory.
class Column {
 public:
  Column(const hdf5::File* file, std::string path) : file_(file), path_(std::move(path)) {}

  /// Lays out the columns for values of type T below this one.
  template <class T>
  void lay_out();

  template <class Number>
  void push(Number value) {
    if (used_ + sizeof value > buffer_.size()) make_room();
    std::memcpy(&buffer_[used_], &value, sizeof value);
    used_ += sizeof value;
  }

  template <class Number>
  Number next() {
    if (unread_.empty()) refill();
    Number value;
    std::memcpy(&value, unread_.data(), sizeof value);
    unread_ = unread_.subspan(sizeof value);
    return value;
  }

  /// Reads rows and appends them to columns of the same type. `translate` rewrites positions of texts.
  void copy(std::size_t rows, Column& to, const std::function<void(std::span<char>)>& translate);

  /// Without a file: appends what was written here and below to `cells`, with each column's size in bytes.
  void gather(std::string& cells, std::vector<std::size_t>& sizes) const;
  /// Without a file: reads from what gather() gave, and moves both spans past it. The cells are not copied.
  void attach(std::span<char>& cells, std::span<const std::size_t>& sizes);

  /// Writes what is left of this column and those below it.
  void finish();
  /// When reading a file: closes the datasets and frees the buffers here and below. Reading goes on where it
  /// was.
  void rest();
  /// The rows that the first dataset here has left to read.
  std::size_t rows_left();
  [[noreturn]] void fail() const;

  std::vector<Column> children;

 private:
  /// Reads as many of `rows` as the buffer has, and counts them off.
  std::span<char> next_cells(std::size_t& rows);
  void push_cells(std::span<const char> cells);
  void make_room();
  void refill();
  [[nodiscard]] std::size_t width() const;

  const hdf5::File* file_;
  std::string path_;
  std::optional<hdf5::Cell> cell_;  ///< None for a group.
  bool is_text_ = false;
  bool is_list_ = false;
  std::optional<hdf5::Dataset> dataset_;
  std::vector<char> buffer_;
  std::size_t used_ = 0;  ///< Of the buffer, when writing.
  std::span<char> unread_;
  std::size_t rows_read_ = 0;
};

template <class T>
concept StoredAsText = std::is_enum_v<T> || std::is_same_v<T, std::string>;

/// The type of a number's cell.
template <class T>
using StoredNumber = std::conditional_t<std::is_same_v<T, bool>, std::uint8_t, T>;

template <class T>
void Column::lay_out() {
  const auto child = [&](const char* name) -> Column& {
    return children.emplace_back(file_, file_ == nullptr ? "" : path_ + "/" + name);
  };
  if constexpr (StoredAsText<T>) {
    cell_ = hdf5::Cell::int32;
    is_text_ = true;
  } else if constexpr (std::is_floating_point_v<T>) {
    cell_ = hdf5::Cell::real;
  } else if constexpr (std::is_integral_v<T>) {
    cell_ = sizeof(T) == 1 ? hdf5::Cell::byte : sizeof(T) == 4 ? hdf5::Cell::int32 : hdf5::Cell::int64;
  } else if constexpr (is_vector<T>) {
    using Entry = typename T::value_type;
    is_list_ = true;
    child("count").template lay_out<std::int32_t>();
    const bool has_fields = std::is_class_v<Entry> && !is_vector<Entry> && !StoredAsText<Entry>;
    (has_fields ? children.emplace_back(file_, path_) : child("value")).template lay_out<Entry>();
  } else {
    T prototype{};
    const auto visit = [&]<class Member>(const char* name, Member& /*member*/) {
      child(name).template lay_out<Member>();
    };
    fields(visit, prototype);
  }
}

template <class T>
Column columns_for(const hdf5::File* file = nullptr, const char* path = "") {
  Column root(file, path);
  root.lay_out<T>();
  return root;
}

/// Collects the texts of a file that is being written, or of columns without a file.
class TextIndex {
 public:
  TextIndex() = default;
  explicit TextIndex(const hdf5::File& file);
  std::int32_t position(const std::string& text);
  /// Writes the texts that are left to the file.
  void finish();
  /// Without a file: all texts.
  std::vector<std::string> release() { return std::move(unwritten_); }

 private:
  std::optional<hdf5::Dataset> dataset_;
  std::int32_t size_ = 0;
  std::unordered_map<std::string, std::int32_t> positions_;
  std::vector<std::string> unwritten_;
};

std::vector<std::string> read_texts(const hdf5::File& file);

template <class T>
void put(Column& column, TextIndex& texts, const T& value) {
  if constexpr (std::is_enum_v<T>) {
    column.push(texts.position(std::string(name_of(value))));
  } else if constexpr (StoredAsText<T>) {
    column.push(texts.position(value));
  } else if constexpr (std::is_arithmetic_v<T>) {
    column.push(static_cast<StoredNumber<T>>(value));
  } else if constexpr (is_vector<T>) {
    column.children[0].push(static_cast<std::int32_t>(value.size()));
    for (const auto& entry : value) put(column.children[1], texts, entry);
  } else {
    Column* child = column.children.data();
    const auto visit = [&](const char* /*name*/, const auto& member) { put(*child++, texts, member); };
    fields(visit, const_cast<T&>(value));
  }
}

template <class T>
void get(Column& column, const std::vector<std::string>& texts, T& value) {
  if constexpr (StoredAsText<T>) {
    const auto position = column.next<std::uint32_t>();
    if (position >= texts.size()) column.fail();
    if constexpr (std::is_enum_v<T>) {
      const std::optional<T> known = from_name<T>(texts[position]);
      if (!known) column.fail();
      value = *known;
    } else {
      value = texts[position];
    }
  } else if constexpr (std::is_arithmetic_v<T>) {
    value = static_cast<T>(column.next<StoredNumber<T>>());
  } else if constexpr (is_vector<T>) {
    const auto count = column.children[0].next<std::uint32_t>();
    if (count > value.capacity() && count > column.children[1].rows_left()) column.fail();
    value.resize(count);
    for (auto& entry : value) get(column.children[1], texts, entry);
  } else {
    Column* child = column.children.data();
    const auto visit = [&](const char* /*name*/, auto& member) { get(*child++, texts, member); };
    fields(visit, value);
  }
}

}  // namespace nasp
