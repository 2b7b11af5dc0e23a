"""No change of units may change an answer."""
import itertools
import os
import re
from collections import Counter

import pytest
from brute_force import equilibrium_faults, public_values, total_cost
from common_models import GAMES
from driver import close, run, save_all, sweep
from grid_games import formula, grid_game, outcomes
from integer_follower_models import Enumerated, small_game
from models import curved_game, curved_market, odd_market
from models import game as game_of
from other_units import CommonRewriting, Rewriting, base_game, market_case

METHODS = ["", "--algorithm inner", "--algorithm full"]


def solved(folder, documents, options):
    """Results that `verify` accepts as they are stored. An unbounded criterion is an error."""
    stored = folder.with_suffix(".h5")
    results = sweep(save_all(folder, documents), *options.split(), "--output", stored, code=(0, 1, 2, 3))
    assert len(results) == len(documents)
    assert " 0 failed" in (report := run("verify", stored, code=(0, 1)).stdout), report
    return results


def market_verdicts(folder, seeds, options, family=odd_market):
    cases = [market_case(seed, family) for seed in seeds]
    plain = solved(folder / "plain", [case[0] for case in cases], options)
    for (_, _, money), expected, found in zip(cases, plain, solved(folder / "other", [c[1] for c in cases], options)):
        size = sum(abs(player.get("objective", 0)) for player in expected["players"])
        agree = found.get("total_objective", 0) / money == pytest.approx(expected.get("total_objective", 0),
                                                                         abs=1e-6 + 1e-9 * size)
        yield expected, found, agree


def game_verdicts(folder, seeds, options):
    games = [base_game(seed) for seed in seeds]
    rewritings = [Rewriting(game, seed, common="welfare" in options) for game, seed in zip(games, seeds)]
    plain = solved(folder / "plain", games, options)
    other = solved(folder / "other", [rewriting.game for rewriting in rewritings], options)
    for game, rewriting, expected, found in zip(games, rewritings, plain, other):
        agree = True
        if found["status"] == expected["status"] == "equilibrium":
            restored = rewriting.restored(found)
            agree = equilibrium_faults(game, restored) == [] and (found["pure"] or "--pure" not in options)
            if "welfare" in options:
                agree &= total_cost(game, restored) == close(expected["total_objective"])
        yield expected, found, agree


def curved_market_verdicts(folder, seeds, options):
    return market_verdicts(folder, seeds, options, curved_market)


def alone(player, outside):
    """The game of one player against fixed strategies and prices."""
    def value(match):
        return f"({round(outside[match[0]], 9)!r})"

    return game_of(player | {"minimize": re.sub(r"[a-z]\w*\.[a-z]\w*", value, player["minimize"])})


def curved_game_verdicts(folder, seeds, options):
    """The best responses come from the program, in the plain units."""
    games = [curved_game(seed, direct=False if options else None) for seed in seeds]
    rewritings = [Rewriting(game, seed, common="welfare" in options) for game, seed in zip(games, seeds)]
    plain = solved(folder / "plain", games, options)
    other = solved(folder / "other", [rewriting.game for rewriting in rewritings], options)
    restored = [rewriting.restored(found) if found["status"] == "equilibrium" else None
                for rewriting, found in zip(rewritings, other)]
    responses = iter(solved(folder / "alone", [alone(player, public_values(result)) for game, result in
                                               zip(games, restored) if result for player in game["players"]], ""))
    for game, expected, found, result in zip(games, plain, other, restored):
        agree = True
        if result:
            best = {player["name"]: next(responses)["total_objective"] for player in game["players"]}
            agree = equilibrium_faults(game, result, best) == [] and (found["pure"] or "--pure" not in options)
            if "welfare" in options:
                agree &= total_cost(game, result) == close(expected.get("total_objective"))
        yield expected, found, agree


def selected_value(game, result, options):
    if "--select" not in options:
        return 0
    point = outcomes(result)[0][1]
    if "welfare" in options:
        return sum(formula(player["minimize"], player["name"])(point) for player in game["players"])
    return point[options.split()[-1]]


def common_verdicts(folder, games, seeds, options, faults):
    """A criterion has one variable, so that it ranks equilibria alike in all units."""
    rewritings = [CommonRewriting(game, seed, common="welfare" in options) for game, seed in zip(games, seeds)]
    plain = solved(folder / "plain", games, options)
    other = solved(folder / "other", [rewriting.game for rewriting in rewritings], options)
    for seed, game, rewriting, expected, found in zip(seeds, games, rewritings, plain, other):
        agree = found.get("proof", {}).get("kind") == expected.get("proof", {}).get("kind")
        if found["status"] == expected["status"] == "equilibrium":
            restored = rewriting.restored(found)
            agree = (faults(seed, restored) == [] and (found["pure"] or "--pure" not in options) and
                     selected_value(game, restored, options) == close(selected_value(game, expected, options)))
        yield expected, found, agree


