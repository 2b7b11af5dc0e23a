#pragma once

#include <functional>

namespace nasp {

/// Makes a call into Clp or Cbc. False if it threw, failed an assertion or tried to abort; the model must
/// then not be solved again. `call` itself must hold nothing that needs a destructor.
///
/// Distributions compile Clp's assertions in, and badly scaled LPs trip them. Outside a guarded call, and in
/// all other code, assertions and abort() work as ever.
bool guarded(const std::function<void()>& call);

}  // namespace nasp
