"""Followers with integer variables."""
import itertools
import json
import math
import re
from collections import Counter

import h5py
import pytest
from brute_force import Polynomial, pure_equilibrium_totals
from driver import INSTANCES, close, lines, refusal, run, save, save_all, solve, sweep, timeless
from integer_follower_models import (Enumerated, commitment, committed_cost, interdicted_worth, interdiction,
                                     rival_interdictions, side_by_side, small_game)
from models import agent, common_game, game, whole

PLANTS = INSTANCES / "switching_plants.json"
LISTS = "would have to list its polyhedra"


def bilevel(variables, cost, own, aim, *rows, continuous=(), leaders=()):
    follower = whole(agent("f", own, aim, *rows), *(name for name in own if name not in continuous))
    return game(whole(agent("a", variables, cost, *leaders, followers=[follower]),
                      *(name for name in variables if name not in continuous)))


@pytest.mark.parametrize("count, curved", [(2000, False), (300, True)], ids=["linear", "quadratic"])
def test_small_games_agree_with_brute_force(tmp_path, count, curved):
    games, kinds = [Enumerated(small_game(seed, curved)) for seed in range(count)], Counter()
    for known, result in zip(games, sweep(save_all(tmp_path, (known.game for known in games))), strict=True):
        assert result["status"] == ("equilibrium" if known.has_equilibrium() else "no_equilibrium"), result["instance"]
        assert "proof" in result or known.faults(result) == [], result["instance"]
        assert result["certificate"]["independent"], result["instance"]
        kinds[result["proof"]["kind"] if "proof" in result else result["pure"]] += 1
    assert len(kinds) == 4 and min(kinds.values()) > count / 50


@pytest.mark.parametrize("options", ["--pure", "--pure --select-welfare"])
def test_pure_equilibria_agree_with_brute_force_or_are_refused_by_name(tmp_path, options):
    games = [known for known in map(Enumerated, map(small_game, range(700)))
             if known.is_finite() and 0 < math.prod(map(len, known.corners)) < 100
             and not (known.game["markets"] and "welfare" in options)]
    results = sweep(save_all(tmp_path, (known.game for known in games)), *options.split(), code=(0, 2))
    kinds = Counter()
    for known, result in zip(games, results, strict=True):
        totals = pure_equilibrium_totals(known.game, known.corners)
        kinds[result["status"]] += 1
        if result["status"] == "error":
            assert LISTS in result["reason"] and known.game["markets"], result
            continue
        assert result["status"] == ("equilibrium" if totals else "no_equilibrium"), result["instance"]
        assert not totals or (result["pure"] and known.faults(result) == []), result["instance"]
        assert not totals or "welfare" not in options or result["total_objective"] == close(min(totals))
    assert kinds["equilibrium"] > 100 and kinds["no_equilibrium"] > 5 and kinds["error"] < 10


def test_one_leader_selects_among_its_optima(tmp_path):
    games = [known for known in (Enumerated(small_game(3 * seed)) for seed in range(200))
             if known.has_equilibrium() and not known.game["markets"]]
    results = sweep(save_all(tmp_path, (known.game for known in games)), "--select-max", "p0.y00")
    for known, result in zip(games, results, strict=True):
        cost = Polynomial.of(known.game["players"][0]["minimize"], {})
        best = min(known.corners[0], key=lambda corner: (cost.at(corner), -corner["y00"]))
        assert (result["total_objective"], result["players"][0]["mean"]["y00"]) == close((cost.at(best), best["y00"]))


@pytest.mark.parametrize("games, optimum", [
    ([interdiction(12, seed, share) for seed in range(6) for share in (0.2, 0.6)], interdicted_worth),
    ([commitment(3, 2, seed, caps=5) for seed in range(6)], committed_cost)], ids=["interdiction", "commitment"])
def test_larger_followers_have_known_optima(tmp_path, games, optimum):
    for document, result in zip(games, sweep(save_all(tmp_path, games)), strict=True):
        assert result["total_objective"] == pytest.approx(optimum(document), abs=1e-3)
        assert result["certificate"]["independent"] and "replies" in result["methods"]


def test_independent_followers_are_searched_one_by_one(tmp_path):
    parts = [known for known in (Enumerated(small_game(3 * seed)) for seed in range(200))
             if known.has_equilibrium() and not known.game["markets"]]
    result = solve(save(tmp_path / "game.json", side_by_side([known.game for known in parts])))
    assert result["total_objective"] == close(sum(
        min(map(Polynomial.of(known.game["players"][0]["minimize"], {}).at, known.corners[0])) for known in parts))
    assert result["certificate"]["independent"] and {"blocks", "replies"} <= set(result["methods"])


