"""Bilevel programs against three general solvers, and two models with ramping limits."""
import csv
import json
from collections.abc import Iterator
from pathlib import Path

from kkt import kkt_of
from measure import is_close, nasp, print_table
from peers import Outcome, Race, own_outcome, solve_by_cbc, solve_by_highs, solve_by_scip, versions

EXAMPLES = Path(__file__).resolve().parents[1] / "instances"


def checked_outcome(file: Path, optimum: float | None, limit: float) -> Outcome:
    ours = own_outcome(file, limit, "--relax-integers")
    if optimum is not None and (ours.value is None or not is_close(ours.value, optimum)):
        raise SystemExit(f"{file.name} is not solved to {optimum}: {ours.value}")
    return ours


def expected(folder: Path, column: str, prefix: str = "") -> Iterator[tuple[Path, float]]:
    for row in csv.DictReader((folder / "expected.csv").read_text().splitlines()):
        if row["instance"].startswith(prefix):
            yield folder / row["instance"], float(row[column])


def compare_bilevel(scratch: Path, reference: Path | None, folder: Path | None, python: Path, limit: float) -> None:
    race = Race(limit)

    def row(file: Path, optimum: float | None) -> list[object]:
        kkt = kkt_of(json.loads(nasp("convert", file, "--relax-integers").out))
        peers = [[solve_by_scip(python, kkt, scratch, limit)], solve_by_highs(python, kkt, scratch, limit),
                 [solve_by_cbc(kkt, scratch, limit)]]
        return [file.stem, len(kkt.pairs), *race.times(checked_outcome(file, optimum, limit), peers)]

    programs: Iterator[tuple[Path, float | None]] = (
        (file, None) for file in sorted((folder or EXAMPLES).rglob("*.mps")))
    if reference and not folder:
        programs = expected(reference / "bilevel", "relaxed_optimum")
    print_table(f"Bilevel programs against {versions(python)}, and Cbc, in seconds, with a limit of {limit:g} s",
                ["Program", "Pairs", "nasp-mpi", "SCIP, SOS1", "HiGHS, big-M", "Cbc, SOS1"],
                (row(*entry) for entry in programs))
    race.report()
    if reference:
        print_table("Models with ramping limits", ["Model", "Seconds"],
                    ([file.stem, checked_outcome(file, total, limit).seconds]
                     for file, total in expected(reference / "faults", "total_objective", "slow_")))
