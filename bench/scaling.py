"""Time and memory against the size of an instance."""
from pathlib import Path

from measure import generate, market, nasp, print_table


def solve_row(file: Path, limit: float) -> list[object]:
    run = nasp("solve", file, "--json", "--time-limit", limit, codes=(0, 1, 3))
    (result,) = run.results()
    return [result["status"], result["iterations"], run.seconds, run.megabytes]


def scale_instances(scratch: Path) -> None:
    columns = ["Status", "Iterations", "Seconds", "Peak MB"]
    markets = [(10, 10, 9), (30, 10, 29), (100, 10, 99), (300, 10, 299), (100, 5, 8), (100, 20, 8), (100, 40, 8),
               (100, 60, 8), (1000, 20, 8)]
    print_table("Energy markets on one rank, with a limit of 60 s",
                ["Countries", "Producers", "Links", *columns],
                ([*shape, *solve_row(market(scratch, *shape), 60)] for shape in markets))
    games = [(10, 6), (20, 6), (40, 6), (80, 6), (160, 6), (10, 20), (10, 40), (10, 80)]
    print_table("General-sum games on one rank, with a limit of 60 s", ["Players", "Followers", *columns],
                ([players, followers, *solve_row(generate(scratch / "game.json", "game", "--players", players,
                                                          "--followers", followers), 60)]
                 for players, followers in games))
