#pragma once

#include <stdexcept>

namespace [[gnu::visibility("default")]] nasp {

/// The input or the options are wrong. The message names the cause.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Floating-point arithmetic gave no answer that passes its check.
class NumericalError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace nasp
