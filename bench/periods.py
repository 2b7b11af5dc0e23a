"""Markets of many load periods, in which each country sets one carbon tax."""
import json
import sys
from pathlib import Path

from measure import Measurement, measure, nasp, print_table
from ranks import REPLAY_HEADER, replayed_row
from structured import cournot_periods

COUNTRIES, PLANTS = 4, 10
SEEDS = (1, 2, 3)
# The periods, the seeds, and the ranks; None is a command without mpirun.
CASES: list[tuple[int, tuple[int, ...], list[int | None]]] = [(24, SEEDS, [None]), (96, SEEDS, [1, 2]),
                                                              (168, SEEDS[:1], [1, 2])]


def scale_periods(scratch: Path, reference: Path | None, limit: float) -> None:
    solved: dict[int, Path] = {}  # the first game of each size that one rank solves within the limit

    def row(periods: int, seed: int, counts: list[int | None]) -> list[object]:
        game, stored = scratch / f"periods-{periods}-{seed}.json", scratch / "periods-result.json"
        script = [sys.executable, "-B", reference / "check/periods.py", seed, COUNTRIES, PLANTS,
                  periods] if reference else None
        game.write_text(measure(script).out if script else
                        json.dumps(cournot_periods(COUNTRIES, PLANTS, periods, seed)))

        def verdict(run: Measurement) -> str:
            (result,) = run.results()
            if result["status"] != "equilibrium":
                return str(result["status"])
            stored.write_text(run.out)
            check = measure([*script, stored], codes=(0,)) if script else nasp("verify", game, stored, codes=(0,))
            return f"accepted in {check.seconds:.2g} s"

        runs = [nasp("solve", game, "--json", "--time-limit", limit, ranks=ranks, codes=(0, 1, 3)) for ranks in counts]
        answers = [run.results()[0] | {"seconds": 0} for run in runs if run.results()[0]["status"] == "equilibrium"]
        if any(answer != answers[0] for answer in answers):
            raise SystemExit(f"{game.name}: the result depends on the ranks")
        if len(answers) == len(runs):
            solved.setdefault(periods, game)
        speed_up = runs[0].seconds / runs[1].seconds if len(answers) == 2 else "-"
        return [periods, seed, runs[0].seconds, runs[1].seconds if runs[1:] else "-", speed_up,
                runs[-1].megabytes, verdict(runs[-1])]

    print_table(f"Load periods in {COUNTRIES} countries of {PLANTS} plants, in seconds, with a limit of {limit:g} s",
                ["Periods", "Seed", "1 rank", "2 ranks", "Speed-up", "Peak MB a rank", "Result"],
                (row(periods, seed, counts) for periods, seeds, counts in CASES for seed in seeds))
    print_table("Seconds, projected onto 64 ranks by replaying the tasks", REPLAY_HEADER,
                (replayed_row(f"{periods} periods", [game]) for periods, game in solved.items()))
