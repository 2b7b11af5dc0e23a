"""Searches that use structure give the answers of those that see none."""
import json
import random
from collections import Counter

import pytest
import structured
from driver import close, run, save, save_all, solve, solve_with_stops, sweep, timeless
from linked_models import block_game, block_market, moved_follower, tangled
from models import agent, game
from other_units import Rewriting

STRUCTURES = {"blocks", "linked_blocks", "following"}


def verdicts(results):
    return [(result["status"], result.get("total_objective", 0)) for result in results]


def expect(results):
    return [(status, close(total)) for status, total in verdicts(results)]


@pytest.mark.parametrize("family, count, options, structures", [
    (block_game, 600, "", {"blocks", "linked_blocks"}),
    (moved_follower, 600, "", {"following"}),
    (block_market, 200, "", {"blocks", "linked_blocks"}),
    (block_market, 60, "--pure", {"blocks", "linked_blocks"}),
    (block_market, 60, "--select-welfare", {"blocks", "linked_blocks"})])
def test_structure_changes_no_answer(tmp_path, family, count, options, structures):
    games = list(map(family, range(count)))
    found = sweep(save_all(tmp_path / "games", games), *options.split())
    plain = sweep(save_all(tmp_path / "twins", map(tangled, games)), *options.split())
    assert verdicts(found) == expect(plain)
    used = Counter(method for result in found for method in result["methods"])
    assert all(used[method] > count / 8 for method in structures) and used["careful"] == 0
    assert not any(STRUCTURES & set(result["methods"]) for result in plain)
    assert all(result["certificate"]["independent"] for result in found if result["status"] == "equilibrium")


@pytest.mark.parametrize("family", [block_game, moved_follower])
def test_structure_is_found_and_right_in_any_units(tmp_path, family):
    games = list(map(family, range(150)))
    for made in games:
        made["players"][0].pop("integer", None)
    rewritings = [Rewriting(original, seed) for seed, original in enumerate(games)]
    plain = sweep(save_all(tmp_path / "plain", games))
    other = sweep(save_all(tmp_path / "other", [rewriting.game for rewriting in rewritings]))
    assert [result["status"] for result in other] == [result["status"] for result in plain]
    assert sum(bool(STRUCTURES & set(result["methods"])) for result in other) > 75
    for original, rewriting, expected, found in zip(games, rewritings, plain, other):
        if found["status"] == "equilibrium":
            values = rewriting.restored(found)["players"][0]["support"][0]["values"]
            cost = eval(original["players"][0]["minimize"].replace("^", "**"), values)
            assert cost == close(expected["total_objective"]) and found["certificate"]["independent"]


def hours(count, *rules, cost="-2*x{k} + 3*y{k}", top=4, tax=(0, 3)):
    """In each hour, the follower makes y = x - tax, within 0 and 2."""
    followers = [agent(f"f{k}", {f"y{k}": [0, 2]}, f"(y{k} - x{k} + tax)^2") for k in range(count)]
    variables = {"tax": list(tax)} | {f"x{k}": [0, top] for k in range(count)}
    return game(agent("a", variables, "100*tax + " + " + ".join(cost.format(k=k) for k in range(count)), *rules,
                      followers=followers))


def test_a_thousand_hours_share_one_tax(tmp_path):
    result = solve(save(tmp_path / "game.json", hours(1000)))
    assert "linked_blocks" in result["methods"] and result["certificate"]["independent"]
    # At the tax 3, x = 3 gains 6 an hour, and one more unit of x would lose 1.
    assert result["total_objective"] == close(300 - 6000) and result["players"][0]["mean"]["tax"] == 3


@pytest.mark.parametrize("budget, total", [(100, -16), (9, -4)])
def test_a_row_across_the_blocks_holds_whether_it_binds_or_not(tmp_path, budget, total):
    row = " + ".join(f"x{k}" for k in range(8)) + f" <= {budget}"
    result = solve(save(tmp_path / "game.json", hours(8, row, tax=(0, 0))))
    assert "blocks" in result["methods"] and result["certificate"]["independent"]
    assert result["total_objective"] == close(total)


@pytest.mark.parametrize("tax", [(0, 0), (0, 3)])
def test_a_block_that_gains_without_end_makes_its_player_unbounded(tmp_path, tax):
    result = solve(save(tmp_path / "game.json", hours(8, top=None, tax=tax)))
    assert STRUCTURES & set(result["methods"]) and result["proof"]["kind"] == "unbounded_player"


