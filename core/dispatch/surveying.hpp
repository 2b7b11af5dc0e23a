#pragma once

#include "core/equilibrium/survey.hpp"
#include "core/model/dispatch.hpp"

namespace nasp {

/// Clears the survey's hours at each of its combinations. What it finds depends on nothing else.
Findings findings_of(const Dispatch& dispatch, const Survey& survey);

}  // namespace nasp