def grid_verdicts(folder, seeds, options):
    """Without --pure, a game that need not have an equilibrium gives way to the next one."""
    def is_decidable(grid):
        return options or grid.has_pure or grid.is_finite() or not grid.is_feasible()

    grids = {seed: next(filter(is_decidable, map(grid_game, itertools.count(seed)))) for seed in seeds}
    return common_verdicts(folder, [grid.game for grid in grids.values()], seeds, options,
                           lambda seed, result: grids[seed].faults(result))


def continuous_verdicts(folder, seeds, options):
    """The games that are worked out by hand, and those of the grid with any bid allowed."""
    known = [game for name, game in GAMES.items() if name != "open end"]

    def relaxed(game):
        return game | {"players": [player | {"integer": []} for player in game["players"]]}

    games = [known[seed // 2 % len(known)] if seed % 2 else relaxed(grid_game(seed // 2).game) for seed in seeds]
    return common_verdicts(folder, games, seeds, options, lambda seed, result: [])


def integer_follower_verdicts(folder, seeds, options):
    games = [Enumerated(small_game(seed)) for seed in seeds]
    rewritings = [Rewriting(known.game, seed) for known, seed in zip(games, seeds)]
    other = solved(folder / "other", [rewriting.game for rewriting in rewritings], options)
    for known, rewriting, found in zip(games, rewritings, other):
        agree = found["status"] != "equilibrium" or known.faults(rewriting.restored(found)) == []
        yield {"status": "equilibrium" if known.has_equilibrium() else "no_equilibrium"}, found, agree


LINEAR = [(market_verdicts, f"{goal} {method}") for goal in ["", "--pure"] for method in METHODS * 2]
LINEAR += [(game_verdicts, f"{goal} {method}") for method in METHODS
           for goal in ["", "--pure", "--select-welfare", "--pure --select-welfare"]]
CURVED = [(verdicts, goal) for verdicts in (curved_market_verdicts, curved_game_verdicts)
          for goal in ["", "", "--pure"]]
CURVED += [(curved_market_verdicts, "--select-welfare"), (curved_game_verdicts, "--pure --select-welfare")]
COMMON = [(grid_verdicts, goal) for goal in ["", "--pure --select-min operator.price"]]
COMMON += [(verdicts, f"--pure {goal}") for verdicts in (grid_verdicts, continuous_verdicts)
           for goal in ["", "--select-welfare", "--select-max a.x"]]
WHOLE = [(integer_follower_verdicts, "")]


def tally(folder, groups, cases, first=0):
    """Counts the right and wrong answers and the failures."""
    counts, size = Counter(), -(-cases // len(groups))
    for number, (verdicts, options) in enumerate(groups):
        seeds = range(first + number * size, first + (number + 1) * size)
        (folder / str(number)).mkdir()
        for expected, found, agree in verdicts(folder / str(number), seeds, options):
            failed = {"numerical_failure", "undecided"} & {expected["status"], found["status"]}
            verdict = "failed" if failed else "right" if agree and found["status"] == expected["status"] else "wrong"
            counts[verdict] += 1
            if verdict != "right":
                print(verdict, found["instance"], options, expected["status"], found["status"], found.get("reason"))
    print(dict(counts))
    return counts


@pytest.mark.parametrize("groups, cases", [(LINEAR, 720), (CURVED, 400), (COMMON, 240), (WHOLE, 400)],
                         ids=["linear", "quadratic", "common", "integer followers"])
def test_units_change_no_answer(tmp_path, groups, cases):
    assert tally(tmp_path, groups, cases) == {"right": cases}


def test_a_rounded_copy_of_an_equation_is_no_contradiction(tmp_path):
    for _, found, agree in game_verdicts(tmp_path, [15073, 15329], "--algorithm inner"):
        assert found["status"] == "equilibrium" and agree


@pytest.mark.parametrize("verdicts, seed, selection", [
    (grid_verdicts, 1250, "--select-min operator.price"), (grid_verdicts, 2070, "--select-max a.x"),
    (grid_verdicts, 2147, "--select-max a.x"), (continuous_verdicts, 2661, "--select-welfare"),
    (continuous_verdicts, 2795, "--select-max a.x")])
def test_far_origins_odd_units_and_fixed_costs_lose_no_cell(tmp_path, verdicts, seed, selection):
    ((expected, found, agree),) = verdicts(tmp_path, [seed], f"--pure {selection}")
    assert found["status"] == expected["status"] and agree


@pytest.mark.extra
@pytest.mark.parametrize("groups", [LINEAR, CURVED, COMMON, WHOLE],
                         ids=["linear", "quadratic", "common", "integer followers"])
def test_units_change_no_answer_in_many_cases(tmp_path, groups):
    counts = tally(tmp_path, groups, int(os.environ.get("NASP_CASES", 20000)), first=1000)
    assert counts["wrong"] == 0 and counts["failed"] <= 0.001 * counts.total()
