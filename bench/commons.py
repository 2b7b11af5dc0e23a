"""Games whose leaders share followers or constraints: known answers, and pool markets of growing size."""
import csv
import json
import math
import statistics
import sys
from dataclasses import dataclass
from pathlib import Path

from measure import Result, generate, is_close, measure, nasp, print_table

SIZES = ((2, 3), (3, 6), (4, 14), (5, 24))  # firms and buses
CURVED = ("intercept", "quantity")
GOAL = 2  # seconds for a certified equilibrium of a pool market
FEW = 3  # seeds or turns for the slowest tables


@dataclass(frozen=True)
class Pools:
    """The markets of one shape, for each kind of bid and each seed."""
    firms: int
    buses: int
    bids: tuple[str, ...] = CURVED
    plants: int = 1

    def cells(self) -> list[object]:
        return [self.firms, self.buses, self.plants, " and ".join(self.bids)]

    def write(self, scratch: Path, reference: Path | None, seeds: int) -> list[Path]:
        def market(bids: str, seed: int) -> Path:
            path = scratch / f"pool-{self.firms}-{self.buses}-{self.plants}-{bids}-{seed}.json"
            shape = ["--firms", self.firms, "--buses", self.buses, "--bids", bids, "--seed", seed]
            if not reference:
                return generate(path, "pool", *shape, "--plants", self.plants)
            if not path.exists():
                path.write_text(measure([sys.executable, "-B", reference / "check/pool.py", *shape, "--plants-each",
                                         self.plants], codes=(0,)).out)
            return path

        return [market(bids, seed) for bids in self.bids for seed in range(seeds)]


def solved(file: Path, limit: float, *options: str, ranks: int | None = None) -> Result:
    """The result, with the time of the whole command as `wall`."""
    run = nasp("solve", file, "--json", "--time-limit", limit, *options, ranks=ranks, codes=(0, 1, 3))
    return run.results()[0] | {"wall": run.seconds}


def is_decided(result: Result) -> bool:
    return result["status"] in ("equilibrium", "no_equilibrium")


def times(results: list[Result]) -> list[object]:
    seconds = [result["wall"] for result in results]
    return [statistics.median(seconds), max(seconds)]


def named_values(result: Result) -> dict[str, float]:
    """The means, the objectives and the flag `pure`, by their names in expected.csv."""
    values = {"pure": result["pure"]}
    for player in result["players"]:
        values |= {f"{player['name']}.{name}": value
                   for name, value in (player["mean"] | {"objective": player["objective"]}).items()}
    for response in result.get("responses", []):
        weight = math.prod(player["support"][k]["probability"]
                           for player, k in zip(result["players"], response["strategies"]))
        for name, value in response["values"].items():
            values[name] = values.get(name, 0) + weight * value
    return values


def check_known_answers(scratch: Path, reference: Path, limit: float) -> None:
    def row(case: dict[str, str]) -> list[object]:
        file = reference / "common" / case["instance"]
        result = solved(file, limit, *case["options"].split())
        is_right = result["status"] == case["status"] and all(
            is_close(named_values(result)[name], json.loads(value))
            for name, value in (pair.split("=") for pair in case["values"].split()))
        verdict = "-"
        if result["status"] == "equilibrium":
            (scratch / "result.json").write_text(json.dumps(result))
            verdict = measure([sys.executable, "-B", reference / "check/common.py", file, scratch / "result.json"],
                              codes=(0, 1)).out.partition("\n")[0]
        return [file.stem, case["options"] or "-", result["status"], "yes" if is_right else "no", verdict,
                result["wall"]]

    print_table("Games with known answers, as whole commands on one rank",
                ["Game", "Options", "Status", "As expected", "Checker", "Seconds"],
                map(row, csv.DictReader((reference / "common/expected.csv").read_text().splitlines())))


def scale_commons(scratch: Path, reference: Path | None, seeds: int, limit: float) -> None:
    short, few = min(limit, 10), min(seeds, FEW)
    shape = ["Firms", "Buses", "Plants each", "Bids", "Markets"]
    spent = ["Median seconds", "Worst seconds"]
    pure_results: dict[Path, Result] = {}

    def any_row(pools: Pools, count: int) -> list[object]:
        results = [solved(file, short) for file in pools.write(scratch, reference, count)]
        found = [result for result in results if result["status"] == "equilibrium"]
        pure = sum(result["pure"] for result in found)
        return [*pools.cells(), len(results), len(found), sum(result["wall"] <= GOAL for result in found), pure,
                len(found) - pure, sum("epsilon" in result for result in found), *times(results)]

    def pure_row(pools: Pools, count: int, seconds: float) -> list[object]:
        results = {file: solved(file, seconds, "--pure") for file in pools.write(scratch, reference, count)}
        pure_results.update(results)
        decided = list(filter(is_decided, results.values()))
        return [*pools.cells(), len(results), seconds, len(decided), sum(each["wall"] <= GOAL for each in decided),
                sum(each["status"] == "no_equilibrium" for each in decided), *times(list(results.values()))]

    def ranks_row(file: Path) -> list[object]:
        turns = [[solved(file, limit, "--pure", ranks=ranks)["seconds"] for ranks in (1, 2)] for _ in range(FEW)]
        one, two = (min(float(turn[k]) for turn in turns) for k in (0, 1))
        return [file.stem, pure_results[file]["status"], one, two, one / two]

    if reference:
        check_known_answers(scratch, reference, short)
    any_header = [*shape, "Certified", f"Within {GOAL} s", "Pure", "Mixed", "With epsilon", *spent]
    print_table(f"Pool markets, as whole commands on one rank, with a limit of {short:g} s", any_header,
                (any_row(Pools(*size), seeds) for size in SIZES))

    pure_header = [*shape, "Limit", "Decided", f"Within {GOAL} s", "Without a pure equilibrium", *spent]
    print_table("Pool markets under --pure", pure_header,
                (pure_row(pools, seeds, limit) for pools in (Pools(4, 14), Pools(5, 24), Pools(3, 6, ("flat",)))))

    searched = [file for file in Pools(5, 24).write(scratch, reference, seeds) if is_decided(pure_results[file])]
    print_table("The longest decided searches under --pure on 24 buses, in the least seconds of three turns",
                ["Market", "Status", "One rank", "Two ranks", "Speed-up"],
                map(ranks_row, sorted(searched, key=lambda file: -float(pure_results[file]["seconds"]))[:few]))

    larger = [*(Pools(*size, plants=2) for size in SIZES), Pools(5, 118)]
    print_table(f"Two plants a firm, and 118 buses, with a limit of {short:g} s", any_header,
                (any_row(pools, few) for pools in larger))
    print_table("The same under --pure", pure_header, (pure_row(pools, few, short) for pools in larger))
