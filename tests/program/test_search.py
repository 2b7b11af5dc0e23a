"""Long searches: on many ranks, across stops, and what a stopped one reports."""
import json
import re

import pytest
from driver import CHILE, close, exported, generated, run, save, solve, sweep, timeless
from models import knapsack


def timings(log):
    return json.loads(log.split("nasp-mpi: timings ")[1].splitlines()[0])


@pytest.fixture(name="long_solve", params=["response", "pure"])
def arguments_of_a_long_solve(request, tmp_path):
    if request.param == "response":
        return [save(tmp_path / "game.json", knapsack(15))]
    return [save(tmp_path / "game.json", generated("game", "--players", 4, "--followers", 5, "--seed", 5)), "--pure"]


def test_ranks_share_one_search_and_change_nothing(long_solve):
    shared = run("solve", *long_solve, "--json", "--timings", ranks=3)
    assert timeless([json.loads(shared.stdout)]) == timeless([solve(*long_solve)])
    assert timings(shared.stderr)["items"] > 20


def test_stops_within_a_search_change_nothing(long_solve, tmp_path):
    for attempt in range(1, 100):
        done = run("solve", *long_solve, "--json", "-o", tmp_path / "run.h5", "--resume", "--time-limit",
                   0.03 * 3 ** attempt, ranks=[None, 2][attempt % 2], code=(0, 3))
        if done.returncode == 0:
            break
    assert attempt > 1 and timeless([json.loads(done.stdout)]) == timeless([solve(*long_solve)])


def test_idle_ranks_of_a_sweep_help_and_change_nothing(tmp_path):
    files = [CHILE, save(tmp_path / "long.json", knapsack(15))]
    done = run("sweep", *files, "-o", tmp_path / "run.h5", "--timings", ranks=4)
    assert timeless(exported(tmp_path / "run.h5")) == timeless(sweep(*files))
    assert timings(done.stderr)["items"] > 20


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_stopped_best_response_has_a_point_and_a_gap(tmp_path, ranks):
    game = knapsack(60)
    *weights, capacity = map(int, re.findall(r"(?<!x)\b\d+", game["players"][0]["constraints"][0]))
    done = run("solve", save(tmp_path / "game.json", game), "--json", "-o", tmp_path / "run.h5", "--time-limit", 1,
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
