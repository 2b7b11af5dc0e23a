"""Leaders with integer variables."""
import itertools
import json
import random
import re

import numpy as np
import pytest
from brute_force import Polynomial, pure_equilibrium_totals, slack_of
from driver import INSTANCES, close, generated, refusal, run, save, save_all, solve, solve_with_stops, sweep
from models import agent, game, integer_game, whole

BUILDERS = INSTANCES / "who_builds.json"


def strategies_of(player):
    """All variables of the leader are integer, and each follower has one variable and a strictly convex cost."""
    found, rules = [], [slack_of(rule) for rule in player["constraints"]]
    for point in itertools.product(*(range(low, high + 1) for low, high in player["variables"].values())):
        values = dict(zip(player["variables"], point))
        for follower in player.get("followers", []):
            ((name, (low, high)),) = follower["variables"].items()
            cost = Polynomial.of(follower["minimize"], values)
            values[name] = min(max(-cost[(name,)] / (2 * cost[name, name]), low), high)
        if all(slack.at(values) == 0 if equal else slack.at(values) >= 0 for slack, equal in rules):
            found.append(values)
    return found


def pure_totals(document):
    return pure_equilibrium_totals(document, list(map(strategies_of, document["players"])))


def assert_like_brute_force(folder, games, totals, options):
    for goal in ["--pure", "--pure --select-welfare"]:
        results = sweep(save_all(folder, games), *goal.split(), *options.split())
        for result, expected in zip(results, totals, strict=True):
            assert result["status"] == ("equilibrium" if expected else "no_equilibrium"), result["instance"]
            allowed = [min(expected, default=0)] if "welfare" in goal else expected
            assert not expected or any(result["total_objective"] == close(total) for total in allowed), result


@pytest.fixture(name="small_games", scope="module")
def small_games_and_their_pure_totals():
    games = [integer_game(seed) for seed in range(240)]
    totals = list(map(pure_totals, games))
    assert totals.count([]) > 30 and sum(len(set(found)) > 1 for found in totals) > 10
    return games, totals


@pytest.mark.parametrize("options", ["", "--algorithm inner", "--algorithm full"])
def test_pure_existence_and_best_welfare(tmp_path, small_games, options):
    assert_like_brute_force(tmp_path, *small_games, options)


def test_the_same_with_quadratic_leaders(tmp_path):
    games = [integer_game(seed, curved=True) for seed in range(150)]
    assert_like_brute_force(tmp_path, games, list(map(pure_totals, games)), "")


def knapsack_totals(document):
    """For two players, by tables of all packings."""
    names = list(document["players"][0]["variables"])
    packings = np.array(list(itertools.product([0, 1], repeat=len(names))))
    options, profits = [], []
    for player in document["players"]:
        rooms = [slack_of(rule)[0] for rule in player["constraints"]]
        options.append(packings[np.all([packings @ [room.get((x,), 0) for x in names] + room.get((), 0) >= 0
                                        for room in rooms], axis=0)])
    for i, player in enumerate(document["players"]):
        profit = Polynomial.of(player["maximize"], {})
        bonus = np.array([[profit.get(tuple(sorted((x, f"player_{2 - i}.{y}"))), 0) for y in names] for x in names])
        profits.append(options[i] @ ([[profit.get((x,), 0)] for x in names] + bonus @ options[1 - i].T))
    rests = (profits[0] == profits[0].max(0, initial=-9999)) & (profits[1] == profits[1].max(0, initial=-9999)).T
    return list((profits[0] + profits[1].T)[rests])


def odd_knapsacks(seed):
    """Small numbers make ties. Some games have more limits, an equation, or items that interact with all others."""
    draw, document = random.Random(seed), generated("knapsack", "--items", 8, "--seed", seed)
    names = list(document["players"][0]["variables"])
    for i, player in enumerate(document["players"]):
        if seed % 2:
            player["maximize"] = re.sub(r"(?<!_)\b\d+\*", lambda found: f"{int(found[0][:-1]) // 15}*",
                                        player["maximize"])
        for _ in range(draw.choice([0, 0, 2, 20])):
            player["maximize"] += f" + ({draw.randint(-9, 9)})*{draw.choice(names)}*player_{2 - i}.{draw.choice(names)}"
        for _ in range(draw.choice([0, 1, 3])):
            player["constraints"].append(" + ".join(f"({draw.randint(-3, 3)})*{x}" for x in names) + " <= 2")
        if draw.random() < 0.3:
            player["constraints"] += [f"{' + '.join(names[:4])} {sign} 1" for sign in ("<=", ">=")]
    return document


