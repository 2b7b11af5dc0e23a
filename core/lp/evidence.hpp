#pragma once

#include "core/lp/answer.hpp"

// Checks of a floating-point solver's claims. Each sum is compared with its own terms alone, so no change of
// units can change a verdict, and a claim that passes is exact for an LP that differs in its last digits.
//
// Noise where a 0 belongs fails such a test, so each function tries its vector with small entries cleared
// too. That is a guess, and cannot mislead: what passes is what the answer receives.

namespace nasp {

/// Whether x is feasible. Fills in the answer's values and activities.
bool accept_point(const Lp& lp, std::span<const double> x, Answer& answer);

/// Whether `duals` prove that the answer's point is optimal. Fills in its slopes.
bool accept_duals(const Lp& lp, std::span<const double> duals, Answer& answer);

/// Whether the rows, times `weights` or their negatives, contradict the bounds. Fills in the answer's slopes.
bool accept_farkas_ray(const Lp& lp, std::span<const double> weights, Answer& answer);

/// Whether `ray` stays within the bounds and lowers the cost. Fills in the answer's ray and its activities.
bool accept_ray(const Lp& lp, std::span<const double> ray, Answer& answer);

/// The least value of the slopes times the columns and rows, over their bounds alone; or -infinity.
Sum least_value(const Slopes& slopes, const Bounds& bounds);

}  // namespace nasp
