#pragma once

#include <string_view>

#include "core/model/scenario.hpp"
#include "io/text/text_file.hpp"

namespace nasp {

/// Reads KEY=V1,V2,... A value is a number, true, false, null, or a range FROM:TO:STEP.
Axis read_axis(std::string_view text);

/// Reads a CSV table whose header holds sweep keys, as spreadsheets of any locale save it.
ScenarioTable read_scenario_table(std::string_view text, Warnings& warnings);

}  // namespace nasp
