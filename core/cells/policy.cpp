#include "core/cells/policy.hpp"

namespace nasp {
namespace {

/// The slacks that a leader's strategy has to keep in the chart's cell.
std::vector<Form> kept_slacks(const Problem& problem, int leader, const Chart& chart) {
  std::vector<Slack> slacks = chart.free_slacks();
  for (int r = 0; r < constraints_of(problem.commons); ++r) {
    const int keeper = keeper_of(problem.commons, r);
    for (const Slack slack : {Slack::of_row(r), Slack::of_row(r).upper()}) {
      if ((keeper < 0 || keeper == leader) && std::isfinite(problem.lpcc.bound(slack)))
        slacks.push_back(slack);
    }
  }
  std::vector<Form> forms;
  forms.reserve(slacks.size());
  for (const Slack slack : slacks) forms.push_back(levelled(chart.form(slack)));
  return forms;
}

/// A point of the cell with these values of the variables. An LP finds multipliers that they leave open.
Form point_with(std::span<const double> values, const Chart& chart, std::span<const Form> slacks) {
  Polytope points(chart.dimension());
  for (int v = 0; v < length(values); ++v) points.hold(chart.form(Halfspace{{{v, 1}}, -values[v]}));
  for (const Form& slack : slacks) points.require(slack);
  return points.point();
}

/// How a form differs from its value at a point.
Form change_from(std::span<const double> point, std::span<const double> form) {
  Form change(form.begin(), form.end());
  change[0] -= value_of(form, point);
  return change;
}

}  // namespace

std::optional<Policy> policy_of(const Site& site, int leader, std::span<const double> deviation,
                                Chart& chart) {
  const Commons& commons = site.problem.commons;
  if (!chart.draw(cell_of(site.problem.lpcc, deviation))) return std::nullopt;
  const std::vector<Form> slacks = kept_slacks(site.problem, leader, chart);
  const Form start = point_with(deviation, chart, slacks);
  const auto is_broken = [&](const Form& slack) { return value_of(slack, start) < -tol::feasibility; };
  std::vector<double> error = chart.variables_at(start);
  add_scaled(error, -1, deviation);
  if (std::ranges::any_of(slacks, is_broken) || max_norm(error) > tol::few_digits) return std::nullopt;

  // The move from `start` is solved for, as a function of the node's point.
  Projector move(chart.dimension(), site.chart.dimension());
  const auto rates = [](std::span<const double> form) {
    Form own(form.begin(), form.end());
    own[0] = 0;
    return own;
  };
  const Form still(site.centre.size());
  std::vector<std::pair<Form, Form>> fixed;
  for (int v = 0; v < commons.starts.back(); ++v) {
    if (!commons.is_of(leader, v)) {
      fixed.emplace_back(rates(chart.form(v)), change_from(site.centre, site.chart.form(v)));
    } else if (commons.whole.variables[v].step != 0) {
      fixed.emplace_back(rates(chart.form(v)), still);
    }
  }
  for (const auto& [form, target] : fixed) move.equate(form, target);
  for (const Form& slack : slacks) {
    if (value_of(slack, start) <= tol::margin) move.equate(rates(slack), still);
  }
  const auto along = [&](std::span<const double> form, double least = -infinity) {
    Form own = move.solved(rates(form));
    own[0] += std::max(least, value_of(form, start));
    return own;
  };

  Policy policy{Excess(site.chart.dimension()), {}};
  for (const auto& [form, target] : fixed) {
    Form miss = move.solved(form);
    add_scaled(miss, -1, target);
    policy.conditions.push_back(scaled(miss, -1));
    policy.conditions.push_back(std::move(miss));
  }
  for (const Form& slack : slacks) policy.conditions.push_back(along(slack, 0));
  policy.gain.add(commons.leaders[leader], 1, [&](int v) { return scaled(site.chart.form(v), 1); });
  policy.gain.add(commons.leaders[leader], -1, [&](int v) { return along(chart.form(v)); });
  return policy;
}

}  // namespace nasp
