"""The best equilibrium: against pure ones, against nudged games, in other units, and in the limit."""
import itertools
import random
import re

import pytest

from brute_force import equilibrium_faults, public_values
from driver import close, generated, save, save_all, solve, sweep
from models import agent, game, odd_market
from other_units import Rewriting


def idle_game(seed):
    """Players have taxes and idle variables that often cost them nothing, but matter to others."""
    draw = random.Random(seed)
    pick, count = draw.choice, draw.choice([2, 2, 3])
    direct, priced = pick([(True, False), (True, False), (True, True), (False, True)])

    def linear(names, *values):
        return " + ".join(f"({pick(values)})*{name}" for name in names)

    players, supply = [], []
    for i in range(count):
        others = [f"p{j}.{name}" for j in range(count) if j != i for name in ("x", "idle", "tax", "y")]
        cost = linear(["x", "y", "tax"], 0, 0, 1, -1, 3) + " + " + linear(draw.sample(others, 2), 0, 1, -10, 4)
        if direct:
            cost += f" + ({linear([f'p{(i + 1) % count}.' + pick('xxy')], -2, -1, 1, 2)})*x"
        if priced:
            sign = pick([-1, 1])
            cost += f" - ({sign})*market.m*x"
            supply.append(f"({sign})*p{i}.x")
        follower = agent("f", {"y": [0, pick([2, 9])]},
                         f"(tax + ({pick([0, 0, 1, -1])})*x - 4 + {pick([0, 0.5])}*y)*y")
        bounds = {"x": pick([[0, 1], [-1, 2]]), "idle": pick([[0, 1], [-2, 3], [1, 2]]), "tax": [0, pick([3, 8])]}
        rules = [f"{linear(['x', 'idle', 'y'], -1, 0, 1)} <= 2"] * pick([0, 0, 1])
        players.append(agent(f"p{i}", bounds, cost, *rules, followers=[follower]))
    return game(*players, **{"m": f"{' + '.join(supply)} {pick(['=', '>='])} 0"} if priced else {})


def ray_game(seed):
    """A price-coupled game in which the cost of an endless variable depends on another, so limits are common."""
    draw, players, supply = random.Random(seed), [], []
    pick = draw.choice
    for i in range(pick([1, 1, 2])):
        cost = f"({draw.randint(-2, 2)})*x*z + ({draw.randint(-2, 1)})*x*x + ({pick([0, 0, 1, -1])})*w*{pick('xwz')}"
        cost += "".join(f" + ({pick([0, 0, 0, 1, -1, 2])})*{name}" for name in "xwz")
        for name in "wz":
            sign = pick([-1, -1, 1])
            cost += f" - ({sign})*market.m*{name}"
            supply.append(f"({sign})*p{i}.{name}")
        bounds = {"x": pick([[-1, 4], [0, 1], [-2, 3]]), "w": pick([[-1, 2], [0, 3]]), "z": [0, None]}
        players.append(agent(f"p{i}", bounds, cost))
    return game(*players, m=f"{' + '.join(supply)} {pick(['=', '=', '>='])} {draw.randint(-4, 2)}")


def retail_game(seed):
    """Two retailers set tariffs for two periods, and buy what their customers take from one generator."""
    draw, players = random.Random(seed), []
    number, groups = draw.randint, list(itertools.product(range(2), repeat=2))
    for i in range(2):
        curvature, followers = draw.choice([0, 0.5]), []
        for f in range(2):
            bounds = {f"d{f}{k}": [0, 10 * number(2, 3)] for k in range(2)}
            cost = " + ".join(f"({curvature}*d{f}{k} + t{k} - {10 * number(3, 9)})*d{f}{k}" for k in range(2))
            rule = draw.choice([f"d{f}0 + d{f}1 <= {number(25, 45)}", f"d{f}0 + d{f}1 >= {number(10, 40)}"])
            followers.append(agent(f"f{f}", bounds, cost, rule))
        players.append(agent(f"p{i}", {"t0": [0, draw.choice([None, 100])], "t1": [0, 10 * number(6, 10)]},
                             " + ".join(f"(market.m{k} - t{k})*d{f}{k}" for f, k in groups),
                             f"t0 + t1 {draw.choice(['=', '<='])} {10 * number(8, 12)}", followers=followers))
    players.append(agent("g", {"g0": [0, None], "g1": [0, None]},
                         " + ".join(f"(0.5*g{k} + {10 * number(1, 4)} - market.m{k})*g{k}" for k in range(2))))
    return game(*players, **{f"m{k}": f"g.g{k} = " + " + ".join(f"p{i}.d{f}{k}" for i, f in groups) for k in range(2)})


