#include <ClpDummyMatrix.hpp>
#include <ClpSimplex.hpp>

#include "core/lp/guard.hpp"
#include "core/lp/mip.hpp"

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

/// A build of Clp without assertions aborts here all the same.
void abort_in_clp() { ClpDummyMatrix().deleteCols(0, nullptr); }

}  // namespace

/// Whether the call came back as a success.
extern "C" int call_clp(int guard, int by_assertion) {
  ClpSimplex clp;
  const auto fail = [&] { by_assertion != 0 ? fail_an_assertion(clp) : abort_in_clp(); };
  if (guard != 0) return static_cast<int>(nasp::guarded(fail));
  fail();
  return 1;
}

/// Lets Cbc look for a subset of 2, 4, 6, ... with an odd sum, and aborts inside it when it asks for the
/// `nth` time whether to stop. Returns how often it has asked.
extern "C" int abort_inside_cbc(int nth) {
  nasp::Lpcc problem;
  std::vector<nasp::Term> sum;
  for (int k = 1; k <= 9; ++k) {
    const int column = problem.relaxation.add_column({0, 1});
    problem.pairs.push_back({{column, false, false}, {column, false, true}});
    sum.push_back({column, 2.0 * k});
  }
  problem.relaxation.add_row(sum, nasp::exactly(41));
  int asked = 0;
  const nasp::Stop stop(nasp::infinity, [&] {
    if (++asked == nth) abort_in_clp();
    return false;
  });
  const nasp::Stop::Scope scope(stop);
  return nasp::find_by_mip(problem, {}) ? -1 : asked;
}
