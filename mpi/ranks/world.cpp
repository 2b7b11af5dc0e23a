#include "mpi/ranks/world.hpp"

#include <array>
#include <cstdlib>
#include <list>
#include <set>
#include <thread>

#include <boost/mpi/communicator.hpp>
#include <boost/mpi/environment.hpp>
#include <boost/version.hpp>
#include <fmt/format.h>

#include "mpi/ranks/launch.hpp"

namespace nasp {

struct World::Mpi {
  struct Transfer {
    Message message;
    boost::mpi::request request;
  };

  /// Frees the buffers of the messages that have been sent.
  void reap() {
    sending.remove_if([](Transfer& out) { return out.request.test().has_value(); });
    reap_at = 2 * sending.size() + 4;
  }

  // The threads that solve and store make no MPI calls.
  boost::mpi::environment environment{boost::mpi::threading::funneled};
  boost::mpi::communicator ranks;
  std::list<Transfer> sending;
  std::list<Transfer> receiving;
  std::size_t reap_at = 0;
};

World::World(bool alone) {
  if (alone || !has_launcher()) return;
  mpi_ = std::make_unique<Mpi>();
  rank_ = mpi_->ranks.rank();
  size_ = mpi_->ranks.size();
}

// NOLINTNEXTLINE(bugprone-exception-escape): once messages fail, the process has to end
World::~World() {
  for (Backoff backoff; is_transferring(); receive()) std::this_thread::sleep_for(backoff.next(true));
}

void World::post(int rank, Tag tag, Bytes bytes) {
  if (bytes.size() > static_cast<std::size_t>(std::numeric_limits<int>::max()))
    throw std::length_error("a message is over 2 GB");
  // Plain arrays avoid Boost.MPI's two-part protocol for serialized types, which can deadlock.
  auto& out = mpi_->sending.emplace_back(Mpi::Transfer{{rank, tag, std::move(bytes)}, {}});
  out.request = mpi_->ranks.isend(rank, static_cast<int>(tag), out.message.bytes.data(),
                                  static_cast<int>(out.message.bytes.size()));
  if (mpi_->sending.size() >= mpi_->reap_at) mpi_->reap();
}

std::optional<Message> World::receive() {
  if (size_ == 1) return std::nullopt;
  // A few large messages come in at a time, so that a slow sender holds up nobody, and memory stays bounded.
  constexpr std::size_t most_incoming = 16;
  auto& receiving = mpi_->receiving;
  if (receiving.size() < most_incoming) {
    // A probe that finds nothing takes in new messages, which only the next one sees.
    auto status = mpi_->ranks.iprobe();
    if (!status) status = mpi_->ranks.iprobe();
    if (status) {
      Message& message = receiving.emplace_back().message;
      message = {status->source(), static_cast<Tag>(status->tag()),
                 Bytes(status->count<char>().value(), '\0')};
      receiving.back().request = mpi_->ranks.irecv(message.source, status->tag(), message.bytes.data(),
                                                   static_cast<int>(message.bytes.size()));
    }
  }
  std::set<int> waiting;
  for (auto in = receiving.begin(); in != receiving.end(); ++in) {
    if (!waiting.insert(in->message.source).second || !in->request.test()) continue;
    Message message = std::move(in->message);
    receiving.erase(in);
    return message;
  }
  return std::nullopt;
}

bool World::is_transferring() {
  if (size_ == 1) return false;
  mpi_->reap();
  return !mpi_->sending.empty() || !mpi_->receiving.empty();
}

void World::abort(int code) {
  if (mpi_) boost::mpi::environment::abort(code);
  std::_Exit(code);
}

std::string World::library_versions() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int size = 0;
  MPI_Get_library_version(text.data(), &size);
  const std::string_view mpi = text.data();
  return fmt::format("{}\nBoost {}.{}.{}\n", mpi.substr(0, mpi.find_first_of(",\n")), BOOST_VERSION / 100000,
                     BOOST_VERSION / 100 % 1000, BOOST_VERSION % 100);
}

std::chrono::microseconds Backoff::next(bool transferring) {
  using std::chrono::microseconds;
  const auto waited = std::chrono::duration_cast<microseconds>(std::chrono::steady_clock::now() - start_);
  // A large message moves only while both ends poll.
  const microseconds longest(transferring ? 100 : waited < std::chrono::seconds(1) ? 1000 : 4000);
  return std::clamp(waited / 16, microseconds(20), longest);
}

}  // namespace nasp
