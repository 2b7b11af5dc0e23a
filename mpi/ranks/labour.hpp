#pragma once

#include "mpi/ranks/messages.hpp"

namespace nasp {

/// A job's ties to the worker that does it.
struct Supervisor {
  std::function<bool()> cancelled;
  std::function<void(Reply)> notify;
  /// How many workers the master has lent to the job, and a short wait for what one of them has done.
  std::function<int()> helpers;
  std::function<std::optional<Reply>(double seconds)> take_help;
};

/// Does a job. Whatever goes wrong is in the reply.
using Labour = std::function<Reply(const Job&, const Supervisor&)>;

/// The labour of solving.
Reply work(const Job& job, const Supervisor& supervisor);

/// The outcomes of a job of tasks. Throws what its worker threw.
std::vector<Search> searches_in(Reply reply);

}  // namespace nasp
