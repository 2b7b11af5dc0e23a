#include "core/lp/guard.hpp"

#include <csetjmp>
#include <mutex>
#include <vector>

#include <CoinError.hpp>

#include "core/lp/imports.hpp"

namespace nasp {
namespace {

thread_local std::jmp_buf* escape = nullptr;

using AssertFail = void (*)(const char*, const char*, unsigned, const char*);
using Abort = void (*)();
AssertFail system_assert_fail = nullptr;
Abort system_abort = nullptr;

// An exception cannot leave these, as the compiler takes it that none does.
void on_assertion(const char* assertion, const char* file, unsigned line, const char* function) {
  if (escape != nullptr) std::longjmp(*escape, 1);
  system_assert_fail(assertion, file, line, function);
}

void on_abort() {
  if (escape != nullptr) std::longjmp(*escape, 1);
  system_abort();
}

bool install() {
  system_assert_fail = reinterpret_cast<AssertFail>(system_function("__assert_fail"));
  system_abort = reinterpret_cast<Abort>(system_function("abort"));
  redirect_coin_import("__assert_fail", reinterpret_cast<void*>(&on_assertion));
  redirect_coin_import("abort", reinterpret_cast<void*>(&on_abort));
  return true;
}

}  // namespace

bool guarded(const std::function<void()>& call) {
  [[maybe_unused]] static const bool installed = install();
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

void abandon(const void* model) {
  // The list tells a leak checker that this is meant.
  static auto& abandoned = *new std::vector<const void*>;
  static std::mutex mutex;
  const std::scoped_lock lock(mutex);
  abandoned.push_back(model);
}

}  // namespace nasp
