"""The authors' markets and public games, with their right answers and an independent checker."""
import csv
import functools
import importlib
import json
import os
import shlex
import sys
from pathlib import Path

import pytest
from driver import INSTANCES, close, generated, run, save, save_all, solve, sweep
from grid_games import outcomes
from models import curved_game, curved_market, integer_game, lined_market, odd_market, priced_game, wild_game
from studies import study, trade_comparison

DATA = Path(os.environ.get("NASP_REFERENCE_DATA", ""))
pytestmark = pytest.mark.skipif(DATA == Path(""), reason="NASP_REFERENCE_DATA is not set")


def checker(name):
    sys.path.insert(0, str(DATA / "check"))
    return importlib.import_module(name)


def listed(table):
    rows = list(csv.DictReader((DATA / table).open()))
    return rows, [(DATA / table).parent / row["instance"] for row in rows]


@functools.cache
def faults(instance, claim):
    """Many methods reach the same equilibrium, and the checker takes far longer than they do."""
    document = json.loads(instance)
    shares = document.get("followers") or document.get("constraints")
    return checker("common" if shares else "verify").faults(document, json.loads(claim))


def assert_verified(results):
    for result in results:
        if result["status"] == "equilibrium":
            assert result["certificate"]["independent"], result["instance"]
            claim = without(result, "instance", "seconds", "iterations", "certificate", "methods") | {
                "players": [without(player, "polyhedra") for player in result["players"]]}
            assert faults(Path(result["instance"]).read_text(), json.dumps(claim)) == [], result["instance"]


def without(document, *keys):
    return {key: value for key, value in document.items() if key not in keys}


@pytest.mark.parametrize("options, ranks", [("", None), ("", 3), ("--pure", None), ("--algorithm inner", None),
                                            ("--algorithm full", None)])
def test_published_markets(options, ranks):
    rows, files = listed("published/expected.csv")
    results = sweep(*files, *options.split(), ranks=ranks)
    assert len(results) == 250
    for row, result in zip(rows, results):
        assert result["status"] == row["pure_status" if options == "--pure" else "status"], row["instance"]
        if result["status"] == "equilibrium":
            assert result["total_objective"] == close(float(row["total_objective"])), row["instance"]
            assert result["certificate"]["independent"], row["instance"]
        if "full" in options:
            assert " ".join(str(player["polyhedra"]) for player in result["players"]) == row["polyhedra"]
    if "algorithm" not in options:
        assert_verified(results)


def test_the_papers_polyhedron_counts(tmp_path):
    rows, files = listed("published/paper_results.csv")
    markets = [json.loads(file.read_text()) for file in files]
    for country in (country for market in markets for country in market["Countries"]):
        if country["LeaderParam"]["TaxationType"] != 0 and country["nFollowers"] > 1:
            country["LeaderParam"]["ExportLimit"] = 0
    results = sweep(save_all(tmp_path, markets), "--algorithm", "full")
    counts = [player["polyhedra"] for result in results for player in result["players"]]
    assert len(counts) == 947 and counts == [int(count) for row in rows for count in row["polyhedra"].split()]
    differing = [row["instance"] for row, result in zip(rows, results) if row["status"] != result["status"]]
    assert sorted(differing) == sorted(f"set_a/Instance_{number}-1.json" for number in [17, 26, 33, 44, 107])


@pytest.mark.parametrize("goal", ["", "--pure", "--select-welfare"])
@pytest.mark.parametrize("method", ["", "--algorithm inner", "--algorithm full", "--algorithm full --restricted mip"])
def test_public_games(goal, method):
    rows, files = listed("cases/expected.csv")
    results = sweep(*files, *goal.split(), *method.split())
    for row, result in zip(rows, results, strict=True):
        assert result["status"] == row["pure_status" if goal == "--pure" else "status"], row["instance"]
        if goal == "--select-welfare" and row["best_total_objective"]:
            assert result["total_objective"] == close(float(row["best_total_objective"])), row["instance"]
    assert_verified(results)