@pytest.mark.parametrize("document, answer", [
    # Moore and Bard's example, whose relaxation has its optimum at x = 8.
    (bilevel({"x": [0, 10]}, "-x - 10*y", {"y": [0, None]}, "y", "-25*x + 20*y <= 30", "x + 2*y <= 10", "2*x - y <= 15",
             "2*x + 10*y >= 15"), -22),
    (bilevel({"x": [0, 1]}, "x - 3*y - z", {"y": [0, 1], "z": [0, 1]}, "-y - z", "y + z <= x"), -2),
    (bilevel({"x": [0, 1]}, "x - 3*y + z", {"y": [0, 1], "z": [0, 1]}, "-1e6*y - 1000000.01*z", "y + z <= x"), 0),
    (bilevel({"x": [0, 1]}, "-2*x - 5*y", {"u": [0, 1], "v": [0, 1], "y": [0, 1], "z": [0, 1], "t": [0, 1]},
             "-1e7*u - 0.002*y - 0.001*z - 0.0011*t - 0.0001*v", "3*y + z + t + v + u <= 3 + x"), -2),
    (bilevel({"x": [0, 1]}, "x - 9*y", {"y": [0, 1], "q": [0, None]}, "y - q", "q <= 1e9*y", "q <= 0.5 + x",
             continuous="q"), -8),
    (bilevel({"x": [0, 3]}, "y - x", {"y": [0, None]}, "-y", "y <= 3*x + 1"), 1),
    (bilevel({"x": [0, 3], "z": [0, None]}, "y - z", {"y": [0, 1]}, "-y", "y <= x", continuous="z"),
     "unbounded_player"),
    (bilevel({"x": [0, 3]}, "-y", {"y": [0, None]}, "y", "2*y >= x"), -2),
    (bilevel({"x": [0, 3]}, "x + y", {"y": [0, None], "z": [0, None]}, "-y", "2*y = 3*z + x"), "infeasible_player"),
    (bilevel({"x": [0, 3]}, "x", {"y": [0, 3]}, "y", "2*y = 2*x + 1"), "infeasible_player"),
    (bilevel({"x": [0, 3]}, "x", {"y": [0, 3]}, "y", "y <= x", leaders=["y >= 1"]), "infeasible_player"),
    (bilevel({"x": [0, 2], "k": [1.5, 1.5]}, "x - y", {"y": [0, 9]}, "-y", "y <= 2*x + k", continuous="k"), -3),
    (bilevel({"x": [0, 2], "u": [0, 2]}, "x + u - 4*y", {"y": [0, 9]}, "-y", "y <= x/3 + 2*u/3"), -4),
    (bilevel({"x": [0, 1]}, "y", {"y": [0, 1]}, "-y", "2500000.01*y <= 2500000"), 0),
    (bilevel({"x": [0, 1]}, "y", {"y": [0, 1]}, "-y", "0.01*x + 1e6*y <= 1e6"), 0),
    (bilevel({"x": [0, 1]}, "y - 2*x", {"y": [0, 1], "q": [0, None]}, "20*y + q", "q <= 1e7*y", "q >= x",
             continuous="q"), -1),
    (bilevel({"x": [1, 1]}, "z", {"y": [0, 1], "z": [0, 1], "q": [0, 10]}, "z - q", "q + 1e9*y <= 1e9 + 4", "y >= x",
             "q <= 10*z", continuous="q"), 1),
    (bilevel({"x": [0, 1e6]}, "-y", {"y": [0, 1], "q": [0, None]}, "q + 5*y", "q + 3*y >= x", continuous="q"), 0),
], ids=["Moore and Bard", "tie", "near tie", "small beside large", "big M", "no bound", "endless leader",
        "endless relaxation", "endless follower", "no reply", "unwanted reply", "fixed link", "thirds",
        "one cent", "small link", "fixed charge", "room beside M", "wide link"])
def test_cases_by_hand(tmp_path, document, answer):
    result = solve(save(tmp_path / "game.json", document))
    assert (result["proof"]["kind"] if "proof" in result else result["total_objective"]) == (
        answer if isinstance(answer, str) else close(answer))
    assert result["certificate"]["independent"] or answer == "unbounded_player"


def with_follower(document, **keys):
    (leader,) = document["players"]
    return game(leader | {"followers": [leader["followers"][0] | keys, *leader["followers"][1:]]})


PLAIN = bilevel({"x": [0, 3], "u": [0, 3], "t": [0, 1]}, "x + y + t", {"y": [0, 3]}, "-y", "y <= x", continuous="t")
RIVALS = game(agent("a", {}, "y", followers=[whole(agent("f", {"y": [0, 1]}, "y*z - y"), "y"),
                                             whole(agent("g", {"z": [0, 1]}, "z"), "z")]))


