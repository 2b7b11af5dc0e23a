#include "io/store/hdf5.hpp"

#include <cerrno>
#include <charconv>
#include <system_error>
#include <utility>

#include <fmt/format.h>
#include <hdf5.h>

namespace nasp::hdf5 {
namespace {

constexpr const char* truncated = "the file is truncated or damaged";

/// Throws if errno tells of a failure of the system, rather than of a bad file or name.
void throw_system_failure(const std::string& path) {
  if (errno == 0 || errno == ENOENT || errno == ENOTDIR || errno == EISDIR || errno == ESTALE) return;
  const std::string problem =
      fmt::format("{}: cannot read the file: {}", path, std::generic_category().message(errno));
  if (errno == EACCES || errno == ENAMETOOLONG || errno == ELOOP) throw InputError(problem);
  throw std::runtime_error(problem);
}

Handle file_access() {
  initialize();
  Handle access(H5Pcreate(H5P_FILE_ACCESS));
  // Files never change once they have their name, and locks fail on many cluster file systems.
  H5Pset_file_locking(access.id(), /*use_file_locking=*/false, /*ignore_when_disabled=*/true);
  // Whole chunks are read and written, so a cache would only take memory.
  H5Pset_cache(access.id(), 0, 1, 0, 1);
  // A small write would wait in this buffer, and its failure would show only on closing, unseen.
  H5Pset_sieve_buf_size(access.id(), 0);
  // This format has checksums on its metadata, and needs no repair after a crash.
  H5Pset_libver_bounds(access.id(), H5F_LIBVER_V18, H5F_LIBVER_V18);
  errno = 0;
  return access;
}

/// HDF5 makes one file of two that a process opens through one driver, and refuses that if their settings
/// differ, as ours and those of h5py do. The driver that can log is the default one under another name.
Handle reading_access() {
  Handle access = file_access();
  H5Pset_fapl_log(access.id(), nullptr, 0, 0);
  errno = 0;
  return access;
}

/// The errno behind the last failure, or 0. HDF5 2 overwrites errno itself when it then looks for plugins.
int cause_of_failure() {
  const auto visit = [](unsigned /*depth*/, const H5E_error2_t* error, void* cause) -> herr_t {
    constexpr std::string_view mark = ", errno = ";
    const std::string_view text = error->desc != nullptr ? error->desc : "";
    const std::size_t at = text.rfind(mark);
    if (at != std::string_view::npos)
      std::from_chars(text.begin() + at + mark.size(), text.end(), *static_cast<int*>(cause));
    return 0;
  };
  int cause = errno == ENOENT ? 0 : errno;
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_DOWNWARD, visit, &cause);
  return cause;
}

// Types and property lists are slow to make, so each is made once and never closed.

hid_t type_of(Cell cell) {
  switch (cell) {
    case Cell::byte:
      return H5T_NATIVE_UINT8;
    case Cell::int32:
      return H5T_NATIVE_INT32;
    case Cell::int64:
      return H5T_NATIVE_INT64;
    case Cell::real:
      return H5T_NATIVE_DOUBLE;
    case Cell::text:
      break;
  }
  static const hid_t text = [] {
    const hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, H5T_VARIABLE);
    H5Tset_cset(type, H5T_CSET_UTF8);
    return type;
  }();
  return text;
}

hid_t link_options() {
  static const hid_t options = [] {
    const hid_t list = H5Pcreate(H5P_LINK_CREATE);
    H5Pset_create_intermediate_group(list, 1);
    return list;
  }();
  return options;
}

hid_t layout_options(Cell cell, bool grows) {
  const auto with_chunks = [](hsize_t rows) {
    const hid_t list = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_obj_track_times(list, false);
    if (rows > 0) H5Pset_chunk(list, 1, &rows);
    return list;
  };
  static const hid_t fixed = with_chunks(0);
  static const hid_t texts = with_chunks(256);
  static const hid_t numbers = with_chunks(Dataset::block);
  return !grows ? fixed : cell == Cell::text ? texts : numbers;
}

