"""The game of one leader as a linear program with pairs, which general solvers can take."""
import importlib
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from measure import Result

Terms = dict[int, float]
Quadratic = dict[tuple[int, int], float]  # by two columns, the lower first
ONE = -1  # the column of a factor that a term lacks
NAME = r"`[^`]*`|[A-Za-z_]\w*"
TERM = re.compile(rf"([-+]?)\s*(\d[\d.]*(?:e[-+]?\d+)?)?\*?({NAME})?(?:\*({NAME})|(\^2))?")


@dataclass
class Kkt:
    """Minimize the cost. In each pair of non-negative columns, one is 0."""
    bounds: list[tuple[float, float]] = field(default_factory=list)
    rows: list[tuple[Terms, bool]] = field(default_factory=list)  # equal to 0 if True, and else at least 0
    pairs: list[tuple[int, int]] = field(default_factory=list)
    cost: Terms = field(default_factory=dict)
    sign: float = 1

    def column(self, lower: float = 0, upper: float = math.inf) -> int:
        self.bounds.append((lower, upper))
        return len(self.bounds) - 1

    def multiplier(self, row: Terms, equal: bool) -> int:
        """Adds a follower's constraint. An inequality gets a slack, which is paired with the new multiplier."""
        if equal:
            self.rows.append((row, True))
            return self.column(-math.inf)
        most = sum(value if j == ONE else max(value * end for end in self.bounds[j])
                   for j, value in row.items() if value)
        slack, multiplier = self.column(0, max(0, most)), self.column()
        self.rows.append((row | {slack: -1}, True))
        self.pairs.append((slack, multiplier))
        return multiplier

    def objective(self, least: float) -> float:
        """The leader's, from the least cost without its constant."""
        return self.sign * (least + self.cost.get(ONE, 0))


def terms_of(text: str, columns: dict[str, int], scale: float) -> Quadratic:
    """`text` is a sum of products without brackets."""
    terms: Quadratic = {}
    for sign, number, first, second, squared in TERM.findall(text):
        if number or first:
            factors = first, first if squared else second
            low, high = sorted(columns[name.strip("`")] if name else ONE for name in factors)
            terms[low, high] = scale * float(sign + (number or "1"))
    return terms


def cost_of(level: Result, columns: dict[str, int]) -> Quadratic:
    return terms_of(level.get("maximize") or level["minimize"], columns, -1 if "maximize" in level else 1)


def relations(level: Result, columns: dict[str, int]) -> Iterator[tuple[Terms, bool]]:
    for text in level.get("constraints", []):
        left, relation, side = text.rsplit(" ", 2)
        sign = -1 if relation == "<=" else 1
        row = {j: value for (_, j), value in terms_of(left, columns, sign).items()}
        yield row | {ONE: -sign * float(side)}, relation == "="


def times(column: int, row: Terms) -> Quadratic:
    return {(min(column, j), max(column, j)): value for j, value in row.items()}


def without_products(cost: Quadratic, zeros: list[Quadratic]) -> Terms:
    """Adds to the cost those multiples of `zeros` that cancel its products. That is what duality does by hand."""
    linear: Terms = defaultdict(float, {j: value for (i, j), value in cost.items() if i == ONE})
    if len(linear) == len(cost):
        return dict(linear)
    optimize, sparse = (importlib.import_module(f"scipy.{name}") for name in ("optimize", "sparse"))
    places = {key: r for r, key in enumerate(sorted({key for part in (cost, *zeros) for key in part if key[0] != ONE}))}
    matrix = sparse.dok_array((len(places), len(zeros)))
    for k, zero in enumerate(zeros):
        for key in zero.keys() & places.keys():
            matrix[places[key], k] = zero[key]
    fit = optimize.linprog([0] * len(zeros), A_eq=matrix.tocsc(), b_eq=[-cost.get(key, 0) for key in places],
                           bounds=(None, None))
    if fit.status != 0:
        raise SystemExit("duality does not cancel the leader's products, so the peers cannot take this game")
    for weight, zero in zip(map(float, fit.x), zeros):
        for (i, j), value in zero.items():
            if i == ONE:
                linear[j] += weight * value
    return {j: value for j, value in linear.items() if abs(value) > 1e-9}


def kkt_of(game: Result) -> Kkt:
    """`game` is what `convert` prints."""
    (leader,) = game["players"]
    kkt = Kkt(sign=-1 if "maximize" in leader else 1)
    columns = {name: kkt.column(-math.inf if lower is None else lower, math.inf if upper is None else upper)
               for level in (leader, *leader["followers"]) for name, (lower, upper) in level["variables"].items()}
    kkt.rows += relations(leader, columns)
    zeros: list[Quadratic] = []  # at each point that keeps the rows and the pairs
    for follower in leader["followers"]:
        slopes: dict[int, Terms] = {columns[name]: defaultdict(float) for name in follower["variables"]}
        limits = [({j: sign, ONE: -sign * end}, False) for j in slopes
                  for sign, end in zip((1.0, -1.0), kkt.bounds[j]) if math.isfinite(end)]
        lagrangian = list(cost_of(follower, columns).items())
        for row, equal in [*relations(follower, columns), *limits]:
            zeros.append(times(kkt.multiplier(row, equal), row))
            lagrangian += [(key, -value) for key, value in zeros[-1].items()]
        for (i, j), value in lagrangian:
            for own, other in (i, j), (j, i):
                if own in slopes:
                    slopes[own][other] += value
        kkt.rows += [(dict(slope), True) for slope in slopes.values()]
        zeros += [times(j, slope) for j, slope in slopes.items()]
    kkt.cost = without_products(cost_of(leader, columns), zeros)
    return kkt
