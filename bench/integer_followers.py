"""Programs with integer followers: the public ones against the listed times of MibS, and generated ones."""
import csv
import json
import statistics
from collections.abc import Iterator
from pathlib import Path

from follower_models import Block, commitment, interdiction
from measure import is_close, nasp, print_table
from ranks import measured_row

SLOW = 0.3  # The speed-up is over the programs that take MibS more seconds.


def compare_public(folder: Path, limit: float) -> None:
    ratios: list[float] = []
    longest = {"MibS solves": 0.0, "have a known optimum": 0.0}

    def rows() -> Iterator[list[object]]:
        for listed in csv.DictReader((folder / "expected.csv").read_text().splitlines()):
            runs = [nasp("solve", folder / listed["instance"], "--json", "--time-limit", limit)
                    for _ in range(3 if listed["optimum"] else 1)]
            seconds, (result,) = statistics.median(run.seconds for run in runs), runs[0].results()
            is_solved = result["status"] == "equilibrium" and result["certificate"]["independent"]
            value = result["players"][0].get("objective")
            if listed["optimum"]:
                if not (is_solved and is_close(value, float(listed["optimum"]))):
                    raise SystemExit(f"{listed['instance']} is not solved to {listed['optimum']}: {value}")
                longest["have a known optimum"] = max(longest["have a known optimum"], seconds)
            if not listed["mibs_seconds"].startswith(">"):
                longest["MibS solves"] = max(longest["MibS solves"], seconds)
                if float(listed["mibs_seconds"]) <= SLOW:
                    continue
                ratios.append(float(listed["mibs_seconds"]) / seconds)
            yield [Path(listed["instance"]).stem, f"{value:g}" + ("" if is_solved else f", gap {result['gap']:.6g}"),
                   seconds, listed["mibs_seconds"]]

    print_table(f"Public programs that take MibS over {SLOW} s, in seconds of the whole command (median of 3). "
                "The times of MibS come from another run.", ["Program", "Optimum", "nasp-mpi", "MibS 1.2.2"], rows())
    print(f"\nOn the {len(ratios)} that MibS solves, nasp-mpi is {statistics.geometric_mean(ratios):.3g} times as "
          "fast, in the geometric mean.")
    for kind, seconds in longest.items():
        print(f"The longest of all that {kind} takes {seconds:.3g} s.")


def compare_integer_followers(scratch: Path, reference: Path | None, limit: float) -> None:
    def saved(game: Block) -> Path:
        (scratch / "followers.json").write_text(json.dumps(game))
        return scratch / "followers.json"

    def seconds_of(game: Block) -> object:
        run = nasp("solve", saved(game), "--json", "--time-limit", limit)
        return run.seconds if run.results()[0]["status"] == "equilibrium" else "-"

    if reference:
        compare_public(reference / "integer_followers", limit)
    print_table(f"Unit commitment under permits, in seconds, with a limit of {limit:g}",
                ["Plants", "Hours", "Seed 1", "Seed 2", "Seed 3"],
                ([*shape, *(seconds_of(commitment(*shape, seed, caps=20)) for seed in (1, 2, 3))]
                 for shape in ((6, 6), (8, 12), (10, 24))))
    print_table("A hard program on one and two ranks, in seconds",
                ["Solve", "Status", "1 rank", "2 ranks", "Speed-up", "Peak MB"],
                [measured_row("Interdiction of 60 items", [saved(interdiction(60, 2))])])
