#pragma once

#include <functional>
#include <optional>
#include <string_view>

#include "io/text/text_file.hpp"
#include "partition/scenario.hpp"

namespace nasp {

/// Whether a header is a sweep key of the files. Without it, all are.
using IsKey = std::function<bool(const std::string&)>;

/// Reads KEY=V1,V2,... A value is a number, true, false, null, or a range FROM:TO:STEP.
Axis read_axis(std::string_view text);
/// The number of its values, without making them. It throws whatever read_axis() would.
std::size_t axis_size(std::string_view text);

/// Reads a CSV table whose header holds sweep keys, as spreadsheets of any locale save it.
ScenarioTable read_scenario_table(std::string_view text, Warnings& warnings, const IsKey& is_key = {});

/// The number of a factor such as x1.1, which a setting holds as a JSON string. Nothing for any other value.
std::optional<double> factor_in(std::string_view value);

/// A value as a setting holds it, or nothing if it is none: a number, true, false, null or a factor.
std::optional<std::string> setting_value(std::string_view text);

}  // namespace nasp