def tied_game(seed):
    """Sellers to one market who are indifferent to much, and whose follower bends `y` as a function of their sales."""
    draw, players, count = random.Random(seed), [], 2 + seed % 2
    pick = draw.choice
    for i in range(count):
        follower = agent("f", {"y": [0, pick([1, 2, 3])]}, f"(0.5*y + {draw.randint(0, 3)} - {pick([1, 2])}*x + tax)*y")
        players.append(agent(f"p{i}", {"x": [0, draw.randint(3, 6)], "tax": [0, pick([0, 0, 1])]},
                             f"({pick([2, 2, 2, 2, 3])} - market.m)*x + ({pick([0, 0, 0, 0, 1, -1])})*y",
                             followers=[follower]))
    return game(*players, m=" + ".join(f"p{i}.x" for i in range(count)) + f" = {draw.randint(2, 11) / 2}")


def rank(result, option, criterion=None):
    """The less, the better."""
    if criterion is None:
        return result["total_objective"]
    values = public_values(result)
    value = eval(re.sub(r"[a-z]\w*\.\w+", lambda name: f"({values[name[0]]})", criterion))
    return value if option == "--select-min" else -value


@pytest.mark.parametrize("goal", [["--select-welfare"], ["--select-max", "p0.tax"],
                                  ["--select-min", "p0.idle - p1.tax + p1.x"]])
def test_the_best_equilibrium_is_no_worse_than_the_best_pure_one(tmp_path, goal):
    games = [idle_game(seed) for seed in range(150)]
    folder = save_all(tmp_path, games)
    runs = [sweep(folder, *options) for options in (goal, [*goal, "--algorithm", "full"], [*goal, "--pure"], [])]
    improved = 0
    for seed, (best, full, pure, first) in enumerate(zip(*runs, strict=True)):
        assert best["status"] == full["status"] == first["status"], seed
        if best["status"] != "equilibrium":
            continue
        assert rank(best, *goal) == close(rank(full, *goal)), seed
        assert pure["status"] == "no_equilibrium" or rank(best, *goal) <= rank(pure, *goal) + 1e-6, seed
        assert seed >= 10 or not equilibrium_faults(games[seed], best), seed
        improved += rank(best, *goal) < rank(first, *goal) - 0.01
    assert improved > 30


def best_pure_by_positions_and_by_faces(folder, goal):
    """The results of the default algorithm, which must agree with those from listed faces."""
    results, faces = (sweep(folder, "--pure", *goal, *more, code=(0, 2)) for more in ([], ["--algorithm", "inner"]))
    for result, listed in zip(results, faces, strict=True):
        assert result["status"] == listed["status"], result["instance"]
        assert result["status"] != "error" or "criterion is unbounded" in result["reason"]
        if result["status"] == "equilibrium":
            assert result["pure"] and rank(result, *goal) == close(rank(listed, *goal)), result["instance"]
    assert sum("nudges" in names and "optimal_faces" not in names
               for names in (result.get("methods", []) for result in results)) > 100
    return results


@pytest.mark.parametrize("goal", [["--select-min", "p0.y + p1.y"], ["--select-max", "p0.y + 2*p1.y - 0.3*p1.x"],
                                  ["--select-min", "p0.y - p1.y + 0.4*p0.tax - 0.7*p0.x"]])
def test_positions_find_the_best_pure_equilibrium_where_a_mixed_one_is_better(tmp_path, goal):
    folder = save_all(tmp_path, [tied_game(seed) for seed in range(300)])
    runs = best_pure_by_positions_and_by_faces(folder, goal), sweep(folder, *goal), sweep(folder, "--pure")
    ranks = [[rank(result, *goal) for result in row] for row in zip(*runs) if row[0]["status"] == "equilibrium"]
    assert sum(mixed + 0.01 < best < first - 0.01 for best, mixed, first in ranks) > 10


