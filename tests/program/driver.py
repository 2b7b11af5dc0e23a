"""Runs the program as a user does."""
import itertools
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

PROJECT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("NASP_BUILD", PROJECT / "build"))
PROGRAM = BUILD / "nasp-mpi"
INSTANCES = PROJECT / "instances"
CHILE = INSTANCES / "chile_argentina.json"
IN_CONDA = Path(sys.prefix, "conda-meta").exists()
SANITIZED = bool(os.environ.get("NASP_SANITIZE"))
PATIENCE = 600  # seconds after which a command counts as hung
needs_package = pytest.mark.skipif(SANITIZED, reason="the package is not built with sanitizers")


def command(arguments, ranks=None):
    words = [str(PROGRAM), *map(str, arguments)]
    if ranks is None:
        return words
    # Open MPI keeps memory to the end, which is no leak of ours.
    return ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none",
            "-x", "ASAN_OPTIONS=detect_leaks=0", "-np", str(ranks), *words]


def run(*arguments, ranks=None, code=0, **options):
    """Runs a command to its end, and requires the exit code, or one of several."""
    done = subprocess.run(command(arguments, ranks), capture_output=True, text=True, timeout=PATIENCE,
                          stdin=subprocess.DEVNULL, **options)
    assert done.returncode in (code if isinstance(code, tuple) else (code,)), done.stdout[-1000:] + done.stderr
    return done


def refusal(*arguments, **options):
    """The one line that a command is refused with."""
    done = run(*arguments, code=2, **options)
    errors = [line for line in done.stderr.splitlines() if "warning:" not in line]
    assert len(errors) == 1 and not done.stdout, done.stderr
    return errors[0]


def solve(file, *options, **how):
    return json.loads(run("solve", file, "--json", *options, **how).stdout)


def solve_with_stops(folder, *arguments, ranks=(None,), first=1 / 16):
    """Solves under doubling time limits, resuming on each of these ranks in turn, and returns all results.

    It has to be stopped at least once, and to end like an unbroken solve. The first limit is a share of that one's
    time, so the machine's speed does not matter.
    """
    whole, results = solve(*arguments), []
    for count in itertools.cycle(ranks):
        limit = first * whole["seconds"] * 2 ** len(results)
        results.append(solve(*arguments, "-o", folder / "run.h5", "--resume", "--time-limit", limit, ranks=count,
                             code=(0, 3)))
        if results[-1]["status"] != "time_limit":
            break
    assert len(results) > 1 and timeless(results[-1:]) == timeless([whole])
    return results


def lines(text):
    return [json.loads(line) for line in text.splitlines()]


def sweep(*arguments, **how):
    return lines(run("sweep", *arguments, "--json", **how).stdout)


def exported(path):
    return lines(run("export", path, "--format", "jsonl").stdout)


def timeless(results):
    return [{key: value for key, value in result.items() if key != "seconds"} for result in results]


def save(path, document):
    path.write_text(json.dumps(document))
    return path


def save_all(folder, documents):
    folder.mkdir(exist_ok=True)
    for number, document in enumerate(documents):
        save(folder / f"{number:04}.json", document)
    return folder


def flip(path, bit):
    """Flips one bit of a file, and returns its new bytes."""
    contents = bytearray(path.read_bytes())
    contents[bit // 8] ^= 1 << bit % 8
    path.write_bytes(contents)
    return contents


def generated(*arguments):
    return json.loads(run("generate", *arguments).stdout)


def close(value):
    return pytest.approx(value, rel=1e-6, abs=1e-6)


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.005)
    return value


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


def processor_time(pid):
    """In clock ticks."""
    return int(Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2].split()[11])


class Job:
    """A command in the background, which ends with the `with` block."""

    def __init__(self, *arguments, ranks=None, **options):
        self.ranks = ranks
        self.process = subprocess.Popen(command(arguments, ranks), stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                                        stderr=subprocess.PIPE, text=True, start_new_session=True, **options)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.running():
            for pid in [*self.rank_pids(), self.process.pid]:
                self.signal(pid, signal.SIGKILL)
        self.finish()

    def running(self):
        return self.process.poll() is None

    def rank_pids(self):
        pid = self.process.pid
        if self.ranks is None:
            return [pid]
        try:
            return [int(child) for child in Path(f"/proc/{pid}/task/{pid}/children").read_text().split()]
        except OSError:
            return []

    @staticmethod
    def signal(pid, number):
        try:
            os.kill(pid, number)
        except ProcessLookupError:
            pass

    def finish(self):
        if not self.process.stdout.closed:
            self.out, self.err = self.process.communicate(timeout=PATIENCE)
        return self.process.returncode

    def finish_after_kill(self):
        """The ranks must end by themselves, but mpirun may hang: see "Checkpoints" in docs/clusters.md."""
        alone = False
        for _ in range(PATIENCE // 5):
            try:
                self.out, self.err = self.process.communicate(timeout=5)
                return self.process.returncode
            except subprocess.TimeoutExpired:
                was_alone, alone = alone, not any(map(is_alive, self.rank_pids()))
                if was_alone and alone:
                    self.process.kill()
        pytest.fail("a rank outlives the one that was killed")
