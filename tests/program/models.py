"""Instances for the tests."""
import random


def game(*players, **markets):
    return {"format": "nasp-game", "version": 1, "players": list(players), "markets": markets}


def agent(name, variables, minimize, *constraints, followers=None):
    block = {"name": name, "variables": variables, "minimize": minimize, "constraints": list(constraints)}
    return block | ({"followers": followers} if followers else {})


def whole(player, *names):
    return player | {"integer": list(names)}


def common_game(players, followers, *constraints):
    return {"format": "nasp-game", "version": 1, "players": players, "followers": followers,
            "constraints": list(constraints)}


def with_binaries(player, names):
    """Makes variables in [0, 1] binary: a follower takes max(-x, x - 1), which must not be negative."""
    follower = agent("rounding", {f"r_{x}": [None, None] for x in names}, " + ".join(f"r_{x}" for x in names),
                     *(rule for x in names for rule in (f"r_{x} >= -{x}", f"r_{x} >= {x} - 1")))
    return player | {"followers": [follower], "constraints": player["constraints"] + [f"r_{x} >= 0" for x in names]}


def bimatrix(costs_a, costs_b):
    rows, columns = range(len(costs_a)), range(len(costs_a[0]))

    def player(name, count, terms):
        names = [f"s{k}" for k in count]
        return with_binaries(agent(name, {s: [0, 1] for s in names}, " + ".join(terms), " + ".join(names) + " = 1"),
                             names)

    return game(player("a", rows, [f"({costs_a[i][j]!r})*s{i}*b.s{j}" for i in rows for j in columns]),
                player("b", columns, [f"({costs_b[i][j]!r})*s{j}*a.s{i}" for i in rows for j in columns]))


def knapsack(items):
    """Even weights under an odd capacity: one best response whose search takes about 2^items nodes."""
    draw = random.Random(1)
    weights = [2 * draw.randint(500, 1000) for _ in range(items)]
    names = [f"x{k}" for k in range(items)]
    load = " + ".join(f"{weight}*{x}" for weight, x in zip(weights, names))
    packer = agent("packer", {x: [0, 1] for x in names}, f"-({load})", f"{load} <= {sum(weights) // 2 | 1}")
    return game(with_binaries(packer, names))


def large_country(plants):
    """Its game has a term for each pair of plants, and preparing its search takes a step for each triple."""
    return {"Countries": [{
        "DemandParam": {"Alpha": 150, "Beta": 1}, "TransportationCosts": [0], "LeaderParam": {"ExactRevenue": True},
        "Followers": {"Capacities": [1] * plants, "LinearCosts": [k / 50 for k in range(plants)],
                      "QuadraticCosts": [0.1] * plants, "EmissionCosts": [k % 90 for k in range(plants)],
                      "TaxCaps": [50] * plants}}]}


def load_periods(periods):
    """A regulator with one tax for many periods, whose search keeps many nodes open."""
    plants = {"coal": (16, 35, 0.9), "gas": (8, 65, 0.4)}
    followers, limits, costs = [], [], []
    for t in range(periods):
        price = f"({160 + 140 * t / periods} - 8*(coal{t} + gas{t} + bought{t} - sold{t}))"
        limits += [f"{price} <= 185", f"{price} >= 0"]
        costs.append(f"1.5*bought{t}")
        for name, (capacity, cost, carbon) in plants.items():
            followers.append(agent(f"{name}{t}", {f"{name}{t}": [0, capacity]},
                                   f"({cost} + {carbon}*tax - {price})*{name}{t}"))
            costs.append(f"{90 * carbon}*{name}{t}")
    variables = {"tax": [0, 120]} | {f"{trade}{t}": [0, most] for t in range(periods)
                                     for trade, most in [("bought", 5), ("sold", None)]}
    return game(agent("regulator", variables, " + ".join(costs), *limits, followers=followers))


