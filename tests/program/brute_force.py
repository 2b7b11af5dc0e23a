"""Plain, slow solvers that share nothing with the program."""
import itertools
import math
import re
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


class Polynomial(dict):
    """Coefficients under sorted tuples of names, made by evaluating a game's text."""

    @staticmethod
    def of(text, values):
        """Names are replaced by their `values`, and the others remain."""
        def replace(match):
            return f"({values[match[0]]!r})" if match[0] in values else f"Polynomial({{({match[0]!r},): 1}})"

        return Polynomial() + eval(re.sub(r"(?<![\w.])[a-z][\w.]*", replace, text).replace("^", "**"))

    def __add__(self, other):
        return Polynomial(combined((1, self), (1, other if isinstance(other, dict) else {(): other})))

    def __mul__(self, other):
        other = Polynomial() + other
        return Polynomial(combined(*((a * b, {tuple(sorted(x + y)): 1}) for x, a in self.items()
                                     for y, b in other.items())))

    def __neg__(self):
        return self * -1

    def __sub__(self, other):
        return self + -other

    def __rsub__(self, other):
        return -self + other

    def __pow__(self, _two):
        return self * self

    __radd__, __rmul__ = __add__, __mul__

    def at(self, values):
        return sum(value * math.prod(values[name] for name in names) for names, value in self.items())

    def slope(self, name):
        return Polynomial(combined(*((value, {names[:k] + names[k + 1:]: 1}) for names, value in self.items()
                                     for k in range(len(names)) if names[k] == name)))


def slack_of(rule, values=()):
    """A constraint as a polynomial that is >= 0, and whether it is an equation."""
    left, sign, right = re.split("([<>]?=)", rule)
    return Polynomial.of(f"{-1 if sign == '<=' else 1}*(({left}) - ({right}))", values), sign == "="


def rules_of(block):
    bounds = [f"{name} {sign} {end}" for name, ends in block["variables"].items()
              for sign, end in zip((">=", "<="), ends) if end is not None]
    return [slack_of(rule) for rule in bounds + block["constraints"]]


def least(cost, rules):
    """The least value of a linear polynomial under linear rules over free variables; or infinity, of either sign."""
    names = sorted({key for row in [cost, *(row for row, _ in rules)] for key in row if key})
    rows = [[-sign * row.get(key, 0) for key in [*names, ()]] for row, equal in rules for sign in [1, -1][:1 + equal]]
    rows = np.array(rows).reshape(-1, len(names) + 1)
    for costs, failure in [([cost.get(key, 0) for key in names], None), ([0] * len(names), math.inf)]:
        answer = linprog(costs, rows[:, :-1], -rows[:, -1], bounds=(None, None), options={"presolve": False})
        if answer.status == 0:
            return -math.inf if failure else answer.fun + cost.get((), 0)
    return math.inf


def kkt_polyhedra(player):
    """The rules of each choice of its followers' tight constraints, and the pairs that the choices come from."""
    rules, pairs = rules_of(player), []
    for number, follower in enumerate(player.get("followers", [])):
        lagrangian = Polynomial.of(follower["minimize"], {})
        for k, (slack, equal) in enumerate(rules_of(follower)):
            multiplier = Polynomial({(f"#{number}.{k}",): 1})
            lagrangian -= multiplier * slack
            rules += [(slack, equal)] + [(multiplier, False)] * (not equal)
            pairs += [(slack, multiplier)] * (not equal)
        rules += [(lagrangian.slope(name), True) for name in follower["variables"]]
    return rules, pairs


def best_cost(cost, rules, pairs, cutoff):
    """The least cost over the complementary points, or the cutoff if that is less."""
    bound = least(cost, rules)
    if not pairs or bound >= cutoff:
        return min(bound, cutoff)
    for side in pairs[0]:
        cutoff = best_cost(cost, [*rules, (side, True)], pairs[1:], cutoff)
    return cutoff


