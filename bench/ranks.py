"""What more ranks gain: measured on two, and projected onto many."""
import json
from pathlib import Path

from measure import PROGRAM, generate, market, measure, nasp, print_table
from sweeps import sweep_words

REPLAY = Path(PROGRAM).parent / "bench/replay"
REPLAY_HEADER = ["Solve", "Tasks", "1 rank", "Of that, serial", "64 ranks, projected", "Speed-up, projected"]


def response(scratch: Path, followers: int, seed: int) -> list[object]:
    """One leader, whose followers see too many of its variables to have kinks."""
    return [generate(scratch / f"response-{followers}-{seed}.json", "game", "--players", 1, "--followers", followers,
                     "--variables", 10, "--seed", seed)]


def pure_proof(scratch: Path, players: int, followers: int, seed: int) -> list[object]:
    """The seeds are those of games without a pure equilibrium."""
    return [generate(scratch / f"pure-{players}-{followers}-{seed}.json", "game", "--players", players,
                     "--followers", followers, "--seed", seed), "--pure"]


def measured_row(name: str, arguments: list[object]) -> list[object]:
    one, two = (nasp("solve", *arguments, "--json", ranks=ranks, codes=(0,)) for ranks in (1, 2))
    (result,), (again,) = one.results(), two.results()
    if result | {"seconds": 0} != again | {"seconds": 0}:
        raise SystemExit(f"{name}: the result depends on the ranks")
    return [name, result["status"], one.seconds, two.seconds, one.seconds / two.seconds, two.megabytes]


def replayed_row(name: str, arguments: list[object]) -> list[object]:
    times = json.loads(measure([REPLAY, arguments[0], 64, *arguments[1:]], codes=(0,)).out)
    return [name, times["tasks"], times["alone"], times["serial"], times["projected"],
            times["alone"] / times["projected"]]


def sweep_row(timings: dict[str, float]) -> list[object]:
    """Measured on 2 ranks, where half of the scenarios travel by message. On many ranks, all do.

    The projection lets none of the master's time overlap with the workers'. The ranks that it can feed are those
    whose work arrives as fast as it handles it, which leaves out the tail after the last answer.
    """
    master = timings["serial"] + 2 * timings["messages"]
    feeding = master - timings["tail"]
    work = timings["work"]
    return [f"{timings['serial'] / (timings['serial'] + work):.2%}",
            *(1e6 * part / timings["items"] for part in (feeding, timings["tail"], work)), round(work / feeding),
            *((work + timings["serial"]) / (master + work / ranks) for ranks in (64, 1024))]


def scale_ranks(scratch: Path) -> None:
    solves: dict[str, list[object]] = {"Best response, 55 followers": response(scratch, 55, 5),
                                       "No pure equilibrium, 6 players of 3": pure_proof(scratch, 6, 3, 7),
                                       "Market of 1,000 countries": [market(scratch, 1000, 20, 8)]}
    print_table("Whole commands under mpirun", ["Solve", "Status", "1 rank", "2 ranks", "Speed-up", "Peak MB"],
                (measured_row(*solve) for solve in solves.items()))
    print_table("The master's share in a sweep of 100,000, measured on 2 ranks, and the speed-ups projected from it",
                ["Serial share", "Master, us a scenario", "Tail, us a scenario", "Work, us a scenario",
                 "Ranks that the master can feed", "Projected, 64 ranks", "Projected, 1,024 ranks"],
                [sweep_row(nasp(*sweep_words(scratch, 100_000), ranks=2).timings())])


def replay_ranks(scratch: Path) -> None:
    solves: dict[str, list[object]] = {"Best response, 55 followers": response(scratch, 55, 5),
                                       "No pure equilibrium, 6 players of 3": pure_proof(scratch, 6, 3, 7),
                                       "No pure equilibrium, 8 players of 3": pure_proof(scratch, 8, 3, 34),
                                       "Market of 1,000 countries": [market(scratch, 1000, 20, 8)]}
    print_table("Seconds, projected onto 64 ranks by replaying the tasks", REPLAY_HEADER,
                (replayed_row(*solve) for solve in solves.items()))
