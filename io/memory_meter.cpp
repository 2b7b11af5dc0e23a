#include "io/memory_meter.hpp"

#include <algorithm>
#include <fstream>

#include <malloc.h>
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
    start_ = std::min(start_.value_or(resident), resident);
    growth_ = std::max(growth_, resident - *start_);
  }
  return growth_ > limit_ + allowance_bytes;
}

}  // namespace nasp
