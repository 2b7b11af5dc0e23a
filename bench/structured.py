"""Seeded models with hours, networks and blocks, for the benchmarks and the tests.

Each function but `block_program` returns the content of a game file.
"""
import math
import random
from collections.abc import Iterable
from typing import Any, Literal

Json = dict[str, Any]
Link = Literal["none", "variable", "budget"]
BLOCK_COLUMNS = 5

# The running cost and the tonnes of carbon of a unit from wind, water, lignite, coal, gas and oil.
FUELS = [(1.0, 0.0), (11.0, 0.0), (24.0, 1.05), (39.0, 0.8), (64.0, 0.4), (118.0, 0.65)]


def game_of(name: str, players: list[Json], markets: Json | None = None) -> Json:
    return {"format": "nasp-game", "version": 1, "name": name, "players": players, "markets": markets or {}}


def net(gains: Iterable[str], losses: Iterable[str] = ()) -> str:
    return (" + ".join(gains) or "0") + "".join(f" - {term}" for term in losses)


def load_share(hour: int) -> float:
    """Of the day's peak. The least is at 4 in the morning."""
    return 0.8 - 0.2 * math.cos((hour - 4) * math.pi / 12)


def network_bids(buses: int, hours: int, seed: int, ramping: bool = False) -> Json:
    """A firm bids up to three plants into a DC network in each hour, and earns the prices at their buses.

    Only `ramping` links the hours. It limits how fast the other firms' plants can change their output.
    """
    draw, cap = random.Random(seed), 250
    ends = {(draw.randrange(max(0, bus - 6), bus), bus) for bus in range(1, buses)}
    while len(ends) < min(buses * 7 // 5, buses * (buses - 1) // 2):
        first, second = sorted(draw.sample(range(buses), 2))
        ends.add((first, second))
    lines = [(a, b, draw.choice([4, 8, 10, 16]), draw.randint(80, 260)) for a, b in sorted(ends)]
    peaks = [draw.randint(50, 200) if bus == 0 or draw.random() < 0.7 else 0 for bus in range(buses)]
    count = max(2, buses // 2)
    own = min(3, count // 2)
    plants = [(draw.randrange(buses), draw.randint(12, 45 if p < own else 95),
               round(draw.uniform(0.9, 2.1) * sum(peaks) / count)) for p in range(count)]

    variables: Json = {}
    costs, profits, rows, prices = [], [], [], {}
    for t in range(hours):
        for p, (bus, cost, capacity) in enumerate(plants):
            variables[f"g{p}_{t}"] = [0, capacity]
            costs.append(f"bid{p}_{t}*g{p}_{t}" if p < own else f"{cost}*g{p}_{t}")
            if p < own:
                profits.append(f"(price{bus}_{t} - {cost})*g{p}_{t}")
            elif ramping and t > 0:
                rows += [f"g{p}_{a} - g{p}_{b} <= {round(0.3 * capacity)}" for a, b in ((t, t - 1), (t - 1, t))]
        variables |= {f"angle{bus}_{t}": [None, None] for bus in range(1, buses)}
        for a, b, susceptance, limit in lines:
            variables[f"flow{a}_{b}_{t}"] = [-limit, limit]
            rows.append(f"flow{a}_{b}_{t} = {susceptance}*({f'angle{a}_{t}' if a else 0} - angle{b}_{t})")
        for bus, peak in enumerate(peaks):
            supply = [f"g{p}_{t}" for p, plant in enumerate(plants) if plant[0] == bus]
            if peak:
                variables[f"shed{bus}_{t}"] = [0, None]
                costs.append(f"{cap}*shed{bus}_{t}")
                supply.append(f"shed{bus}_{t}")
            supply += [f"flow{a}_{b}_{t}" for a, b, _, _ in lines if b == bus]
            load = round(peak * load_share(t * max(1, 24 // hours)) * draw.uniform(0.95, 1.05))
            balance = f"{net(supply, (f'flow{a}_{b}_{t}' for a, b, _, _ in lines if a == bus))} = {load}"
            if any(plant[0] == bus for plant in plants[:own]):
                prices[f"price{bus}_{t}"] = balance
            else:
                rows.append(balance)
    operator = {"name": "operator", "variables": variables, "minimize": net(costs), "constraints": rows,
                "prices": prices}
    bids = {f"bid{p}_{t}": [0, cap] for t in range(hours) for p in range(own)}
    return game_of("bids on a network",
                   [{"name": "firm", "variables": bids, "maximize": net(profits), "followers": [operator]}])


def grid_tolls(size: int, trips: int, seed: int) -> Json:
    """An owner sets tolls on a fifth of the roads of a square grid. Each trip takes a cheapest way."""
    draw, places = random.Random(seed), range(size * size)
    roads = {(a, b): draw.randint(4, 20) for a in places for b in places
             if abs(a // size - b // size) + abs(a % size - b % size) == 1}
    tolled = sorted(draw.sample(sorted(roads), max(1, len(roads) // 5)))
    for road in tolled:
        roads[road] //= 2
    followers, revenues = [], []
    for k in range(trips):
        (origin, goal), travellers = draw.sample(places, 2), draw.randint(10, 80)
        use = {(a, b): f"use{k}_{a}_{b}" for a, b in roads}
        paid = [f"toll{a}_{b}*{use[a, b]}" for a, b in tolled]
        revenues.append(f"{travellers}*({net(paid)})")
        rows = [net((use[a, b] for a, b in roads if a == place), (use[a, b] for a, b in roads if b == place))
                + f" = {int(place == origin)}" for place in places if place != goal]
        followers.append({"name": f"trip{k}", "variables": {name: [0, None] for name in use.values()},
                          "minimize": net([*(f"{length}*{use[road]}" for road, length in roads.items()), *paid]),
                          "constraints": rows})
    return game_of("tolls on a grid", [{"name": "owner", "variables": {f"toll{a}_{b}": [0, 150] for a, b in tolled},
                                        "maximize": net(revenues), "followers": followers}])


def fleet_of(draw: random.Random, plants: int, total: float) -> list[tuple[float, float, float]]:
    """The running cost, the carbon and the capacity of each plant. The capacities add up to about `total`."""
    return [(round(cost * draw.uniform(0.8, 1.2), 2), round(carbon * draw.uniform(0.9, 1.1), 2),
             round(draw.uniform(0.5, 1.5) * total / plants, 2)) for cost, carbon in draw.choices(FUELS, k=plants)]


def available(draw: random.Random, fleet: list[tuple[float, float, float]]) -> list[float]:
    """The capacities in one hour, whose wind is drawn."""
    wind = draw.uniform(0.15, 1)
    return [round(capacity * (wind if cost < 2 else 1), 2) for cost, _, capacity in fleet]


class Ring:
    """Countries who trade with their two neighbours. Each has an export price in each hour."""

    def __init__(self, draw: random.Random, countries: int):
        limits = [round(draw.uniform(1.5, 4), 1) for _ in range(countries)]
        self.lines = [{s: limits[min(r, s) if abs(r - s) == 1 else -1] for s in range(countries)
                       if s != r and (s - r) % countries in (1, countries - 1)} for r in range(countries)]

    def variables(self, r: int, t: int) -> Json:
        sales: Json = {f"sold_{t}": [0, None]} if self.lines[r] else {}
        return sales | {f"bought{s}_{t}": [0, limit] for s, limit in self.lines[r].items()}

    def net_import(self, r: int, t: int) -> str:
        return net((f"bought{s}_{t}" for s in self.lines[r]), [f"sold_{t}"] if self.lines[r] else [])

    def bill(self, r: int, t: int) -> str:
        return net((f"(market.m{s}_{t} + 1)*bought{s}_{t}" for s in self.lines[r]),
                   [f"market.m{r}_{t}*sold_{t}"] if self.lines[r] else [])

    def markets(self, hours: int) -> Json:
        return {f"m{r}_{t}": f"c{r}.sold_{t} = {net(f'c{s}.bought{r}_{t}' for s in lines)}"
                for r, lines in enumerate(self.lines) if lines for t in range(hours)}


def taxed_dispatch(countries: int, plants: int, hours: int, seed: int) -> Json:
    """Each country sets one carbon tax for all hours, and trades. Its operator then dispatches against a linear demand.

    A country minimizes running costs, damage and its bill for trade, less the consumers' quadratic benefit. A tax that
    equals the damage of a tonne is therefore among its best.
    """
    draw, players = random.Random(seed), []
    ring = Ring(draw, countries)
    for r in range(countries):
        peak, damage = draw.uniform(20, 60), draw.randint(50, 130)
        fleet, curvature = fleet_of(draw, plants, 1.4 * peak), round(150 / peak, 3)
        own: Json = {"tax": [0, 250]}
        dispatched: Json = {}
        social, private, prices = [], [], {}
        for t in range(hours):
            own |= ring.variables(r, t)
            outputs = [f"q{p}_{t}" for p in range(plants)]
            dispatched |= {q: [0, most] for q, most in zip(outputs, available(draw, fleet))} | {f"load_{t}": [0, None]}
            harm = f"({curvature}*load_{t} - {90 + 300 * load_share(t) * draw.uniform(0.95, 1.05):.1f})*load_{t}"
            private += [harm, *(f"({cost} + {carbon}*tax)*{q}" for q, (cost, carbon, _) in zip(outputs, fleet))]
            social += [harm, ring.bill(r, t),
                       *(f"({cost} + {carbon}*{damage})*{q}" for q, (cost, carbon, _) in zip(outputs, fleet))]
            prices[f"price_{t}"] = f"{net(outputs)} + {ring.net_import(r, t)} - load_{t} = 0"
        operator = {"name": "operator", "variables": dispatched, "minimize": net(private), "prices": prices}
        players.append({"name": f"c{r}", "variables": own, "minimize": net(social), "followers": [operator]})
    return game_of("dispatch under a carbon tax", players, ring.markets(hours))


def cournot_periods(countries: int, plants: int, periods: int, seed: int) -> Json:
    """Each country sets one carbon tax for all periods, and trades. Its plants compete in quantities in each period.

    A country's cost is linear: the damage of carbon, its bill for trade, and a weight on its consumers' price.
    """
    draw, players = random.Random(seed), []
    ring = Ring(draw, countries)
    for r in range(countries):
        fleet, slope = fleet_of(draw, plants, 55), round(draw.uniform(3.5, 6.5), 1)
        damage, weight = draw.randint(50, 130), draw.randint(14, 22)
        own: Json = {"tax": [0, 160]}
        costs, rows, followers = [], [], []
        for t in range(periods):
            own |= ring.variables(r, t)
            outputs = [f"q{p}_{t}" for p in range(plants)]
            highest = round(290 * load_share(t) * draw.uniform(0.92, 1.08), 1)
            price = f"({highest} - {slope}*({net(outputs)} + {ring.net_import(r, t)}))"
            rows += [f"{price} >= 0", f"{price} <= {min(highest, 270)}"]
            costs += [f"{weight}*{price}", ring.bill(r, t)]
            for q, most, (cost, carbon, _) in zip(outputs, available(draw, fleet), fleet):
                costs.append(f"{damage}*{carbon}*{q}")
                followers.append({"variables": {q: [0, most]}, "minimize": f"({cost} + {carbon}*tax - {price})*{q}"})
        players.append({"name": f"c{r}", "variables": own, "minimize": net(costs), "constraints": rows,
                        "followers": followers})
    return game_of("Cournot periods under a carbon tax", players, ring.markets(periods))


def block_program(blocks: int, seed: int, link: Link = "none") -> tuple[str, str]:
    """The MPS and the AUX text of a bilevel program, with two columns of the leader and three of the follower a block.

    The `link` is a further column of the leader that eases a row of each block, or a row of the leader over all blocks
    that cuts off only the points near its upper bounds.
    """
    draw = random.Random(seed)
    columns: dict[str, dict[str, int]] = {"shared": {"cost": blocks // 4}} if link == "variable" else {}
    sides: dict[str, int] = {}
    follower: dict[str, int] = {}
    for b in range(blocks):
        rows = [f"r{b}_{k}" for k in range(3)]
        sides |= {row: draw.randint(8, 30) for row in rows}
        for k in range(2):
            columns[f"x{b}_{k}"] = {"cost": draw.randint(-3, 6), rows[k]: -draw.randint(1, 4), rows[2]: 2 * k - 1}
            if link == "budget":
                columns[f"x{b}_{k}"]["budget"] = 1
        for k in range(3):
            columns[f"y{b}_{k}"] = {"cost": draw.randint(-9, 5)} | {row: draw.randint(1, 6) for row in rows}
            follower[f"y{b}_{k}"] = -draw.randint(1, 9)
        if link == "variable":
            columns["shared"][rows[0]] = -1
    limits = sides | ({"budget": 15 * blocks} if link == "budget" else {})
    mps = ["NAME blocks", "ROWS", " N cost", *(f" L {row}" for row in limits), "COLUMNS",
           *(f" {name} {row} {value}" for name, entries in columns.items() for row, value in entries.items()),
           "RHS", *(f" rhs {row} {side}" for row, side in limits.items()),
           "BOUNDS", *(f" UP bounds {name} 8" for name in columns), "ENDATA", ""]
    aux = ["@NUMVARS", str(len(follower)), "@NUMCONSTRS", str(len(sides)),
           "@VARSBEGIN", *(f"{name} {cost}" for name, cost in follower.items()), "@VARSEND",
           "@CONSTRSBEGIN", *sides, "@CONSTRSEND", ""]
    return "\n".join(mps), "\n".join(aux)
