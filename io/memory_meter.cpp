#include "io/memory_meter.hpp"

#include <algorithm>
#include <fstream>

#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

namespace nasp {
namespace {

/// What the allocator, messages and checkpoints may add. Within it, the solver's own estimate decides, which
/// is the same in each run.
constexpr double allowance_bytes = 32e6;

double resident_bytes() {
  double mapped = 0;
  double resident = 0;
  std::ifstream("/proc/self/statm") >> mapped >> resident;
  return resident * static_cast<double>(::sysconf(_SC_PAGESIZE));
}

/// The most that other threads can have added so far: a huge page for each of their page faults.
double bytes_of_other_threads() {
  rusage all{};
  rusage own{};
  ::getrusage(RUSAGE_THREAD, &own);
  ::getrusage(RUSAGE_SELF, &all);
  return 0x1p21 * static_cast<double>(all.ru_minflt + all.ru_majflt - own.ru_minflt - own.ru_majflt);
}

}  // namespace

MemoryMeter::~MemoryMeter() {
#ifdef __GLIBC__
  if (growth_ > allowance_bytes) ::malloc_trim(0);
#endif
}

bool MemoryMeter::is_over_limit() {
  constexpr double seconds_between_looks = 0.005;
  if (since_look_.seconds() >= seconds_between_looks) {
    since_look_ = {};
    const double resident = resident_bytes();
    const double foreign = shared_ ? bytes_of_other_threads() : 0;
    if (!start_) start_ = resident - foreign;
    growth_ = std::max(growth_, resident - foreign - *start_);
  }
  return growth_ > limit_ + allowance_bytes;
}

}  // namespace nasp