def test_knapsack_games(tmp_path):
    games = [odd_knapsacks(seed) for seed in range(150)]
    totals = [[-total for total in knapsack_totals(document)] for document in games]
    assert 30 < sum(map(bool, totals)) < 140
    for document in games:
        for player in document["players"]:
            player["minimize"] = f"-({player.pop('maximize')})"
    assert_like_brute_force(tmp_path, games, totals, "")


def test_ranks_and_stops_within_the_search_change_nothing(tmp_path):
    arguments = [save(tmp_path / "game.json", generated("knapsack", "--players", 3, "--items", 40, "--seed", 1)),
                 "--pure", "--select-welfare"]
    solve_with_stops(tmp_path, *arguments, ranks=[None, 3])


@pytest.mark.parametrize("bounds, rules, cost, best", [
    ([0, None], ["3*n <= 1000"], "-n", 333), ([None, None], ["7*n >= -100", "n <= 5"], "n", -14),
    ([-2.5, 1e6], [], "(n - 777777.4)^2", 777777), ([1e9, 1e9 + 9], ["2*n >= 2000000007"], "n", 1e9 + 4),
    ([0, 1e9], ["0.001*n <= 4.5678"], "-n", 4567), ([0, 16e6], ["x = n/3", "x >= 1234567.1"], "n", 3703702)])
def test_wide_and_far_ranges(tmp_path, bounds, rules, cost, best):
    file = save(tmp_path / "game.json", game(whole(agent("a", {"n": bounds, "x": [0, None]}, cost, *rules), "n")))
    assert solve(file)["players"][0]["mean"]["n"] == best


@pytest.mark.parametrize("big", [1e4, 1e7, 1e9])
@pytest.mark.parametrize("product", ["", " + q^2/100"])
def test_a_big_m_costs_no_digits(tmp_path, big, product):
    builder = agent("a", {"build": [0, 1], "q": [0, None]}, f"build - 7.2396*q*b.open{product}", f"q <= {big}*build",
                    "q <= 5.3")
    opener = agent("b", {"open": [0, 1]}, "-open")
    file = save(tmp_path / "game.json", game(whole(builder, "build"), whole(opener, "open")))
    result = solve(file, "--pure", *["--select-welfare"] * (not product))
    assert result["players"][0]["mean"] == pytest.approx({"build": 1, "q": 5.3}, rel=1e-14)


def test_a_large_term_that_stays_hides_no_gain(tmp_path):
    matcher = agent("a", {"x": [0, 1], "z": [1, 2]}, "x - 2*x*b.x + 1e8*z")
    file = save(tmp_path / "game.json", game(whole(matcher, "x"), whole(agent("b", {"x": [0, 1]}, "2*x*a.x - x"), "x")))
    assert solve(file, "--pure")["proof"]["kind"] == "only_mixed"


def test_a_player_without_a_whole_strategy(tmp_path):
    player = whole(agent("a", {"n": [0, 50], "m": [0, 50]}, "n", "2*n - 2*m = 1"), "n", "m")
    assert solve(save(tmp_path / "game.json", game(player)))["proof"]["kind"] == "infeasible_player"


def cost_bounded_game(seed, upper):
    """Each player covers a need by whole units, whose costs stay positive whatever the other does."""
    draw = random.Random(seed)
    players = []
    for name, other in [("a", "b"), ("b", "a")][:1 + seed % 2]:
        units = [f"n{k}" for k in range(draw.randint(1, 4))]
        cost = [f"{draw.randint(4, 12)}*{unit}" for unit in units] + [f"({draw.randint(-3, 3)})*x"]
        cost += [f"({draw.randint(-3, 3)})*{other}.x*n0", f"({draw.randint(-2, 2)})*{other}.n0*x"] * (seed % 2)
        cost += [f"(n0 - {draw.randint(1, 99) / 7})^2"] * (seed % 3 == 0)
        need = " + ".join(f"{draw.randint(7, 60)}*{unit}" for unit in units)
        rows = [f"{need} + 9*x >= {draw.randint(50, 700)}"]
        rows += ["2*n0 - 2*n1 + n2 = 1"] * (len(units) > 2 and seed % 5 == 0)
        players.append(whole(agent(name, {unit: [0, upper] for unit in units} | {"x": [0, 1]}, " + ".join(cost), *rows),
                             *units))
    return game(*players)


