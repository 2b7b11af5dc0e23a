"""The solution methods side by side, and against the reference solver."""
import statistics
import sys
from collections.abc import Iterator
from pathlib import Path

from measure import Result, generate, market, measure, nasp, print_table

PAPER = "full, mip"
METHODS: dict[str, list[str]] = {
    "auto": [],
    "full": ["--algorithm", "full"],
    **{f"inner {order} {count}": ["--algorithm", "inner", "--extend", order, "--extend-count", str(count)]
       for order in ("seq", "rseq", "random") for count in (1, 3, 5)},
    "sgm": ["--algorithm", "sgm"],
    PAPER: ["--algorithm", "full", "--restricted", "mip"],
    "pure": ["--pure"],
}
ANSWERS = ("equilibrium", "no_equilibrium")

# Times only the solver's function, without Python's start or the reading of files.
REFERENCE_TIMER = """
import json, sys, time
sys.path.insert(0, sys.argv[1])
from reference import answer
markets = [json.load(open(path)) for path in sys.argv[2:]]
start = time.perf_counter()
for market in markets:
    answer(market, pure=False)
print(time.perf_counter() - start)
"""


def mean_ms(seconds: list[float]) -> float | str:
    return 1000 * statistics.mean(seconds) if seconds else "-"


def method_rows(runs: dict[str, list[Result]], limit: float) -> Iterator[list[object]]:
    # A pure equilibrium is another question, so that method is out of the race.
    racers = [name for name in runs if name != "pure"]
    winners = [min((results[name]["status"] not in ANSWERS, results[name]["seconds"], name) for name in racers)[2]
               for results in (dict(zip(runs, column)) for column in zip(*runs.values()))]
    for name, results in runs.items():
        times = [[r["seconds"] for r in results if r["status"] == status] for status in ANSWERS]
        wins = [sum(winner == name and r["status"] == status for winner, r in zip(winners, results))
                for status in ANSWERS]
        everything = [r["seconds"] if r["status"] in ANSWERS else limit for r in results]
        yield [name, *map(mean_ms, times), mean_ms(everything), 1000 * max(everything),
               *(wins if name in racers else "--"), f"{sum(map(len, times))}/{len(results)}"]


def compare_methods(scratch: Path, reference: Path | None, folders: list[Path], limit: float) -> None:
    for folder in folders or [reference / f"published/set_{preset}" if reference else
                              generate(scratch / f"generated_{preset}", "energy", "--preset", preset, "--count", count)
                              for preset, count in (("a", 149), ("b", 50))]:
        runs = {name: nasp("sweep", folder, "--json", "--time-limit", limit, *options, codes=(0, 1, 2, 3)).results()
                for name, options in METHODS.items()}
        rows = list(method_rows(runs, limit))
        print_table(f"The markets in {folder.name}, in ms; an unsolved instance counts as {limit:g} s",
                    ["Method", "Equilibrium", "None", "All", "Worst", "Wins, equilibrium", "Wins, none", "Solved"],
                    rows)
        means = {row[0]: float(str(row[3])) for row in rows}
        print(f"\nauto is {means[PAPER] / means['auto']:.0f} times as fast as the paper's method on Cbc.")


def compare_with_reference(scratch: Path, reference: Path) -> None:
    sets = [reference / "published" / name for name in ("set_a", "set_b", "insights")]
    files = [file for folder in sets for file in sorted(folder.glob("*.json"))]
    python = [sys.executable, "-B"]
    theirs, ours = [], []
    for _ in range(3):
        theirs.append(float(measure([*python, "-c", REFERENCE_TIMER, reference / "check", *files]).out))
        ours.append(nasp("sweep", *sets, "--output", scratch / "sets.h5", "--overwrite").seconds)
    all_250 = measure([*python, reference / "check/reference.py", *files, *(reference / "published").glob("*.json")])
    dense = nasp("solve", market(scratch, 100, 10, 99), "--json", codes=(0,))
    medians = statistics.median(theirs), statistics.median(ours)
    print_table("Against the reference solver", ["Task", "Seconds", "Reference, seconds", "Ratio"], [
        ["Sets A, B and Insights on one rank, to HDF5 (median of 3)", medians[1], medians[0], medians[0] / medians[1]],
        ["100 linked countries of 10 producers; the reference on its 250 markets", dense.seconds, all_250.seconds,
         all_250.seconds / dense.seconds]])
