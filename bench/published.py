"""The published markets against the solver of the reference folder."""
import statistics
import sys
from pathlib import Path

from measure import measure, nasp, print_table

TURNS = 3

# Times only the solver's function, without Python's start, the reading of files or the search for a pure equilibrium.
REFERENCE_TIMER = """
import json, sys, time
sys.path.insert(0, sys.argv[1])
from reference import answer
markets = [json.load(open(path)) for path in sys.argv[2:]]
start = time.perf_counter()
for market in markets:
    answer(market, pure=False)
print(time.perf_counter() - start)
"""


def compare_published(scratch: Path, reference: Path) -> None:
    sets = [reference / "published" / name for name in ("set_a", "set_b", "insights")]
    files = [file for folder in sets for file in sorted(folder.glob("*.json"))]
    python = [sys.executable, "-B"]
    ours, solves, commands = [], [], []
    # They take turns, so that other work on the machine disturbs them alike.
    for _ in range(TURNS):
        solves.append(float(measure([*python, "-c", REFERENCE_TIMER, reference / "check", *files]).out))
        ours += [nasp("sweep", *sets, "--output", scratch / "sets.h5", "--overwrite").seconds for _ in range(5)]
        commands.append(measure([*python, reference / "check/reference.py", *files]).seconds)
    own = statistics.median(ours)
    print_table(f"The {len(files)} published markets, in median seconds. Ours is a whole command on one rank, to HDF5",
                ["Of reference.py", "nasp-mpi", "reference.py", "Ratio"],
                ([name, own, statistics.median(theirs), statistics.median(theirs) / own] for name, theirs in
                 (("Its solves alone", solves), ("Its whole command, which also seeks pure equilibria", commands))))
