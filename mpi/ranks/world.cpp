#include "mpi/ranks/world.hpp"

#include <array>
#include <cstdlib>
#include <list>
#include <thread>

#include <boost/mpi/communicator.hpp>
#include <boost/mpi/environment.hpp>
#include <boost/version.hpp>
#include <fmt/core.h>

namespace nasp {
namespace {

bool has_launcher() {
  constexpr std::array marks{"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "PMI_SIZE"};
  return std::any_of(marks.begin(), marks.end(),
                     [](const char* name) { return std::getenv(name) != nullptr; });
}

}  // namespace

struct World::Mpi {
  struct Sending {
    Bytes bytes;
    boost::mpi::request request;
  };

  // The master solves on a second thread, which makes no MPI calls.
  boost::mpi::environment environment{boost::mpi::threading::funneled};
  boost::mpi::communicator ranks;
  std::list<Sending> sending;
};

World::World() {
  if (!has_launcher()) return;
  mpi_ = std::make_unique<Mpi>();
  rank_ = mpi_->ranks.rank();
  size_ = mpi_->ranks.size();
}

World::~World() {
  for (Backoff backoff; is_sending();) std::this_thread::sleep_for(backoff.next(true));
}

void World::post(int rank, Tag tag, Bytes bytes) {
  if (bytes.size() > static_cast<std::size_t>(std::numeric_limits<int>::max()))
    throw std::length_error("a message is over 2 GB");
  // Plain arrays avoid Boost.MPI's two-part protocol for serialized types, which can deadlock.
  Mpi::Sending& out = mpi_->sending.emplace_back(Mpi::Sending{std::move(bytes), {}});
  out.request =
      mpi_->ranks.isend(rank, static_cast<int>(tag), out.bytes.data(), static_cast<int>(out.bytes.size()));
}

bool World::is_sending() {
  if (size_ == 1) return false;
  mpi_->sending.remove_if([](Mpi::Sending& out) { return out.request.test().has_value(); });
  return !mpi_->sending.empty();
}

bool World::has_message() {
  // A probe that finds nothing takes in new messages, which only the next one sees.
  return size_ > 1 && (mpi_->ranks.iprobe().has_value() || mpi_->ranks.iprobe().has_value());
}

Message World::receive() {
  const boost::mpi::status status = mpi_->ranks.probe();
  Message message{status.source(), static_cast<Tag>(status.tag()), Bytes(status.count<char>().value(), '\0')};
  mpi_->ranks.recv(status.source(), status.tag(), message.bytes.data(),
                   static_cast<int>(message.bytes.size()));
  return message;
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

std::chrono::microseconds Backoff::next(bool sending) {
  using std::chrono::microseconds;
  const auto waited = std::chrono::duration_cast<microseconds>(std::chrono::steady_clock::now() - start_);
  // The receiver of a large message spins until its sender has pushed all of it.
  const microseconds longest(sending ? 100 : waited < std::chrono::seconds(1) ? 1000 : 4000);
  return std::clamp(waited / 16, microseconds(20), longest);
}

}  // namespace nasp
