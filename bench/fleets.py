"""Markets of single plants and the time that it takes to check their equilibria."""
import json
import math
import statistics
import sys
from pathlib import Path

from measure import Measurement, generate, measure, nasp, print_table

SEEDS = (1, 2, 3, 4, 5)


def write_fleet(scratch: Path, reference: Path | None, shape: tuple[int, int, int], exact: bool = False) -> Path:
    """`shape` has the seed, the countries and the plants of each. `exact` lets the regulators count true revenue."""
    market = scratch / "fleet.json"
    if reference:
        market.write_text(measure([sys.executable, "-B", reference / "check/fleet.py", *shape, *["exact"] * exact]).out)
    else:
        seed, countries, plants = shape
        generate(market, "energy", "--preset", "fleet", "--seed", seed, "--countries", countries, "--producers", plants)
        document = json.loads(market.read_text())
        for country in document["Countries"]:
            country["LeaderParam"]["ExactRevenue"] = exact
        market.write_text(json.dumps(document))
    return market


def solve_and_check(scratch: Path, reference: Path | None, shape: tuple[int, int, int], ranks: int | None,
                    exact: bool = False) -> list[Measurement]:
    market, result = write_fleet(scratch, reference, shape, exact), scratch / "fleet-result.json"
    solved = nasp("solve", market, "--json", "--time-limit", 300, ranks=ranks, codes=(0,))
    result.write_text(solved.out)
    if reference:
        return [solved, measure([sys.executable, "-B", reference / "check/verify.py", market, result], codes=(0,))]
    return [solved, nasp("verify", market, result, codes=(0,))]


def scale_fleets(scratch: Path, reference: Path | None) -> None:
    means: dict[int, float] = {}

    def row(countries: int, plants: int, ranks: int | None, seeds: tuple[int, ...]) -> list[object]:
        runs = [solve_and_check(scratch, reference, (seed, countries, plants), ranks) for seed in seeds]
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

    def pure_row(plants: int) -> list[object]:
        runs = [nasp("solve", write_fleet(scratch, reference, (seed, 6, plants)), "--json", "--pure", "--time-limit",
                     300, codes=(0,)) for seed in SEEDS]
        seconds = [run.seconds for run in runs]
        return [plants, len(runs), sum(json.loads(run.out)["status"] == "no_equilibrium" for run in runs),
                statistics.mean(seconds), max(seconds)]

    print_table("Fleets of 6 countries under --pure",
                ["Plants each", "Seeds", "Without a pure equilibrium", "Mean seconds", "Worst seconds"],
                map(pure_row, (50, 100, 200)))
