"""Quadratic leaders: true revenue against its estimate, and fleets that count it."""
import statistics
from pathlib import Path

from fleets import SEEDS, solve_and_check, write_fleet
from measure import generate, nasp, print_table


def compare_revenues(scratch: Path, reference: Path | None) -> None:
    markets = (reference / "published/insights" if reference else
               generate(scratch / "insights", "energy", "--preset", "insights", "--count", 50))

    def row(name: str, key: str) -> list[object]:
        runs = [nasp("sweep", markets, "--vary", f"{key}=true", "--json", codes=(0,))
                for _ in range(5)]
        return [name, statistics.median(1000 * sum(result["seconds"] for result in run.results()) for run in runs),
                statistics.median(1000 * run.seconds for run in runs)]

    print_table("The 50 Insights markets on one rank, in ms (median of 5)", ["Revenue", "Solves", "Whole command"],
                [row("Estimated", "TaxRevenue"), row("True", "ExactRevenue")])
    fleets = ((seed, solve_and_check(scratch, reference, (seed, 6, 200), 2, exact=True)[0]) for seed in SEEDS)
    print_table("Fleets of 6 countries with 200 plants and true revenue on 2 ranks, each accepted by the checker",
                ["Seed", "Iterations", "Seconds", "Peak MB a rank"],
                ([seed, run.results()[0]["iterations"], run.seconds, run.megabytes] for seed, run in fleets))
    scale_revenues(scratch, reference)


def scale_revenues(scratch: Path, reference: Path | None) -> None:
    means: dict[int, float] = {}

    def row(plants: int) -> list[object]:
        # The checker of the reference folder takes many minutes for 500 plants.
        runs = [nasp("solve", write_fleet(scratch, reference, (seed, 6, plants), exact=True), "--json", codes=(0,))
                for seed in SEEDS]
        if not all(run.results()[0]["certificate"]["independent"] for run in runs):
            raise SystemExit(f"a certificate for {plants} plants is not independent")
        means[plants] = statistics.mean(run.seconds for run in runs)
        return [plants, len(runs), means[plants], max(run.seconds for run in runs), max(run.megabytes for run in runs)]

    print_table("Fleets of 6 countries with true revenue on one rank, each with an independent certificate",
                ["Plants each", "Seeds", "Mean seconds", "Worst seconds", "Peak MB"], map(row, (50, 500)))
    print(f"\nFrom 50 to 500 plants, time grows {means[500] / means[50]:.0f} times.")