/// The default buffer for converting texts is 1 MB, and is cleared for each call.
hid_t transfer_options() {
  static const hid_t options = [] {
    const hid_t list = H5Pcreate(H5P_DATASET_XFER);
    H5Pset_buffer(list, 4096, nullptr, nullptr);
    return list;
  }();
  return options;
}

Handle space_of(hsize_t rows) { return Handle(H5Screate_simple(1, &rows, nullptr)); }

void write_attribute(const File& file, const char* name, Cell cell, const void* value) {
  const Handle space(H5Screate(H5S_SCALAR));
  const Handle attribute(
      file.checked(H5Acreate2(file.id(), name, type_of(cell), space.id(), H5P_DEFAULT, H5P_DEFAULT)));
  file.checked(H5Awrite(attribute.id(), type_of(cell), value));
}

bool read_attribute(const File& file, const char* name, Cell cell, void* value) {
  const Handle attribute(H5Aopen(file.id(), name, H5P_DEFAULT));
  const Handle space(H5Aget_space(attribute.id()));
  return H5Sget_simple_extent_npoints(space.id()) == 1 && H5Aread(attribute.id(), type_of(cell), value) >= 0;
}

std::string take(char* text) {
  std::string copy = text != nullptr ? text : "";
  H5free_memory(text);
  return copy;
}

}  // namespace

void fail_to_read(const std::string& path) {
  throw_system_failure(path);
  throw BadFile(path,
                errno != 0 ? "cannot read the file: " + std::generic_category().message(errno) : truncated);
}

void initialize() {
  // HDF5's exit handler crashes on a file that it could not close, as on a full disk.
  [[maybe_unused]] static const herr_t kept_open = H5dont_atexit();
  // In a build for threads, each has an error stack of its own.
  [[maybe_unused]] thread_local const herr_t silenced = H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

std::unique_lock<std::mutex> exclusive() {
  static std::mutex mutex;
  return std::unique_lock(mutex);
}

Handle::Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, -1)) {}

Handle& Handle::operator=(Handle&& other) noexcept {
  std::swap(id_, other.id_);
  return *this;
}

bool Handle::close() {
  if (id_ < 0) return true;
  const hid_t id = std::exchange(id_, -1);
  // A dataset is freed even if its last write fails. Only H5Dclose then forgets it, before the file trips on
  // it.
  return (H5Iget_type(id) == H5I_DATASET ? H5Dclose(id) : H5Idec_ref(id)) >= 0;
}

File File::create(const std::string& path, const std::string& shown) {
  File file;
  file.shown_ = shown;
  file.writing_ = true;
  file.handle_ =
      Handle(file.checked(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, file_access().id())));
  return file;
}

File File::open(const std::string& path) {
  File file;
  file.shown_ = path;
  const Handle access = reading_access();
  file.handle_ = Handle(H5Fopen(path.c_str(), H5F_ACC_RDONLY, access.id()));
  if (file.id() >= 0) return file;
  const int cause = cause_of_failure();
  if (cause == 0 && H5Fis_hdf5(path.c_str()) == 0)
    throw BadFile(path, "this is not an HDF5 file; expected a run written by --output");
  errno = cause;
  fail_to_read(path);
}

File File::share() const {
  File file;
  file.shown_ = shown_;
  checked(H5Iinc_ref(id()));
  file.handle_ = Handle(id());
  return file;
}

void File::fail() const {
  if (!writing_) throw_system_failure(shown_);
  if (!writing_) throw BadFile(shown_, truncated);
  throw std::runtime_error(fmt::format("cannot write {}: {}", shown_,
                                       errno != 0 ? std::generic_category().message(errno) : "HDF5 failed"));
}

std::int64_t File::checked(std::int64_t result) const {
  if (result < 0) fail();
  errno = 0;
  return result;
}

void File::set_attribute(const char* name, const std::string& value) const {
  const char* text = value.c_str();
  write_attribute(*this, name, Cell::text, &text);
}