@pytest.mark.parametrize("goal", [["--select-max", "c0.tax_1"], ["--select-min", "c0.q_1 - c1.q_1 + c1.tax_1"]])
def test_positions_find_the_best_pure_equilibrium_of_small_markets(tmp_path, goal):
    markets = [generated("energy", "--countries", 2 + seed % 3, "--producers", 2 + seed % 4, "--seed", seed)
               for seed in range(60)]
    markets += [market for market in map(odd_market, range(300)) if len(market["Countries"]) > 1]
    for market in markets:
        for k, country in enumerate(market["Countries"]):
            country["Name"] = f"c{k}"
    folder = save_all(tmp_path, markets)
    pairs = zip(best_pure_by_positions_and_by_faces(folder, goal), sweep(folder, "--pure"))
    assert sum(best.get("pure", False) and rank(best, *goal) < rank(first, *goal) - 0.01 for best, first in pairs) > 10


def test_the_best_pure_equilibrium_of_a_fleet_needs_no_list_of_faces(tmp_path):
    folder = save_all(tmp_path, [generated("energy", "--preset", "fleet", "--producers", 50, "--seed", seed)
                                 for seed in range(1, 7)])
    firsts = sweep(folder, "--pure")
    assert sum(first["pure"] for first in firsts) > 1
    for goal in ["--select-min", "emissions"], ["--select-max", "production"]:
        for best, first in zip(sweep(folder, "--pure", *goal), firsts, strict=True):
            assert best["status"] == first["status"] and "optimal_faces" not in best["methods"]
            assert best.get("total_objective", 0) == close(first.get("total_objective", 0))


@pytest.mark.parametrize("criterion", ["p0.w + 2*p0.x", "p0.x - p0.z"])
def test_the_best_limit_is_what_a_nudged_game_comes_near(tmp_path, criterion):
    games, nudged = [[ray_game(seed) for seed in range(300)] for _ in range(2)]
    for document in nudged:
        document["players"][0]["minimize"] += f" + 1e-5*({criterion.replace('p0.', '')})"
    folder, goal, limits = save_all(tmp_path / "games", games), ["--select-min", criterion], [0, 0]
    runs = [sweep(folder), sweep(folder, *goal, code=(0, 2)), sweep(save_all(tmp_path / "nudged", nudged))]
    for seed, (first, best, near) in enumerate(zip(*runs, strict=True)):
        if first["status"] != "equilibrium":
            continue
        if near["status"] == "no_equilibrium":
            assert "criterion is unbounded" in best["reason"], seed
            continue
        assert rank(best, *goal) == pytest.approx(rank(near, *goal), rel=1e-2, abs=1e-2), seed
        limits[first.get("limit", False)] += best.get("limit", False)
    assert limits[False] > 0 and limits[True] > 30


def test_the_best_prices_do_not_depend_on_units(tmp_path):
    games = [retail_game(seed) for seed in range(100, 150)]
    rewritings = [Rewriting(document, seed, common=True) for seed, document in enumerate(games, 100)]
    folders = save_all(tmp_path / "plain", games), save_all(tmp_path / "odd", [other.game for other in rewritings])
    sweep(folders[0], "--select-min", "market.m0 - 2*market.m1")
    runs = [sweep(folder, "--select-max", "market.m0") for folder in folders]
    for rewriting, plain, odd in zip(rewritings, *runs, strict=True):
        assert rewriting.restored(odd)["prices"]["m0"] == close(plain["prices"]["m0"])


@pytest.mark.parametrize("pull", range(2, 8))
def test_responses_that_outgrow_each_other_are_no_numerical_failure(tmp_path, pull):
    race = game(agent("a", {"x": [0, None]}, "2*x^2 - 3*b.y*x - market.m*x"),
                agent("b", {"y": [0, None]}, f"y^2 - {pull + 1}*a.x*y"), m="a.x >= 3")
    assert solve(save(tmp_path / "race.json", race), code=3)["status"] == "undecided"
