"""General solvers on the KKT form of a game: SCIP and Cbc with a special ordered set a pair, and HiGHS with a big M."""
import json
import math
import re
import shutil
import statistics
from dataclasses import dataclass, replace
from pathlib import Path

from kkt import ONE, Kkt, Terms
from measure import PROGRAM, is_close, measure, nasp

DRIVER = Path(__file__).with_name("peer_driver.py")


@dataclass(frozen=True)
class Outcome:
    value: float | None  # the optimum that the solver claims
    seconds: float


def conda_python(name: str, *packages: str) -> Path:
    """A Python with these packages from conda-forge. It is installed beside the program, once."""
    folder = Path(PROGRAM).resolve().parent / name
    python = folder / "bin/python"
    if not python.exists():
        if not shutil.which("micromamba"):
            raise SystemExit(f"installing {', '.join(packages)} needs micromamba on the PATH, or --{name} PYTHON")
        measure(["micromamba", "create", "--yes", "--prefix", folder, "--override-channels", "--channel", "conda-forge",
                 "python", *packages], codes=(0,))
    return python


def peers_python(given: Path | None) -> Path:
    # pyscipopt 6.2 accepts SCIP 10.1 as a package, but cannot load its library.
    return given or conda_python("peers", "scip=10.0", "pyscipopt", "highspy")


def versions(python: Path) -> str:
    return measure([python, "-c", "import highspy, pyscipopt; "
                    "print('SCIP', pyscipopt.Model().version(), 'and HiGHS', highspy.Highs().version())"]).out.strip()


def write_lp(path: Path, kkt: Kkt, binaries: range = range(0)) -> Path:
    def written(terms: Terms) -> str:
        return "\n".join(f" {value:+} x{j}" for j, value in terms.items() if j != ONE) or "0 x0"

    lines = ["Minimize", written(dict.fromkeys(range(len(kkt.bounds)), 0.0) | kkt.cost), "Subject To"]
    lines += [f"r{r}: {written(terms)} {'=' if equal else '>='} {0.0 - terms.get(ONE, 0)}"
              for r, (terms, equal) in enumerate(kkt.rows)]
    lines += ["Bounds", *(f"{lower} <= x{j} <= {upper}" for j, (lower, upper) in enumerate(kkt.bounds))]
    if binaries:
        lines += ["Binaries", *(f" x{j}" for j in binaries)]
    if kkt.pairs:
        lines += ["SOS", *(f"s{k}: S1:: x{a}:1 x{b}:2" for k, (a, b) in enumerate(kkt.pairs))]
    path.write_text("\n".join([*lines, "End", ""]))
    return path


def solve_by_cbc(kkt: Kkt, scratch: Path, limit: float) -> Outcome:
    """The time is that of the whole command. With its preprocessing, Cbc gives wrong optima for SOS1 pairs."""
    run = measure(["cbc", write_lp(scratch / "kkt.lp", kkt), "-preprocess", "off", "-seconds", limit, "-solve"])
    found = re.search(r"Result - Optimal solution found\s+Objective value:\s+(\S+)", run.out)
    return Outcome(kkt.objective(float(found[1])) if found else None, run.seconds)


def driven(python: Path, solver: str, kkt: Kkt, file: Path, limit: float) -> Outcome:
    answer = json.loads(measure([python, DRIVER, solver, file, limit], codes=(0,)).out.splitlines()[-1])
    return Outcome(None if answer["least"] is None else kkt.objective(answer["least"]), answer["seconds"])


def solve_by_scip(python: Path, kkt: Kkt, scratch: Path, limit: float) -> Outcome:
    return driven(python, "scip", kkt, write_lp(scratch / "kkt.lp", kkt), limit)


def solve_by_highs(python: Path, kkt: Kkt, scratch: Path, limit: float) -> list[Outcome]:
    """Once for each guess at a bound on the multipliers, and on the slacks that have none."""
    def with_big(big: float) -> Outcome:
        mip = replace(kkt, bounds=list(kkt.bounds), rows=list(kkt.rows), pairs=[])
        for slack, multiplier in kkt.pairs:
            binary, most = mip.column(0, 1), big if math.isinf(kkt.bounds[slack][1]) else kkt.bounds[slack][1]
            mip.rows += [({ONE: most, binary: -most, slack: -1}, False), ({binary: big, multiplier: -1}, False)]
        file = write_lp(scratch / "kkt.lp", mip, range(len(kkt.bounds), len(mip.bounds)))
        return driven(python, "highs", mip, file, limit)

    return [with_big(big) for big in (1e3, 1e5)]


def own_outcome(file: Path, limit: float, *options: str) -> Outcome:
    """The time is the median of three whole commands, unless the first is stopped."""
    def once() -> Outcome:
        run = nasp("solve", file, *options, "--json", "--time-limit", limit)
        (result,) = run.results()
        return Outcome(result["total_objective"] if result["status"] == "equilibrium" else None, run.seconds)

    first = once()
    if first.value is None:
        return first
    return Outcome(first.value, statistics.median([first.seconds, once().seconds, once().seconds]))


def best_time(outcomes: list[Outcome], optimum: float | None) -> float | str:
    """Without a known optimum, any claim of one counts."""
    claims = [(outcome.value, outcome.seconds) for outcome in outcomes if outcome.value is not None]
    right = [seconds for value, seconds in claims if optimum is None or is_close(value, optimum)]
    return min(right) if right else "differs" if claims else "unsolved"


class Race:
    """Our times against those of the best peer. What is unsolved counts as the limit."""

    def __init__(self, limit: float):
        self.limit = limit
        self.ratios: list[float] = []

    def times(self, ours: Outcome, peers: list[list[Outcome]]) -> list[float | str]:
        times = [best_time(outcomes, ours.value) for outcomes in ([ours], *peers)]
        own, *theirs = (self.limit if isinstance(seconds, str) else seconds for seconds in times)
        if max(own, min(theirs)) > 0.1:
            self.ratios.append(min(theirs) / own)
        return times

    def report(self) -> None:
        if self.ratios:
            print(f"\nOn the {len(self.ratios)} that take either side over 0.1 s, nasp-mpi is "
                  f"{statistics.geometric_mean(self.ratios):.1f} times as fast as the best peer, in the "
                  "geometric mean.")
