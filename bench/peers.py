"""Two general solvers on the KKT form of a linear bilevel program: Cbc with SOS1 pairs, and HiGHS with big-M."""
import importlib
import math
import re
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from measure import Result, measure

Terms = dict[int, float]
TERM = re.compile(r"(?P<sign>[-+]?)\s*(?P<number>\d[\d.]*(?:e[-+]?\d+)?)?\*?(?P<name>`[^`]*`|[A-Za-z_]\w*)?")


@dataclass(frozen=True)
class Outcome:
    value: float | None  # the optimum that the solver claims
    seconds: float


@dataclass
class Kkt:
    """Minimize the cost. In each pair of non-negative columns, one is 0."""
    bounds: list[tuple[float, float]] = field(default_factory=list)
    rows: list[tuple[Terms, float, float]] = field(default_factory=list)
    pairs: list[tuple[int, int]] = field(default_factory=list)
    cost: Terms = field(default_factory=dict)
    sign: float = 1
    constant: float = 0

    def column(self, lower: float = 0, upper: float = math.inf) -> int:
        self.bounds.append((lower, upper))
        return len(self.bounds) - 1

    def multiplier(self, terms: Terms, least: float) -> int:
        """Adds the inequality `terms >= least` with a slack, and pairs that with a new multiplier."""
        most = sum(max(value * end for end in self.bounds[j]) for j, value in terms.items() if value)
        slack, multiplier = self.column(0, max(0, most - least)), self.column()
        self.rows.append((terms | {slack: -1}, least, least))
        self.pairs.append((slack, multiplier))
        return multiplier

    def objective(self, least: float) -> float:
        return self.sign * least + self.constant


def linear(text: str, columns: dict[str, int], scale: float = 1) -> tuple[Terms, float]:
    terms: Terms = {}
    constant = 0.0
    for match in TERM.finditer(text):
        value = float(match["sign"] + (match["number"] or "1"))
        if match["name"]:
            terms[columns[match["name"].strip("`")]] = scale * value
        elif match["number"]:
            constant += value
    return terms, constant


def relations(level: Result, columns: dict[str, int]) -> Iterator[tuple[Terms, float, bool]]:
    """Each constraint as terms, their least value, and whether they must equal it."""
    for text in level.get("constraints", []):
        left, relation, side = text.rsplit(" ", 2)
        sign = -1 if relation == "<=" else 1
        yield linear(left, columns, sign)[0], sign * float(side), relation == "="


def kkt_of(game: Result) -> Kkt:
    """`game` is what `convert` makes of an MPS file."""
    (leader,) = game["players"]
    (follower,) = leader["followers"]
    kkt = Kkt(sign=-1 if "maximize" in leader else 1)
    columns = {name: kkt.column(-math.inf if lower is None else lower, math.inf if upper is None else upper)
               for level in (leader, follower) for name, (lower, upper) in level["variables"].items()}
    kkt.cost, kkt.constant = linear(leader.get("maximize") or leader["minimize"], columns, kkt.sign)
    kkt.rows += [(terms, least, least if equal else math.inf) for terms, least, equal in relations(leader, columns)]
    stationarity: dict[int, Terms] = {columns[name]: {} for name in follower["variables"]}
    constraints = list(relations(follower, columns))
    constraints += [({j: sign}, sign * end, False) for j in stationarity
                    for sign, end in zip((1.0, -1.0), kkt.bounds[j]) if math.isfinite(end)]
    for terms, least, equal in constraints:
        if equal:
            kkt.rows.append((terms, least, least))
        multiplier = kkt.column(-math.inf) if equal else kkt.multiplier(terms, least)
        for j in terms.keys() & stationarity.keys():
            stationarity[j][multiplier] = terms[j]
    slopes, _ = linear(follower.get("maximize") or follower["minimize"], columns, -1 if "maximize" in follower else 1)
    kkt.rows += [(terms, slopes.get(j, 0), slopes.get(j, 0)) for j, terms in stationarity.items()]
    return kkt


def solve_by_cbc(kkt: Kkt, scratch: Path, limit: float) -> Outcome:
    """The time is that of the whole command. With its preprocessing, Cbc gives wrong optima for SOS1 pairs."""
    def written(terms: Terms) -> str:
        return "\n".join(f" {value:+} x{j}" for j, value in terms.items()) or "0 x0"

    lines = ["Minimize", written(dict.fromkeys(range(len(kkt.bounds)), 0.0) | kkt.cost), "Subject To"]
    lines += [f"r{r}: {written(terms)} {'=' if lower == upper else '>='} {lower}"
              for r, (terms, lower, upper) in enumerate(kkt.rows)]
    lines += ["Bounds", *(f"{lower} <= x{j} <= {upper}" for j, (lower, upper) in enumerate(kkt.bounds))]
    lines += ["SOS", *(f"s{k}: S1:: x{a}:1 x{b}:2" for k, (a, b) in enumerate(kkt.pairs)), "End", ""]
    (scratch / "kkt.lp").write_text("\n".join(lines))
    run = measure(["cbc", scratch / "kkt.lp", "-preprocess", "off", "-seconds", limit, "-solve"])
    found = re.search(r"Result - Optimal solution found\s+Objective value:\s+(\S+)", run.out)
    return Outcome(kkt.objective(float(found[1])) if found else None, run.seconds)


def solve_by_highs(kkt: Kkt, big: float, limit: float) -> Outcome:
    """`big` bounds the multipliers, and the slacks that have no bound. The time is that of the solver's call."""
    optimize, sparse = (importlib.import_module(f"scipy.{name}") for name in ("optimize", "sparse"))
    size = len(kkt.bounds)
    rows = list(kkt.rows)
    for binary, (slack, multiplier) in enumerate(kkt.pairs, size):
        most = big if math.isinf(kkt.bounds[slack][1]) else kkt.bounds[slack][1]
        rows += [({slack: 1, binary: most}, -math.inf, most), ({multiplier: 1, binary: -big}, -math.inf, 0)]
    bounds = kkt.bounds + [(0, 1)] * len(kkt.pairs)
    matrix = sparse.lil_array((len(rows), len(bounds)))
    for r, (terms, _, _) in enumerate(rows):
        matrix[r, list(terms)] = list(terms.values())
    constraint = optimize.LinearConstraint(matrix.tocsc(), [row[1] for row in rows], [row[2] for row in rows])
    start = time.perf_counter()
    answer = optimize.milp([kkt.cost.get(j, 0) for j in range(len(bounds))], constraints=constraint,
                           integrality=[j >= size for j in range(len(bounds))], bounds=optimize.Bounds(*zip(*bounds)),
                           options={"time_limit": limit, "mip_rel_gap": 1e-7})
    return Outcome(kkt.objective(answer.fun) if answer.status == 0 else None, time.perf_counter() - start)
