#pragma once

#include "mpi/ranks/messages.hpp"

namespace nasp {

/// Does a job. Whatever goes wrong is in the reply.
Reply work(const Job& job, int rank, const std::function<bool()>& cancelled);

/// The life of a worker rank: it does the master's jobs until it is told to quit.
void serve(World& world);

}  // namespace nasp