def test_public_bilevel_programs():
    rows, files = listed("bilevel/expected.csv")
    results = sweep(*files, "--relax-integers", "--time-limit", 20, code=(0, 3))
    reached = {row["instance"]: result["total_objective"] if result["status"] == "equilibrium" else result["status"]
               for row, result in zip(rows, results, strict=True)}
    assert reached == {row["instance"]: close(float(row["relaxed_optimum"])) for row in rows}
    assert all(result["certificate"]["independent"] for result in results)


def test_public_programs_with_integer_followers():
    known = [(row, file) for row, file in zip(*listed("integer_followers/expected.csv")) if row["optimum"]]
    for (row, _), result in zip(known, sweep(*(file for _, file in known)), strict=True):
        assert result["total_objective"] == close(float(row["optimum"])), row["instance"]
        assert result["certificate"]["independent"], row["instance"]
    # The table has no value for this one. It comes from an enumeration of all paths and budgets.
    assert solve(DATA / "integer_followers/shortest_path_6_1.mps")["total_objective"] == close(118.928)


@pytest.mark.parametrize("ranks", [None, 3])
def test_fleets_are_independent(tmp_path, ranks):
    fleets = [checker("fleet").fleet(seed, 6, 60, exact=seed % 2 == 1) for seed in range(6)]
    assert all(result["certificate"]["independent"] for result in sweep(save_all(tmp_path, fleets), ranks=ranks))


def test_inputs_of_each_kind_of_mended_fault():
    for row, file in zip(*listed("open_faults/expected.csv")):
        result = solve(file, *shlex.split(row["options"]), code=(0, 3))
        assert result["status"] in row["status"].split(" or "), row["instance"]
        assert result["status"] != "equilibrium" or result["certificate"]["independent"], row["instance"]
        if row["total_objective"]:
            assert result["total_objective"] == close(float(row["total_objective"])), row["instance"]


def test_fleets_pass_the_checker(tmp_path):
    run("generate", "energy", "--preset", "fleet", "--producers", 8, "--count", 6, "--output", tmp_path)
    results = sweep(tmp_path)
    assert [result["status"] for result in results] == ["equilibrium"] * 6
    assert_verified(results)


@pytest.mark.parametrize("family, count", [(odd_market, 120), (lined_market, 200)])
def test_odd_markets_against_the_reference_solver(tmp_path, family, count):
    markets = [family(seed) for seed in range(1000, 1000 + count)]
    results = sweep(save_all(tmp_path, markets))
    for market, result in zip(markets, results):
        answer = checker("reference").answer(market, pure=False)
        assert result["status"] == answer["status"]
        assert result.get("total_objective", 0) == close(answer["total"] or 0)
    assert_verified(results)


def test_markets_with_true_revenue_or_welfare_against_the_reference_solver(tmp_path):
    markets = [curved_market(seed) for seed in range(500)]
    results = sweep(save_all(tmp_path, markets))
    for market, result in zip(markets, results, strict=True):
        answer = checker("revenue").answer(market)
        assert result["status"] == answer["status"]
        assert result.get("total_objective", 0) == pytest.approx(answer["total"] or 0, rel=1e-6, abs=1e-5)


@pytest.mark.parametrize("goal", ["", "--pure"])
def test_public_quadratic_games(goal):
    rows, files = listed("quadratic/expected.csv")
    results = sweep(*files, *goal.split(), code=(0, 3))
    for row, result in zip(rows, results, strict=True):
        only_mixed = goal and row["instance"] == "hide_and_seek.json"
        assert result["status"] == ("undecided" if only_mixed else row["status"]), row["instance"]
        if result["status"] == "equilibrium":
            assert result["total_objective"] == close(float(row["total_objective"])), row["instance"]
    assert_verified(results)


def test_games_with_nonconvex_leaders_pass_the_checker(tmp_path):
    results = sweep(save_all(tmp_path, [curved_game(seed) for seed in range(330)]))
    assert sum(result["status"] == "equilibrium" for result in results) >= 300
    assert sum(result["status"] == "equilibrium" and not result["pure"] for result in results) > 30
    assert_verified(results)


def test_public_knapsack_games():
    rows, files = listed("integer/expected.csv")
    results = sweep(*files)
    assert [result["status"] for result in results] == ["equilibrium"] * 26
    best = sweep(*files, "--pure", "--select-welfare")
    assert [(result["status"], result.get("total_objective")) for result in best] == [
        (row["pure_status"], close(float(row["best_pure_total"])) if row["best_pure_total"] else None) for row in rows]
    assert_verified(results + best)


