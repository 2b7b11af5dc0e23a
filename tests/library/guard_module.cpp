#include <ClpSimplex.hpp>

#include "core/lp/guard.hpp"

namespace {

/// Clp asserts that costs are below 1e25.
void fail_an_assertion(ClpSimplex& clp) {
  const int column = 0;
  const double one = 1;
  clp.setLogLevel(0);
  clp.addColumn(0, nullptr, nullptr, 0, 1, 1e30);
  clp.addRow(1, &column, &one, 0, 1);
  clp.primal();
}

}  // namespace

/// Whether the call came back as a success.
extern "C" int call_clp(int guard) {
  ClpSimplex clp;
  if (guard != 0) return static_cast<int>(nasp::guarded([&] { fail_an_assertion(clp); }));
  fail_an_assertion(clp);
  return 1;
}