void File::set_attribute(const char* name, std::int64_t value) const {
  write_attribute(*this, name, Cell::int64, &value);
}

std::optional<std::string> File::text_attribute(const char* name) const {
  char* text = nullptr;
  if (read_attribute(*this, name, Cell::text, &text)) return take(text);
  throw_system_failure(shown_);
  return std::nullopt;
}

std::int64_t File::integer_attribute(const char* name) const {
  std::int64_t value = 0;
  if (!read_attribute(*this, name, Cell::int64, &value)) fail();
  return value;
}

std::int64_t File::integer_attribute(const char* name, std::int64_t absent) const {
  return checked(H5Aexists(id(), name)) > 0 ? integer_attribute(name) : absent;
}

bool File::has(const char* name) const { return checked(H5Lexists(id(), name, H5P_DEFAULT)) > 0; }

void File::close() {
  checked(H5Fflush(id(), H5F_SCOPE_GLOBAL));
  if (!handle_.close()) fail();
}

Dataset::Dataset(const File& file, Cell cell) : file_(&file), type_(type_of(cell)) {}

Dataset Dataset::create(const File& file, const std::string& path, Cell cell,
                        std::optional<std::size_t> rows) {
  Dataset dataset(file, cell);
  dataset.grows_ = !rows;
  const hsize_t size = rows.value_or(0);
  const hsize_t most = rows ? size : H5S_UNLIMITED;
  const Handle space(H5Screate_simple(1, &size, &most));
  dataset.handle_ =
      Handle(file.checked(H5Dcreate2(file.id(), path.c_str(), dataset.type_, space.id(), link_options(),
                                     layout_options(cell, !rows), H5P_DEFAULT)));
  return dataset;
}

Dataset Dataset::open(const File& file, const std::string& path, Cell cell) {
  Dataset dataset(file, cell);
  dataset.handle_ = Handle(file.checked(H5Dopen2(file.id(), path.c_str(), H5P_DEFAULT)));
  const Handle space(file.checked(H5Dget_space(dataset.handle_.id())));
  if (H5Sget_simple_extent_ndims(space.id()) != 1) file.fail();
  dataset.size_ = static_cast<std::size_t>(file.checked(H5Sget_simple_extent_npoints(space.id())));
  return dataset;
}

Handle Dataset::select(std::size_t first, std::size_t count) const {
  Handle space(file_->checked(H5Dget_space(handle_.id())));
  const hsize_t start = first;
  const hsize_t rows = count;
  file_->checked(H5Sselect_hyperslab(space.id(), H5S_SELECT_SET, &start, nullptr, &rows, nullptr));
  return space;
}

void Dataset::append(const void* cells, std::size_t count) {
  if (count == 0) return;
  const hsize_t grown = size_ + count;
  if (grows_) file_->checked(H5Dset_extent(handle_.id(), &grown));
  file_->checked(H5Dwrite(handle_.id(), type_, space_of(count).id(), select(size_, count).id(),
                          transfer_options(), cells));
  size_ = grown;
}

void Dataset::append(std::span<const std::string> texts) {
  std::vector<const char*> pointers;
  pointers.reserve(texts.size());
  for (const std::string& text : texts) pointers.push_back(text.c_str());
  append(pointers.data(), pointers.size());
}

void Dataset::read(std::size_t first, std::size_t count, void* cells) const {
  if (first + count > size_) file_->fail();
  if (count == 0) return;
  file_->checked(H5Dread(handle_.id(), type_, space_of(count).id(), select(first, count).id(),
                         transfer_options(), cells));
}

std::vector<std::string> Dataset::read(std::size_t first, std::size_t count) const {
  std::vector<char*> pointers(count);
  read(first, count, pointers.data());
  std::vector<std::string> texts;
  texts.reserve(count);
  for (char* pointer : pointers) texts.push_back(take(pointer));
  return texts;
}

std::string library_version() {
  return fmt::format("{}.{}.{}", H5_VERS_MAJOR, H5_VERS_MINOR, H5_VERS_RELEASE);
}

}  // namespace nasp::hdf5
