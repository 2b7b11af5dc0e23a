"""Wrong steps to plant in the search. Usage: wrong_steps.py CORE FOLDER

It writes the sources of each folder as one file, in which NASP_PLANTED=NAME turns on one wrong step. A step whose
text is no longer in its file plants nothing, and its test then fails.
"""
import re
import sys
from pathlib import Path

# name: (family of games, file, text, text with WRONG)
STEPS = {
    "pair_loses_a_side": ("linear", "rules/pairs", "other_side(first),", "WRONG ? first : other_side(first),"),
    "pair_settles_its_neighbour": ("linear", "rules/pairs", "encoding[neighbour] = second_zero;",
                                   "encoding[neighbour] = second_zero; if (WRONG && pair > 1) encoding[pair - 2] = 1;"),
    "integer_skips_a_value": ("integers", "rules/integers", "below + chosen->step,",
                              "below + (WRONG ? 2 : 1) * chosen->step,"),
    "kink_halves_a_multiplier": ("fleets", "rules/kinks", ".upper = push;", ".upper = WRONG ? push / 2 : push;"),
    "kink_halves_a_slack": ("fleets", "rules/kinks", "+ pull / kink.curvature",
                            "+ pull / kink.curvature / (1 + WRONG)"),
    "kink_settles_early": ("fleets", "rules/kinks", "range_in(cell, kink.most, 0).upper <= 0",
                           "range_in(cell, kink.most, 0).upper <= (WRONG ? 2 : 0)"),
    "relief_has_a_cost": ("rewarded", "rules/planes", "cost_(column, direction, held) > 0",
                          "(!WRONG && cost_(column, direction, held) > 0)"),
    "cell_is_too_narrow": ("fleets", "rules/cell", "(value + doubt) / w", "(value + doubt) / w - WRONG"),
    "nogood_loses_a_side": ("linear", "rules/nogoods", "if (visit.checker != nullptr) nogood.number",
                            "if (WRONG && !nogood.sides.empty()) nogood.sides.pop_back();"
                            "if (visit.checker != nullptr) nogood.number"),
    "solution_ends_the_search": ("linear", "rules/solutions", "search.cutoff = cost;",
                                 "search.cutoff = cost; if (WRONG) search.open.clear();"),
    "lp_bound_is_raised": ("linear", "tree/node_solver", "infinity : objective();",
                           "infinity : objective() + WRONG * 3.0 * visit.search.solutions.size();"),
    "part_loses_a_node": ("long", "tree/division", "whole.nodes += outcome.nodes;",
                          "whole.nodes += outcome.nodes; if (WRONG) outcome.open.clear();"),
    "square_leaves_a_gap": ("one_square", "rules/squares", "cut, cut, value", "cut - WRONG * 1e3 * margin, cut, value"),
    "tangents_have_no_sag": ("one_square", "rules/quadratic_cost", "return depth > 0 && dip > 0",
                             "if (WRONG) return high; return depth > 0 && dip > 0"),
    "chord_is_too_high": ("boxes", "rules/quadratic_cost", "value.add(weight_ * square.coefficient *",
                          "value.add((1 - WRONG) * weight_ * square.coefficient *"),
    "range_is_halved": ("curved", "rules/convex_relaxation", "end = found.answer.values[square.index];",
                        "end = found.answer.values[square.index] / (1 + WRONG);"),
    "face_is_taken_for_convex": ("curved", "rules/convex_relaxation", "if (!squares.empty() && !may_split)",
                                 "may_split = may_split && !WRONG; if (!WRONG && !squares.empty() && !may_split)"),
    "face_is_skipped": ("boxes", "rules/faces", "node.faces.resize(2 * move.size());",
                        "node.faces.resize(2 * move.size()); if (WRONG) entries.pop_back();"),
    "tie_has_another_cost": ("firms", "rules/bisection", "!are_tied(kink, other)",
                             "(!WRONG && !are_tied(kink, other))"),
    "squared_sum_is_off": ("firms", "prepare/shared_sums", "curvature / 2}", "curvature / (2 - WRONG)}"),
    "diagonal_is_too_small": ("boxes", "prepare/convexify", "std::sqrt(added[i])",
                              "std::sqrt(added[i] / (1 + 9 * WRONG))"),
    "descent_ends_the_node": ("boxes", "rules/descent", "if (at.reached == -infinity)",
                              "if (WRONG || at.reached == -infinity)"),
    "switch_needs_no_gain": ("knapsacks", "rules/switches", "<= player.margin;", "<= player.margin - WRONG * 20;"),
    "cut_is_too_deep": ("rivals", "rules/rivals", "  return cut;", "  cut.constant -= WRONG * 200; return cut;"),
    "polyhedron_is_skipped": ("listed", "rules/polyhedra", "return is_solved_ ?",
                              "return is_solved_ && !(WRONG && visit.search.nodes == 2) ?"),
    "sweep_overlooks_a_gain": ("blocks", "rules/sweep", "first_below(arc_, visit.search.curve, margin)",
                               "first_below(arc_, visit.search.curve, margin + WRONG * unit_)"),
    "sweep_ends_at_a_piece": ("blocks", "rules/sweep", "if (first_below(line,", "if (!WRONG && first_below(line,"),
    "sweep_starts_late": ("blocks", "rules/sweep", "std::min(left->lower, rest_.upper)",
                          "std::min(left->lower + WRONG * 4, rest_.upper)"),
    "curve_loses_an_arc": ("blocks", "tree/division", "return arc.source < 0;",
                           "return arc.source < 0 || (WRONG && arc.from > 0);"),
    "response_loses_a_piece": ("moved", "rules/responses", "if (children.empty())",
                               "if (WRONG && children.size() > 2) children.resize(1); if (children.empty())"),
    "response_settles_a_tie": ("moved", "rules/responses", "= sides[p];",
                               "= WRONG && sides[p] == unsettled ? first_zero : sides[p];"),
    "link_is_held_at_its_start": ("moved", "rules/responses", "= ranger_->values()[link];",
                                  "= WRONG && sign < 0 ? range.lower : ranger_->values()[link];"),
    "constraint_is_dropped": ("constrained", "prepare/presolve", "is_nonnegative(least_of(constraint, 1, bounds))",
                              "(is_nonnegative(least_of(constraint, 1, bounds)) || (WRONG && c == 1))"),
    "bound_is_dropped": ("constrained", "prepare/presolve", "!is_nonnegative(least_of(*constraint,",
                         "!(WRONG && own == 0) && !is_nonnegative(least_of(*constraint,"),
    "duality_takes_the_wrong_bound": ("constrained", "prepare/presolve", "coefficient > 0 ? bounds.lower",
                                      "(coefficient > 0) != WRONG ? bounds.lower"),
    "identity_is_wrong": ("tolls", "prepare/convexify", "unit * constraint.constant",
                          "unit * constraint.constant * (WRONG ? -1 : 1)"),
    "square_is_too_small": ("boxes", "prepare/convexify", "{column, unit * unit}",
                            "{column, unit * unit / (1 + 9 * WRONG)}"),
    "multiplier_is_capped": ("linear", "prepare/kkt", "-1 : lp.add_column(nonnegative)",
                             "-1 : lp.add_column({0, WRONG ? 1 : infinity})"),
    "pool_takes_unlike_variables": ("fleets", "prepare/kkt", "std::move(*entries[j])}, column)",
                                    "WRONG ? std::vector<Term>() : std::move(*entries[j])}, column)"),
    "shared_sum_is_off": ("fleets", "prepare/shared_sums", "rest.push_back({column, factor});",
                          "rest.push_back({column, factor * "
                          "(WRONG && lp.rows[r].lower != lp.rows[r].upper ? 1.2 : 1)});"),
    "digit_is_missing": ("integers", "prepare/integers", "1 << std::ilogb(steps);",
                         "1 << (std::ilogb(steps) - (WRONG && steps > 3));"),
    "integer_range_is_halved": ("switched", "prepare/integers", "std::ceil(implied.upper / step)",
                                "std::ceil(implied.upper / step / (WRONG && implied != lp.columns[column] ? 2 : 1))"),
    "big_m_is_too_small": ("switched", "prepare/integers", "2 * std::max(sign * needed",
                           "(WRONG ? 0.1 : 2) * std::max(sign * needed"),
    "bound_has_another_unit": ("linear", "prepare/units", "bounds.upper / unit[v]}",
                               "bounds.upper / unit[v] / (1 + WRONG)}"),
    "cost_has_another_unit": ("linear", "prepare/units", "player.cost[v] *= unit[v];",
                              "player.cost[v] *= unit[v] * (WRONG && v == 0 ? -1 : 1);"),
    "variable_is_taken_for_constant": ("linear", "prepare/units", "range.lower == range.upper ? 1",
                                       "range.lower == range.upper || (WRONG && constant.empty()) ? 1"),
    "row_leaves_too_little_room": ("packings", "rules/fixing", "confine(j, sign * coefficient, room, visit);",
                                   "confine(j, sign * coefficient, room / (1 + WRONG), visit);"),
    "reduced_cost_is_too_large": ("packings", "rules/fixing", "slope, room + error",
                                  "slope * (WRONG ? 9 : 1), room + error"),
    "cost_skips_whole_values": ("packings", "rules/fixing", "cost_step_) - 1);", "cost_step_) - (WRONG ? 9 : 1));"),
    "half_skips_a_value": ("packings", "rules/halves", "at_least(half.below + integer.step)",
                           "at_least(half.below + (1 + WRONG) * integer.step)"),
    "trial_drops_a_half": ("packings", "rules/pseudo_costs", "branch_on_half(problem_, first.half, visit);",
                           "branch_on_half(problem_, first.half, visit);"
                           "if (WRONG) visit.children(2)[0] = visit.children(2)[1];"),
    "root_cut_is_too_deep": ("packings", "rules/root_cuts", "root.problem.relaxation = cuts.lp();",
                             "root.problem.relaxation = cuts.lp();"
                             "if (WRONG) root.problem.relaxation.rows.back().lower += 8;"),
    "repair_leaves_pairs_broken": ("followers", "rules/repair", "solver_.solve(polyhedron)",
                                   "solver_.solve(WRONG ? visit.node.encoding : polyhedron)"),
    "reply_loses_an_obstacle": ("replying", "rules/alternatives", "if (!view.can_meet(met)) continue;",
                                "if (!view.can_meet(met) || (WRONG && alternatives.otherwise)) continue;"),
    "reply_loses_its_ties": ("replying", "rules/alternatives", "if (alternatives.otherwise &&",
                             "if (!WRONG && alternatives.otherwise &&"),
    "reply_is_not_the_best": ("interdictions", "rules/replies", "search_(program->problem(), cost, search, budget);",
                              "search_(program->problem(), cost, search, WRONG ? 1 : budget);"
                              "if (WRONG) search.open.clear();"),
    "reply_is_not_heeded": ("replying", "rules/replies", "if (refute(at, visit)", "if (!WRONG && refute(at, visit)"),
    "move_has_one_obstacle": ("replying", "rules/improving_moves", "moves_.push_back(",
                              "if (WRONG && found->obstacles.size() > 1) found->obstacles.pop_back();"
                              "moves_.push_back("),
    "interdiction_is_too_deep": ("interdictions", "rules/interdiction", "cut->node = visit.search.nodes;",
                                 "cut->node = visit.search.nodes; cut->row.constant -= WRONG * 8;"),
    "gauge_has_a_long_step": ("replying", "prepare/gauges", "common_step(multiples)}",
                              "common_step(multiples) * (WRONG ? 4 : 1)}"),
    "follower_has_other_bounds": ("replying", "prepare/gauges", "follower.number = first++;",
                                  "follower.number = first++; follower.program.columns[0].upper += WRONG * 64;"),
}

PREAMBLE = """#include <cstdlib>
#include <string_view>
#define PLANTED(name) [] { \\
  static const bool is = std::getenv("NASP_PLANTED") && std::getenv("NASP_PLANTED") == std::string_view(name); \\
  return is; }()
"""


def planted(core, source):
    text = source.read_text()
    for name, (_, file, right, wrong) in STEPS.items():
        if source == core / f"{file}.cpp":
            pattern = r"\s+".join(map(re.escape, right.split()))
            text = re.sub(pattern, wrong.replace("WRONG", f'PLANTED("{name}")'), text, count=1)
    return text


if __name__ == "__main__":
    core, folder = map(Path, sys.argv[1:])
    for part in ["prepare", "rules", "tree"]:
        sources = sorted((core / part).glob("*.cpp"))
        (folder / f"{part}.cpp").write_text(PREAMBLE + "".join(planted(core, source) for source in sources))
