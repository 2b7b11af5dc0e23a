#pragma once

#include "core/base/error.hpp"

namespace nasp {

/// A game has equilibria, but the criterion of the selection is unbounded over them.
class UnboundedCriterion : public InputError {
 public:
  using InputError::InputError;
};

}  // namespace nasp