def odd_market(seed):
    """A market with one-way links, limits of 0, identical producers, and capacities from 0 to 1e6 or none."""
    draw = random.Random(seed)
    pick, count = draw.choice, draw.randint(1, 4)

    def country(position):
        revenue, alpha = draw.random() < 0.4, pick([120, 280, 450, 800])
        unlimited = [] if revenue else [-1, None]
        producers = []
        for _ in range(draw.randint(1, 3)):
            fresh = (pick([0, 8, 60, 200, 20000, 1e6, *unlimited]), pick([0, 40, 150, 290]), pick([0, 0.1, 0.6]),
                     pick([0, 25, 110, 500]), pick([0, 0.5, 60, 300, *unlimited]))
            producers.append(producers[-1] if producers and draw.random() < 0.25 else fresh)
        keys = ["Capacities", "LinearCosts", "QuadraticCosts", "EmissionCosts", "TaxCaps"]
        return {
            "Name": f"country{position}",
            "DemandParam": {"Alpha": alpha, "Beta": pick([0.05, 0.5, 0.9, 3])},
            "TransportationCosts": [0 if to == position else pick([0, 0.01, 1, 1, 30]) for to in range(count)],
            "LeaderParam": {"ImportLimit": pick([-1, -1, 0, 25, 100]), "ExportLimit": pick([-1, -1, 0, 25, 100]),
                            "PriceLimit": pick([-1, -1, -1, -1, 0.8 * alpha, 0.9 * alpha, 0.97 * alpha, alpha, 0]),
                            "TaxationType": draw.randrange(3), "TaxRevenue": revenue,
                            "TradeAllowed": draw.random() < 0.9},
            "Followers": dict(zip(keys, map(list, zip(*producers)))),
        }

    return {"Countries": [country(position) for position in range(count)]}


def lined_market(seed):
    """An odd market in which most links have a capacity."""
    draw, market = random.Random(-seed), odd_market(seed)
    for country in market["Countries"]:
        country["LineCapacities"] = [draw.choice([None, -1, 0, 2.5, 10, 40, 150]) for _ in market["Countries"]]
    return market


def priced_game(seed):
    """A wild game in which the followers' rows have prices, which leaders and markets use."""
    draw, document = random.Random(-seed), wild_game(seed)
    for player in document["players"]:
        (follower,) = player["followers"]
        rule = follower["constraints"].pop()
        follower["prices"] = {"dual": rule.replace("<=", draw.choice(["<=", "<=", ">=", "="]))}
        player["minimize"] += f" + ({draw.randint(-2, 2)})*dual"
        player["constraints"] += ["dual <= 9", "dual >= -9"] * (draw.random() < 0.8)
    return document


def wild_game(seed, unit=1.0, loose=None):
    """A small game that may be unbounded, infeasible, degenerate and have markets of any kind.

    The same game has its variables counted in `unit`, or their bounds as constraints within bounds of `loose`.
    """
    draw = random.Random(seed)
    pick, count = draw.choice, draw.choice([1, 2, 2, 3])
    direct, priced = pick([(True, False), (False, True), (False, True), (True, True)])

    def value(name):
        return f"({unit!r}*{name})"

    def linear(names, size):
        return " + ".join(f"({draw.randint(-size, size)})*{value(name)}" for name in names)

    def block(name, names, minimize, constraints):
        bounds = {x: pick([[0, 1], [0, 4], [-2, 3], [0, None]]) for x in names}
        if loose:
            constraints += [f"{x} {sign} {end}" for x in names for sign, end in zip((">=", "<="), bounds[x])
                            if end is not None]
            bounds = {x: [-loose, None if bounds[x][1] is None else loose] for x in names}
        scaled = {x: [None if end is None else end / unit for end in bounds[x]] for x in names}
        return agent(name, scaled, minimize, *constraints)

    names, players = ["x", "w", "y"], []
    for i in range(count):
        y = value("y")
        follower = block("f", ["y"], f"({pick([0, 0.5, 1])}*{y} + {draw.randint(-4, 3)} + {linear(['x'], 2)})*{y}",
                         [f"{linear(names, 2)} <= {draw.randint(0, 5)}"])
        cost = linear(names, 3)
        for j in range(count):
            if direct and j != i:
                cost += f" + ({linear([f'p{j}.x', f'p{j}.y'], 2)})*{value(pick(names))}"
        players.append(block(f"p{i}", ["x", "w"], cost, [f"{linear(names, 2)} <= 6"]) | {"followers": [follower]})
    if not priced:
        return game(*players)
    supply = []
    for player in players:
        name, sign = pick(names), pick([-1, 1, 2])
        player["minimize"] += f" - ({sign})*market.m*{value(name)}"
        supply.append(f"({sign})*{value(player['name'] + '.' + name)}")
    return game(*players, m=f"{' + '.join(supply)} {pick(['=', '>='])} {draw.randint(0, 2)}")


def curved_market(seed):
    """An odd market in which regulators count true revenue, welfare or both."""
    draw, market = random.Random(-seed), odd_market(seed)
    for country in market["Countries"]:
        exact = draw.random() < 0.7
        country["LeaderParam"] |= {"ExactRevenue": exact, "TaxRevenue": exact and draw.random() < 0.5,
                                   "WelfareWeight": draw.choice([0, 0, 0.5, 1] if exact else [0, 0.3, 1, 2])}
    return market


