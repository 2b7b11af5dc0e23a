"""The published knapsack games: integer variables against binaries written through followers."""
import csv
import json
import statistics
from pathlib import Path
from typing import Any

from measure import generate, nasp, print_table

LIMIT = 120  # seconds


def through_follower(player: dict[str, Any]) -> dict[str, Any]:
    """A follower takes max(-x, x - 1) for each binary x, and the leader keeps that from being negative."""
    names = player.pop("integer")
    follower = {"variables": {f"r_{x}": [None, None] for x in names}, "minimize": " + ".join(f"r_{x}" for x in names),
                "constraints": [rule for x in names for rule in (f"r_{x} >= -{x}", f"r_{x} >= {x} - 1")]}
    return player | {"followers": [follower], "constraints": player["constraints"] + [f"r_{x} >= 0" for x in names]}


def seconds_of(file: Path, *options: object, ranks: int | None = None) -> tuple[float, dict[str, Any]]:
    results = [nasp("solve", file, "--json", "--time-limit", LIMIT, *options, ranks=ranks, codes=(0,)).results()[0]
               for _ in range(3)]
    return statistics.median(result["seconds"] for result in results), results[0]


def compare_integers(scratch: Path, reference: Path) -> None:
    def row(expected: dict[str, str]) -> list[object]:
        file, twin = reference / "integer" / expected["instance"], scratch / "followers.json"
        document = json.loads(file.read_text())
        twin.write_text(json.dumps(document | {"players": list(map(through_follower, document["players"]))}))
        pure_seconds, pure = seconds_of(file, "--pure", "--select-welfare")
        if (pure["status"], pure.get("total_objective")) != (expected["pure_status"],
                                                             float(expected["best_pure_total"] or 0) or None):
            raise SystemExit(f"{file.name}: the best pure equilibrium is not the expected one")
        times.append((seconds_of(file)[0], seconds_of(twin)[0]))
        return [file.stem, *(1000 * seconds for seconds in (*times[-1], pure_seconds)),
                expected["best_pure_total"] or "none", expected["published_sgm_seconds"]]

    times: list[tuple[float, float]] = []
    print_table("Solves on one rank, in ms (median of 3)",
                ["Game", "Mixed", "Mixed, through followers", "Best pure", "Its total", "Published, mixed, seconds"],
                map(row, csv.DictReader((reference / "integer/expected.csv").open())))
    own, twins = map(sum, zip(*times))
    print(f"\nTogether {own:.3g} s, against {twins:.3g} s through followers.")

    def generated(players: int, items: int) -> list[object]:
        file = generate(scratch / "knapsack.json", "knapsack", "--players", players, "--items", items, "--seed", 1)
        runs = [nasp("solve", file, "--json", "--pure", "--select-welfare", "--time-limit", LIMIT, ranks=ranks)
                for ranks in (1, 2)]
        return [players, items, runs[0].results()[0]["status"], *(run.results()[0]["seconds"] for run in runs)]

    print_table("The best pure equilibrium of generated games, in seconds",
                ["Players", "Items", "Status", "1 rank", "2 ranks"],
                (generated(*shape) for shape in ((2, 100), (2, 200), (3, 60), (3, 100), (4, 30))))
