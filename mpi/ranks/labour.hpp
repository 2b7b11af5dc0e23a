#pragma once

#include "mpi/ranks/messages.hpp"

namespace nasp {

/// A job's ties to the worker that does it.
struct Supervisor {
  std::function<bool()> cancelled;
  std::function<void(Reply)> notify;
};

/// Does a job. Whatever goes wrong is in the reply.
using Labour = std::function<Reply(const Job&, const Supervisor&)>;

/// The labour of solving.
Reply work(const Job& job, const Supervisor& supervisor);

}  // namespace nasp
