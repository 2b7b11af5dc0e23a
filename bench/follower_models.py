"""Seeded games whose followers have integer variables. The tests solve small ones by other means."""
import random
from typing import Any

Block = dict[str, Any]


def bilevel(leader: Block, follower: Block) -> Block:
    """All variables of the leader are integer."""
    player = leader | {"name": "a", "integer": list(leader["variables"]), "followers": [follower | {"name": "f"}]}
    return {"format": "nasp-game", "version": 1, "players": [player]}


def interdiction(items: int, seed: int, share: float = 0.5) -> Block:
    """A leader removes items within a budget, so that its follower can pack as little worth as possible."""
    draw = random.Random(seed)
    worth, weight, price = ([draw.randint(1, 100) for _ in range(items)] for _ in range(3))
    xs, ys = ([f"{letter}{k}" for k in range(items)] for letter in "xy")

    def total(numbers: list[int], names: list[str]) -> str:
        return " + ".join(f"{number}*{name}" for number, name in zip(numbers, names))

    rows = [f"{total(weight, ys)} <= {int(share * sum(weight))}", *(f"{x} + {y} <= 1" for x, y in zip(xs, ys))]
    return bilevel({"variables": {x: [0, 1] for x in xs}, "minimize": total(worth, ys),
                    "constraints": [f"{total(price, xs)} <= {sum(price) // 4}"]},
                   {"variables": {y: [0, 1] for y in ys}, "integer": ys, "minimize": f"-({total(worth, ys)})",
                    "constraints": rows})


def commitment(plants: int, hours: int, seed: int, caps: int = 8) -> Block:
    """A regulator gives a utility whole permits, and wants few tonnes and little lost load. The utility switches
    its plants on and off, and pays for each start."""
    draw = random.Random(seed)
    loads = [draw.randint(4 * plants, 7 * plants) for _ in range(hours)]
    variables: dict[str, list[int | None]] = {f"lost{t}": [0, None] for t in range(hours)}
    costs, rows, emitted = [], [], []
    for p in range(plants):
        size, dirt = draw.randint(6, 14), draw.randint(1, 9)
        fuel, start = 12 - dirt + draw.randint(0, 3), draw.randint(5, 30)
        for t in range(hours):
            variables |= {f"on{p}_{t}": [0, 1], f"q{p}_{t}": [0, None], f"start{p}_{t}": [0, None]}
            costs.append(f"{fuel}*q{p}_{t} + {start}*start{p}_{t} + 3*on{p}_{t}")
            rows += [f"q{p}_{t} <= {size}*on{p}_{t}", f"q{p}_{t} >= {size // 3}*on{p}_{t}",
                     f"start{p}_{t} >= on{p}_{t}" + f" - on{p}_{t - 1}" * (t > 0)]
            emitted.append(f"{dirt}*q{p}_{t}")
    rows += [" + ".join(f"q{p}_{t}" for p in range(plants)) + f" + lost{t} = {load}" for t, load in enumerate(loads)]
    lost, tonnes = " + ".join(f"lost{t}" for t in range(hours)), " + ".join(emitted)
    return bilevel({"variables": {"permits": [0, caps]}, "minimize": f"{tonnes} + 15*({lost})"},
                   {"variables": variables, "integer": [name for name in variables if name.startswith("on")],
                    "minimize": " + ".join(costs) + f" + 40*({lost})",
                    "constraints": [*rows, f"{tonnes} <= {8 * sum(loads) // caps}*permits"]})
