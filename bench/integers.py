"""Knapsack games, with integer variables and with binaries written through followers; and lot sizes."""
import csv
import json
import random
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


def lot_sizes(items: int, periods: int) -> dict[str, Any]:
    """One plant, which pays for each start of an item and for each unit that it keeps."""
    draw = random.Random(1)
    variables: dict[str, list[int | None]] = {}
    costs, rows = [], []
    for i in range(items):
        demands = [draw.randint(10, 120) for _ in range(periods)]
        for t, demand in enumerate(demands):
            variables |= {f"make{i}_{t}": [0, None], f"keep{i}_{t}": [0, None], f"on{i}_{t}": [0, 1]}
            costs.append(f"500*on{i}_{t} + 2*keep{i}_{t}")
            rows += [f"make{i}_{t} - keep{i}_{t} + {f'keep{i}_{t - 1}' if t else 0} = {demand}",
                     f"make{i}_{t} <= {sum(demands)}*on{i}_{t}"]
    rows += [" + ".join(f"make{i}_{t}" for i in range(items)) + f" <= {130 * items}" for t in range(periods)]
    plant = {"name": "plant", "variables": variables, "integer": [name for name in variables if name.startswith("on")],
             "minimize": " + ".join(costs), "constraints": rows}
    return {"format": "nasp-game", "version": 1, "players": [plant]}


def seconds_of(file: Path, *options: object, ranks: int | None = None) -> tuple[float, dict[str, Any]]:
    results = [nasp("solve", file, "--json", "--time-limit", LIMIT, *options, ranks=ranks, codes=(0,)).results()[0]
               for _ in range(3)]
    return statistics.median(result["seconds"] for result in results), results[0]


def compare_integers(scratch: Path, reference: Path | None) -> None:
    def row(file: Path, expected: dict[str, str]) -> list[object]:
        twin, document = scratch / "followers.json", json.loads(file.read_text())
        twin.write_text(json.dumps(document | {"players": list(map(through_follower, document["players"]))}))
        pure_seconds, pure = seconds_of(file, "--pure", "--select-welfare")
        total = f"{pure['total_objective']:g}" if pure["status"] == "equilibrium" else ""
        if expected and (pure["status"], total) != (expected["pure_status"], expected["best_pure_total"]):
            raise SystemExit(f"{file.name}: the best pure equilibrium is not the expected one")
        times.append((seconds_of(file)[0], seconds_of(twin)[0]))
        return [file.stem, *(1000 * seconds for seconds in (*times[-1], pure_seconds)), total or "none",
                expected.get("published_sgm_seconds", "-")]

    if reference:
        games = [(reference / "integer" / expected["instance"], expected)
                 for expected in csv.DictReader((reference / "integer/expected.csv").open())]
    else:
        games = [(generate(scratch / f"generated_{players}_{items}.json", "knapsack", "--players", players, "--items",
                           items), {}) for players in (2, 3) for items in (10, 20, 40)]
    times: list[tuple[float, float]] = []
    print_table("Solves on one rank, in ms (median of 3)",
                ["Game", "Mixed", "Mixed, through followers", "Best pure", "Its total", "Published, mixed, seconds"],
                (row(*game) for game in games))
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

    def planned(items: int, periods: int) -> list[object]:
        file = scratch / "lots.json"
        file.write_text(json.dumps(lot_sizes(items, periods)))
        seconds, result = seconds_of(file)
        return [items, periods, f"{result['total_objective']:g}", seconds]

    print_table("Lot sizes of one plant (median of 3)", ["Items", "Periods", "Cost", "Seconds"],
                (planned(*shape) for shape in ((4, 12), (6, 24), (12, 24))))
