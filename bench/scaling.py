"""Time and memory against the size of an instance, and of the job."""
import statistics
from pathlib import Path

from measure import generate, market, nasp, print_table
from sweeps import sweep_words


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


def projection(name: str, timings: dict[str, float], most_ranks: int) -> list[object]:
    """Measured on 2 ranks, where half of the items travel by message. On many ranks, all do.

    The projection lets none of the master's time overlap with the workers'. The ranks that it can feed are those
    whose work arrives as fast as it handles it, which leaves out the tail after the last answer.
    """
    master = timings["serial"] + 2 * timings["messages"]
    feeding = master - timings["tail"]
    work = timings["work"]

    def speed_up(ranks: int) -> float:
        return (work + timings["serial"]) / (master + work / min(ranks, most_ranks))

    return [name, f"{timings['serial'] / (timings['serial'] + work):.2%}",
            1e6 * timings["messages"] / timings["message_count"],
            *(1e6 * part / timings["items"] for part in (feeding, timings["tail"], work)),
            round(work / feeding), speed_up(64), speed_up(1024)]


def scale_ranks(scratch: Path) -> None:
    file = market(scratch, 1000, 20, 8)
    solves = {ranks: [nasp("solve", file, "--timings", ranks=ranks) for _ in range(2)] for ranks in (1, 2)}
    seconds = {ranks: statistics.mean(run.seconds for run in runs) for ranks, runs in solves.items()}
    print_table("One market of 1,000 countries under mpirun (mean of 2)", ["Ranks", "Seconds", "Speed-up", "Peak MB"],
                [[ranks, seconds[ranks], seconds[1] / seconds[ranks], solves[ranks][0].megabytes] for ranks in solves])
    print_table("The master's share, measured on 2 ranks, and the speed-ups projected from it",
                ["Run", "Serial share", "us a message", "Master, us an item", "Tail, us an item", "Work, us an item",
                 "Ranks that the master can feed", "Projected, 64 ranks", "Projected, 1,024 ranks"],
                [projection("Sweep of 100,000", nasp(*sweep_words(scratch, 100_000), ranks=2).timings(), 100_000),
                 projection("That market", solves[2][0].timings(), 1000)])
