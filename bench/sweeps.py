"""What a scenario costs in short and long sweeps, and how many the master can handle."""
from collections.abc import Iterator
from pathlib import Path

from measure import PROGRAM, Measurement, generate, launcher, measure, nasp, print_table

INSTANT = Path(PROGRAM).parent / "bench/instant-workers"


def sweep_words(scratch: Path, scenarios: int, *shape: object) -> list[object]:
    """By default, scenarios of one market like those of set A."""
    (scratch / "sweep.h5").unlink(missing_ok=True)
    file = generate(scratch / "swept.json", "energy", "--preset", "a", "--seed", 1, *(shape or ("--countries", 4)))
    return ["sweep", file, "--vary", "Country1/Beta=0.5:0.9995:0.0005",
            "--vary", f"Country2/Beta=0.5:1:{0.5 / (scenarios / 1000 - 1)}",
            "--output", scratch / "sweep.h5", "--timings"]


def row(run: Measurement, ranks: int) -> list[object]:
    scenarios = int(run.timings()["items"])
    return [scenarios, ranks, run.seconds, 1e6 * run.seconds / scenarios, run.written / scenarios, run.megabytes]


def growth_rows(scratch: Path) -> Iterator[list[object]]:
    for scenarios in (100_000, 1_000_000):
        yield row(nasp(*sweep_words(scratch, scenarios, "--countries", 2, "--producers", 1), ranks=2), 2)


def instant_rows(scratch: Path) -> Iterator[list[object]]:
    for scenarios in (100_000, 1_000_000):
        runs = [measure([*launcher(2), INSTANT, *sweep_words(scratch, scenarios)]) for _ in range(3)]
        run = sorted(runs, key=lambda one: one.seconds)[1]
        rates = [scenarios / run.timings()["last_answer"], scenarios / run.seconds]
        yield [*row(run, 2), *rates, *(round(rate * 0.01 / 0.8) for rate in rates)]


def scale_sweeps(scratch: Path) -> None:
    columns = ["Scenarios", "Ranks", "Seconds", "us a scenario", "Bytes written a scenario", "Peak MB"]
    print_table("Sweeps of a market of 2 countries with 1 producer each", columns, growth_rows(scratch))
    print_table("Results of a market like those of set A, from workers that answer at once (median of 3)",
                [*columns, "A second, up to the last answer", "A second, whole command",
                 "Projected ranks at 10 ms and 80%, up to the last answer", "The same, whole command"],
                instant_rows(scratch))