@pytest.mark.parametrize("document, options, words", [
    (with_follower(PLAIN, constraints=["y <= x + t"]), "", ["follower 'f'", "continuous variable 't'", "Declare 't'"]),
    (with_follower(PLAIN, constraints=["y <= x + 1.41421356237*u"]), "", ["'x', 'u'", "whole numbers", "Round them"]),
    (with_follower(PLAIN, minimize="y^2 - y"), "", ["follower 'f'", "y*y", "linear objective", "linear pieces"]),
    (with_follower(PLAIN, minimize="t*y - y"), "", ["t*y", "linear objective"]),
    (with_follower(PLAIN, prices={"p": "y <= 2"}), "", ["'p' is a price", "plain constraint"]),
    (RIVALS, "", ["y*z", "react to each other", "Join it with 'g'"]),
    (bilevel({"x": [0, None]}, "x + y", {"y": [0, 3]}, "-y", "y <= x"), "", ["'x'", "give it bounds"]),
    (common_game(PLAIN["players"], [], "a.x <= 2"), "", ["follower 'f'", "shared constraints", "list polyhedra"]),
    (PLAIN, "--algorithm inner", ["lists polyhedra", "'f' of 'a'", "--algorithm auto"]),
    (PLAIN, "--algorithm full", ["lists polyhedra", "'f' of 'a'", "--algorithm auto"]),
    (rival_interdictions(3, 1), "--select-welfare", [LISTS, "follower 'f'", "without --pure"])])
def test_refusals(tmp_path, document, options, words):
    message = refusal("solve", save(tmp_path / "game.json", document), *options.split())
    assert [word for word in words if word not in message] == [], message


def test_a_follower_that_is_not_optimal_is_not_verified(tmp_path):
    document = bilevel({"x": [2, 2]}, "y + z", {"y": [0, 1], "z": [0, 2]}, "-3*y - 2*z", "2*y + z <= x")
    file = save(tmp_path / "game.json", document)
    result = solve(file)
    assert result["players"][0]["mean"] == {"x": 2, "y": 0, "z": 2}
    run("verify", file, save(tmp_path / "result.json", result))
    # No step of one variable improves on this.
    values = {"x": 2, "y": 1, "z": 0}
    result["players"][0] |= {"mean": values, "support": [{"probability": 1, "values": values}], "objective": 1}
    claim = save(tmp_path / "result.json", result | {"total_objective": 1})
    assert "a follower of 'a' is not optimal" in run("verify", file, claim, code=1).stdout


def test_ranks_and_resumes_change_nothing_and_keep_the_replies(tmp_path):
    file, stored = save(tmp_path / "game.json", rival_interdictions(18, 1)), ["--output", tmp_path / "run.h5"]
    alone, shared = solve(file), run("solve", file, "--json", "--timings", ranks=3)
    assert alone["certificate"]["independent"] and timeless(lines(shared.stdout)) == timeless([alone])
    assert int(re.search(r'"items": *(\d+)', shared.stderr)[1]) > 0
    kept = 0
    for steps in itertools.count(1):
        resumed = solve(file, *stored, "--resume", "--time-limit", 1.5 ** steps * alone["seconds"] / 8, code=(0, 3))
        if resumed["status"] == "equilibrium":
            break
        with h5py.File(tmp_path / "run.h5") as checkpoint:
            kept = max(kept, len(checkpoint["checkpoint/replies/is_best"]))
    assert timeless([resumed]) == timeless([alone]) and (kept > 0 or steps < 5)


def test_the_example_works_with_sweeps_ranges_reports_and_other_methods(tmp_path):
    """Hills makes one more block from coal for 200 + 400, and coast saves 300 + 320 by importing it."""
    result = solve(PLANTS, "--ranges")
    assert result["total_objective"] == close(6130) and result["players"][0]["mean"]["gas_on"] == 0
    assert 60 <= result["prices"]["power"] <= 62 and "market.power" in json.dumps(result["ranges"])
    for options in ["--pure", "--restricted lemke", "--restricted branch", "--restricted mip", "--algorithm sgm",
                    "--select-max coast.permits"]:
        assert solve(PLANTS, *options.split())["total_objective"] == close(6130)
    results = sweep(PLANTS, "--vary", "hills_load=60,70,80", "--hulls", "--output", tmp_path / "run.h5", ranks=2)
    assert [result["pure"] for result in results] == [False, True, False]
    assert "3 verified" in run("verify", tmp_path / "run.h5").stdout
    assert "coal_on" in run("report", tmp_path / "run.h5").stdout
    converted = json.loads(run("convert", PLANTS).stdout)
    assert solve(save(tmp_path / "game.json", converted))["total_objective"] == close(6130)
    assert solve(PLANTS, "--relax-integers")["total_objective"] < 6130
