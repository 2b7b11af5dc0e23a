#include "mpi/common.hpp"

namespace nasp {
ExitCode run(const ReportCommand&, Team&) { return exit_failure; }
}  // namespace nasp
