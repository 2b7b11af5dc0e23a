#pragma once

#include <functional>

namespace nasp {

/// Makes a call into Clp or Cbc. False if it threw, or was abandoned; the model must then not be solved
/// again. `call` itself must hold nothing that needs a destructor.
bool guarded(const std::function<void()>& call);

/// Leaves this thread's guarded call at once, and returns only if there is none.
///
/// Distributions compile Clp's assertions in, and badly scaled LPs trip them. A program that calls this from
/// its own `__assert_fail` gets another attempt at the LP instead of an abort.
void abandon_guarded_call();

}  // namespace nasp
