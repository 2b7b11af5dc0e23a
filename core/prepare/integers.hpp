#pragma once

#include "core/prepare/kkt.hpp"

namespace nasp {

/// What the rows of a polyhedron leave to a column, if it has no bound or a loose one. Any range will do for
/// an empty polyhedron.
Interval implied_range(const Polyhedron& lp, int column);

/// Writes each integer variable in pairs. A column with two values is a pair itself, as its distance from one
/// of them is 0. Any other gets such a column for each of its binary digits, unless it is endless. Loose
/// coefficients of binary variables are tightened. Throws InputError if a step is lost in its variable's
/// size.
void add_integers(const Player& player, KktSystem& system);

/// The first one, or null.
const IntegerColumn* endless_integer(const Lpcc& problem);

/// Throws InputError, with the reason why the solve cannot do without a bound.
[[noreturn]] void refuse(const IntegerColumn& endless, const char* cause);

/// At least this distance along a ray, and if that can be found, one that moves each integer by whole steps.
double whole_distance(const Lpcc& problem, std::span<const double> ray, double distance);

/// Settles the pairs of the digits of each integer that has several, for the whole number nearest its value.
void settle_digits(const Lpcc& problem, std::span<const double> values, Encoding& encoding);

}  // namespace nasp
