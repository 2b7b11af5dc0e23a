#pragma once

#include "io/report/page.hpp"
#include "io/report/sweep_outcomes.hpp"

namespace nasp {

/// Charts of the outcomes against the keys. Each result is a point, unless there are too many to tell apart.
void add_curves(Page& page, const SweepOutcomes& outcomes);

/// Histograms and quantiles of the outcomes over a sample.
void add_distributions(Page& page, const SweepOutcomes& outcomes);

/// For each key with two values, how the outcomes change from one to the other. A sample gets t-tests.
void add_comparisons(Page& page, const SweepOutcomes& outcomes);

}  // namespace nasp
