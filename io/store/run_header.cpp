#include "io/store/run_header.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/base/error.hpp"
#include "core/base/random.hpp"
#include "io/names.hpp"
#include "io/pypsa/policy_format.hpp"
#include "io/text/strings.hpp"
#include "io/text/text_file.hpp"

namespace nasp {
namespace {

std::string shown(const std::vector<Axis>& axes) {
  std::vector<std::string> words;
  words.reserve(axes.size());
  for (const Axis& axis : axes)
    words.push_back(in_quotes(fmt::format("{}={}", axis.key, fmt::join(axis.values, ","))));
  return words.empty() ? "nothing" : fmt::format("{}", fmt::join(words, " "));
}

/// Names the first difference, as the lists may be long. `source` is the option that they come from.
void compare_axes(const char* source, const std::vector<Axis>& stored, const std::vector<Axis>& wanted,
                  std::vector<std::string>& changes) {
  const auto same_key = [](const Axis& a, const Axis& b) { return a.key == b.key; };
  if (!std::equal(stored.begin(), stored.end(), wanted.begin(), wanted.end(), same_key)) {
    changes.push_back(fmt::format("{} was {} and is now {}", source, shown(stored), shown(wanted)));
    return;
  }
  const auto [was, now] = std::mismatch(stored.begin(), stored.end(), wanted.begin());
  if (was == stored.end()) return;
  const auto [old_value, new_value] =
      std::mismatch(was->values.begin(), was->values.end(), now->values.begin(), now->values.end());
  std::string change = fmt::format("{} changed in {}:", source, in_quotes(was->key));
  const bool differs = old_value != was->values.end() && new_value != now->values.end();
  if (differs) {
    change += fmt::format(" value {} was {} and is now {}", old_value - was->values.begin() + 1,
                          in_quotes(*old_value), in_quotes(*new_value));
  }
  if (was->values.size() != now->values.size()) {
    change += fmt::format("{} it had {} up to {} and now has {} up to {}", differs ? ", and" : "",
                          counted(std::ssize(was->values), "value"), in_quotes(was->values.back()),
                          now->values.size(), in_quotes(now->values.back()));
  }
  changes.push_back(std::move(change));
}

void compare_inputs(const std::vector<InputFile>& stored, const std::vector<InputFile>& wanted,
                    std::vector<std::string>& changes) {
  const auto [was, now] =
      std::mismatch(stored.begin(), stored.end(), wanted.begin(), wanted.end(),
                    [](const InputFile& a, const InputFile& b) { return a.fingerprint == b.fingerprint; });
  if (was == stored.end() && now == wanted.end()) return;
  if (was == stored.end()) {
    changes.push_back(fmt::format("the input {} is new", now->path));
  } else if (now == wanted.end()) {
    changes.push_back(fmt::format("the input {} is left out", was->path));
  } else if (was->path == now->path) {
    changes.push_back(fmt::format(
        "the contents of {}{} changed{}", now->path, aux_file_of(now->path) ? " or of its AUX file" : "",
        now->problem.empty() ? ", or the option --relax-integers did" : " (" + now->problem + ")"));
  } else {
    changes.push_back(
        fmt::format("input {} was {} and is now {}", was - stored.begin() + 1, was->path, now->path));
  }
}

}  // namespace

InputFile read_input(const std::string& path, const ReadOptions& options, std::string& text) {
  InputFile input{as_utf8(path), 0, "", {}};
  try {
    text = read_instance_text(path, options, input.warnings);
    input.is_policy_game = text.find(policy_format) != std::string::npos && is_policy(parse_json(text));
    input.fingerprint = Fingerprint().text(text).value();
  } catch (const InputError& error) {
    text.clear();
    input.problem = error.what();
  }
  return input;
}

std::vector<Setting> option_words(const RunHeader& header) {
  const RunOptions& options = header.options;
  const SolveOptions& solver = options.solver;
  const auto flag = [](bool on) { return std::string(on ? "on" : "off"); };
  std::string tolerance = fmt::format("{}", solver.tolerance);
  if (header.has_policy_games() && solver.turnover_tolerance != solver.tolerance)
    tolerance = fmt::format("{} in policy games and {} in others", solver.turnover_tolerance, tolerance);
  return {{"--algorithm", std::string(name_of(solver.algorithm))},
          {"--restricted", std::string(name_of(solver.restricted))},
          {"--extend", std::string(name_of(solver.extend))},
          {"--extend-count", std::to_string(solver.extend_count)},
          {"--pure", flag(solver.pure)},
          {"--select", std::string(trim(fmt::format("{} {}", name_of(solver.selection), options.criterion)))},
          {"--tolerance", tolerance},
          {"--seed", std::to_string(solver.seed)},
          {"--hulls", flag(options.hulls)},
          {"--ranges", flag(options.ranges)}};
}

void require_resumable(const RunHeader& stored, const RunHeader& wanted) {
  if (stored.command != wanted.command)
    throw InputError(fmt::format("it holds a {}, not a {}", stored.command, wanted.command));
  std::vector<std::string> changes;
  compare_inputs(stored.inputs, wanted.inputs, changes);
  compare_axes("--vary", stored.axes, wanted.axes, changes);
  compare_axes("the --scenarios table", stored.table.columns, wanted.table.columns, changes);
  const std::vector<Setting> was = option_words(stored);
  const std::vector<Setting> now = option_words(wanted);
  for (std::size_t k = 0; k < was.size(); ++k) {
    if (was[k] != now[k])
      changes.push_back(fmt::format("{} was {} and is now {}", was[k].key, was[k].value, now[k].value));
  }
  const double earlier = stored.options.solver.time_limit;
  if (wanted.options.solver.time_limit < earlier) {
    changes.push_back(fmt::format("--time-limit was {} and may only grow",
                                  std::isinf(earlier) ? "none" : readable(earlier)));
  }
  if (!changes.empty()) throw InputError(fmt::format("{}", fmt::join(changes, "; ")));
}

}  // namespace nasp
