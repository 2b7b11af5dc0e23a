#include "io/pypsa/refusals.hpp"

#include <array>

#include <fmt/format.h>

#include "core/base/linear.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

constexpr std::string_view no_ramps = "Ramp limits are not supported; clear it";
constexpr std::string_view no_sums =
    "Limits on the energy of all snapshots are not supported; clear it, or use a storage unit with that much "
    "initial charge";
constexpr std::string_view no_set_points = "Set points are not supported, except those of loads; clear it";

constexpr std::array<RefusedAttribute, 17> refused_attributes{{
    {"generators links", "committable", Harmless::no,
     "Unit commitment is not supported; set it to False, and keep a p_min_pu only where the unit must run"},
    {"generators links", "ramp_limit_up", Harmless::nothing, no_ramps},
    {"generators links", "ramp_limit_down", Harmless::nothing, no_ramps},
    {"generators", "e_sum_min", Harmless::no_minimum, no_sums},
    {"generators", "e_sum_max", Harmless::no_maximum, no_sums},
    {"generators links", "p_set", Harmless::nothing,
     "Set points are not supported, except those of loads; clear it, or make p_min_pu and p_max_pu equal"},
    {"storage_units stores", "p_set", Harmless::nothing, no_set_points},
    {"storage_units", "p_dispatch_set", Harmless::nothing, no_set_points},
    {"storage_units", "p_store_set", Harmless::nothing, no_set_points},
    {"storage_units", "state_of_charge_set", Harmless::nothing, no_set_points},
    {"stores", "e_set", Harmless::nothing,
     "Set points are not supported, except those of loads; clear it, or make e_min_pu and e_max_pu equal"},
    {"lines transformers", "s_set", Harmless::nothing, no_set_points},
    {"links", "bus#", Harmless::nothing, "Links with more than two ports are not supported; clear it"},
    {"links", "delay", Harmless::zero, "Delays are not supported; set it to 0"},
    {"links", "delay#", Harmless::zero, "Delays are not supported; set it to 0"},
    {"storage_units", "sign", Harmless::one, "Only 1 is supported; give the unit's power in that of its bus"},
    {"loads", "sign", Harmless::minus_one, "Only -1 is supported; scale p_set instead"},
}};

constexpr std::array<RefusedFile, 4> files_without_rows{{
    {"global_constraints.csv",
     "global constraints are not supported; remove them. A leader whose range has equal ends sets a fixed "
     "carbon price"},
    {"investment_periods.csv", "investment periods are not supported; export the snapshots of one period"},
    {"scenarios.csv", "stochastic scenarios are not supported; export one of them"},
    {"processes.csv", "processes are not supported; use links with two ports"},
}};

bool is_harmless(Harmless harmless, Sheet& sheet, int column) {
  const auto is = [&](double value) { return sheet.number(column).value_or(value) == value; };
  switch (harmless) {
    case Harmless::no:
      return !sheet.truth(column).value_or(false);
    case Harmless::zero:
      return is(0);
    case Harmless::one:
      return is(1);
    case Harmless::minus_one:
      return is(-1);
    case Harmless::no_minimum:
      return is(-infinity);
    case Harmless::no_maximum:
      return is(infinity);
    case Harmless::nothing:
      break;
  }
  const std::string_view cell = sheet.cell(column);
  return cell.empty() || same_letters(cell, "nan") || cell == "NA";
}

}  // namespace

const RefusedAttribute* refusal_of(std::string_view list, std::string_view attribute) {
  const std::size_t digits = attribute.find_last_not_of("0123456789") + 1;
  const std::string name = parse_number(attribute.substr(digits)) >= 2
                               ? std::string(attribute.substr(0, digits)) + '#'
                               : std::string(attribute);
  for (const RefusedAttribute& refusal : refused_attributes) {
    if (refusal.name == name && refusal.lists.find(list) != std::string_view::npos) return &refusal;
  }
  return nullptr;
}

void require_harmless(const RefusedAttribute& refusal, Sheet& sheet, int column, std::string_view component,
                      std::string_view attribute) {
  if (is_harmless(refusal.harmless, sheet, column)) return;
  sheet.fail(fmt::format("{} has {} = {}. {}", in_quotes(component), attribute, in_quotes(sheet.cell(column)),
                         refusal.advice));
}

std::span<const RefusedFile> refused_files() { return files_without_rows; }

}  // namespace nasp
