#include <cstdio>
#include <cstdlib>

#include "core/lp/guard.hpp"

// Takes the place of the C library's function, so that an assertion in Clp fails one attempt at an LP and not
// a whole job. NOLINTNEXTLINE(bugprone-reserved-identifier)
extern "C" [[noreturn]] void __assert_fail(const char* assertion, const char* file, unsigned line,
                                           const char* function) noexcept {
  nasp::abandon_guarded_call();
  std::fprintf(stderr, "nasp-mpi: %s:%u: %s: assertion '%s' failed\n", file, line, function, assertion);
  std::abort();
}
