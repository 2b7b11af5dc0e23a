"""A damaged file never changes a result, and a sound one is never called damaged."""
import itertools
import os
import random
import shutil
from collections import Counter

import h5py
import pytest
from driver import CHILE, Job, exported, flip, refusal, run, save, solve, timeless, wait_until
from models import knapsack

STORED = ["--output", "run.h5", "--resume"]
SOLVE = ["solve", CHILE, "--algorithm", "full", *STORED]
SWEEP = ["sweep", CHILE, "long.json", CHILE, *STORED]
PART, STATE, LOG = "run.h5.parts/000001.h5", "run.h5.parts/under_way/000001.h5", "run.h5.parts/crashes/log"
LAST_LINE = 32  # bytes


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    """Folders with a stopped solve and a killed sweep, each with a twin in which that has been finished."""
    root = tmp_path_factory.mktemp("stored")
    (root / "solve").mkdir()
    run(*SOLVE, "--memory-limit", 0.004, code=3, cwd=root / "solve")
    for items in itertools.count(12):
        shutil.rmtree(root / "sweep", ignore_errors=True)
        (root / "sweep").mkdir()
        save(root / "sweep/long.json", knapsack(items))

        def is_midway():
            # The log exists a moment before it has an entry.
            try:
                return all((root / "sweep" / name).stat().st_size > 0 for name in [PART, STATE, LOG])
            except FileNotFoundError:
                return False

        with Job(*SWEEP, "--checkpoint-interval", 0.01, cwd=root / "sweep") as job:
            wait_until(lambda: is_midway() or not job.running())
        if is_midway():
            break
    for name, words in [("solve", SOLVE), ("sweep", SWEEP)]:
        run(*words, cwd=shutil.copytree(root / name, root / f"whole {name}"))
    return root


def copy(stored, name, folder):
    shutil.rmtree(folder, ignore_errors=True)
    return shutil.copytree(stored / name, folder)


def flip_and_go_on(stored, folder, seed):
    """Returns what the program did about one flipped bit."""
    chance = random.Random(seed)
    name, file = [("whole solve", "run.h5"), ("whole sweep", "run.h5"), ("sweep", "run.h5"), ("solve", "run.h5"),
                  ("sweep", PART), ("sweep", STATE), ("solve", "run.h5"), ("sweep", LOG)][seed % 8]
    words = SOLVE if "solve" in name else SWEEP
    path = copy(stored, name, folder) / file
    bits = 8 * path.stat().st_size
    # The first and the last bytes say how the rest is checked.
    bit = chance.choice([*[chance.randrange(bits)] * 8, chance.randrange(8 * 48), -1 - chance.randrange(8 * LAST_LINE)])
    damaged = flip(path, bit % bits)
    if file == "run.h5":
        for command in ["export", chance.choice(["status", "verify", "report"])]:
            assert "error: run.h5: " in refusal(command, "run.h5", cwd=folder), seed
        if name != "solve":
            assert "error: run.h5: " in refusal(*words, cwd=folder) and path.read_bytes() == damaged, seed
            return "refused"
    elif file != LOG:
        assert f"warning: {file}: " in run("status", "run.h5", code=3, cwd=folder).stderr, seed
    done = run(*words, cwd=folder, code=(0, 2) if file == "run.h5" else 0)
    if done.returncode != 0:
        assert path.read_bytes() == damaged and (bit % bits < 8 * 48 or bit % bits >= bits - 8 * LAST_LINE), seed
        return "refused"
    assert (f"warning: {file}: " in done.stderr and "solved again" in done.stderr) or file == LOG, seed
    assert timeless(exported(folder / "run.h5")) == timeless(exported(stored / f"whole {name}/run.h5")), seed
    return "solved again" if file != LOG else "passed over"


@pytest.mark.parametrize("seeds", [range(32), pytest.param(range(1000, 2200), marks=pytest.mark.extra)])
def test_a_flipped_bit_changes_no_result(stored, tmp_path, seeds):
    outcomes = Counter(flip_and_go_on(stored, tmp_path / "work", seed) for seed in seeds)
    print(outcomes)
    assert min(outcomes["refused"], outcomes["solved again"]) >= len(seeds) / 3


def test_the_bits_that_tell_how_a_file_is_checked_are_checked_too(stored, tmp_path):
    path = copy(stored, "whole solve", tmp_path / "work") / "run.h5"
    for bit in [8 * 8, 8 * 11, 8 * 28, 8 * 35, -8 * LAST_LINE, -8 * 20, -1]:
        flip(path, bit)
        assert "damaged" in refusal("export", path)
        flip(path, bit)


def test_a_damaged_checkpoint_is_kept_and_goes_only_to_its_own_command(stored, tmp_path):
    folder = copy(stored, "solve", tmp_path / "work")
    damaged = flip(folder / "run.h5", 80_000)
    assert "checkpoint is damaged" in refusal("sweep", CHILE, *STORED, cwd=folder)
    run(*SOLVE, cwd=folder, ranks=2)
    assert (folder / "run.h5.damaged").read_bytes() == damaged


def test_a_flipped_bit_in_the_log_of_crashes_condemns_no_scenario(stored, tmp_path):
    folder = copy(stored, "sweep", tmp_path / "work")
    log = (folder / LOG).read_text()
    (folder / LOG).write_text(log.replace("\n1 0\n", "\n1 4\n") * 3)
    run(*SWEEP, cwd=folder)
    (copy(stored, "sweep", folder) / LOG).write_text("")
    run(*SWEEP, cwd=folder)
    # A log of format 5 has no checksums, and still counts.
    (copy(stored, "sweep", folder) / LOG).write_text("\n1 4\n" * 3)
    assert "crashed its rank 3 times" in run(*SWEEP, cwd=folder, code=2).stderr


@pytest.mark.parametrize("mode", ["r", "r+"])
@pytest.mark.parametrize("file", ["run.h5", PART, STATE])
def test_a_file_that_h5py_holds_open_is_sound(stored, tmp_path, file, mode):
    folder = copy(stored, "sweep", tmp_path / "work")
    before = run("status", "run.h5", code=3, cwd=folder).stdout
    with h5py.File(folder / file, mode):
        done = run("status", "run.h5", code=3, cwd=folder)
        assert done.stdout == before and "damage" not in done.stderr
        assert (f"{file}: another program" in done.stderr) == (mode == "r+")
        locked = run("status", "run.h5", code=(1, 3), cwd=folder, env=os.environ | {"HDF5_USE_FILE_LOCKING": "TRUE"})
        assert "damage" not in locked.stderr and locked.stdout in (before, "")


def test_a_copy_that_is_padded_to_whole_blocks_is_still_checked(stored, tmp_path):
    path = copy(stored, "whole solve", tmp_path / "work") / "run.h5"
    path.write_bytes(path.read_bytes() + bytes(100))
    assert run("export", path).stderr == ""
    flip(path, 80_000)
    assert "does not match its checksum" in refusal("export", path)


def test_a_run_with_a_note_of_the_users_opens_with_a_warning(tmp_path):
    path = tmp_path / "run.h5"
    result = solve(CHILE, "--output", path)
    with h5py.File(path, "r+") as file:
        file["notes"] = list(range(1000))
    assert exported(path) == [result] and "no checksum" in run("solve", CHILE, "--output", path, "--resume").stderr
