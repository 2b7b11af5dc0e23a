"""The package among launchers, threads, forks and pickles."""
import contextlib
import copy
import json
import multiprocessing
import os
import pickle
import shutil
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import h5py
import pytest
from driver import (BUILD, CHILE, INSTANCES, PATIENCE, PROJECT, SANITIZED, close, flip, is_alive, run, save, timeless,
                    wait_until)
from models import knapsack, large_country

if SANITIZED:
    pytest.skip("the package is not built with sanitizers", allow_module_level=True)

import nasp

MPIEXEC = json.loads((BUILD / "python/nasp/build.json").read_text())["mpiexec"]
PRINT_TOTAL = f"print(nasp.sweep({str(CHILE)!r}, ranks=RANKS).table()['total_objective'][0])"


def script(path, text):
    path.write_text(f"#!/bin/bash\n{text}\n")
    path.chmod(0o755)
    return str(path)


def descendants(pid):
    children = []
    for file in Path(f"/proc/{pid}/task").glob("*/children"):
        with contextlib.suppress(OSError):
            children += map(int, file.read_text().split())
    return [each for child in children for each in [child, *descendants(child)]]


@contextlib.contextmanager
def endless_sweep(folder, ranks, before="", **options):
    """A Python that runs one. Whatever it has started is ended afterwards."""
    code = f"import nasp, os, signal, threading, time\nsignal.signal(2, signal.default_int_handler)\n{before}\n" \
           f"nasp.sweep({str(save(folder / 'long.json', knapsack(60)))!r}, output='run.h5', ranks={ranks})"
    with subprocess.Popen([sys.executable, "-c", code], cwd=folder, stderr=subprocess.PIPE, text=True,
                          **options) as python:
        python.family = []
        try:
            yield python
        finally:
            for pid in filter(is_alive, [*python.family, *descendants(python.pid), python.pid]):
                os.kill(pid, signal.SIGKILL)


def test_ranks_start_by_the_launcher_of_the_build_and_are_not_bound(tmp_path, monkeypatch):
    for name in ["mpirun", "mpiexec"]:
        script(tmp_path / name, "exit 9")
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    assert nasp.sweep(CHILE, ranks=os.cpu_count() + 1).complete
    # This one takes no option but -n, as any launcher does.
    rank = script(tmp_path / "rank", f'grep Cpus_allowed_list /proc/self/status >>{tmp_path}/cores; exec "$@"')
    strict = script(tmp_path / "strict", f'[[ $1 == -n && $3 != -* ]] && exec {MPIEXEC} -n $2 {rank} "${{@:3}}"')
    monkeypatch.setenv("NASP_MPIEXEC", strict)
    assert nasp.sweep(CHILE, ranks=2).complete
    own = [line for line in Path("/proc/self/status").read_text().splitlines() if "Cpus_allowed_list" in line]
    assert (tmp_path / "cores").read_text().splitlines() == own * 2


def test_a_launcher_that_fails_or_is_of_another_mpi_is_named(tmp_path, monkeypatch):
    monkeypatch.setenv("NASP_MPIEXEC", script(tmp_path / "broken", "echo no slots >&2; exit 9"))
    with pytest.raises(RuntimeError, match="code 9\nno slots"):
        nasp.sweep(CHILE, ranks=2)
    monkeypatch.setenv("NASP_MPIEXEC", script(tmp_path / "other", 'PMI_SIZE=$2 exec "${@:3}"'))
    with pytest.raises(nasp.InputError, match="another MPI"):
        nasp.sweep(CHILE, ranks=2)


