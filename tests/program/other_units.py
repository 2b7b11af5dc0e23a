"""Rewrites markets and games in other units, which must not change their answers."""
import copy
import random
import re
from decimal import Decimal

from models import agent, bimatrix, common_game, game, odd_market, whole, wild_game

LARGEST = 1e15  # the stated limit on numbers


def factor(draw):
    return draw.choice([10.0 ** draw.randint(-6, 6), 10 ** draw.uniform(-6, 6)])


def market_in(market, quantity, money):
    """The market with each quantity and each sum of money multiplied by these factors."""
    price = money / quantity
    scaled = copy.deepcopy(market)

    def times(value, by):
        return value if value is None or value < 0 else value * by

    for country in scaled["Countries"]:
        policy, plants = country["LeaderParam"], country["Followers"]
        country["DemandParam"]["Alpha"] *= price
        country["DemandParam"]["Beta"] *= price / quantity
        country["TransportationCosts"] = [cost * price for cost in country["TransportationCosts"]]
        for key, by in [("ImportLimit", quantity), ("ExportLimit", quantity), ("PriceLimit", price)]:
            policy[key] = times(policy[key], by)
        for key, by in [("Capacities", quantity), ("LinearCosts", price), ("QuadraticCosts", price / quantity),
                        ("EmissionCosts", price), ("TaxCaps", 1 if policy["TaxationType"] == 2 else price)]:
            plants[key] = [times(value, by) for value in plants[key]]
    return scaled


def market_case(seed, family=odd_market):
    """A market, the same in other units, and the factor on its money. In a third of them no tax has a cap."""
    draw, market = random.Random(seed), family(seed)
    if seed % 3 == 0:
        for country in market["Countries"]:
            country["LeaderParam"]["TaxRevenue"] = False
            country["Followers"]["TaxCaps"] = [-1] * len(country["Followers"]["TaxCaps"])
    while True:
        quantity, money = factor(draw), factor(draw)
        if max(10 * money / quantity ** 2, 1e6 * money / quantity, 1e9 * money) <= LARGEST:
            return market, market_in(market, quantity, money), money


def dispatch_game(seed):
    """A leader whose follower meets a load from plants and by shedding, at costs that lie far apart."""
    draw = random.Random(seed)
    plants = [f"g{k}" for k in range(draw.randint(2, 3))]
    costs = " + ".join(f"{draw.randint(1, 6) * 10.0 ** draw.randint(-3, 0)}*{plant}" for plant in plants)
    follower = agent("f", {plant: [0, draw.randint(1, 4)] for plant in plants} | {"shed": [0, None]},
                     f"{costs} + 0.01*x*g0 + {10 ** draw.randint(0, 5)}*shed{draw.choice(['', '^2'])}",
                     f"{' + '.join(plants)} + shed = {draw.randint(1, 5)} + w")
    wishes = " + ".join(f"({draw.randint(-3, 3)})*{name}" for name in [*plants, "x", "w"])
    return game(agent("p0", {"x": [0, 4], "w": [0, 2]}, wishes, followers=[follower]))


def base_game(seed):
    draw = random.Random(seed)
    if seed % 8 == 0:
        rows, columns = draw.randint(2, 3), draw.randint(2, 3)
        return bimatrix(*[[[draw.randint(0, 4) for _ in range(columns)] for _ in range(rows)] for _ in range(2)])
    return dispatch_game(seed) if seed % 8 == 1 else wild_game(seed)