@pytest.mark.parametrize("least, status", [(1, "equilibrium"), (1.001, "no_equilibrium")])
def test_blocks_that_meet_at_one_value_of_the_link_are_found_to(tmp_path, least, status):
    result = solve(save(tmp_path / "game.json", hours(8, "0.3*y0 + 0.3*tax <= 0.1*3", f"x1 - y1 >= {least}",
                                                      "y1 <= 1.5", "x0 >= 1")))
    assert result["status"] == status and "linked_blocks" in result["methods"] and result["certificate"]["independent"]
    assert status != "equilibrium" or result["players"][0]["mean"]["tax"] == close(1)


def near_twins(seed):
    """Two plants tie at one tax. Only there can the leader have one in even hours and the other in odd ones."""
    draw = random.Random(seed)
    cost, carbon = round(draw.uniform(20, 150), 2), round(draw.uniform(0.3, 1), 3)
    gap, penalty = draw.choice([1e-3, 1e-4, 1e-5]), draw.choice([3e3, 1e6])
    first, second = f"{cost} + {carbon + gap:.5f}*tax", f"{cost + gap * draw.choice([1, 3, 70]):.5f} + {carbon}*tax"
    days = range(6)
    offers = [f"{draw.choice([1, 3, 7, 90, 365])}*(({first})*a{k} + ({second})*b{k} + {penalty}*s{k})" for k in days]
    bounds = {f"{name}{k}": [0, None if name == "s" else 20] for k in days for name in "abs"}
    operator = agent("f", bounds, " + ".join(offers), *(f"a{k} + b{k} + s{k} = 10" for k in days))
    return game(agent("a", {"tax": [0, draw.choice([200, 20000])]}, " + ".join("ab"[k % 2] + str(k) for k in days),
                      followers=[operator]))


def test_a_tie_that_all_blocks_share_is_found_though_few_of_its_digits_are_right(tmp_path):
    results = sweep(save_all(tmp_path, map(near_twins, range(300))))
    assert all("linked_blocks" in result["methods"] for result in results)
    assert verdicts(results) == [("equilibrium", close(0))] * 300


def test_a_response_is_followed_to_large_values_of_the_link(tmp_path):
    plants = {f"q{k}": [0, 1 + k] for k in range(9)}
    offers = " + ".join(f"({10 + k} + {(9 - k) / 7}*tax)*q{k}" for k in range(9))
    operator = agent("f", plants | {"shed": [0, None]}, f"{offers} + 1e6*shed", " + ".join(plants) + " + shed = 30")
    regulator = agent("a", {"tax": [0, None]}, "1e-6*tax - 9*shed", followers=[operator])
    result = solve(save(tmp_path / "game.json", game(regulator)))
    # The cleanest plant gives way to shedding last, at the tax 7 * (1e6 - 18).
    assert "following" in result["methods"] and result["total_objective"] == close(7 * (1 - 18e-6) - 270)


@pytest.mark.parametrize("model", [structured.cournot_periods(3, 8, 6, 1), structured.taxed_dispatch(3, 6, 6, 1),
                                   structured.network_bids(14, 6, 1)], ids=["periods", "dispatch", "bids"])
def test_blocks_are_tasks_and_ranks_and_stops_change_nothing(tmp_path, model):
    path = save(tmp_path / "game.json", model)
    alone = solve(path)
    assert STRUCTURES & set(alone["methods"]) and alone["certificate"]["independent"]
    shared = run("solve", path, "--json", "--timings", ranks=3)
    assert timeless([json.loads(shared.stdout)]) == timeless([alone])
    assert json.loads(shared.stderr.split("nasp-mpi: timings ")[1].splitlines()[0])["items"] >= 6
    solve_with_stops(tmp_path, path, first=1 / 1024)
    assert "1 verified" in run("verify", tmp_path / "run.h5").stdout


@pytest.mark.parametrize("model", [structured.cournot_periods, structured.taxed_dispatch])
def test_columns_for_blocks_reach_the_equilibrium_of_whole_strategies(tmp_path, model):
    games = [model(2, 4, 3, seed) for seed in range(6)]
    found = sweep(save_all(tmp_path / "games", games))
    assert all("linked_blocks" in result["methods"] for result in found)
    assert verdicts(found) == expect(sweep(save_all(tmp_path / "twins", map(tangled, games))))
