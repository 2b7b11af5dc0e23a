#include "mpi/ranks/messages.hpp"

#include <cstring>
#include <utility>

#include "io/store/schema.hpp"

// All ranks run one program on like machines, so values travel as they lie in memory. The fields are those of
// the stored format, which keeps one list of them.

namespace nasp {

// clang-format off
void fields(auto& f, TaskJob& x) { f("systems", x.systems); f("tasks", x.tasks); }
void fields(auto& f, SweepInput& x) {
  f("position", x.position); f("path", x.path); f("text", x.text); f("problem", x.problem); f("warnings", x.warnings);
}
void fields(auto& f, SweepItem& x) { f("index", x.index); f("input", x.input); f("scenario", x.scenario); }
void fields(auto& f, UnderWay& x) { f("index", x.index); f("state", x.state); }
void fields(auto& f, SweepJob& x) {
  f("options", x.options); f("seconds", x.seconds); f("checkpoint_seconds", x.checkpoint_seconds);
  f("inputs", x.inputs); f("items", x.items); f("states", x.states);
}
void fields(auto& f, ResultBatch& x) { f("indices", x.indices); f("sizes", x.sizes); f("texts", x.texts); }
void fields(auto& f, Reply& x) {
  f("failure", x.failure); f("message", x.message); f("searches", x.searches); f("results", x.results);
  f("statuses", x.statuses); f("warnings", x.warnings); f("seconds", x.seconds); f("gave_up", x.gave_up);
  f("is_notice", x.is_notice); f("batch", x.batch); f("states", x.states); f("scenario", x.scenario);
  f("signal", x.signal);
}
// clang-format on

namespace {

/// Takes a value apart for `copy(address, size)`, which either reads or fills the bytes.
template <class T, class Copy>
void transfer(T& value, Copy& copy) {
  if constexpr (std::is_scalar_v<T>) {
    copy(&value, sizeof value);
  } else if constexpr (is_vector<T> || std::is_same_v<T, std::string>) {
    std::size_t size = value.size();
    copy(&size, sizeof size);
    if (size != value.size()) value.resize(size);
    if constexpr (std::is_scalar_v<typename T::value_type>) {
      if (size > 0) copy(value.data(), size * sizeof value[0]);
    } else {
      for (auto& entry : value) transfer(entry, copy);
    }
  } else {
    const auto visit = [&](const char* /*name*/, auto& member) { transfer(member, copy); };
    fields(visit, value);
  }
}

template <class T>
Bytes packed(Bytes bytes, const T& value) {
  const auto append = [&](const void* from, std::size_t size) {
    bytes.append(static_cast<const char*>(from), size);
  };
  transfer(const_cast<T&>(value), append);
  return bytes;
}

template <class T>
T unpacked(std::string_view bytes) {
  const auto consume = [&](void* to, std::size_t size) {
    if (size > bytes.size())
      throw std::runtime_error("a message between ranks is cut short; do all run the same build?");
    std::memcpy(to, bytes.data(), size);
    bytes.remove_prefix(size);
  };
  T value;
  transfer(value, consume);
  return value;
}

}  // namespace

Bytes pack(const Job& job) {
  return std::visit(
      [&](const auto& content) { return packed(Bytes(1, static_cast<char>(job.index())), content); }, job);
}

// The cells of the results come first and their size last, so that they keep their buffer at both ends.
Bytes pack(Reply reply) {
  const std::size_t cells = reply.results.cells.size();
  Bytes bytes = std::exchange(reply.results.cells, {});
  return packed(packed(std::move(bytes), reply), cells);
}

Job unpack_job(const Bytes& bytes) {
  const std::string_view content = std::string_view(bytes).substr(1);
  return bytes[0] == 0 ? Job(unpacked<TaskJob>(content)) : Job(unpacked<SweepJob>(content));
}

Reply unpack_reply(Bytes bytes) {
  const std::string_view content = bytes;
  const auto cells = unpacked<std::size_t>(content.substr(content.size() - sizeof(std::size_t)));
  auto reply = unpacked<Reply>(content.substr(cells));
  bytes.resize(cells);
  reply.results.cells = std::move(bytes);
  return reply;
}

}  // namespace nasp
