"""Continuous games with common followers or shared constraints, whose answers are worked out by hand."""
from models import agent, common_game


def pool(supply, top, **more):
    """The price is top - supply. Each keyword is a further source and its cost."""
    cost = " + ".join([f"load^2/2 - {top}*load", *(f"{price}*{name}" for name, price in more.items())])
    return agent("pool", {"load": [None, None]} | {name: [0, None] for name in more}, cost) | {
        "prices": {"price": f"{' + '.join([supply, *more])} - load = 0"}}


def sellers(names, most):
    return [agent(name, {"x": [0, most]}, "-pool.price*x") for name in names]


def auction(costs, capacity, load):
    """Each firm is paid its bid of at most 12."""
    return common_game(
        [agent(name, {"x": [0, 12]}, f"({cost} - x)*buyer.by_{name}") for name, cost in zip("ab", costs)],
        [agent("buyer", {"by_a": [0, capacity], "by_b": [0, capacity]}, "a.x*by_a + b.x*by_b",
               f"by_a + by_b = {load}")])


def herd(cost_a, cost_b):
    """Two followers who imitate each other. Both take 0, or both 1, or left 1/2 + b.x and right 1/2 + a.x."""
    return common_game([agent("a", {"x": [0, 0.25]}, cost_a), agent("b", {"x": [0, 0.25]}, cost_b)],
                       [agent("left", {"y": [0, 1]}, "(0.5 + a.x - right.y)*y"),
                        agent("right", {"y": [0, 1]}, "(0.5 + b.x - left.y)*y")])


GAMES = {
    # Imports cap the price at 30, where 90 are sold. A firm with less than 30 of them would sell more.
    "segment": common_game(sellers("ab", 100), [pool("a.x + b.x", 120, imports=30)]),
    # The gate may open only at a.x = 1, where the leaders disagree about it. Each a.x < 1 is an equilibrium.
    "open end": common_game([agent("a", {"x": [0, 1]}, "gate.open"), agent("b", {"x": [0, 1]}, "x - gate.open")],
                            [agent("gate", {"open": [0, 1]}, "(1 - a.x)*open")]),
    # Neither can move alone, so every split is an equilibrium.
    "equality": common_game([agent("a", {"x": [0, 8]}, "(x - 2)^2"), agent("b", {"x": [0, 7]}, "(x - 4)^2")], [],
                            "a.x + b.x = 10"),
    # The limit binds, and neither firm would sell less while 120 - 60 - x >= 0.
    "price floor": common_game(sellers("ab", 50), [pool("a.x + b.x", 120)], "pool.price >= 60"),
    # Only a has to keep the price up. b answers with 60 - a.x/2, which leaves a.x <= 20.
    "one-sided floor": common_game([agent("a", {"x": [0, 100]}, "-pool.price*x", "pool.price >= 50"),
                                    *sellers("b", 100)], [pool("a.x + b.x", 120)]),
    # Both bid the same, between their costs, and the cheaper firm serves all.
    "undercutting": auction((3, 5), 10, 10),
    # Edgeworth's cycle: each firm undercuts the other, or sells what is left at the cap.
    "cycle": auction((0, 0), 4, 6),
    "no bounds": common_game(sellers("abc", None), [pool("a.x + b.x + c.x", 120)]),
    "monopoly": common_game([agent("a", {"x": [0, 100]}, "(20 - pool.price)*x")], [pool("a.x", 100, imports=70)]),
    # Each follower sells a third of what the leaders leave of 90, and that is the price too.
    "two tiers": common_game(
        [agent(name, {"x": [0, 90]}, "(a.x + b.x + c.y + d.y - 90)*x") for name in "ab"],
        [agent(name, {"y": [0, None]}, f"(a.x + b.x + {other}.y + y - 90)*y") for name, other in ["cd", "dc"]]),
    # The crew works as much as the wage x, so a answers with (140 - b.x)/4 and b with (140 - a.x)/2.
    "crew": common_game([agent("a", {"x": [0, 100]}, "(x - pool.price)*work",
                               followers=[agent("crew", {"work": [0, None]}, "work^2/2 - x*work")]),
                         *sellers("b", 100)], [pool("a.work + b.x", 140)]),
    "herd on top": herd("x - left.y", "x - right.y"),
    "herd between": herd("x + (left.y - 0.5)^2", "x + (right.y - 0.5)^2"),
    "herd in dispute": herd("x - left.y", "x + right.y"),
}

# A game, what to select, and the values of every right answer.
ANSWERS = [
    ("segment", None, {"pool.price": 30, "pool.imports": 0}),
    ("segment", "--select-min a.x", {"a.x": 30, "b.x": 60}),
    ("segment", "--select-max a.x", {"a.x": 60, "b.x": 30}),
    ("segment", "--select-welfare", {"total": -2700}),
    ("open end", None, {"gate.open": 0, "b.x": 0}),
    ("open end", "--select-min a.x", {"a.x": 0, "gate.open": 0}),
    ("open end", "--select-max a.x", {"a.x": 1, "gate.open": 0}),
    ("equality", "--select-min a.x", {"a.x": 3, "b.x": 7}),
    ("equality", "--select-max a.x", {"a.x": 8, "b.x": 2}),
    ("equality", "--select-welfare", {"total": 8}),
    ("price floor", None, {"pool.price": 60}),
    ("price floor", "--select-min a.x", {"a.x": 10, "b.x": 50}),
    ("one-sided floor", None, {"a.x": 20, "b.x": 50, "pool.price": 50}),
    ("undercutting", "--select-min a.x", {"a.x": 3, "b.x": 3, "buyer.by_a": 10, "total": 0}),
    ("undercutting", "--select-max a.x", {"a.x": 5, "b.x": 5, "buyer.by_a": 10, "total": -20}),
    ("undercutting", None, {"buyer.by_a": 10}),
    ("no bounds", None, {"a.x": 30, "b.x": 30, "c.x": 30, "pool.price": 30}),
    ("monopoly", None, {"a.x": 40, "pool.price": 60, "total": -1600}),
    ("two tiers", None, {"a.x": 30, "b.x": 30, "c.y": 10, "d.y": 10, "total": -600}),
    ("crew", None, {"a.x": 20, "a.work": 20, "b.x": 60, "pool.price": 60, "total": -4400}),
    ("herd on top", None, {"a.x": 0, "b.x": 0, "left.y": 1, "right.y": 1}),
    ("herd between", None, {"a.x": 0, "b.x": 0, "left.y": 0.5, "right.y": 0.5}),
]