def follower_gap(follower, values):
    """How far the follower's linearized objective can fall: 0 exactly where a convex one is least."""
    objective, own = Polynomial.of(follower["minimize"], {}), follower["variables"]
    moves = []
    for slack, equal in rules_of(follower):
        if slack.at(values) <= 1e-6:
            moves.append((Polynomial({(name,): slack.get((name,), 0) for name in own}), equal))
    box = [(Polynomial({(name,): sign, (): 1}), False) for name in own for sign in (1, -1)]
    return -least(Polynomial({(name,): objective.slope(name).at(values) for name in own}), moves + box)


def public_values(result):
    prices = {f"market.{name}": price for name, price in result["prices"].items()}
    return prices | {f"{p['name']}.{name}": mean for p in result["players"] for name, mean in p["mean"].items()}


def expected_cost(player, stated, outside):
    cost = Polynomial.of(player["minimize"], outside)
    products = Polynomial({names: value for names, value in cost.items() if len(names) == 2})
    return (cost - products).at(stated["mean"]) + sum(point["probability"] * products.at(point["values"])
                                                      for point in stated["support"])


def total_cost(game, result):
    return sum(expected_cost(player, stated, public_values(result))
               for player, stated in zip(game["players"], result["players"]))


def equilibrium_faults(game, result, best_costs=None):
    """What keeps the result's strategies and prices from being an equilibrium of a well-scaled game.

    Quadratic leaders need `best_costs`, the cost of each one's best response.
    """
    outside, faults = public_values(result), []
    for name, rule in game["markets"].items():
        excess, equal = slack_of(rule, outside)
        excess, price = excess.at({}), outside[f"market.{name}"]
        faults += [f"market {name}"] * (abs(excess if equal else min(excess, price)) > 1e-6)
    for player, stated in zip(game["players"], result["players"], strict=True):
        followers = player.get("followers", [])
        for values in (point["values"] for point in stated["support"] if point["probability"] > 1e-9):
            slacks = [(slack.at(values), equal) for block in [player, *followers] for slack, equal in rules_of(block)]
            faults += ["constraint"] * any((abs(value) if equal else -value) > 1e-6 for value, equal in slacks)
            faults += ["follower"] * any(follower_gap(follower, values) > 1e-4 for follower in followers)
        cost = Polynomial({key: round(value, 8) for key, value in Polynomial.of(player["minimize"], outside).items()})
        cutoff = expected_cost(player, stated, outside) - 1e-5
        best = best_costs[player["name"]] if best_costs else best_cost(cost, *kkt_polyhedra(player), cutoff)
        faults += [f"{player['name']} can gain"] * int(best < cutoff)
    return faults


def pure_equilibrium_totals(document, options):
    """The total cost of each pure equilibrium among the players' options, without what they pay at the price."""
    players, totals = document["players"], []
    costs = [Polynomial.of(player["minimize"], {}) for player in players]
    for profile in itertools.product(*options):
        outside = {f"{p['name']}.{name}": x for p, values in zip(players, profile) for name, x in values.items()}
        low, high = 0, 0
        for excess, equal in (slack_of(rule, outside) for rule in document["markets"].values()):
            low = -math.inf if equal else 0
            high = math.inf if excess.at({}) == 0 else 0 if excess.at({}) > 0 and not equal else -math.inf
            low = math.inf if high == -math.inf else low
        for cost, own, others in zip(costs, profile, options):
            for other in others if low <= high else []:
                loss, dearer = (cost.at(outside | other | {"market.m": p}) - cost.at(outside | own | {"market.m": p})
                                for p in (0, 1))
                if dearer == loss:
                    low = math.inf if loss < 0 else low
                    high = -math.inf if loss < 0 else high
                elif dearer > loss:
                    low = max(low, Fraction(-loss) / Fraction(dearer - loss))
                else:
                    high = min(high, Fraction(-loss) / Fraction(dearer - loss))
        if low <= high:
            totals.append(sum(cost.at(outside | own | {"market.m": 0}) for cost, own in zip(costs, profile)))
    return totals
