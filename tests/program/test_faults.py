"""Stops, kills, crashes and full disks lose nothing."""
import collections
import random
import re
import resource
import shutil
import signal
import time
from pathlib import Path

import h5py
import pytest
from driver import (CHILE, INSTANCES, Job, exported, generated, is_alive, lines, processor_time, refusal, run, save,
                    sweep, timeless, wait_until)
from models import knapsack

SWEEP = ["sweep", INSTANCES / "three_regions.json", "--vary", "Harbour/PriceLimit=180:280:0.1"]
ENDLESS = ["sweep", CHILE, "--vary", "Chile/Alpha=100:200:0.1", "--vary", "Chile/Beta=1:2:0.001"]


def stored(path, interval=0.05):
    return ["--output", path, "--resume", "--checkpoint-interval", interval]


def has_checkpoint(path):
    return list(Path(f"{path}.parts").glob("*.h5"))


def workloads(folder):
    """Sweeps, and long solves that spend their time in each phase of each algorithm."""
    market = save(folder / "market.json", generated("energy", "--countries", 40, "--producers", 12, "--links", 4))
    small = save(folder / "small.json", generated("energy", "--countries", 6, "--producers", 7, "--seed", 2))
    game = save(folder / "game.json", generated("game", "--players", 6, "--followers", 3, "--seed", 1))
    packing = save(folder / "knapsack.json", knapsack(14))
    return [SWEEP, ["solve", market], ["solve", packing], ["solve", small, "--algorithm", "full"],
            ["sweep", CHILE, packing, small, market, CHILE], ["solve", market, "--algorithm", "inner"],
            ["solve", game, "--select-welfare"]]