@pytest.mark.parametrize("ranks, outer", [(2, []), (None, []), (None, [MPIEXEC, "-n", "1"])])
def test_a_sweep_works_after_mpi4py(ranks, outer):
    code = f"from mpi4py import MPI; import nasp; RANKS = {ranks}; {PRINT_TOTAL}"
    done = subprocess.run([*outer, sys.executable, "-c", code], capture_output=True, text=True, timeout=PATIENCE,
                          env=os.environ | {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"})
    assert done.stdout.startswith("9064.838"), done.stderr


@pytest.mark.parametrize("ranks", [None, 2])
def test_the_ranks_end_with_python_even_if_it_has_forked(tmp_path, ranks):
    fork = ("def fork():\n while not os.path.exists('run.h5.parts/crashes'): time.sleep(0.01)\n"
            " if os.fork() == 0: open(f'{os.getpid()}.child', 'w'); time.sleep(600)\n"
            "threading.Thread(target=fork).start()")
    with endless_sweep(tmp_path, ranks, fork) as python:
        child = int(wait_until(lambda: list(tmp_path.glob("*.child")))[0].stem)
        python.family = descendants(python.pid)
        python.kill()
        wait_until(lambda: list(filter(is_alive, python.family)) == [child])
        assert len(python.family) >= 2 + (ranks or 0)
        resumed = run("sweep", "long.json", "-o", "run.h5", "--resume", "--wall-time", 1e-6, code=3, cwd=tmp_path)
        assert "resuming" in resumed.stderr


@pytest.mark.parametrize("launcher, processes", [(None, 1), (None, 3), ("trap '' TERM USR1 INT; sleep 600; true", 2)])
def test_ctrl_c_works_while_the_ranks_start(tmp_path, launcher, processes):
    environment = os.environ | ({"NASP_MPIEXEC": script(tmp_path / "slow", launcher)} if launcher else {})
    with endless_sweep(tmp_path, 4, env=environment) as python:
        wait_until(lambda: len(descendants(python.pid)) >= processes)
        python.family = descendants(python.pid)
        python.send_signal(signal.SIGINT)
        assert python.communicate(timeout=PATIENCE / 10)[1].endswith("KeyboardInterrupt\n")
        wait_until(lambda: not any(map(is_alive, python.family)))
    assert not list(tmp_path.glob(".nasp*"))


def test_wall_time_counts_from_the_start_of_each_sweep():
    nasp.sweep(CHILE)
    time.sleep(3)
    assert nasp.sweep(CHILE, wall_time=3).complete


def test_the_memory_limit_counts_the_solve_and_no_other_thread():
    assert "--memory-limit" in nasp.solve(large_country(3000), memory_limit=20, time_limit=60).reason
    with ThreadPoolExecutor() as threads:
        solve = threads.submit(nasp.solve, knapsack(60), memory_limit=20, time_limit=2)
        time.sleep(0.3)
        ballast = b"x" * 200_000_000
        assert solve.result().status == "time_limit" and ballast


def count_rows(path):
    return len(nasp.open(path).table()) + len(nasp.sweep(CHILE).table())


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_sweep_in_a_thread_blocks_no_other_work(tmp_path):
    nasp.sweep(CHILE, output=tmp_path / "done.h5")
    finished = threading.Event()

    def keep_reading():
        while not finished.is_set():
            nasp.open(tmp_path / "done.h5")

    with ThreadPoolExecutor() as threads:
        sweep = threads.submit(nasp.sweep, knapsack(60), output=tmp_path / "run.h5", wall_time=PATIENCE)
        wait_until((tmp_path / "run.h5.models").exists)
        programs = descendants(os.getpid())
        threads.submit(keep_reading)
        try:
            assert not nasp.open(tmp_path / "run.h5").complete
            with pytest.raises(nasp.InputError, match="another process is writing"):
                nasp.sweep(CHILE, output=tmp_path / "run.h5", overwrite=True)
            with multiprocessing.get_context("fork").Pool(4) as pool:
                assert pool.map_async(count_rows, [tmp_path / "done.h5"] * 4).get(PATIENCE / 10) == [2] * 4
            assert not sweep.done()
        finally:
            finished.set()
            for pid in programs:
                os.kill(pid, signal.SIGUSR1)


def test_results_and_temporary_runs_come_back_from_other_processes(tmp_path):
    models = [CHILE, INSTANCES / "paper_no_pure.json", INSTANCES / "carbon_tax.json"]
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        results, runs = pool.map(nasp.solve, models), pool.map(nasp.sweep, models)
    for model, result, stored in zip(models, results, runs):
        here = nasp.solve(model)
        assert timeless([result.to_dict()]) == timeless([here.to_dict()]) == timeless(stored.to_dicts())
        assert result.players == here.players and result.table("support").equals(here.table("support"))
        for name, one in [("a", result), ("b", copy.deepcopy(result))]:
            one.report(tmp_path / name)
        assert (tmp_path / "a").read_text() == (tmp_path / "b").read_text()
    kept = nasp.sweep(CHILE, output=tmp_path / "run.h5")
    assert pickle.loads(pickle.dumps(kept)).path == kept.path
    assert isinstance(pickle.loads(pickle.dumps(nasp.InputError("no"))), nasp.InputError)


def test_long_sums_pickle_with_their_game():
    game = nasp.Game()
    leader = game.leader("a")
    amounts = [leader.variable(f"x{k}", 1, 2) for k in range(5000)]
    total = 7 + sum(k * amount for k, amount in enumerate(amounts))
    game, leader, same, square, relation = pickle.loads(pickle.dumps((game, leader, total, total**2, total >= 3)))
    assert (same.text(), square.text(), relation.text()) == (total.text(), (total**2).text(), (total >= 3).text())
    leader.minimize(same)
    assert nasp.solve(game).total_objective == close(7 + sum(range(5000)))


@pytest.fixture
def unfinished(tmp_path):
    return shutil.copytree(PROJECT / "tests/data/format6", tmp_path / "data") / "unfinished.h5"


@pytest.mark.filterwarnings("error")
def test_files_that_h5py_holds_open_here_keep_their_rows(unfinished):
    with h5py.File(unfinished) as run_file, h5py.File(f"{unfinished}.parts/000001.h5") as part:
        assert len(nasp.open(unfinished).table()) == len(part["results/index"]) == 1 < run_file.attrs["scenarios"]


@pytest.mark.parametrize("ranks", [None, 2])
def test_damage_is_a_python_warning_or_an_input_error(unfinished, ranks):
    with h5py.File(unfinished) as file:
        files = [unfinished.parent / f"{k}.json" for k in range(3)]
        for path, text in zip(files, file["input_text"].asstr()[:]):
            path.write_text(text)
    for name in ["000001.h5", "under_way/000001.h5"]:
        flip(Path(f"{unfinished}.parts", name), 80_000)
    with pytest.warns(UserWarning, match="000001.h5: the file is damaged") as caught:
        assert nasp.open(unfinished).to_dicts() == []
    assert [warning.filename for warning in caught] == [__file__]
    with pytest.warns(UserWarning, match="solved again") as caught:
        assert nasp.sweep(files, output=unfinished, resume=True, hulls=True, ranks=ranks).complete
    assert len(caught) == 2
    flip(unfinished, 80_000)
    with pytest.raises(nasp.InputError, match="unfinished.h5: the file is damaged"):
        nasp.open(unfinished)
