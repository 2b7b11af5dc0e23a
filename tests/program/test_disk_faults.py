"""Whatever the file system does, no run claims to be complete without every row, and a resume mends it."""
import fcntl
import itertools
import os
import shutil
import signal
from pathlib import Path

import h5py
import pytest
from driver import BUILD, CHILE, SANITIZED, Job, exported, refusal, run, sweep, timeless, wait_until

pytestmark = pytest.mark.skipif(SANITIZED, reason="the sanitizers replace the same functions")

SMALL = ["sweep", CHILE, "--vary", "Beta=1:2:0.05"]
LONGER = ["sweep", CHILE, "--vary", "Beta=1:2:0.0005"]
OFTEN = 0.005  # seconds between checkpoints, so that even a fast machine writes dozens in the longer sweep
KINDS = ["open", "read", "write", "truncate", "sync", "close", "rename", "link", "remove", "mkdir", "stat", "opendir",
         "readdir", "lock"]


def stored(path, interval):
    return ["--output", path, "--resume", "--checkpoint-interval", interval]


def faulty(folder, **faults):
    return os.environ | {"LD_PRELOAD": str(BUILD / "tests/libfaulty_disk.so"), "FAULT_FOLDER": str(folder)} | {
        f"FAULT_{name.upper()}": str(value) for name, value in faults.items()}


def parts(path):
    return sorted(Path(f"{path}.parts").glob("*.h5"))


@pytest.fixture(scope="module")
def unbroken():
    return timeless(sweep(*LONGER[1:]))


def assert_honest(path, expected, code):
    """A run that ends with 0, or that says it is complete, has all rows."""
    claims = path.exists() and run("status", path, code=(0, 3)).returncode == 0
    assert claims or code != 0
    if claims:
        with h5py.File(path) as file:
            assert list(file["results/index"]) == list(range(len(expected)))


def inject(folder, kind, points, resumed=False, **more):
    """Lets each of these calls of a kind fail in turn, until the sweep makes no more. Returns their number."""
    expected, path = timeless(sweep(*SMALL[1:])), folder / "out/run.h5"
    if resumed:
        # A failed merge leaves all results in parts.
        path.parent.mkdir()
        run(*SMALL, *stored(path, 0.001), env=faulty(path.parent, kind="rename", at=1), code=1)
        parts(path)[-1].unlink()
        path.parent.rename(folder / "start")
    for count, point in enumerate(points):
        shutil.rmtree(path.parent, ignore_errors=True)
        shutil.copytree(folder / "start", path.parent) if resumed else path.parent.mkdir()
        done = run(*SMALL, *stored(path, 0.001), env=faulty(path.parent, kind=kind, at=point, **more), code=(0, 1, 2))
        assert_honest(path, expected, done.returncode)
        assert done.stderr.count("nasp-mpi: error:") == (done.returncode != 0) and "HDF5" not in done.stderr
        if "fault injected" not in done.stderr:
            return count
        # Only tidying up, closing what is stored or was read, and looking ahead may fail without a word.
        assert done.returncode != 0 or kind in ("close", "remove", "stat"), (kind, point)
        run(*SMALL, *stored(path, 30))
        assert timeless(exported(path)) == expected, (kind, point)
        assert [file.name for file in path.parent.iterdir()] == ["run.h5"]


def sampled():
    """The first few numbers, and then ever fewer."""
    point = 1
    while True:
        yield point
        point += 1 + point // 2


@pytest.mark.parametrize("kind", KINDS)
def test_a_file_operation_that_fails_loses_nothing(tmp_path, kind):
    assert inject(tmp_path, kind, sampled(), resumed=kind in ("read", "readdir")) > 0 or kind == "truncate"


def test_a_disk_that_fills_up_at_any_point_is_exit_code_1(tmp_path):
    path = tmp_path / "run.h5"
    for point, ranks in [(1, 2), (150, 2), *((point, None) for point in range(2, 200, 11))]:
        done = run(*SMALL, "--output", path, "--overwrite", ranks=ranks, code=1,
                   env=faulty(tmp_path, kind="write", at=point, stays=1))
        assert "No space left on device" in done.stderr


