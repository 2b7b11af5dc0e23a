"""Seeded games with blocks or a large follower, and twins of them in which the solver sees no structure."""
import copy
import random

from models import agent, game


def terms(draw, names, low, high):
    return " + ".join(f"({draw.randint(low, high)})*{name}" for name in names)


def block_player(draw, name, market=None):
    """Small whole numbers make many ties. The link `t` shifts the followers' costs, their limits, or both."""
    link = draw.choice(["none", "cost", "limit", "both"])
    curved_followers, curved_leader, revenue = (draw.random() < 0.4 for _ in range(3))
    variables, costs, rules, followers, outputs = {"t": [0, draw.randint(2, 9)]}, [terms(draw, "t", -3, 3)], [], [], []
    for k in range(draw.randint(4, 5)):
        own, lever = [f"y{k}", f"z{k}"], f"u{k}"
        variables[lever] = [0, draw.randint(0, 3)]
        cost = terms(draw, own, -5, 3) + f" + ({draw.randint(-1, 1)})*{lever}*{own[1]}"
        row = f"{terms(draw, own, -1, 3)} + {terms(draw, [lever], -1, 1)}"
        if link in ("cost", "both"):
            cost += f" + t*({terms(draw, own, -1, 2)})"
        if link in ("limit", "both"):
            row += " + " + terms(draw, "t", -2, 1)
        if curved_followers:
            cost += f" + {draw.randint(0, 2)}*{own[0]}^2 + {draw.randint(0, 1)}*({own[0]} + {own[1]})^2"
        bounds = {y: [0, draw.randint(1, 5)] for y in own}
        followers.append(agent(f"f{k}", bounds, cost, f"{row} <= {draw.randint(0, 7)}"))
        costs.append(terms(draw, [*own, lever], -4, 4))
        if curved_leader:
            costs.append(f"{draw.randint(0, 2)}*({own[0]} - {lever})^2")
        if revenue and link != "none" and not market:
            costs.append(f"-t*{own[0]}")
        if draw.random() < 0.2:
            rules.append(f"{terms(draw, [*own, lever], -1, 2)} >= {draw.randint(-2, 1)}")
        if market and k < 4:
            costs.append(f"{market}*market.p{k}*({own[0]} + {lever})")
        outputs.append(own[0])
    across = draw.choice(["nothing", "nothing", "total", "budget"])
    if across == "total":
        variables["total"] = [draw.choice([None, 0]), draw.choice([None, None, 8])]
        rules.append(f"2*total = 1 + {terms(draw, outputs, 1, 3)}")
        costs.append(terms(draw, ["total"], -2, 2))
    if across == "budget":
        rules.append(f"{terms(draw, outputs, 1, 2)} <= {draw.randint(3, 25)}")
    whole = {"integer": ["t"]} if draw.random() < 0.15 else {}
    return agent(name, variables, " + ".join(costs), *rules, followers=followers) | whole


def block_game(seed):
    return game(block_player(random.Random(seed), "a"))


def block_market(seed):
    draw = random.Random(seed)
    reserve = agent("c", {f"r{k}": [-2, 2] for k in range(4)},
                    " + ".join(f"({draw.randint(-3, 3)} - market.p{k})*r{k}" for k in range(4)))
    markets = {f"p{k}": f"a.y{k} + a.u{k} + c.r{k} = b.y{k} + b.u{k}" for k in range(4)}
    return game(block_player(draw, "a", "-1"), block_player(draw, "b", "1"), reserve, **markets)


def moved_follower(seed):
    """One large follower, who sees one variable of the leader, or a fixed one, and perhaps a switch."""
    draw = random.Random(seed)
    own = [f"y{k}" for k in range(8)]
    seen = ["t", "on"] if draw.random() < 0.3 else ["t"]
    cost = terms(draw, own, -6, 2)
    if draw.random() < 0.7:
        cost += f" + t*({terms(draw, own[:3], -1, 2)})"
    if draw.random() < 0.5:
        cost += "".join(f" + {draw.randint(0, 2)}*{y}^2" for y in own)
    rows = [f"{own[k]} + {own[k + 1]} + {terms(draw, draw.sample(own, 2) + seen[:draw.randint(0, 2)], -1, 2)} "
            f"{draw.choice(['<=', '<=', '<=', '<=', '='])} {draw.randint(2, 9)}" for k in range(7)]
    follower = agent("f", {y: [0, draw.randint(1, 6)] for y in own}, cost, *rows)
    goal = terms(draw, own + seen, -5, 5) + draw.choice(["", "", " + (y0 - y1)^2", " - t*y0"])
    top = draw.choice([1, 4, 8, 8, None])
    return game(agent("a", {"t": [1, top], "on": [0, 1]}, goal + ("" if top else " + 20*t"), followers=[follower])
                | {"integer": ["on"]})


def tangled(original):
    """The same game, in which every follower sees two more variables that the leader's rows hold at 0."""
    twin = copy.deepcopy(original)
    for player in twin["players"]:
        if "followers" not in player:
            continue
        player["variables"] |= {"knot": [0, 1], "loop": [0, 1]}
        player["constraints"] = [*player.get("constraints", []), "knot + loop <= 0"]
        for follower in player["followers"]:
            follower["minimize"] += "".join(f" + (knot + 2*loop)*{name}" for name in follower["variables"])
    return twin
