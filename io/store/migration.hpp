#pragma once

#include "io/store/schema.hpp"

namespace nasp {

/// A checkpoint of format 1, whose points, prices and bounds are in units that the solver no longer works in.
struct Format1Checkpoint {
  Attempt attempt;
  double seconds = 0;
};

void fields(auto& f, Format1Checkpoint& x) {
  fields(f, x.attempt);
  f("seconds", x.seconds);
}

/// Keeps all that does not depend on units: the polyhedra of the hulls, and the trees of a first step.
SolveState migrated(Format1Checkpoint old, Algorithm algorithm);

/// Format 2 had no columns for shared sums, so the searches of a first step may now go by other keys.
void migrate_from_format2(SolveState& state);

/// Before format 7 the checker did not follow searches, so those of a certificate begin again.
void migrate_from_format6(SolveState& state);

}  // namespace nasp
