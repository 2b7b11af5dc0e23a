#!/usr/bin/python3
"""Measures nasp-mpi and prints the tables of docs/performance.md.

It needs GNU time, and the part bilevel needs scipy and the cbc program.
"""
import argparse
import tempfile
from collections.abc import Callable
from pathlib import Path

from bilevel import compare_bilevel
from building import time_building
from fleets import scale_fleets
from integers import compare_integers
from limits import check_limits
from methods import compare_methods, compare_with_reference
from quadratic import compare_revenues
from ranks import replay_ranks, scale_ranks
from releases import compare_releases
from scaling import scale_instances
from sweeps import scale_sweeps


def main() -> None:
    parts: dict[str, Callable[[Path], None]] = {
        "methods": lambda scratch: compare_methods(scratch, options.reference, options.markets, options.time_limit),
        "reference": lambda scratch: compare_with_reference(scratch, options.reference),
        "fleets": lambda scratch: scale_fleets(scratch, options.reference),
        "bilevel": lambda scratch: compare_bilevel(scratch, options.reference, options.bilevel),
        "quadratic": lambda scratch: compare_revenues(scratch, options.reference),
        "integers": lambda scratch: compare_integers(scratch, options.reference),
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
    parser.add_argument("--time-limit", type=float, default=1, metavar="SECONDS",
                        help="for each method on each instance (default 1)")
    options: argparse.Namespace = parser.parse_args()
    if options.reference is None:
        del parts["reference"]
    if options.earlier is None:
        del parts["releases"]
    if unknown := set(options.parts) - set(parts):
        parser.error(f"unknown part, or one that needs --reference or --earlier: {', '.join(unknown)}")
    with tempfile.TemporaryDirectory() as scratch:
        for name in options.parts or parts:
            parts[name](Path(scratch))


if __name__ == "__main__":
    main()
