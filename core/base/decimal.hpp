#pragma once

#include <cmath>

#include "core/base/tolerances.hpp"

namespace nasp {

/// A sum whose leading digits have cancelled, given its rounding error: the short decimal that it stands for
/// if there is one, and otherwise itself. So 100.3 - 100 is 0.3, and still equal to another 0.3.
inline double restore_decimal(double sum, double error) {
  if (!std::isfinite(error)) return sum;
  if (std::abs(sum) <= error) return 0;
  if (error < tol::recomputed * std::abs(sum)) return sum;
  // Only one number in hundreds is that near this grid by chance. Powers of ten are exact up to 1e22.
  const double digits = -std::ceil(std::log10(error)) - 3;
  if (digits < 0 || digits > 22) return sum;
  const double scale = std::pow(10.0, digits);
  const double decimal = std::round(sum * scale) / scale;
  return std::abs(decimal - sum) <= error ? decimal : sum;
}

}  // namespace nasp
