#include "mpi/ranks/messages.hpp"

#include <cstring>
#include <utility>

#include "core/model/dispatch.hpp"
#include "io/store/schema.hpp"

// All ranks run one program on like machines, so values travel as they lie in memory. The fields are those of
// the stored format, which keeps one list of them.

namespace nasp {

// clang-format off
void fields(auto& f, Quadratic& x) {
  f("column", x.column); f("products", x.products); f("rewritten", x.rewritten); f("linear", x.linear); f("concave", x.concave);
}
void fields(auto& f, Constraint& x) { f("terms", x.terms); f("constant", x.constant); f("equality", x.equality); }
void fields(auto& f, IntegerColumn& x) {
  f("column", x.column); f("step", x.step); f("base", x.base); f("first_pair", x.first_pair); f("digits", x.digits);
  f("complaint", x.complaint);
}
void fields(auto& f, Gauge& x) { f("index", x.index); f("is_row", x.is_row); f("factor", x.factor); f("step", x.step); }
void fields(auto& f, IntegerFollower& x) {
  Polyhedron& lp = x.program;
  f("number", x.number); f("columns", x.columns); f("bounds", lp.columns); f("rows", lp.rows); f("row_ends", lp.row_ends);
  f("entries", lp.entries); f("steps", x.steps); f("cost", x.cost); f("of_cost", x.of_cost); f("of_rows", x.of_rows);
  f("of_links", x.of_links); f("errors", x.errors); f("subject", x.subject);
}
void fields(auto& f, Searched& x) {
  f("lpcc", x.lpcc); f("integers", x.lpcc.integers); f("quadratic", x.quadratic); f("hash", x.hash);
  f("link", x.link); f("conditions", x.conditions); f("followers", x.lpcc.followers);
}
void fields(auto& f, Rival& x) {
  f("first", x.first); f("problem", x.problem); f("cost", x.cost);
  f("interactions", x.interactions); f("spending", x.spending); f("switches", x.switches); f("limits", x.limits);
}
void fields(auto& f, Variable& x) { f("bounds", x.bounds); f("follower", x.follower); f("grain", x.grain); f("step", x.step); }
void fields(auto& f, Follower& x) {
  f("variables", x.variables); f("linear", x.linear); f("products", x.products); f("constraints", x.constraints);
}
void fields(auto& f, Leader& x) {
  f("constant", x.constant); f("linear", x.linear); f("products", x.products); f("constraints", x.constraints);
}
void fields(auto& f, Commons& x) {
  f("variables", x.whole.variables); f("followers", x.whole.followers); f("constraints", x.whole.constraints);
  f("starts", x.starts); f("own_followers", x.own_followers); f("leaders", x.leaders);
}
void fields(auto& f, TimeSeries& x) { f("values", x.values); }
void fields(auto& f, Contribution& x) { f("balance", x.balance); f("coefficient", x.coefficient); f("is_later", x.is_later); }
void fields(auto& f, Quantity& x) {
  f("role", x.role); f("carrier", x.carrier); f("cost", x.cost); f("slope", x.slope); f("lower", x.lower);
  f("upper", x.upper); f("tonnes", x.tonnes); f("contributions", x.contributions); f("shares", x.shares);
}
void fields(auto& f, Instrument& x) { f("is_markup", x.is_markup); f("range", x.range); f("damage", x.damage); f("buses", x.buses); }
void fields(auto& f, Dispatch& x) {
  f("weights", x.weights); f("buses", x.buses); f("carriers", x.carriers); f("needs", x.needs);
  f("quantities", x.quantities); f("instruments", x.instruments); f("reference_price", x.reference_price);
  f("typical_load", x.typical_load);
}
void fields(auto& f, Problem& x) {
  fields(f, static_cast<Searched&>(x)); f("rivals", x.rivals); f("commons", x.commons); f("curved_cost", x.curved_cost);
  f("dispatch", x.dispatch);
}
void fields(auto& f, Survey& x) {
  f("kind", x.kind); f("is_audited", x.is_audited); f("leader", x.leader); f("first_hour", x.first_hour);
  f("hours", x.hours); f("combinations", x.combinations); f("knots", x.knots);
}
void fields(auto& f, Findings& x) {
  f("sums", x.sums); f("course", x.course); f("bounds", x.errors.bounds); f("optimality", x.errors.optimality);
  f("balances", x.errors.balances);
}
void fields(auto& f, Task& x) {
  Goal& g = x.goal;
  f("problem", x.problem); f("aim", g.aim); f("cost", x.cost); f("order", g.listing.order); f("seed", g.listing.seed);
  f("most", g.listing.most); f("budget", g.budget); f("checked_above", g.checked_above); f("careful", x.careful);
  f("search", x.search); f("survey", x.survey);
}
void fields(auto& f, TaskJob& x) { f("tasks", x.tasks); }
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
  f("signal", x.signal); f("helper", x.helper); f("tasks", x.tasks);
}
// clang-format on