def curved_game(seed, bounded=True, direct=None):
    """A small game whose leaders have products of any sign in their own and their followers' variables."""
    draw = random.Random(seed)
    pick, count = draw.choice, draw.choice([1, 2, 2, 3])
    interacts, priced = pick([(True, False), (True, False), (False, True), (False, True), (True, True)])
    if direct is not None:
        interacts, priced = direct, priced or not direct
    ranges = [[0, 1], [0, 4], [-2, 3]] + ([] if bounded else [[0, None], [None, None]])

    def linear(names, size):
        return " + ".join(f"({draw.randint(-size, size)})*{name}" for name in names)

    def follower(y, names):
        bounds, seen = {y: pick(ranges)}, [name for name in names[:3] if name != y]
        return agent(f"f{y}", bounds, f"({pick([0, 0.5, 1])}*{y} + {draw.randint(-4, 3)} + {linear(seen, 2)})*{y}",
                     *[f"{linear(['x', 'w', y], 2)} <= {draw.randint(0, 5)}"] * (draw.random() < 0.5))

    players = []
    for i in range(count):
        followed = ["y", "u"][:pick([0, 1, 1, 1, 2])]
        names = ["x", "w", *followed]
        followers = [follower(y, names) for y in followed]
        cost = linear(names, 4) + "".join(f" + ({draw.randint(-3, 3)})*{pick(names)}*{pick(names)}"
                                          for _ in range(draw.randint(0 if i else 1, 4)))
        for j in range(count):
            if interacts and j != i:
                cost += f" + ({linear([f'p{j}.x', f'p{j}.w'], 3)})*{pick(names)}"
        players.append(agent(f"p{i}", {x: pick(ranges) for x in names[:2]}, cost, f"{linear(names, 2)} <= 6",
                             followers=followers))
    if not priced:
        return game(*players)
    supply = []
    for player in players:
        name, sign = pick(["x", "w"]), pick([-1, 1, 2])
        player["minimize"] += f" - ({sign})*market.m*{name}"
        supply.append(f"({sign})*{player['name']}.{name}")
    return game(*players, m=f"{' + '.join(supply)} {pick(['=', '>='])} {draw.randint(0, 2)}")


def box_program(size, seed):
    """One leader that minimizes a dense quadratic of any curvature over a cube."""
    draw, names = random.Random(seed), [f"x{k}" for k in range(size)]
    terms = [f"({draw.randint(-50, 50)})*{a}*{b}" for k, a in enumerate(names) for b in ["1", *names[:k + 1]]]
    return game(agent("p0", {x: [0, 1] for x in names}, " + ".join(terms)))


