"""Runs the program, measures it, and prints tables."""
import json
import math
import os
import subprocess
import tempfile
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

PROGRAM = os.environ.get("NASP_MPI", str(Path(__file__).resolve().parents[1] / "build/nasp-mpi"))

Result = dict[str, Any]


@dataclass(frozen=True)
class Measurement:
    seconds: float  # of wall time, from start to exit
    megabytes: float  # the peak of the largest process
    written: int  # bytes that all processes wrote to the disk
    out: str
    err: str

    def results(self) -> list[Result]:
        return [json.loads(line) for line in self.out.splitlines()]

    def timings(self) -> dict[str, float]:
        line = next(line for line in self.err.splitlines() if line.startswith("nasp-mpi: timings "))
        return dict(json.loads(line.removeprefix("nasp-mpi: timings ")))


def measure(words: Sequence[object], codes: Sequence[int] = (0, 3)) -> Measurement:
    """Peak memory comes from GNU time, as a child of this process would inherit this one's peak."""
    with tempfile.NamedTemporaryFile("r") as peak:
        start = time.perf_counter()
        done = subprocess.run(["time", "-q", "-f", "%M %O", "-o", peak.name, *map(str, words)], capture_output=True,
                              text=True, stdin=subprocess.DEVNULL)
        seconds = time.perf_counter() - start
        if done.returncode not in codes:
            raise SystemExit(f"{words} ended with code {done.returncode}:\n{done.stderr}")
        kilobytes, blocks = map(int, peak.read().split())
        return Measurement(seconds, kilobytes * 1024 / 1e6, 512 * blocks, done.stdout, done.stderr)


def launcher(ranks: int | None) -> list[str]:
    return [] if ranks is None else ["mpirun", "--allow-run-as-root", "--oversubscribe", "-np", str(ranks)]


def nasp(*arguments: object, ranks: int | None = None, codes: Sequence[int] = (0, 3)) -> Measurement:
    return measure([*launcher(ranks), PROGRAM, *arguments], codes)


def generate(path: Path, *arguments: object) -> Path:
    nasp("generate", *arguments, "--output", path, "--overwrite")
    return path


def market(folder: Path, countries: int, producers: int, links: int) -> Path:
    return generate(folder / f"market-{countries}-{producers}-{links}.json", "energy", "--countries", countries,
                    "--producers", producers, "--links", links)


def is_close(value: float, optimum: float) -> bool:
    return math.isclose(value, optimum, rel_tol=1e-6, abs_tol=1e-6)


def figure(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if value >= 1000 else f"{value:.3g}"
    return f"{value:,}" if isinstance(value, int) else str(value)


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints Markdown, each row as soon as it is measured."""
    print(f"\n{title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(map(figure, row))} |", flush=True)
