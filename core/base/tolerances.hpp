#pragma once

// Every tolerance of the solver. docs/algorithms.md says what they mean for a user.

namespace nasp::tol {

// Shares of the terms of a sum, so that no change of units alters a comparison. Each covers the error of
// all before it.

/// Two units in the last place: the error of adding up numbers as they were written.
inline constexpr double last_digit = 4e-16;
/// The error of a few sums and products.
inline constexpr double rounding = 1e-15;
/// The difference between two ways to compute one number.
inline constexpr double recomputed = 1e-14;
/// The error of a long sum, or of one whose terms are computed themselves.
inline constexpr double accumulated = 1e-13;
/// What an elimination leaves of an entry that should cancel.
inline constexpr double cancellation = 1e-12;
/// The error in the solution of an LP or a linear system, such as duals, rays, probabilities and curvatures.
inline constexpr double solved = 1e-11;
/// By which the checker lets a proof fall short of its claim.
inline constexpr double proof = solved;
/// The error of a cost or a bound whose leading digits may have cancelled. No proof rests on less.
inline constexpr double data = 1e-10;
/// Gains and ranks that differ by no more are tied. It has room for the error of both sides.
inline constexpr double tie = 5e-10;
/// By which a point may break a row.
inline constexpr double row = 1e-9;
/// An LP cannot enforce a smaller margin, so a smaller quantity may really be 0.
inline constexpr double margin = 1e-8;
/// The largest error of an answer in constraints, followers' optimality and market clearing. What is larger
/// is a clear miss.
inline constexpr double feasibility = 1e-7;
/// A rest that is smaller has too few right digits to go on with.
inline constexpr double few_digits = 1e-6;
/// The least cost that the clearing LP counts in each of its columns that is a difference, as a share of the
/// largest.
inline constexpr double differences = 1e-2;
/// The least cost that a path counts in each column that has one, where costs are about 1.
inline constexpr double path_cost = 0.25;
/// A cut whose fraction is nearer to a whole number would magnify the error of its row.
inline constexpr double least_fraction = 1e-4;
/// The part of a step that fixing an integer leaves for the error of a bound.
inline constexpr double spare_step = 1e-3;

// Distances in a working game, whose values are about 16 and whose matrix entries are about 1. They steer
// the methods, and decide nothing that is not checked as a share.

/// A value or a reduced cost that is no larger may be noise.
inline constexpr double noise = 1e-10;
/// The first guess at how far a solver's point lies from the bounds that it is meant to be at.
inline constexpr double snap = 4e-9;
/// Dividing by a smaller entry of a tableau would magnify its noise.
inline constexpr double pivot = 1e-9;
/// By which a point may break a row however large its terms, as those of a point far out are.
inline constexpr double far_row = 1e-6;
/// A quadratic is stationary along a move with no more slope, and straight with no more curvature.
inline constexpr double slope = 1e-14;
inline constexpr double curvature = 1e-22;
/// Each value counts as this large in the size of a gradient, so that noise at 0 is seen as such.
inline constexpr double least_size = 1e-3;
/// A move that is well above all noise, and too short to matter. It breaks ties and measures slopes.
inline constexpr double nudge = 1e-4;
/// The smallest unit of a variable. Products of a few such units stay within the range of a double.
inline constexpr double least_unit = 1e-60;

/// The probability of a far point, which stands for a ray, is at most this.
inline constexpr double tiny_probability = 1e-9;
/// A polyhedron with this probability is really used, and is no limit.
inline constexpr double real_probability = 1e-6;

/// The default of --tolerance, and its least value: a smaller regret is lost in the error of the costs.
inline constexpr double default_regret = 1e-6;
inline constexpr double least_regret = data;

// Shares of the turnover of a policy game.

/// The default of --tolerance there.
inline constexpr double default_turnover_regret = 1e-5;
/// A payoff this near to the best counts as flat.
inline constexpr double flat = 1e-7;
/// Strategies that leave no larger gain count as exact.
inline constexpr double exact_gain = 1e-9;

// The market of a policy game, in typical loads and reference prices.

/// A quantity with less slope is not computed from the prices.
inline constexpr double level_slope = 5e-5;
/// The interior-point method that guesses the prices ends at this mean product of a gap and its multiplier.
inline constexpr double last_product = 1e-17;
/// The least slope that it gives a quantity, to keep its matrix well conditioned.
inline constexpr double interior_slope = 1e-8;

}  // namespace nasp::tol
