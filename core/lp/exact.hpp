#pragma once

#include "core/lp/answer.hpp"

namespace nasp {

/// The simplex method in rational arithmetic, for the LPs that floating point cannot decide. It starts from
/// `basis`, which may be singular or empty, and leaves its last one there.
///
/// The LP's numbers were rounded before they came here. So a violation, a pivot or a slope counts as 0 if
/// changing their last digits could make it so: a row that is three times another stays so, and a ray whose
/// costs cancel gains nothing.
LpStatus solve_exactly(const Lp& lp, Basis& basis, Answer& answer);

}  // namespace nasp
