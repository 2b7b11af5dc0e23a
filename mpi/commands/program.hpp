#pragma once

#include "mpi/ranks/labour.hpp"

namespace nasp {

/// The whole program on any rank, up to its exit code. The benchmark gives it another labour than solving.
int run_program(int argc, char** argv, const Labour& labour);

}  // namespace nasp
