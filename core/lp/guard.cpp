#include "core/lp/guard.hpp"

#include <csetjmp>

#include <CoinError.hpp>

namespace nasp {
namespace {

thread_local std::jmp_buf* escape = nullptr;

}  // namespace

bool guarded(const std::function<void()>& call) {
  // An exception cannot leave an assertion, as the compiler takes it that none does.
  std::jmp_buf here;
  if (setjmp(here) != 0) {
    escape = nullptr;
    return false;
  }
  escape = &here;
  try {
    call();
  } catch (const CoinError&) {
    escape = nullptr;
    return false;
  } catch (...) {
    escape = nullptr;
    throw;
  }
  escape = nullptr;
  return true;
}

void abandon_guarded_call() {
  if (escape != nullptr) std::longjmp(*escape, 1);
}

}  // namespace nasp