@pytest.mark.extra
@pytest.mark.parametrize("resumed", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_each_file_operation_fails_at_each_point(tmp_path, kind, resumed):
    print(kind, resumed, inject(tmp_path, kind, itertools.count(1), resumed))


def remove_folder(part):
    shutil.rmtree(part.parent, ignore_errors=True)


def cut_column(part):
    with h5py.File(part, "r+") as file:
        del file["results/players/mean/value"]
        file["results/players/mean/value"] = [1.0]


DAMAGES = [Path.unlink, lambda part: os.truncate(part, part.stat().st_size // 2), lambda part: os.truncate(part, 0),
           cut_column]


@pytest.mark.parametrize("damage", [*DAMAGES, remove_folder])
def test_a_part_that_is_lost_during_a_run_is_solved_again(tmp_path, unbroken, damage):
    path = tmp_path / "run.h5"
    with Job(*LONGER, *stored(path, OFTEN)) as job:
        wait_until(lambda: len(parts(path)) > 2)
        job.process.send_signal(signal.SIGSTOP)
        damage(parts(path)[1])
        job.process.send_signal(signal.SIGCONT)
        code = job.finish()
    # Without its folder, the file that was being written is gone too.
    assert (code == 0 and "solved again" in job.err) or (code == 1 and damage is remove_folder), job.err
    assert_honest(path, unbroken, code)
    run(*LONGER, *stored(path, 30))
    assert timeless(exported(path)) == unbroken and not Path(f"{path}.parts").exists()


@pytest.mark.parametrize("damage", DAMAGES)
def test_a_part_that_is_lost_between_jobs_is_solved_again(tmp_path, unbroken, damage):
    path = tmp_path / "run.h5"
    with Job(*LONGER, *stored(path, OFTEN)):
        wait_until(lambda: len(parts(path)) > 2)
    damage(parts(path)[1])
    assert ("left out" in run("status", path, code=3).stderr) == (damage is not Path.unlink)
    run(*LONGER, *stored(path, 30))
    assert timeless(exported(path)) == unbroken and not Path(f"{path}.parts").exists()


@pytest.mark.parametrize("low, high", [("--time-limit 1e-6", "--time-limit 100"), ("--memory-limit 1e-6", "")])
def test_an_old_row_does_not_pass_for_a_retry_that_was_lost(tmp_path, unbroken, low, high):
    path = tmp_path / "run.h5"
    run(*LONGER, *stored(path, 30), *low.split(), code=3)
    with Job(*LONGER, *stored(path, OFTEN), *high.split()) as job:
        wait_until(lambda: len(parts(path)) > 2)
        job.process.send_signal(signal.SIGSTOP)
        assert "2001 of 2001" not in run("status", path, code=3).stdout
        parts(path)[1].unlink()
        job.process.send_signal(signal.SIGCONT)
        assert job.finish() == 0
    assert timeless(exported(path)) == unbroken


def test_rows_that_ran_out_of_memory_stand_until_the_limit_grows(tmp_path):
    arguments = [*LONGER, *stored(tmp_path / "run.h5", OFTEN), "--memory-limit", 1e-6]
    with Job(*arguments):
        wait_until(lambda: parts(tmp_path / "run.h5"))
    count = len(exported(tmp_path / "run.h5"))
    assert count > 0 and f"resuming with {count} of" in run(*arguments, code=3).stderr


def test_a_file_that_only_says_it_is_complete_is_unfinished(tmp_path):
    path = tmp_path / "run.h5"
    with Job(*LONGER, *stored(path, OFTEN)) as job:
        wait_until(lambda: parts(path))
        job.process.send_signal(signal.SIGUSR1)
        assert job.finish() == 3
    with h5py.File(path, "r+") as file:
        file.attrs["complete"] = 1
    assert "unfinished" in run("status", path, code=3).stdout
    run(*LONGER, *stored(path, 30))
    assert len(exported(path)) == 2001


@pytest.mark.parametrize("locks", ["none", "local"])
@pytest.mark.parametrize("second", ["at once", "later", "other sweep"])
def test_two_writers_without_locks_lose_nothing(tmp_path, unbroken, locks, second):
    path, environment = tmp_path / "run.h5", faulty(tmp_path, locks=locks)
    other = [*LONGER, "--vary", "Alpha=500", "--output", path, "--overwrite", "--checkpoint-interval", OFTEN]
    with Job(*LONGER, *stored(path, OFTEN), env=environment) as first:
        if second != "at once":
            wait_until(lambda: parts(path))
        with Job(*(other if second == "other sweep" else [*LONGER, *stored(path, OFTEN)]), env=environment) as job:
            codes = [first.finish(), job.finish()]
    assert ("no lock keeps a job on another node" in first.err) == (locks == "none")
    assert_honest(path, unbroken, min(codes))
    if second == "other sweep":
        run(*other[:-3], "--resume")
        assert [result["scenario"]["Alpha"] for result in exported(path)] == [500] * len(unbroken)
    else:
        run(*LONGER, *stored(path, 30))
        assert timeless(exported(path)) == unbroken


@pytest.mark.parametrize("lock", [fcntl.lockf, fcntl.flock])
def test_either_kind_of_lock_keeps_a_writer_out(tmp_path, lock):
    (tmp_path / "run.h5.parts").mkdir()
    with open(tmp_path / "run.h5.parts/lock", "w") as file:
        lock(file, fcntl.LOCK_EX)
        assert "another process" in refusal(*SMALL, *stored(tmp_path / "run.h5", 30))
    with Job(*LONGER, *stored(tmp_path / "run.h5", OFTEN)):
        wait_until(lambda: parts(tmp_path / "run.h5"))
        with open(tmp_path / "run.h5.parts/lock", "w") as file, pytest.raises(OSError):
            lock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
