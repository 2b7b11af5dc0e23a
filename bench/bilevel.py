"""Bilevel programs against two general solvers, and two models with ramping limits."""
import csv
import json
import math
import statistics
from collections.abc import Iterator
from pathlib import Path

from measure import nasp, print_table
from peers import Outcome, kkt_of, solve_by_cbc, solve_by_highs

LIMIT = 10.0  # seconds
EXAMPLES = Path(__file__).resolve().parents[1] / "instances"


def is_right(value: float | None, optimum: float) -> bool:
    return value is not None and math.isclose(value, optimum, rel_tol=1e-6, abs_tol=1e-6)


def own_outcome(file: Path, optimum: float | None) -> Outcome:
    runs = [nasp("solve", file, "--relax-integers", "--json", "--time-limit", LIMIT) for _ in range(3)]
    (result,) = runs[0].results()
    value = result["total_objective"] if result["status"] == "equilibrium" else None
    if optimum is not None and not is_right(value, optimum):
        raise SystemExit(f"{file.name} is not solved to {optimum}: {result['status']}")
    return Outcome(value, statistics.median(run.seconds for run in runs))


def best_time(outcomes: list[Outcome], optimum: float | None) -> float | str:
    """Without a known optimum, any claim of one counts."""
    right = [outcome.seconds for outcome in outcomes
             if outcome.value is not None and (optimum is None or is_right(outcome.value, optimum))]
    return min(right) if right else "unsolved" if all(outcome.value is None for outcome in outcomes) else "wrong"


def expected(folder: Path, column: str, prefix: str = "") -> Iterator[tuple[Path, float]]:
    for row in csv.DictReader((folder / "expected.csv").read_text().splitlines()):
        if row["instance"].startswith(prefix):
            yield folder / row["instance"], float(row[column])


def compare_bilevel(scratch: Path, reference: Path | None, folder: Path | None) -> None:
    ratios: list[float] = []

    def row(file: Path, optimum: float | None) -> list[object]:
        kkt = kkt_of(json.loads(nasp("convert", file, "--relax-integers").out))
        ours = own_outcome(file, optimum)
        peers = [best_time([solve_by_cbc(kkt, scratch, LIMIT)], ours.value),
                 best_time([solve_by_highs(kkt, big, LIMIT) for big in (1e3, 1e5)], ours.value)]
        theirs = min([LIMIT, *(seconds for seconds in peers if isinstance(seconds, float))])
        if max(ours.seconds, theirs) > 0.1:
            ratios.append(theirs / ours.seconds)
        return [file.stem, len(kkt.pairs), best_time([ours], ours.value), *peers]

    programs: Iterator[tuple[Path, float | None]] = (
        (file, None) for file in sorted((folder or EXAMPLES).rglob("*.mps")))
    if reference and not folder:
        programs = expected(reference / "bilevel", "relaxed_optimum")
    print_table(f"Bilevel programs, in seconds, with a limit of {LIMIT:g} s",
                ["Program", "Pairs", "nasp-mpi", "Cbc, SOS1", "HiGHS, big-M"], (row(*entry) for entry in programs))
    if ratios:
        print(f"\nOn the {len(ratios)} programs that take either side over 0.1 s, nasp-mpi is "
              f"{statistics.geometric_mean(ratios):.1f} times as fast as the better peer, in the geometric mean.")
    if reference:
        print_table("Models with ramping limits", ["Model", "Seconds"],
                    ([file.stem, own_outcome(file, total).seconds]
                     for file, total in expected(reference / "faults", "total_objective", "slow_")))
