"""The solution methods side by side."""
import statistics
from collections.abc import Iterator
from pathlib import Path

from measure import Result, generate, nasp, print_table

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
