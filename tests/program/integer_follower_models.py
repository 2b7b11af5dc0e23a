"""Games whose followers have integer variables, and all of their strategies by enumeration."""
import functools
import itertools
import json
import math
import random
import re
import sys
from fractions import Fraction

from brute_force import Polynomial, public_values, slack_of
from driver import PROJECT
from linked_models import terms
from models import agent, game, whole
from scipy.optimize import Bounds, LinearConstraint, milp

sys.path.append(str(PROJECT / "bench"))
from follower_models import commitment, interdiction  # noqa: E402, F401


def small_follower(draw, number, links):
    """Small numbers make ties. It may have one continuous variable, an equation, and halves or tenths."""
    integers = [f"y{number}{k}" for k in range(draw.randint(1, 3 - number))]
    own = integers + [f"q{number}"] * (draw.random() < 0.4)
    bounds = {name: [low := draw.choice([0, 0, -1]), low + draw.choice([1, 1, 2, 3])] for name in own}
    rows = []
    for _ in range(draw.randint(1, 3)):
        seen = draw.sample(links, draw.randint(0, len(links)))
        row = terms(draw, own, -2, 3) + "".join(f" + ({draw.choice([1, -1, 2, -2, 0.5, -0.3])})*{x}" for x in seen)
        rows.append(f"{row} = {draw.randint(0, 2)}" if draw.random() < 0.05 else f"{row} <= {draw.randint(1, 6)}")
    if draw.random() < 0.3:
        rows.append(f"{own[0]} <= {bounds[own[0]][1]} - {bounds[own[0]][1] - bounds[own[0]][0]}*{links[0]}")
    return whole(agent(f"f{number}", bounds, terms(draw, own, -3, 2), *rows), *integers)


def small_game(seed, curved=False):
    """One to three leaders, who meet in a market, in each other's costs, in both or not at all."""
    draw = random.Random(seed)
    count, has_market, is_direct = 1 + seed % 3, draw.random() < 0.5, draw.random() < 0.6
    players = []
    for i in range(count):
        links = ["x0", "x1"][:draw.randint(1, 2)]
        followers = [small_follower(draw, number, links) for number in range(draw.choice([1, 1, 2]))]
        integers = links + [name for follower in followers for name in follower["integer"]]
        if draw.random() < 0.25:
            followers.append(agent("g", {"w": [0, 3]}, f"w^2 - ({draw.choice(integers)} + {draw.randint(0, 3)})*w"))
        variables = {x: [0, draw.choice([1, 1, 2, 3])] for x in links} | ({"z": [0, 2]} if draw.random() < 0.2 else {})
        names = [*variables, *(name for follower in followers for name in follower["variables"])]
        rows = [f"{terms(draw, dict.fromkeys([*draw.sample(integers, 2), draw.choice(names)]), -1, 2)} <= 3"
                for _ in range(draw.choice([0, 0, 1]))]
        cost = terms(draw, names, -4, 4) + " - market.m*(x0 + y00)" * has_market
        for j in (j for j in range(count) if j != i and is_direct):
            cost += f" + ({draw.randint(-4, 4)})*{draw.choice(names)}*p{j}.y00"
            cost += f" + ({draw.randint(0, 4) * (i - j)})*(2*x0 - 1)*(2*p{j}.x0 - 1)"
        for _ in range(2 * curved):
            cost += f" + ({draw.randint(-2, 2)})*{draw.choice(integers)}*{draw.choice(names)}"
        players.append(whole(agent(f"p{i}", variables, cost, *rows, followers=followers), *links))
    supply = " + ".join(f"p{i}.x0 + p{i}.y00" for i in range(count))
    market = {"m": f"{supply} {draw.choice(['=', '>='])} {draw.randint(1, 2 * count)}"}
    return game(*players, **market if has_market else {})


def exact_row(rule):
    """The coefficients and the constant of a slack, in tenths."""
    slack, equal = slack_of(rule)
    coefficients = {names[0]: round(10 * value) for names, value in slack.items() if names and value}
    return coefficients, round(10 * slack.get((), 0)), equal


def clipped(box, rows):
    """What rows with at most one continuous variable leave of a box, in which those are pairs of ends; or None."""
    for coefficients, constant, equal in rows:
        ranged = [name for name in coefficients if isinstance(box[name], tuple)]
        rest = constant + sum(value * box[name] for name, value in coefficients.items() if name not in ranged)
        if not ranged and (rest < 0 or (equal and rest > 0)):
            return None
        for name in ranged:
            (low, high), end = box[name], Fraction(-rest, coefficients[name])
            low = max(low, end) if equal or coefficients[name] > 0 else low
            high = min(high, end) if equal or coefficients[name] < 0 else high
            if low > high:
                return None
            box = box | {name: (low, high)}
    return box


def boxes_of(block):
    choices = [range(low, high + 1) if name in block.get("integer", []) else [(low, high)]
               for name, (low, high) in block["variables"].items()]
    return [dict(zip(block["variables"], choice)) for choice in itertools.product(*choices)]


def optimal_boxes(choices, cost, rows, decided):
    found = []
    for box in filter(None, (clipped(decided | choice, rows) for choice in choices)):
        ends = {name: box[name][slope < 0] for name, slope in cost.items() if isinstance(box[name], tuple)}
        found.append((sum(slope * ends.get(name, box[name]) for name, slope in cost.items()),
                      box | {name: (end, end) for name, end in ends.items()}))
    least = min((value for value, _ in found), default=None)
    return [box for value, box in found if value == least]