def test_games_with_integer_leaders_pass_the_checker(tmp_path):
    results = sweep(save_all(tmp_path, [integer_game(seed, curved=seed % 3 == 0) for seed in range(240)]))
    assert sum(result["status"] == "equilibrium" and not result["pure"] for result in results) > 20
    assert_verified(results)


def test_our_own_games_pass_the_checker(tmp_path):
    games = [wild_game(seed) for seed in range(150)] + [generated("game", "--seed", seed) for seed in range(10)]
    games.append(json.loads(run("convert", INSTANCES / "three_regions.json").stdout))
    # The checker takes every follower for continuous.
    examples = sorted(set(INSTANCES.glob("*.json")) - {INSTANCES / "switching_plants.json"})
    assert_verified(sweep(save_all(tmp_path, games), *examples))


def test_games_with_followers_prices_pass_the_checker(tmp_path):
    games = [priced_game(seed) for seed in range(200)]
    results = sweep(save_all(tmp_path, games), DATA / "quadratic/permit_price.json")
    assert results[-1]["total_objective"] == close(4)
    assert sum(any(player.get("mean", {}).get("dual") for player in result["players"]) for result in results) > 20
    assert_verified(results)


def common_values(result):
    """The means, the objectives and the flag, by their names in common/expected.csv."""
    listed = outcomes(result)
    return ({name: sum(weight * point[name] for weight, point in listed) for name in listed[0][1]} |
            {f"{player['name']}.objective": player["objective"] for player in result["players"]} |
            {"pure": result["pure"]})


def test_public_games_with_commons():
    rows, files = listed("common/expected.csv")
    assert rows
    for row, file in zip(rows, files):
        result = solve(file, *row["options"].split())
        assert result["status"] == row["status"], row
        expected = {name: json.loads(value) for name, value in (pair.split("=") for pair in row["values"].split())}
        if expected:
            assert {name: common_values(result)[name] for name in expected} == close(expected), row
            assert result["pure"] or "--pure" not in row["options"], row
        assert_verified([result])


def test_known_answers_to_games_with_commons_verify(tmp_path):
    answers = list(map(json.loads, (DATA / "common/answers.jsonl").read_text().splitlines()))
    assert answers
    for answer in answers:
        run("verify", DATA / "common" / answer["instance"], save(tmp_path / "result.json", answer))


@pytest.mark.parametrize("bids, seeds", [("quantity", range(8)), ("intercept", range(1)),
                                         pytest.param("quantity", range(8, 20), marks=pytest.mark.extra),
                                         pytest.param("intercept", range(1, 20), marks=pytest.mark.extra)])
def test_pool_markets_on_three_buses_pass_the_checker(tmp_path, bids, seeds):
    """The checker takes seconds for each market in which the firms choose intercepts."""
    results = sweep(save_all(tmp_path, [checker("pool").pool(2, 3, seed, bids) for seed in seeds]))
    assert [result["status"] for result in results] == ["equilibrium"] * len(seeds)
    assert_verified(results)


def test_trade_lowers_emissions_on_the_insights_markets(tmp_path):
    study("study_insights.sh", DATA / "published/insights", tmp_path)
    assert trade_comparison(tmp_path) == (0, 46, pytest.approx(-30.8, abs=0.5))


@pytest.mark.parametrize("algorithm", ["auto", "inner", "full"])
def test_inputs_that_were_once_answered_wrongly(algorithm):
    for row, file in zip(*listed("faults/expected.csv")):
        if row["instance"].startswith("slow_"):
            continue
        result = solve(file, *row["options"].replace("--algorithm full", "").split(), "--algorithm", algorithm)
        assert result["status"] == row["status"], row["instance"]
        assert result["status"] != "equilibrium" or result["certificate"]["independent"], row["instance"]
        if row["total_objective"]:
            assert result["total_objective"] == close(float(row["total_objective"])), row["instance"]
    run("verify", DATA / "faults/large_constant.json", DATA / "faults/large_constant.wrong_result.json", code=1)