namespace {

using SharedProblem = std::shared_ptr<const Problem>;

/// What a message has for a task's problem, after its fingerprint.
enum class Enclosed : std::uint8_t {
  nothing,
  problem,
  problem_alone  ///< Both ends forget all others, which bounds their memory.
};

/// Takes a value apart for `copy(address, size)` and `copy(problem)`, which either read or fill what they
/// get.
template <class T, class Copy>
void transfer(T& value, Copy& copy) {
  if constexpr (std::is_same_v<T, SharedProblem>) {
    copy(value);
  } else if constexpr (std::is_same_v<T, std::shared_ptr<const Dispatch>>) {
    bool exists = value != nullptr;
    transfer(exists, copy);
    if (exists && value == nullptr) value = std::make_shared<Dispatch>();
    if (exists) transfer(const_cast<Dispatch&>(*value), copy);
  } else if constexpr (std::is_scalar_v<T>) {
    copy(&value, sizeof value);
  } else if constexpr (is_vector<T> || std::is_same_v<T, std::string>) {
    std::size_t size = value.size();
    copy(&size, sizeof size);
    if (size != value.size()) value.resize(size);
    if constexpr (std::is_trivially_copyable_v<typename T::value_type>) {
      if (size > 0) copy(value.data(), size * sizeof value[0]);
    } else {
      for (auto& entry : value) transfer(entry, copy);
    }
  } else {
    const auto visit = [&](const char* /*name*/, auto& member) { transfer(member, copy); };
    fields(visit, value);
    if constexpr (std::is_same_v<T, Search>) transfer(value.findings, copy);
  }
}

}  // namespace

class Channel::Packer {
 public:
  Packer(Channel& channel, Bytes start) : channel_(channel), bytes_(std::move(start)) {}

  template <class T>
  Packer& put(const T& value) {
    transfer(const_cast<T&>(value), *this);
    return *this;
  }
  Bytes finish() { return std::move(bytes_); }

  void operator()(const void* from, std::size_t size) { bytes_.append(static_cast<const char*>(from), size); }
  void operator()(const SharedProblem& problem) {
    constexpr std::size_t most_kept = 32'000'000;
    put(problem->hash);
    if (channel_.sent_.contains(problem->hash)) {
      put(Enclosed::nothing);
      return;
    }
    if (channel_.sent_bytes_ > most_kept) {
      channel_.sent_.clear();
      channel_.sent_bytes_ = 0;
    }
    const std::size_t start = bytes_.size();
    put(channel_.sent_.empty() ? Enclosed::problem_alone : Enclosed::problem).put(*problem);
    channel_.sent_.insert(problem->hash);
    channel_.sent_bytes_ += bytes_.size() - start;
  }

 private:
  Channel& channel_;
  Bytes bytes_;
};

class Channel::Unpacker {
 public:
  Unpacker(Channel& channel, std::string_view bytes) : channel_(channel), bytes_(bytes) {}

  template <class T>
  T take() {
    T value{};
    transfer(value, *this);
    return value;
  }

  void operator()(void* to, std::size_t size) {
    if (size > bytes_.size())
      throw std::runtime_error("a message between ranks is cut short; do all run the same build?");
    std::memcpy(to, bytes_.data(), size);
    bytes_.remove_prefix(size);
  }
  void operator()(SharedProblem& problem) {
    const auto hash = take<std::uint64_t>();
    const auto enclosed = take<Enclosed>();
    if (enclosed == Enclosed::problem_alone) channel_.received_.clear();
    if (enclosed != Enclosed::nothing)
      channel_.received_[hash] = std::make_shared<const Problem>(take<Problem>());
    problem = channel_.received_.at(hash);
  }

 private:
  Channel& channel_;
  std::string_view bytes_;
};

Bytes Channel::pack(const Job& job) {
  Packer packer(*this, Bytes(1, static_cast<char>(job.index())));
  return std::visit([&](const auto& content) { return packer.put(content).finish(); }, job);
}

// The cells of the results come first and their size last, so that they keep their buffer at both ends.
Bytes Channel::pack(Reply reply) {
  const std::size_t cells = reply.results.cells.size();
  return Packer(*this, std::exchange(reply.results.cells, {})).put(reply).put(cells).finish();
}

Job Channel::unpack_job(const Bytes& bytes) {
  Unpacker content(*this, std::string_view(bytes).substr(1));
  return bytes[0] == 0 ? Job(content.take<TaskJob>()) : Job(content.take<SweepJob>());
}

Reply Channel::unpack_reply(Bytes bytes) {
  const std::string_view content = bytes;
  const auto cells =
      Unpacker(*this, content.substr(content.size() - sizeof(std::size_t))).take<std::size_t>();
  auto reply = Unpacker(*this, content.substr(cells)).take<Reply>();
  bytes.resize(cells);
  reply.results.cells = std::move(bytes);
  return reply;
}

}  // namespace nasp
