#pragma once

#include <functional>

namespace nasp {

/// Makes a call into Clp or Cbc. False if it threw, failed an assertion or tried to abort; the model must
/// then be abandoned. `call` itself must hold nothing that needs a destructor.
///
/// Distributions compile Clp's assertions in, and badly scaled LPs trip them. Outside a guarded call, and in
/// all other code, assertions and abort() work as ever.
bool guarded(const std::function<void()>& call);

/// Takes a model that is never to be destroyed. A call that was cut short may have left it with two owners of
/// one array, or with one that is freed.
void abandon(const void* model);

}  // namespace nasp
