#!/usr/bin/python3
"""Measures nasp-mpi and prints the tables of docs/performance.md.

It needs GNU time, scipy, and for the part bilevel the cbc program. The parts bilevel, networks and hard install SCIP
and HiGHS from conda-forge into build/peers with micromamba, unless --peers is given. The part policy does the same
with PyPSA, unless --pypsa is given.
"""
import argparse
import tempfile
from collections.abc import Callable
from pathlib import Path

from bilevel import compare_bilevel
from blocks import scale_blocks
from building import time_building
from commons import scale_commons
from fleets import scale_fleets
from hard import check_hard
from integer_followers import compare_integer_followers
from integers import compare_integers
from limits import check_limits
from methods import compare_methods
from networks import compare_networks
from peers import peers_python
from periods import scale_periods
from policy import scale_policy, solve_years
from published import compare_published
from quadratic import compare_revenues
from ranks import replay_ranks, scale_ranks
from releases import compare_releases
from scaling import scale_instances
from sweeps import scale_sweeps


def main() -> None:
    def limit(default: float) -> float:
        return float(options.time_limit or default)

    parts: dict[str, Callable[[Path], None]] = {
        "methods": lambda scratch: compare_methods(scratch, options.reference, options.markets, limit(0.2)),
        "published": lambda scratch: compare_published(scratch, options.reference),
        "fleets": lambda scratch: scale_fleets(scratch, options.reference),
        "bilevel": lambda scratch: compare_bilevel(scratch, options.reference, options.bilevel,
                                                   peers_python(options.peers), limit(3)),
        "hard": lambda scratch: check_hard(scratch, options.reference, peers_python(options.peers), limit(20)),
        "networks": lambda scratch: compare_networks(scratch, peers_python(options.peers), limit(2)),
        "periods": lambda scratch: scale_periods(scratch, options.reference, limit(150)),
        "blocks": lambda scratch: scale_blocks(scratch, limit(30)),
        "quadratic": lambda scratch: compare_revenues(scratch, options.reference),
        "integers": lambda scratch: compare_integers(scratch, options.reference),
        "followers": lambda scratch: compare_integer_followers(scratch, options.reference, limit(10)),
        "commons": lambda scratch: scale_commons(scratch, options.reference, options.seeds, limit(60)),
        "policy": lambda scratch: scale_policy(scratch, options.reference, options.pypsa),
        "years": lambda scratch: solve_years(scratch, options.reference),
        "instances": scale_instances, "sweeps": scale_sweeps, "ranks": scale_ranks, "replay": replay_ranks,
        "limits": check_limits, "building": time_building,
        "releases": lambda scratch: compare_releases(scratch, options.reference, options.earlier)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(parts)}; by default all")
    parser.add_argument("--markets", type=Path, action="append", default=[], metavar="FOLDER",
                        help="a set of markets for the part methods, in place of generated ones; may be repeated")
    parser.add_argument("--bilevel", type=Path, metavar="FOLDER",
                        help="MPS and AUX files for the part bilevel, in place of the example in instances/")
    parser.add_argument("--reference", type=Path, metavar="FOLDER",
                        help="the folder that the tests take as NASP_REFERENCE_DATA; its instances and checker are "
                             "then used in place of generated instances and nasp-mpi verify")
    parser.add_argument("--earlier", type=Path, metavar="PROGRAM", help="an earlier nasp-mpi, for the part releases")
    parser.add_argument("--peers", type=Path, metavar="PYTHON", help="a Python that has pyscipopt and highspy")
    parser.add_argument("--pypsa", type=Path, metavar="PYTHON", help="a Python that has pypsa and highspy")
    parser.add_argument("--time-limit", type=float, metavar="SECONDS",
                        help="for each solve in the parts methods (default 0.2), networks (2), bilevel (3), followers "
                             "(10), hard (20), blocks (30), commons (60, but at most 10 in some tables) and periods "
                             "(150)")
    parser.add_argument("--seeds", type=int, default=10, metavar="N",
                        help="pool markets of each kind in the part commons (default 10)")
    options: argparse.Namespace = parser.parse_args()
    if options.reference is None:
        del parts["published"], parts["hard"]
    if options.earlier is None:
        del parts["releases"]
    if unknown := set(options.parts) - set(parts):
        parser.error(f"unknown part, or one that needs --reference or --earlier: {', '.join(unknown)}")
    with tempfile.TemporaryDirectory() as scratch:
        for name in options.parts or parts:
            parts[name](Path(scratch))


if __name__ == "__main__":
    main()