@pytest.mark.parametrize("upper", [None, 1e6, 1e9])
def test_an_integer_needs_no_bound_where_the_cost_bounds_it(tmp_path, upper):
    boxed = save_all(tmp_path / "boxed", [cost_bounded_game(seed, 500) for seed in range(120)])
    results = sweep(save_all(tmp_path / "open", [cost_bounded_game(seed, upper) for seed in range(120)]))
    for seed, (expected, result) in enumerate(zip(sweep(boxed), results, strict=True)):
        assert result["status"] == "equilibrium" and result["certificate"]["independent"], seed
        if seed % 2 == 0:
            assert result["total_objective"] == close(expected["total_objective"]), seed
        elif seed < 30:
            run("verify", expected["instance"], save(tmp_path / "result.json", result))


def test_a_market_draws_endless_integers_out_by_whole_steps(tmp_path):
    player = whole(agent("a", {"x": [0, None], "z": [0, None]}, "x^2 + z^2 - market.m*x", "7*z >= x + 4"), "x", "z")
    result = solve(save(tmp_path / "game.json", game(player, m="a.x >= 9.5")))
    assert result["certificate"]["independent"] and result["prices"]["m"] == close(19)


def test_an_endless_integer_may_be_unbounded_and_is_not_listed(tmp_path):
    file = save(tmp_path / "game.json", game(whole(agent("a", {"n": [0, None]}, "-n"), "n")))
    assert solve(file)["proof"]["kind"] == "unbounded_player"
    assert "variable 'n', and this solve would have to list them" in refusal(file, "--algorithm", "full")


@pytest.mark.parametrize("player, words", [
    (whole(agent("a", {"n": [0, None], "m": [0, None]}, "0", "2*n - 2*m = 1"), "n", "m"),
     "endless values to the integer variable"),
    (whole(agent("a", {"n": [0, 1e9]}, "-n"), "n"), "too many values to the integer variable 'n'"),
    (whole(agent("a", {"n": [0.2, 0.8]}, "n"), "n"), "'n' has no whole number between its bounds"),
    (whole(agent("a", {"units": [0, 3]}, "units"), "unit"), "did you mean 'units'?"),
    (agent("a", {"n": [0, 3]}, "n") | {"integer": "n"}, "integer: expected an array"),
    (whole(agent("a", {}, "y", followers=[agent("f", {"y": [0, 3]}, "y")]), "y"), "'integer' of that follower")])
def test_refusals(tmp_path, player, words):
    assert words in refusal(save(tmp_path / "game.json", game(player)))


def test_relaxing_and_converting(tmp_path):
    follower = whole(agent("f", {"y": [0, 2.5]}, "-y"), "y")
    file = save(tmp_path / "game.json", game(whole(agent("a", {"n": [0, 1.5]}, "-n - y", followers=[follower]), "n")))
    assert solve(file, "--relax-integers")["total_objective"] == -4
    run("sweep", file, "--relax-integers", "--output", tmp_path / "run.h5")
    run("verify", tmp_path / "run.h5")
    converted = json.loads(run("convert", BUILDERS).stdout)
    assert [player["integer"] for player in converted["players"]] == [["farms", "storage"]] * 2
    assert solve(save(file, converted))["total_objective"] == close(solve(BUILDERS)["total_objective"])


def test_a_fraction_is_not_verified(tmp_path):
    file = save(tmp_path / "game.json", game(whole(agent("a", {"n": [0, 5]}, "-n", "2*n <= 5"), "n")))
    relaxed = save(tmp_path / "result.json", solve(file, "--relax-integers"))
    run("verify", file, relaxed, "--relax-integers")
    assert "breaks a constraint" in run("verify", file, relaxed, code=1).stdout
    assert solve(file)["total_objective"] == -2


def test_the_example_has_one_best_welfare_under_all_algorithms():
    results = [solve(BUILDERS, "--select-welfare", *options.split())
               for options in ["", "--algorithm inner", "--algorithm full", "--pure"]]
    assert [result["total_objective"] for result in results] == close([results[0]["total_objective"]] * 4)