class Rewriting:
    """A game in which each variable is factor * (its old value + offset), and each price, constraint and
    objective has a factor too. An integer keeps its unit. Some constraints are doubled, and some
    players get a fixed cost.

    With `common`, the leaders' objectives share one factor, so that welfare ranks equilibria as before.
    """

    def __init__(self, original, seed, common=False):
        self.draw, self.original = random.Random(seed), original
        self.maps, self.weights, self.constants = {}, {}, {}
        while not self.choose(common):
            pass
        self.game = self.rewritten()

    def rewritten(self):
        return game(*map(self.player, self.original["players"]),
                    **{name: self.relation(rule, None) for name, rule in self.original["markets"].items()})

    def choose(self, common):
        """Draws the factors and offsets. False if a number might pass the limit."""
        draw, shared = self.draw, factor(self.draw)
        shifted = draw.random() < 0.4
        for player in self.original["players"]:
            self.weights[player["name"]] = shared if common else factor(draw)
            for block in [player, *player.get("followers", [])]:
                for name in block["variables"]:
                    offset = draw.choice([0, draw.randint(-100, 100), draw.randint(-60000, 60000)]) if shifted else 0
                    by = 1 if name in block.get("integer", []) else factor(draw)
                    self.maps[player["name"], name] = (by, offset)
        for name in self.original["markets"]:
            self.maps["market", name] = (factor(draw), 0)
        self.reach = max(max(1 / by, abs(offset)) for by, offset in self.maps.values())
        return 100 * max(self.weights.values()) * self.reach ** 2 <= LARGEST

    def expression(self, text, owner):
        def replace(match):
            by, offset = self.maps[match[1] or owner, match[2]]
            return f"({match[0]}/{by!r} - ({offset}))"

        return re.sub(r"(?<![\w.])(?:([a-z]\w*)\.)?([a-z]\w*)", replace, text)

    def relation(self, text, owner, by=None):
        left, sign, right = re.split("([<>]?=)", self.expression(text, owner))
        by = by or factor(self.draw)
        return f"{by!r}*({left}) {sign} {by!r}*({right})"

    def block(self, block, owner, weight):
        def moved(name, end):
            by, offset = self.maps[owner, name]
            return None if end is None else by * (end + offset)

        rules = [self.relation(rule, owner) for rule in block["constraints"]
                 for _ in range(self.draw.choice([1, 1, 1, 2]))]
        variables = {name: [moved(name, end) for end in ends] for name, ends in block["variables"].items()}
        cost = f"{weight!r}*({self.expression(block['minimize'], owner)})"
        return whole(agent(block["name"], variables, cost, *rules), *block.get("integer", []))

    def player(self, player):
        name, draw = player["name"], self.draw
        leader = self.block(player, name, self.weights[name])
        leader["followers"] = [self.block(follower, name, min(factor(draw), 1e-6 * LARGEST / self.reach ** 2))
                               for follower in player.get("followers", [])]
        form = draw.choice(["none", "none", "none", "constant", "bounds", "constraint"])
        self.constants[name] = 0 if form == "none" else min(1e14, self.weights[name] * 10.0 ** draw.randint(3, 10))
        leader["minimize"] += f" + {self.constants[name]!r}" + ("" if form in ("none", "constant") else "*fixed")
        if form in ("bounds", "constraint"):
            leader["variables"]["fixed"] = [1, 1] if form == "bounds" else [0, None]
            leader["constraints"] += ["3*fixed = 3"] * (form == "constraint")
        return leader

    def restored(self, result):
        """An equilibrium of the rewritten game as one of the original, with nothing but its strategies' figures."""
        def values(owner, named):
            return {name: value / self.maps[owner, name][0] - self.maps[owner, name][1]
                    for name, value in named.items() if name != "fixed"}

        players = [{"name": p["name"], "mean": values(p["name"], p["mean"]),
                    "support": [point | {"values": values(p["name"], point["values"])} for point in p["support"]]}
                   for p in result["players"]]
        return {"players": players, "prices": values("market", result["prices"])}


