"""Plain, slow solvers that share nothing with the program."""
import itertools
from collections import Counter
from fractions import Fraction

import numpy as np
from scipy.optimize import linprog


class Lp:
    """An LP over named non-negative variables. A row is a dict of coefficients."""

    def __init__(self):
        self.cost, self.at_most, self.equal = Counter(), [], []

    def minimum(self):
        """The least cost, or None if the LP is infeasible."""
        names = list({name: 0 for row in [self.cost, *(row for row, _ in self.at_most + self.equal)] for name in row})

        def matrix(rows):
            return np.array([[row.get(name, 0) for name in names] for row, _ in rows]).reshape(len(rows), len(names))

        answer = linprog([self.cost[name] for name in names], matrix(self.at_most), [end for _, end in self.at_most],
                         matrix(self.equal), [end for _, end in self.equal])
        assert answer.status in (0, 2), answer.message
        return answer.fun if answer.status == 0 else None


def combined(*weighted):
    total = Counter()
    for weight, row in weighted:
        for name, value in row.items():
            total[name] += weight * value
    return total


def regime(country, sources, states):
    """The rows (each <= 0, with "1" for the constant) and cost when each producer is idle, inside or full."""
    policy, plants = country["LeaderParam"], country["Followers"]
    alpha, beta = country["DemandParam"]["Alpha"], country["DemandParam"]["Beta"]
    net = {("from", s): 1 for s in sources} | {"export": -1}
    use = net | {("q", p): 1 for p in range(len(states))}
    price = combined((-beta, use), (alpha, {"1": 1}))
    rows, cost = [combined((-1, use)), combined((-1, price))], Counter({("from", s): sources[s] for s in sources})

    def cap(row, limit):
        if limit is not None and limit >= 0:
            rows.append(combined((1, row), (-limit, {"1": 1})))

    cap(net, policy["ImportLimit"])
    cap(combined((-1, net)), policy["ExportLimit"])
    cap(price, policy["PriceLimit"])
    cap({name: 1 for name in net}, None if policy["TradeAllowed"] else 0)
    for p, state in enumerate(states):
        q, capacity = {("q", p): 1}, plants["Capacities"][p]
        taxed = p if policy["TaxationType"] == 0 else 0
        factor = plants["EmissionCosts"][p] if policy["TaxationType"] == 2 else 1
        cap({("tax", taxed): 1}, plants["TaxCaps"][taxed])
        cap(q, 0 if state == "idle" else capacity)
        margin = combined((1, price), (-beta - plants["QuadraticCosts"][p], q),
                          (-1, {("tax", taxed): factor, "1": plants["LinearCosts"][p]}))
        if state != "full":
            rows.append(margin)
        if state != "idle":
            rows.append(combined((-1, margin)))
        if state == "full":
            rows.append({"1": 1} if capacity is None or capacity < 0 else {"1": capacity, ("q", p): -1})
        cost["q", p] = plants["EmissionCosts"][p]
        if policy["TaxRevenue"]:
            rows.append({("revenue", p): 1, ("tax", taxed): -factor * capacity})
            rows.append({("revenue", p): 1, ("q", p): -factor * plants["TaxCaps"][taxed]})
            cost["revenue", p] = -1
    return rows, cost


def market_total(market):
    """The total objective of an energy market's equilibria, or None: one LP over all regimes of all countries."""
    countries, whole = market["Countries"], Lp()
    clearing = [Counter() for _ in countries]
    for i, country in enumerate(countries):
        sources = {s: c["TransportationCosts"][i] for s, c in enumerate(countries) if c["TransportationCosts"][i]}
        weights = {}
        for states in itertools.product(["idle", "inside", "full"], repeat=len(country["Followers"]["Capacities"])):
            rows, cost = regime(country, sources, states)
            alone = Lp()
            alone.at_most, alone.equal = [(row, 0) for row in rows], [({"1": 1}, 1)]
            if alone.minimum() is None:
                continue
            whole.at_most += [({(i, states, name): value for name, value in row.items()}, 0) for row in rows]
            whole.cost.update({(i, states, name): value for name, value in cost.items()})
            weights[i, states, "1"] = clearing[i][i, states, "export"] = 1
            for s in sources:
                clearing[s][i, states, ("from", s)] = -1
        if not weights:
            return None
        whole.equal.append((weights, 1))
    whole.equal += [(row, 0) for row in clearing]
    return whole.minimum()


def exact_solution(rows):
    """The one solution of a square system of rows [coefficients..., right side], or None."""
    rows = [[Fraction(value) for value in row] for row in rows]
    for k in range(len(rows)):
        pivot = next((r for r in range(k, len(rows)) if rows[r][k]), None)
        if pivot is None:
            return None
        rows[k], rows[pivot] = rows[pivot], rows[k]
        rows = [[value / row[k] for value in row] if r == k else
                [value - row[k] / rows[k][k] * other for value, other in zip(row, rows[k])]
                for r, row in enumerate(rows)]
    return [row[-1] for row in rows]


def extreme_mixtures(costs):
    """Each vertex (mixture, the opponent's least cost, its best replies); costs[reply][own] is the opponent's."""
    size = len(costs[0])
    walls = [[*row, -1, 0] for row in costs] + [[int(j == k) for j in range(size)] + [0, 0] for k in range(size)]
    for tight in itertools.combinations(walls, size):
        point = exact_solution([*tight, [1] * size + [0, 1]])
        slacks = point and [sum(a * x for a, x in zip(wall, point)) for wall in walls]
        if point and min(slacks) >= 0:
            yield point[:-1], point[-1], {r for r in range(len(costs)) if slacks[r] == 0}


def bimatrix_totals(costs_a, costs_b):
    """The total cost of each extreme equilibrium, and of each pure one, in exact fractions."""
    mixed, pure = [], []
    for (x, cost_b, columns), (y, cost_a, rows) in itertools.product(extreme_mixtures(list(zip(*costs_b))),
                                                                     extreme_mixtures(costs_a)):
        if all(i in rows for i, p in enumerate(x) if p) and all(j in columns for j, p in enumerate(y) if p):
            mixed.append(float(cost_a + cost_b))
            if max(x) == max(y) == 1:
                pure.append(mixed[-1])
    return mixed, pure