def strategy_boxes(player):
    """Boxes whose points are all strategies of a player of small_game()."""
    boxes = boxes_of(player)
    for follower in player["followers"]:
        if "integer" in follower:
            best = functools.partial(optimal_boxes, boxes_of(follower), exact_row(follower["minimize"] + " >= 0")[0],
                                     list(map(exact_row, follower["constraints"])))
            boxes = [box for decided in boxes for box in best(decided)]
        else:
            slope = Polynomial.of(follower["minimize"], {}).slope("w")
            boxes = [box | {"w": (min(max(Fraction(-slope.at(box | {"w": 0}), 2), 0), 3),) * 2} for box in boxes]
    rows = list(map(exact_row, player["constraints"]))
    return list(filter(None, (clipped(box, rows) for box in boxes)))


def corners_of(boxes):
    return [dict(zip(box, corner)) for box in boxes
            for corner in itertools.product(*(set(x) if isinstance(x, tuple) else [x] for x in box.values()))]


class Enumerated:
    """A game of small_game(). Its costs are linear in the continuous variables, so corners are best responses."""

    def __init__(self, document):
        self.game = document
        self.boxes = list(map(strategy_boxes, document["players"]))
        self.corners = list(map(corners_of, self.boxes))

    def is_finite(self):
        return all(len(boxes) == len(corners) for boxes, corners in zip(self.boxes, self.corners))

    def has_equilibrium(self):
        """The hulls are compact, so it has one if they are not empty and can clear the market."""
        if not all(self.corners) or not self.game["markets"]:
            return all(self.corners)
        excess, equal = slack_of(self.game["markets"]["m"])
        low, high = (excess[()] + sum(end(x["x0"] + x["y00"] for x in corners) for corners in self.corners)
                     for end in (min, max))
        return high >= 0 and (low <= 0 or not equal)

    def faults(self, result):
        def holds(box, values):
            ends = {name: x if isinstance(x, tuple) else (x, x) for name, x in box.items()}
            return all(low - 1e-6 <= values[name] <= high + 1e-6 for name, (low, high) in ends.items())

        outside, faults = public_values(result), []
        for rule in self.game["markets"].values():
            excess, equal = slack_of(rule, outside)
            faults += ["market"] * (abs(excess.at({}) if equal else min(excess.at({}), outside["market.m"])) > 1e-6)
        for player, stated, boxes, corners in zip(self.game["players"], result["players"], self.boxes, self.corners):
            support, cost = stated["support"], Polynomial.of(player["minimize"], outside)
            faults += ["no strategy" for point in support if not any(holds(box, point["values"]) for box in boxes)]
            paid = math.fsum(point["probability"] * cost.at(point["values"]) for point in support)
            faults += [f"{player['name']} can gain"] * (min(map(cost.at, corners)) < paid - 1e-5)
        return faults


def interdicted_worth(document):
    """The optimum of interdiction(), by a knapsack's table for each removal that leaves no budget for more."""
    (leader,), items = document["players"], len(document["players"][0]["variables"])
    worth, (budget, _), (room, _) = (Polynomial.of(leader["minimize"], {}), slack_of(leader["constraints"][0]),
                                     slack_of(leader["followers"][0]["constraints"][0]))

    def least(k, left, table):
        if k == items:
            return table[-1]
        weight, price = -room[f"y{k}",], -budget[f"x{k}",]
        kept = least(k + 1, left, table[:weight] + [max(a, b + worth[f"y{k}",]) for a, b in zip(table[weight:], table)])
        return min(kept, least(k + 1, left - price, table)) if price <= left else kept

    return least(0, budget[()], [0] * (room[()] + 1))


def committed_cost(document):
    """The optimum of commitment(): for each number of permits, SciPy finds the utility's best, and then the
    regulator's best among those."""
    (regulator,) = document["players"]
    (utility,) = regulator["followers"]
    names, best = [(name,) for name in utility["variables"]], math.inf
    own, wanted = ([Polynomial.of(block["minimize"], {}).get(name, 0) for name in names]
                   for block in (utility, regulator))
    kinds = {"integrality": [name in utility["integer"] for (name,) in names],
             "options": {"mip_rel_gap": 0, "presolve": False},
             "bounds": Bounds(0, [high or math.inf for _, high in utility["variables"].values()])}
    for permits in range(regulator["variables"]["permits"][1] + 1):
        rows = [LinearConstraint([slack.get(name, 0) for name in names], -slack.get((), 0),
                                 -slack.get((), 0) if equal else math.inf)
                for slack, equal in (slack_of(rule, {"permits": permits}) for rule in utility["constraints"])]
        least = milp(own, constraints=rows, **kinds).fun
        best = min(best, milp(wanted, constraints=[*rows, LinearConstraint(own, ub=least + 1e-7)], **kinds).fun)
    return best


def side_by_side(documents):
    """The one player of each game, as independent parts of one player."""
    parts = [json.loads(re.sub(r"\b([xyqzwfg]\d*)\b", rf"\1_{k}", json.dumps(document["players"][0])))
             for k, document in enumerate(documents)]
    return game(whole(agent("a", {name: ends for part in parts for name, ends in part["variables"].items()},
                            " + ".join(part["minimize"] for part in parts),
                            *(row for part in parts for row in part["constraints"]),
                            followers=[follower for part in parts for follower in part["followers"]]),
                      *(name for part in parts for name in part["integer"])))


def rival_interdictions(items, seed):
    """Two leaders of interdiction(), of whom one pays for the items that both remove and the other gains by them."""
    players = [interdiction(items, seed + k)["players"][0] | {"name": name} for k, name in enumerate("ab")]
    for player, other, sign in zip(players, "ba", "+-"):
        player["minimize"] += "".join(f" {sign} 20*x{k}*{other}.x{k}" for k in range(items))
    return game(*players)