class CommonRewriting(Rewriting):
    """The same for a game with common followers or shared constraints. A price takes
    the unit of its follower's objective over that of its row."""

    def choose(self, common):
        draw, shared = self.draw, factor(self.draw)
        shifted, self.rows = draw.random() < 0.4, {}
        for owner in self.original["players"] + self.original["followers"]:
            name = owner["name"]
            self.weights[name] = shared if common and owner in self.original["players"] else factor(draw)
            for variable in (each for block in [owner, *owner.get("followers", [])] for each in block["variables"]):
                offset = draw.choice([0, draw.randint(-100, 100), draw.randint(-60000, 60000)]) if shifted else 0
                self.maps[name, variable] = (1 if variable in owner.get("integer", []) else factor(draw), offset)
            for price in owner.get("prices", {}):
                self.maps[name, price] = (factor(draw), 0)
                self.rows[name, price] = self.weights[name] / self.maps[name, price][0]
        self.reach = max(max(1 / by, abs(offset)) for by, offset in self.maps.values())
        return (100 * max(self.weights.values()) * self.reach ** 2 <= LARGEST
                and all(1e-6 <= by <= 1e6 for by in self.rows.values()))

    def rewritten(self):
        players = list(map(self.player, self.original["players"]))
        return common_game(players, list(map(self.follower, self.original["followers"])),
                           *(self.relation(rule, None) for rule in self.original["constraints"]))

    def follower(self, follower):
        name = follower["name"]
        return self.block(follower, name, self.weights[name]) | {"prices": {
            price: self.relation(row, name, self.rows[name, price])
            for price, row in follower.get("prices", {}).items()}}

    def restored(self, result):
        def value(name, number):
            by, offset = self.maps[tuple(name.split("."))]
            return number / by - offset

        restored = super().restored(result)
        if "responses" in result:
            restored["responses"] = [each | {"values": {name: value(name, x) for name, x in each["values"].items()}}
                                     for each in result["responses"]]
        return restored | {"epsilon": result.get("epsilon", 0) / min(self.weights[player["name"]]
                                                                     for player in result["players"])}


def tight_game(seed, far):
    """A game with short decimal numbers, whose rows meet in one point and often pin a variable there.

    Its variables are moved by up to `far`, which leaves all objectives as they are.
    """
    draw, moves, players, supply = random.Random(seed), random.Random(-seed), [], []
    for owner in "ab":
        offsets = {name: Decimal(moves.randint(-999, 999) * far * moves.randint(0, 1)) / 1000 for name in "xwy"}
        point = {name: Decimal(draw.randint(-20, 20)) / 10 + offsets[name] for name in offsets}
        moved = {name: f"({name} - ({offsets[name]:f}))" for name in offsets}

        def block(name, own, minimize):
            rules = []
            for _ in range(draw.randint(0, 2)):
                terms = {x: Decimal(draw.choice([1, -3, 7, -11, 10, -10])) / 10
                         for x in [own[0], *draw.sample("xwy", draw.randint(0, 2))]}
                level, spare = sum(terms[x] * point[x] for x in terms), draw.choice([0, 0, 100])
                rules.append(" + ".join(f"({terms[x]})*{x}" for x in terms) +
                             f" + {spare} {draw.choice(['<=', '<=', '='])} {level + spare:f}")
            bounds = {x: [None if draw.random() < 0.3 else float(point[x] + sign * draw.choice([0, 1, 3]))
                          for sign in (-1, 1)] for x in own}
            return agent(name, bounds, minimize, *rules)

        follower = block("f", "y", f"({draw.randint(0, 1)}*{moved['y']} + ({draw.randint(-3, 3)}) + {moved['x']})"
                                   f"*{moved['y']}")
        cost = " + ".join(f"({draw.randint(-3, 3)})*{moved[name]}" for name in moved)
        players.append(block(owner, "xw", cost + f" - market.p*{moved['x']}" * (seed % 3 > 0)) |
                       {"followers": [follower]})
        supply.append(f"{owner}.x - ({point['x']:f})")
    return game(*players, **{"p": " + ".join(supply) + (" = 0" if seed % 2 else " >= 0")} if seed % 3 else {})