def cournot_plants(seed, firms, plants):
    """For each firm, the cost, emission and capacity of each plant. Many plants are alike but for their capacity."""
    draw = random.Random(seed)
    kinds = [(draw.randint(5, 60), draw.randint(0, 8) / 8) for _ in range(max(4, plants // 3))]
    return [[(*draw.choice(kinds), draw.randint(10, 40) / (firms * plants)) for _ in range(plants)]
            for _ in range(firms)]


def taxed_firms(fleets):
    """A regulator that taxes the emissions of Cournot firms, for welfare. The price is 200 less 8 a unit."""
    names = [[f"q{f}_{k}" for k in range(len(fleet))] for f, fleet in enumerate(fleets)]
    total = " + ".join(name for own in names for name in own)
    followers = [agent(f"firm{f}", {q: [0, capacity] for q, (_, _, capacity) in zip(own, fleet)},
                       " + ".join(f"({cost} + {emission}*tax)*{q}" for q, (cost, emission, _) in zip(own, fleet))
                       + f" - (200 - 8*({total}))*({' + '.join(own)})")
                 for f, (own, fleet) in enumerate(zip(names, fleets))]
    costs = " + ".join(f"{cost + 150 * emission}*{q}" for own, fleet in zip(names, fleets)
                       for q, (cost, emission, _) in zip(own, fleet))
    return game(agent("regulator", {"tax": [0, 300]}, f"{costs} - (200 - 4*({total}))*({total})", followers=followers))


def toll_network(arcs, groups, seed):
    """Groups of drivers who each take one of the tolled arcs, or a free way of their own."""
    draw, tolls = random.Random(seed), [f"t{a}" for a in range(arcs)]
    followers, revenue = [], []
    for g in range(groups):
        flows = {f"f{g}_{a}": f"({draw.randint(1, 20)} + t{a})" for a in draw.sample(range(arcs), min(arcs, 3))}
        revenue += [f"t{flow.split('_')[1]}*{flow}" for flow in flows]
        flows[f"free{g}"] = str(draw.randint(15, 40))
        followers.append(agent(f"group{g}", {flow: [0, None] for flow in flows},
                               " + ".join(f"{cost}*{flow}" for flow, cost in flows.items()),
                               f"{' + '.join(flows)} = {draw.randint(1, 9)}"))
    return game(agent("p0", {toll: [0, None] for toll in tolls}, f"-({' + '.join(revenue)})", followers=followers))


def loosened(market, far):
    """The market with a far number for each capacity of a plant or a line, and each limit on trade, that it lacks."""
    def bounded(value):
        return far if value is None or value < 0 else value

    return {"Countries": [country | {
        "LineCapacities": [far] * len(market["Countries"]),
        "LeaderParam": country["LeaderParam"] | {key: bounded(country["LeaderParam"][key])
                                                 for key in ("ImportLimit", "ExportLimit")},
        "Followers": country["Followers"] | {"Capacities": list(map(bounded, country["Followers"]["Capacities"]))},
    } for country in market["Countries"]]}


def ring_auction(buses, seed, angles):
    """A firm that bids at bus 1 of a ring, whose flows follow from voltage angles or from one loop equation."""
    draw = random.Random(seed)
    lines, around = [draw.randint(700, 2200) for _ in range(buses)], range(buses)
    variables = {f"f{k}": [-(most := draw.randint(50, 300)), most] for k in around} | {"sold": [0, 150]}
    variables |= {f"g{k}": [0, draw.randint(150, 400)] for k in around} | {f"shed{k}": [0, None] for k in around}
    cost = " + ".join(f"{draw.randint(2000, 9000) / 100}*g{k} + {draw.randint(0, 2) / 100}*g{k}^2 + 3000*shed{k}"
                      for k in around)
    prices = {f"p{k}": f"g{k} + shed{k} + {int(k == 1)}*sold + f{(k - 1) % buses} - f{k} = {draw.randint(100, 250)}"
              for k in around}
    rules = [" + ".join(f"f{k}/{lines[k]}" for k in around) + " = 0"]
    if angles:
        variables |= {f"a{k}": [None, None] if k else [0, 0] for k in around}
        rules = [f"f{k} = {lines[k]}*(a{k} - a{(k + 1) % buses})" for k in around]
    operator = agent("operator", variables, f"offer*sold + {cost}", *rules) | {"prices": prices}
    return game(agent("firm", {"offer": [0, 500]}, "(25 - p1)*sold", followers=[operator]))


def integer_game(seed, curved=False):
    """A small game in which the leaders' variables are integer, and followers have one response in halves."""
    draw = random.Random(seed)
    pick, count = draw.choice, draw.choice([2, 2, 3])
    interacts, priced = pick([(True, False), (True, False), (False, True), (not curved, True)])

    def linear(names, size):
        return " + ".join(f"({draw.randint(-size, size)})*{name}" for name in names)

    players, supply = [], []
    for i in range(count):
        followed = draw.random() < 0.6
        names = ["x", "w", "y"][:2 + followed]
        follower = agent("f", {"y": [0, 3]}, f"(y + {draw.randint(-4, 2)} + {linear('xw', 2)})*y")
        cost = linear(names, 4) + f" + ({draw.randint(-2, 2)})*x*{pick(names)}" * curved
        for j in range(count):
            if interacts and j != i:
                cost += "".join(f" + ({linear([f'p{j}.x', f'p{j}.w'], 3)})*{name}" for name in draw.sample(names, 2))
        name, sign = pick(names), pick([-1, 1, 2])
        supply.append(f"({sign})*p{i}.{name}")
        bounds = {"x": pick([[0, 1], [0, 2], [-1, 2], [0, 4 if count == 2 else 1]]), "w": pick([[0, 1], [-1, 1]])}
        players.append(agent(f"p{i}", bounds, cost + f" - ({sign})*market.m*{name}" * priced,
                             f"{linear(names, 2)} <= {draw.randint(0, 4)}", followers=[follower] * followed) |
                       {"integer": ["x", "w"]})
    return game(*players, **{"m": f"{' + '.join(supply)} {pick(['=', '>='])} 0"} if priced else {})
