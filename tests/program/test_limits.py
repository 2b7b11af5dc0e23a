"""The limits of time and memory, and signals, hold in every phase."""
import json
import os
import re
import signal
import subprocess
import sys

import pytest
from driver import (CHILE, PROGRAM, SANITIZED, Job, close, exported, generated, processor_time, run, save, solve, sweep,
                    wait_until)
from linked_models import tangled
from models import large_country, load_periods

measures = pytest.mark.skipif(SANITIZED, reason="the sanitizers take memory of their own")


def solved_with_peak(*arguments):
    """The result, and the megabytes that the program took at most."""
    # A child's peak starts from the size of its parent, so a small Python stands between.
    parent = "import resource, subprocess, sys; subprocess.run(sys.argv[1:]); " \
             "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    result, peak = subprocess.check_output([sys.executable, "-S", "-c", parent, PROGRAM, "solve", "--json",
                                            *map(str, arguments)], text=True).splitlines()
    return json.loads(result), int(peak) / 1000


@measures
def test_open_nodes_count_against_the_memory_limit_and_are_kept(tmp_path):
    stored = [save(tmp_path / "game.json", tangled(load_periods(30))), "--output", tmp_path / "run.h5", "--resume"]
    result, peak = solved_with_peak(*stored, "--memory-limit", 10)
    assert result["status"] == "interrupted" and "open nodes" in result["reason"]
    assert peak < solved_with_peak(CHILE, "--output", tmp_path / "small.h5")[1] + 2 * 10

    def nodes():
        return int(re.search(r"(\d+) nodes", run("status", tmp_path / "run.h5", code=3).stdout)[1])

    before = nodes()
    assert solve(*stored, "--memory-limit", 10, code=3, ranks=2)["reason"] == result["reason"] and nodes() == before
    solve(*stored, "--memory-limit", 15, code=3)
    assert nodes() > before


@measures
@pytest.mark.parametrize("limit", [20, 300])
def test_set_up_keeps_the_memory_limit(tmp_path, limit):
    result, peak = solved_with_peak(save(tmp_path / "large.json", large_country(3000)), "--memory-limit", limit)
    assert result["status"] == "interrupted" and "larger --memory-limit" in result["reason"]
    assert peak < solved_with_peak(CHILE)[1] + 1.25 * limit + 50


def test_a_scenario_that_runs_out_of_memory_leaves_the_next_one_its_own(tmp_path):
    large = save(tmp_path / "large.json", large_country(3000))
    results = sweep(large, CHILE, large, CHILE, "--memory-limit", 20, code=3)
    assert [result["status"] for result in results] == ["interrupted", "equilibrium"] * 2


@pytest.mark.parametrize("plants, limit", [(3000, 0.01), (1500, 3)])
def test_set_up_keeps_the_time_limit(tmp_path, plants, limit):
    """Set-up would take minutes. The kernel ends the program if it works for 10 seconds."""
    file = save(tmp_path / "large.json", large_country(plants))
    for command in ["solve", "sweep"]:
        done = subprocess.run(["prlimit", "--cpu=10", PROGRAM, command, file, "--json", "--time-limit", str(limit)],
                              capture_output=True, text=True)
        assert done.returncode == 3 and json.loads(done.stdout)["status"] == "time_limit"


@pytest.mark.parametrize("command", ["solve", "sweep"])
def test_a_signal_ends_set_up(tmp_path, command):
    path = tmp_path / "run.h5"
    with Job(command, save(tmp_path / "large.json", large_country(3000)), "--output", path) as job:
        wait_until(lambda: processor_time(job.process.pid) > 30)
        subprocess.run(["prlimit", "--cpu=4", "--pid", str(job.process.pid)], check=True)
        os.kill(job.process.pid, signal.SIGUSR1)
        assert job.finish() == 3
    assert "unfinished" in run("status", path, code=3).stdout


@measures
def test_a_stop_during_set_up_keeps_the_checkpoint(tmp_path):
    market = generated("energy", "--preset", "fleet", "--countries", 2, "--producers", 250)
    stored = [save(tmp_path / "market.json", market), "--output", tmp_path / "run.h5", "--resume"]
    solve(*stored, "--memory-limit", 0.1, code=3)
    before = run("status", tmp_path / "run.h5", code=3).stdout
    assert solve(*stored, "--wall-time", 1e-6, code=3)["players"] == []
    assert run("status", tmp_path / "run.h5", code=3).stdout == before and " 0 nodes" not in before
    solve(*stored)
    assert exported(tmp_path / "run.h5")[0]["total_objective"] == close(solve(stored[0])["total_objective"])


def test_huge_ranges_are_refused_before_they_are_expanded():
    axes = [word for k in range(17) for word in ["--vary", f"key{k}=1:3900000:1"]]
    done = subprocess.run(["prlimit", "--cpu=4", PROGRAM, "sweep", CHILE, *axes], capture_output=True, text=True)
    assert done.returncode == 2 and "scenarios, over the limit" in done.stderr
