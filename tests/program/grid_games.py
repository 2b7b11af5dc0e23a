"""Seeded games of leaders who bid on a grid into common markets, and their answers by listing every bid.

The responses to one combination of bids form a polytope, whose corners are found in exact fractions. All payoffs are
affine on it: where a price is open the outputs are unique, and so is that of each plant with a rising offer.
"""
import functools
import itertools
import math
import random
import re
from collections import namedtuple
from fractions import Fraction

import numpy
from models import agent, common_game
from scipy.optimize import linprog, nnls

FAMILIES = ["ties", "unique", "open prices", "shared", "one-sided", "own followers", "several followers", "any"]
NAME = re.compile(r"(?<![\w.])[a-z]\w*(?:\.[a-z]\w*)?")
ROUNDING = 1e-6

# The marginal offer is offer + slope*output. The offer and the capacity are expressions in the leaders' variables.
Plant = namedtuple("Plant", "name offer slope capacity")


@functools.cache
def formula(text, owner=None):
    """An expression as a function of the values by full name."""
    body = NAME.sub(lambda name: f"v['{name[0] if '.' in name[0] else f'{owner}.{name[0]}'}']", text)
    return eval(f"lambda v: {body.replace('^', '**')}")


def slack(rule, owner=None):
    """The functions that are not negative where a rule holds."""
    left, sign, right = re.split("([<>]?=)", rule)
    return [formula(f"{side}*({left} - ({right}))", owner) for side in {">=": [1], "<=": [-1], "=": [1, -1]}[sign]]


def outputs_at(plants, price):
    """The least and the most that each plant gives at a price."""
    return [2 * [min(max((price - offer) / slope, 0), capacity)] if slope else
            [capacity * (price > offer), capacity * (price >= offer)] for offer, slope, capacity in plants]


@functools.cache
def merit_order(plants, load):
    """The corners of the set of all (price, *outputs) that meet the load."""
    def supply(price, end):
        return sum(ends[end] for ends in outputs_at(plants, price))

    kinks = sorted({Fraction(offer + slope * output) for offer, slope, most in plants for output in (0, most)})
    prices = [price for price in kinks if supply(price, 0) <= load <= supply(price, 1)]
    for low, high in itertools.pairwise(kinks):
        if (start := supply(low, 1)) < load < (end := supply(high, 0)):
            prices.append(low + (high - low) * (load - start) / (end - start))
    corners = set()
    for price in {min(prices), max(prices)}:
        ranges = outputs_at(plants, price)
        for order in itertools.permutations(k for k, (least, most) in enumerate(ranges) if least < most):
            outputs = [Fraction(least) for least, _ in ranges]
            for k in order:
                outputs[k] += min(ranges[k][1], load - sum(outputs))
            corners.add((price, *outputs))
    return sorted(corners)


class Market:
    """A follower that meets a load at the least cost. Its last resort has no limit that could bind."""

    def __init__(self, name, plants, load, ceiling):
        self.name, self.load, self.plants = name, load, [*plants, Plant("rest", str(ceiling), 0, "99")]

    def follower(self):
        fixed = {plant.name: int(plant.capacity) for plant in self.plants if plant.capacity.isdigit()}
        cost = " + ".join(f"({p.offer})*{p.name}" + f" + {p.slope}*{p.name}^2/2" * bool(p.slope) for p in self.plants)
        return agent(self.name, {p.name: [0, fixed.get(p.name)] for p in self.plants}, cost,
                     *(f"{p.name} <= {p.capacity}" for p in self.plants if p.name not in fixed)) | {
            "prices": {"price": f"{' + '.join(p.name for p in self.plants)} = {self.load}"}}

    def corners(self, values):
        plants = tuple((formula(p.offer)(values), p.slope, formula(p.capacity)(values)) for p in self.plants)
        names = [f"{self.name}.{name}" for name in ["price", *(p.name for p in self.plants)]]
        return [dict(zip(names, corner)) for corner in merit_order(plants, formula(self.load)(values))]


class Tracker:
    """A follower whose one variable comes as close to an expression as its bounds allow."""

    def __init__(self, name, owner, variable, target, bounds):
        self.name, self.owner, self.variable, self.target, self.bounds = name, owner, variable, target, bounds

    def follower(self):
        return agent(self.name, {self.variable: self.bounds}, f"{self.variable}^2/2 - ({self.target})*{self.variable}")

    def corners(self, values):
        value = min(max(formula(self.target, self.owner)(values), self.bounds[0]), self.bounds[1])
        return [{f"{self.owner}.{self.variable}": Fraction(value)}]


def least(points, cost, slacks):
    """The least of an affine cost over the part of the points' hull that keeps the rules, or None if none does."""
    rows = [row for row in ([rule(point) for point in points] for rule in slacks) if min(row) < 0]
    if any(max(row) < 0 for row in rows):
        return None
    costs = [cost(point) for point in points]
    if not rows:
        return min(costs)
    solved = linprog(costs, -numpy.array(rows, float), [0] * len(rows), [[1] * len(points)], [1])
    assert solved.status in (0, 2)
    return Fraction(solved.fun).limit_denominator(10 ** 5) if solved.status == 0 else None


