"""Markets of single plants from the reference data's generator, and the time that its checker takes for them."""
import math
import statistics
import sys
from pathlib import Path

from measure import Measurement, measure, nasp, print_table

SEEDS = (1, 2, 3, 4, 5)


def solve_and_check(scratch: Path, check: Path, shape: tuple[object, ...], ranks: int | None) -> list[Measurement]:
    """`shape` has the generator's arguments: the seed, the countries, the plants of each, and any others."""
    market, result = scratch / "fleet.json", scratch / "fleet-result.json"
    market.write_text(measure([sys.executable, "-B", check / "fleet.py", *shape]).out)
    solved = nasp("solve", market, "--json", "--time-limit", 300, ranks=ranks, codes=(0,))
    result.write_text(solved.out)
    return [solved, measure([sys.executable, "-B", check / "verify.py", market, result], codes=(0,))]


def scale_fleets(scratch: Path, reference: Path) -> None:
    means: dict[int, float] = {}

    def row(countries: int, plants: int, ranks: int | None, seeds: tuple[int, ...]) -> list[object]:
        runs = [solve_and_check(scratch, reference / "check", (seed, countries, plants), ranks) for seed in seeds]
        seconds = [solved.seconds for solved, _ in runs]
        if ranks is None:
            means[plants] = statistics.mean(seconds)
        return [countries, plants, ranks or 1, len(seeds), statistics.mean(seconds), max(seconds),
                max(solved.megabytes for solved, _ in runs), statistics.mean(check.seconds for _, check in runs),
                min(check.seconds / solved.seconds for solved, check in runs)]

    cases = [*((6, plants, None, SEEDS) for plants in (50, 100, 200, 400, 800)), (30, 500, 2, SEEDS[:3])]
    print_table("Fleets, each accepted by the checker",
                ["Countries", "Plants each", "Ranks", "Seeds", "Mean seconds", "Worst seconds", "Peak MB a rank",
                 "Checker, mean seconds", "Least ratio to the checker"], (row(*case) for case in cases))
    print(f"\nFrom 100 to 800 plants, time grows with the power {math.log(means[800] / means[100], 8):.2f}.")
