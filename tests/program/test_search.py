"""Long searches: on many ranks, across stops, and what a stopped one reports."""
import json
import random
import re
from fractions import Fraction

import pytest
from driver import CHILE, close, exported, generated, run, save, save_all, solve, solve_with_stops, sweep, timeless
from models import agent, game, knapsack


def timings(log):
    return json.loads(log.split("nasp-mpi: timings ")[1].splitlines()[0])


@pytest.fixture(name="long_solve", params=["response", "pure", "positions"])
def arguments_of_a_long_solve(request, tmp_path):
    if request.param == "response":
        return [save(tmp_path / "game.json", knapsack(17))]
    if request.param == "positions":
        fleet = generated("energy", "--preset", "fleet", "--countries", 6, "--producers", 100, "--seed", 3)
        return [save(tmp_path / "game.json", fleet), "--pure"]
    return [save(tmp_path / "game.json", generated("game", "--players", 4, "--followers", 5, "--seed", 5)), "--pure"]


def test_ranks_share_one_search_and_change_nothing(long_solve):
    shared = run("solve", *long_solve, "--json", "--timings", ranks=3)
    assert timeless([json.loads(shared.stdout)]) == timeless([solve(*long_solve)])
    assert timings(shared.stderr)["items"] > 20


def test_stops_within_a_search_change_nothing(long_solve, tmp_path):
    solve_with_stops(tmp_path, *long_solve, ranks=[2, None])


def test_idle_ranks_of_a_sweep_help_and_change_nothing(tmp_path):
    files = [CHILE, save(tmp_path / "long.json", knapsack(17))]
    done = run("sweep", *files, "-o", tmp_path / "run.h5", "--timings", ranks=4)
    assert timeless(exported(tmp_path / "run.h5")) == timeless(sweep(*files))
    assert timings(done.stderr)["items"] > 20


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_stopped_best_response_has_a_point_and_a_gap(tmp_path, ranks):
    packing = knapsack(60)
    *weights, capacity = map(int, re.findall(r"(?<!x)\b\d+", packing["players"][0]["constraints"][0]))
    done = run("solve", save(tmp_path / "game.json", packing), "--json", "-o", tmp_path / "run.h5", "--time-limit", 1,
               "--progress", "lines", "--progress-interval", 0.05, ranks=ranks, code=3)
    result = json.loads(done.stdout)
    (point,) = result["players"][0]["support"]
    chosen = [point["values"][f"x{k}"] for k in range(60)]
    assert set(chosen) == {0, 1}
    assert -result["total_objective"] == sum(weight * x for weight, x in zip(weights, chosen)) < capacity
    # No relaxation that is still open proves more than the capacity.
    assert result["total_objective"] - result["gap"] == close(-capacity)
    assert re.search(r"best -\d+, gap \d", done.stderr)
    assert exported(tmp_path / "run.h5") == [result]
    assert "proved gap" in run("report", tmp_path / "run.h5").stdout


def loose_box(seed):
    """Followers who see p - r, within bounds far wider than their kinks are apart; and the leader's least cost."""
    draw = random.Random(seed)
    far, step = draw.choice([(1e6, "0.0001"), (1e9, "0.0001"), (1e9, "0.1"), (1e10, "0.001"), (1e12, "0.1"),
                             (1e14, "1")])
    plants = [(10 + Fraction(step) * draw.randint(0, 9), Fraction(step) * draw.randint(1, 4), draw.randint(1, 3),
               draw.randint(-3, 3)) for _ in range(draw.randint(4, 7))]
    followers = [agent(f"f{k}", {f"q{k}": [0, most]}, f"({float(slope / 2)}*q{k} + {float(cost)} - p + r)*q{k}")
                 for k, (cost, slope, most, _) in enumerate(plants)]
    leader = agent("leader", dict.fromkeys("pr", [draw.choice([0, -far]), far]),
                   " + ".join(f"({plant[3]})*q{k}" for k, plant in enumerate(plants)),
                   *["p + r = 20"] * draw.randint(0, 1), followers=followers)
    kinks = [cost + slope * q for cost, slope, most, _ in plants for q in (0, most) if cost + slope * q <= 20
             or not leader["constraints"] or leader["variables"]["p"][0]]
    least = min(sum(weight * min(max((seen - cost) / slope, 0), most) for cost, slope, most, weight in plants)
                for seen in [*kinks, 20])
    return game(leader), float(least)


def test_loose_bounds_hide_no_kink(tmp_path):
    games, optima = zip(*map(loose_box, range(300)))
    results = sweep(save_all(tmp_path, games))
    assert [result.get("total_objective") for result in results] == close(list(optima))
