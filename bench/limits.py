"""How closely time limits are kept, and whether reading is linear."""
import json
from collections.abc import Iterator
from pathlib import Path

from measure import generate, market, nasp, print_table


def overrun_rows(scratch: Path) -> Iterator[list[object]]:
    large = market(scratch, 1000, 20, 8)
    lone = generate(scratch / "lone.json", "game", "--players", 1, "--followers", 100, "--variables", 6)
    crowd = generate(scratch / "crowd.json", "game", "--players", 220, "--followers", 6)
    ranked = generate(scratch / "ranked.json", "game", "--players", 14, "--followers", 4)
    full = ["--algorithm", "full"]
    phases: dict[str, list[object]] = {
        "one best response": [lone],
        "many best responses": [generate(scratch / "fleet.json", "energy", "--preset", "fleet", "--countries", 14,
                                         "--producers", 500)],
        "enumeration": [large, *full],
        "LP over Balas hulls": [market(scratch, 300, 7, 8), *full],
        "vertices": [market(scratch, 20, 11, 7), *full, "--restricted", "branch"],
        "Lemke's method": [crowd],
        "Cbc": [market(scratch, 7, 5, 6), *full, "--restricted", "mip"],
        "selection": [ranked, "--select-welfare"],
        "pure selection": [ranked, "--pure", "--select-welfare"],
        "sgm": [market(scratch, 100, 10, 99), "--algorithm", "sgm"],
    }
    for phase, arguments in phases.items():
        for limit in (1, 4):
            run = nasp("solve", *arguments, "--json", "--time-limit", limit)
            (result,) = run.results()
            yield [phase, limit, result["status"], result["seconds"] - limit, run.seconds - limit]


def chain_game(path: Path, size: int) -> Path:
    """One player with many variables, constraints and followers."""
    followers = [{"variables": {f"y{k}": [0, 1]}, "minimize": f"(y{k} - x{k})^2"} for k in range(size // 4)]
    player = {"name": "a", "variables": {f"x{k}": [0, 1] for k in range(size)}, "followers": followers,
              "minimize": " + ".join(f"{k % 7}*x{k}" for k in range(size)),
              "constraints": [f"x{k} + 2*x{k + 1} <= 2" for k in range(size - 1)]}
    path.write_text(json.dumps({"format": "nasp-game", "version": 1, "players": [player]}))
    return path


def reading_rows(scratch: Path) -> Iterator[list[object]]:
    for size in (20_000, 200_000):
        file = chain_game(scratch / "chain.json", size)
        run = nasp("convert", file)
        yield [f"Game of {size:,} variables", file.stat().st_size / 1e6, run.seconds, run.megabytes]
    for countries in (100, 1000):
        file = market(scratch, countries, 20, 8)
        run = nasp("convert", file)
        yield [f"Market of {countries:,} countries", file.stat().st_size / 1e6, run.seconds, run.megabytes]
    for rows in (100_000, 1_000_000):
        file = scratch / "table.csv"
        file.write_text("Alpha,Misspelt\n" + "".join(f"{300 + k / rows},0.5\n" for k in range(rows)))
        # The key is refused once the whole table is read.
        run = nasp("sweep", market(scratch, 2, 2, 1), "--scenarios", file, codes=(2,))
        yield [f"Table of {rows:,} rows", file.stat().st_size / 1e6, run.seconds, run.megabytes]


def check_limits(scratch: Path) -> None:
    print_table("Seconds past the time limit", ["Slowest phase", "Limit", "Status", "Solve", "Whole command"],
                overrun_rows(scratch))
    print_table("Reading", ["Input", "File MB", "Seconds", "Peak MB"], reading_rows(scratch))