def kill_and_resume(folder, kills, seed):
    draw, done = random.Random(seed), collections.Counter()
    unbroken = []
    for arguments in workloads(folder):
        started = time.monotonic()
        run(*arguments, "--output", folder / "unbroken.h5", "--overwrite")
        unbroken.append((arguments, time.monotonic() - started, timeless(exported(folder / "unbroken.h5"))))
    while True:
        for arguments, duration, expected in unbroken:
            path, kept = folder / "broken.h5", []
            path.unlink(missing_ok=True)
            for _ in range(min(6, max(2, kills // 7))):
                ranks = draw.choice([None, 2, 3])
                with Job(*arguments, *stored(path), ranks=ranks) as job:
                    # Most kills come after the start-up, where there is something to lose.
                    if draw.random() < 0.85:
                        wait_until(lambda: Path(f"{path}.parts/lock").exists() or not job.running())
                    time.sleep(draw.uniform(0, (0.3 if ranks else 0) + 0.25 * duration))
                    if job.running() and (pids := job.rank_pids()):
                        job.signal(draw.choice(pids), signal.SIGKILL)
                    done[arguments[0]] += job.finish_after_kill() not in (0, 3)
                if path.exists():
                    results = [r for r in exported(path) if r["status"] != "interrupted"]
                    # Equal seconds show that a result was kept, and not computed again.
                    assert {str(result) for result in kept} <= {str(result) for result in results}
                    kept = results
            run(*arguments, *stored(path), ranks=draw.choice([None, 2]))
            assert timeless(exported(path)) == expected
            assert not Path(f"{path}.parts").exists()
            if done.total() >= kills:
                return done


def test_random_kills_change_nothing(tmp_path):
    assert kill_and_resume(tmp_path, 10, seed=1).keys() == {"solve", "sweep"}


@pytest.mark.extra
@pytest.mark.parametrize("seed", [2, 3, 4, 5])
def test_a_thousand_random_kills_change_nothing(tmp_path, seed):
    kills = kill_and_resume(tmp_path, 250, seed)
    print(kills)
    assert min(kills.values()) > 40


@pytest.mark.parametrize("ranks", [None, 2])
@pytest.mark.parametrize("number", [signal.SIGUSR1, signal.SIGTERM, signal.SIGINT])
def test_a_signal_stops_a_sweep_with_a_checkpoint(tmp_path, number, ranks):
    path = tmp_path / "run.h5"
    with Job(*ENDLESS, *stored(path, 1000), "--progress-interval", 0.3, ranks=ranks) as job:
        while "/1002001" not in (line := job.process.stderr.readline()) or " 0/" in line:
            assert line
        job.process.send_signal(number)
        # After SIGTERM or SIGINT, mpirun chooses its own exit code.
        assert job.finish() == 3 or (ranks and number != signal.SIGUSR1)
    assert len(exported(path)) >= int(line.split()[1].split("/")[0])
    assert "unfinished" in run("status", path, code=3).stdout


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_stopped_solve_goes_on_from_its_search(tmp_path, ranks):
    path, file = tmp_path / "run.h5", save(tmp_path / "game.json", knapsack(60))

    def nodes():
        with h5py.File(path) as run_file:
            return run_file["checkpoint/nodes"][0]

    with Job("solve", file, *stored(path), ranks=ranks) as job:
        wait_until(lambda: path.exists() and nodes() > 5000)
        job.process.send_signal(signal.SIGUSR1)
        assert job.finish() == 3
    reached = nodes()
    done = run("solve", file, *stored(path), "--wall-time", 0.001, code=3)
    assert f"{reached} nodes" in done.stderr and "interrupted" in done.stdout and nodes() == reached


def test_a_wall_time_splits_a_sweep_without_changing_it(tmp_path):
    path = tmp_path / "run.h5"
    run(*SWEEP, *stored(path, 1000), "--wall-time", 0.001, code=3)
    while run(*SWEEP, *stored(path, 1000), "--wall-time", 0.6, code=(0, 3)).returncode:
        assert not has_checkpoint(path), "a small run is gathered at a clean stop"
    assert timeless(exported(path)) == timeless(sweep(*SWEEP[1:]))
    assert "complete sweep" in run("status", path).stdout


def test_a_running_sweep_can_be_exported_but_not_written(tmp_path):
    path = tmp_path / "run.h5"
    with Job(*ENDLESS, *stored(path, 0.004)) as job:
        wait_until(lambda: has_checkpoint(path))
        for option in ["--resume", "--overwrite"]:
            assert "another process" in refusal(*ENDLESS, "--output", path, option)
        count = 0
        while len(has_checkpoint(path)) < 100:
            values = [tuple(result["scenario"].values()) for result in exported(path)]
            assert len(values) >= count and values == sorted(set(values))
            count = len(values)
        assert job.running()


def test_segments_of_a_replaced_run_are_not_read(tmp_path):
    path = tmp_path / "run.h5"
    with Job(*ENDLESS, *stored(path)):
        wait_until(lambda: has_checkpoint(path))
    path.unlink()
    done = run("solve", CHILE, "--output", path, "--json")
    assert "starts afresh" in done.stderr and exported(path) == lines(done.stdout)


def slow_starts(path):
    log = Path(f"{path}.parts/crashes/log")
    return log.read_text().splitlines().count("1 0") if log.exists() else 0


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_scenario_that_keeps_crashing_its_rank_is_skipped(tmp_path, ranks):
    path = tmp_path / "run.h5"
    arguments = ["sweep", CHILE, save(tmp_path / "bad.json", knapsack(60)), CHILE, *stored(path)]
    for _ in range(3):
        before = slow_starts(path)
        with Job(*arguments, ranks=ranks) as job:
            wait_until(lambda: slow_starts(path) > before)
            # On a busy machine, a scenario can count as slow before its thread has had a turn.
            spent = sum(map(processor_time, job.rank_pids()))
            wait_until(lambda: sum(map(processor_time, job.rank_pids())) > spent + 5)
            job.signal(max(job.rank_pids(), key=processor_time), signal.SIGSEGV)
            assert job.finish() not in (0, 2, 3)
        assert "scenario 1 crashed rank" in job.err
    run(*arguments, code=2)
    results = exported(path)
    assert [result["status"] for result in results] == ["equilibrium", "error", "equilibrium"]
    assert "crashed its rank 3 times, last with signal 11" in results[1]["reason"]


def test_kills_condemn_no_scenario_but_let_the_others_go_first(tmp_path):
    path = tmp_path / "run.h5"
    arguments = ["sweep", CHILE, save(tmp_path / "long.json", knapsack(60)), CHILE, *stored(path)]
    for times in range(10):
        with Job(*arguments) as job:
            wait_until(lambda: slow_starts(path) > times)
            job.process.kill()
    assert "come last: 1" in job.err
    assert [result["status"] for result in exported(path)] == ["equilibrium"] * 2


@pytest.mark.parametrize("how", ["second SIGTERM", "SIGKILL"])
def test_a_step_that_is_killed_whole_keeps_its_checkpoints(tmp_path, how):
    path = tmp_path / "run.h5"
    with Job(*ENDLESS, *stored(path, 0.2), ranks=3) as job:
        wait_until(lambda: len(has_checkpoint(path)) > 2)
        ranks, before = job.rank_pids(), exported(path)
        for pid in [job.process.pid] * 2 if how == "second SIGTERM" else [*ranks, job.process.pid]:
            job.signal(pid, signal.SIGTERM if how == "second SIGTERM" else signal.SIGKILL)
            time.sleep(0.05 * (how == "second SIGTERM"))
        wait_until(lambda: not any(map(is_alive, ranks)))
    run(*ENDLESS, *stored(path), "--wall-time", 0.5, code=3)
    after = exported(path)
    assert {str(r) for r in before} <= {str(r) for r in after} and "error" not in {r["status"] for r in after}


@pytest.mark.parametrize("ranks", [None, 2])
@pytest.mark.parametrize("end", [signal.SIGUSR1, signal.SIGKILL])
def test_a_scenario_that_is_longer_than_a_job_gets_done(tmp_path, ranks, end):
    path = tmp_path / "run.h5"
    arguments = ["sweep", CHILE, save(tmp_path / "long.json", knapsack(17)), CHILE]

    def nodes():
        status = run("status", path, code=(0, 3)).stdout if path.exists() else ""
        found = re.search(r"1 scenario under way, .* (\d+) nodes", status)
        return int(found[1]) if found else 0

    for _ in range(2):
        before = nodes()
        with Job(*arguments, *stored(path), ranks=ranks) as job:
            wait_until(lambda: nodes() > before)
            for pid in job.rank_pids():
                job.signal(pid, end)
            job.finish_after_kill()
        assert nodes() > before
    run(*arguments, *stored(path))
    assert timeless(exported(path)) == timeless(sweep(*arguments[1:])) and not Path(f"{path}.parts").exists()


def test_a_stop_leaves_a_large_run_in_its_parts(tmp_path):
    path = tmp_path / "run.h5"
    with Job(*ENDLESS, *stored(path, 0.004)) as job:
        wait_until(lambda: len(has_checkpoint(path)) > 60)
        written = path.stat().st_mtime_ns
        job.process.send_signal(signal.SIGUSR1)
        assert job.finish() == 3
    assert path.stat().st_mtime_ns == written

    def few_files():
        resource.setrlimit(resource.RLIMIT_NOFILE, (24, 24))

    done = run(*ENDLESS, *stored(path), "--wall-time", 1, code=3, preexec_fn=few_files)
    assert f"stopped with {len(exported(path))} of" in done.stderr


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_full_disk_is_one_message_and_keeps_the_checkpoint(tmp_path, ranks):
    path = tmp_path / "run.h5"
    with Job(*ENDLESS, *stored(path), ranks=ranks) as job:
        wait_until(lambda: has_checkpoint(path))
        before = exported(path)
        for pid in job.rank_pids():
            resource.prlimit(pid, resource.RLIMIT_FSIZE, (20_000, 20_000))
        assert job.finish() == 1
    assert job.err.count("nasp-mpi: error: cannot write") == 1 and "File too large" in job.err
    assert "HDF5-DIAG" not in job.err and {str(r) for r in before} <= {str(r) for r in exported(path)}
    first = timeless(sweep(CHILE, "--vary", "Chile/Alpha=100", *ENDLESS[-2:]))
    with Job(*ENDLESS, *stored(path, 0.5)) as job:
        wait_until(lambda: len(exported(path)) >= len(before) + len(first))
        job.process.send_signal(signal.SIGUSR1)
        assert job.finish() == 3
    assert timeless(exported(path))[:len(first)] == first


def test_a_solve_that_cannot_be_stored_is_still_shown(tmp_path):
    path = shutil.copy(CHILE, tmp_path / "run.h5")
    for size in [100, 5000, 30_000]:
        done = run("solve", CHILE, "--output", path, "--overwrite", code=1,
                   preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)))
        assert "mixed equilibrium" in done.stdout and "cannot write" in done.stderr
        assert path.read_text() == CHILE.read_text()


def test_an_endless_scenario_holds_up_no_others(tmp_path):
    path = tmp_path / "run.h5"
    files = [CHILE] * 200 + [save(tmp_path / "endless.json", knapsack(60))] + [CHILE] * 200
    with Job("sweep", *files, *stored(path, 0.5), ranks=2) as job:
        wait_until(lambda: path.exists() and len(exported(path)) == 400)
        assert job.running()
