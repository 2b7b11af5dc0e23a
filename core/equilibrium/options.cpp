#include "core/equilibrium/options.hpp"

#include "core/base/error.hpp"

namespace nasp {

void validate(const SolveOptions& options) {
  const auto require = [](bool holds, const char* message) {
    if (!holds) throw InputError(message);
  };
  for (const double tolerance : {options.tolerance, options.turnover_tolerance})
    require(tolerance >= tol::least_regret && tolerance < 1,
            "--tolerance must be at least 1e-10 and below 1");
  require(options.time_limit > 0, "--time-limit must be a positive number of seconds");
  require(options.memory_limit > 0, "--memory-limit must be a positive number of megabytes");
  require(options.extend_count >= 1, "--extend-count must be at least 1");
  if (options.algorithm == Algorithm::sgm) {
    require(!options.pure && options.selection == Selection::any,
            "--algorithm sgm cannot search all equilibria, so --pure and --select-* do not apply to it");
    require(options.restricted != Restricted::lp,
            "--restricted lp does not apply to --algorithm sgm, which fixes the prices");
  }
}

}  // namespace nasp
