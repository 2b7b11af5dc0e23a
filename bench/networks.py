"""Strategic bids and tolls against SCIP and HiGHS."""
import json
from collections.abc import Iterator
from pathlib import Path

from kkt import kkt_of
from measure import Result, nasp, print_table
from peers import Race, own_outcome, solve_by_highs, solve_by_scip, versions
from structured import grid_tolls, network_bids

SEEDS = (1, 2, 3)
BIDS = [(14, 4, False), (24, 24, False), (60, 4, False), (118, 4, False), (14, 4, True), (24, 4, True)]
TOLLS = [(4, 4), (5, 5), (6, 6)]


def games() -> Iterator[tuple[str, int, Result]]:
    for buses, hours, ramping in BIDS:
        for seed in SEEDS:
            yield (f"Bids, {buses} buses, {hours} hours" + ", ramping" * ramping, seed,
                   network_bids(buses, hours, seed, ramping))
    for size, trips in TOLLS:
        for seed in SEEDS:
            yield f"Tolls, {size} by {size}, {trips} trips", seed, grid_tolls(size, trips, seed)


def compare_networks(scratch: Path, python: Path, limit: float) -> None:
    race, file = Race(limit), scratch / "network.json"

    def row(name: str, seed: int, game: Result) -> list[object]:
        file.write_text(json.dumps(game))
        kkt = kkt_of(json.loads(nasp("convert", file).out))
        peers = [[solve_by_scip(python, kkt, scratch, limit)], solve_by_highs(python, kkt, scratch, limit)]
        return [name, seed, len(kkt.pairs), *race.times(own_outcome(file, limit), peers)]

    print_table(f"Networks against {versions(python)}, in seconds, with a limit of {limit:g} s",
                ["Model", "Seed", "Pairs", "nasp-mpi", "SCIP, SOS1", "HiGHS, big-M"], (row(*game) for game in games()))
    race.report()