class GridGame:
    """The leaders a, b and perhaps c each choose a whole number x: a price for their plant, or a quantity."""

    def __init__(self, seed):
        self.draw = draw = random.Random(seed)
        self.family = FAMILIES[seed % len(FAMILIES)]
        self.names = "abc"[:draw.choice([2, 2, 3])]
        self.tops = [draw.randint(2, 7 - len(self.names)) for _ in self.names]
        self.own, self.common, self.profits = {}, [], dict.fromkeys(self.names, "0")
        self.add_operator()
        if self.has("several followers"):
            self.add_more_followers()
        if draw.random() < (0.8 if self.family == "unique" else 0.2):
            self.add_chase()
        shared = [self.rule() for _ in range(draw.randint(1, 2) * self.has("shared"))]
        players = [agent(name, {"x": [0, top]}, f"-({self.profits[name].replace(f'{name}.', '')})",
                         followers=[self.own[name].follower()] if name in self.own else None) | {"integer": ["x"]}
                   for name, top in zip(self.names, self.tops)]
        for player in draw.sample(players, draw.randint(1, 2) * self.has("one-sided")):
            player["constraints"].append(self.rule().replace(f"{player['name']}.", ""))
        self.game = common_game(players, [each.follower() for each in self.common], *shared)
        self.costs = [formula(player["minimize"], player["name"]) for player in players]
        self.slacks = [[side for rule in player["constraints"] + shared for side in slack(rule, player["name"])]
                       for player in players]
        self.all_slacks = sum(self.slacks, [])
        self.responses = {bids: self.corners(bids) for bids in itertools.product(*(range(t + 1) for t in self.tops))}
        self.best = {(i, bids): least(points, cost, self.slacks[i])
                     for bids, points in self.responses.items() for i, cost in enumerate(self.costs)}

    def has(self, feature):
        return self.family == feature or (self.family == "any" and self.draw.random() < 0.5)

    def add_operator(self):
        draw, plants, load = self.draw, [], str(self.draw.randint(2, 4 * len(self.names)))
        rising = self.family == "unique" or (self.family not in ("ties", "open prices") and draw.random() < 0.5)
        for name, top in zip(self.names, self.tops):
            cost, capacity = draw.randint(0, 2), str(draw.randint(2, 6))
            if self.has("own followers") and (name == "a" or draw.random() < 0.5):
                self.own[name] = Tracker("crew", name, "work", f"{draw.randint(1, 3)}*x/2 - {draw.randint(0, 1)}",
                                         [0, draw.randint(1, 3)])
                capacity += f" + {name}.work"
                self.profits[name] += f" - {draw.randint(0, 2)}*{name}.work"
            if draw.random() < {"open prices": 0.7, "ties": 0}.get(self.family, 0.2):
                load += f" + {top // 2} - {name}.x/2" if draw.random() < 0.3 else f" + {top} - {name}.x"
                self.profits[name] += f" + (operator.price - {cost})*{name}.x"
                continue
            offer = f"{draw.choice([1, 1, 2])}*{name}.x + {draw.choice([0, 0, 1])}"
            plants.append(Plant(f"by_{name}", offer, draw.randint(1, 2) if rising else 0, capacity))
            paid = offer if self.family != "open prices" and draw.random() < 0.5 else "operator.price"
            self.profits[name] += f" + ({paid} - {cost})*operator.by_{name}"
            if rising:
                self.profits[name] += f" - {draw.randint(0, 1)}*operator.by_{name}^2/2"
        plants += [Plant(f"fringe{k}", str(draw.randint(1, 6)), int(rising), str(draw.randint(1, 4)))
                   for k in range(draw.randint(0, 1) + (self.family == "open prices"))]
        if self.family == "unique":
            # With a plant that is never at a limit, the price is unique too.
            plants.append(Plant("swing", "-1", draw.randint(2, 5), "99"))
        self.common.append(Market("operator", plants, load, draw.randint(6, 12)))

    def add_more_followers(self):
        draw = self.draw
        if has_reserve := draw.random() < 0.6:
            sellers = draw.sample(self.names, 2)
            plants = [Plant(f"by_{name}", f"{name}.x", draw.choice([0, 1, 1]), str(draw.randint(1, 3)))
                      for name in sellers]
            self.common.append(Market("reserve", plants, str(draw.randint(1, 4)), draw.randint(4, 7)))
            for name in sellers:
                self.profits[name] += f" + (reserve.price - {draw.randint(0, 2)})*reserve.by_{name}"
        if not has_reserve or draw.random() < 0.5:
            target = f"operator.price - {draw.choice(self.names)}.x"
            self.common.append(Tracker("trader", "trader", "held", target, [-50, 50]))
            for name in self.names:
                self.profits[name] += f" + ({draw.randint(-2, 2)} + {draw.randint(-1, 1)}*{name}.x)*trader.held"

    def add_chase(self):
        """Each leader gains by bidding like the next one, but a by bidding unlike it, so that responses cycle."""
        sides = [f"(2*{name}.x - {top})" for name, top in zip(self.names, self.tops)]
        for name, own, other in zip(self.names, sides, sides[1:] + sides):
            self.profits[name] += f" {'-' if name == 'a' else '+'} {self.draw.randint(1, 3)}*{own}*{other}"

    def rule(self):
        """Most rules pass through an outcome or close by, so that they bind."""
        draw = self.draw
        point = draw.choice(self.corners([draw.randint(0, top) for top in self.tops]))
        names = draw.sample([f"{name}.x" for name in self.names] if draw.random() < 0.4 else sorted(point), 2)
        left = " + ".join(f"({draw.choice([1, 1, 2, -1])})*{name}" for name in names[:draw.choice([1, 2, 2])])
        level = round(formula(left)(point)) + draw.choice([0, 0, 0, 1, -1])
        return f"{left} {draw.choice(['<=', '<=', '<=', '>=', '>=', '>=', '='])} {level}"

    def corners(self, bids):
        points = [{f"{name}.x": Fraction(bid) for name, bid in zip(self.names, bids)}]
        for follower in [*self.own.values(), *self.common]:
            points = [point | corner for point in points for corner in follower.corners(point)]
        return points

    def best_cost(self, i, mixture):
        """The least that leader i can expect to pay against weighted combinations of bids."""
        options = ([(weight, self.best[i, (*bids[:i], bid, *bids[i + 1:])]) for weight, bids in mixture]
                   for bid in range(self.tops[i] + 1))
        return min((sum(weight * cost for weight, cost in option) for option in options
                    if all(cost is not None for _, cost in option)), default=math.inf)

    def total_cost(self, point):
        return sum(cost(point) for cost in self.costs)

    def best_pure(self, criterion):
        """The least value of a criterion over all pure equilibria, or None if there are none."""
        values = []
        for bids, points in self.responses.items():
            bests = [self.best[i, bids] for i in range(len(bids))]
            if all(best == self.best_cost(i, [(1, bids)]) for i, best in enumerate(bests)):
                content = [lambda point, cost=cost, best=best: best - cost(point)
                           for cost, best in zip(self.costs, bests)]
                values.append(least(points, criterion, self.all_slacks + content))
        return min((value for value in values if value is not None), default=None)

    @functools.cached_property
    def has_pure(self):
        return self.best_pure(lambda point: 0) is not None

    def is_feasible(self):
        return any(least(points, lambda point: 0, self.all_slacks) is not None for points in self.responses.values())

    def is_finite(self):
        """Whether the bids fix all payoffs and no rule limits them, so that Nash's theorem applies."""
        return not self.all_slacks and all(len({cost(point) for point in points}) == 1
                                           for points in self.responses.values() for cost in self.costs)

    def faults(self, result):
        """What is wrong with an equilibrium."""
        found, mixture, listed = [], [], outcomes(result)
        if len(listed) != math.prod(len(player["support"]) for player in result["players"]):
            found.append("a combination has no response")
        if min(weight for weight, _ in listed) <= 0 or abs(sum(weight for weight, _ in listed) - 1) > ROUNDING:
            found.append("the probabilities are no distribution")
        for weight, point in listed:
            bids = tuple(round(point[f"{name}.x"]) for name in self.names)
            mixture.append((weight, bids))
            corners = numpy.array([[1, *map(corner.get, point)] for corner in self.responses[bids]], float)
            if nnls(corners.T, [1, *point.values()])[1] > 10 * ROUNDING:
                found.append(f"the response to {bids} is not optimal")
            if any(rule(point) < -10 * ROUNDING for rule in self.all_slacks):
                found.append(f"the outcome of {bids} breaks a rule")
        for i, (player, cost) in enumerate(zip(result["players"], self.costs, strict=True)):
            paid = sum(weight * cost(point) for weight, point in listed)
            margin = 10 * ROUNDING * (1 + abs(paid))
            if abs(player.get("objective", paid) - paid) > margin:
                found.append(f"{player['name']} pays {paid}")
            if (gain := paid - self.best_cost(i, mixture)) > result.get("epsilon", 0) + margin:
                found.append(f"{player['name']} gains {gain}")
        return found


def outcomes(result):
    """The probability of each combination of strategies, and all its values by full name."""
    listed = []
    for response in result.get("responses", [{"strategies": [0] * len(result["players"]), "values": {}}]):
        weight, point = 1, dict(response["values"])
        for player, k in zip(result["players"], response["strategies"], strict=True):
            weight *= player["support"][k]["probability"]
            point |= {f"{player['name']}.{name}": value for name, value in player["support"][k]["values"].items()}
        listed.append((weight, point))
    return listed


grid_game = functools.lru_cache(maxsize=1000)(GridGame)
