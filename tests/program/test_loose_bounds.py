"""Neither a loose bound nor a tiny constant may become a variable's unit."""
import copy
import random

import pytest
from driver import close, save, save_all, solve, sweep
from models import agent, curved_game, game, priced_game, wild_game


def opened(document, seed, far, followers=True):
    """The game with `far` for about half of its leaders' bounds and all that they lack, and perhaps its followers'."""
    draw, document = random.Random(seed), copy.deepcopy(document)
    below = [block for player in document["players"] for block in player.get("followers", [])]
    for block in document["players"] + below * followers:
        for ends in block["variables"].values():
            for side, sign in enumerate((-1, 1)):
                if draw.random() < 0.4 or ends[side] is None:
                    ends[side] = far and sign * far
    return document


def convex_program(seed):
    """Strictly convex, and often with variables of which no row or cost tells the size."""
    draw = random.Random(seed)
    names = [f"x{k}" for k in range(draw.randint(2, 5))]
    cost = " + ".join(f"{draw.randint(1, 4)}*{x}^2 + ({draw.choice([0, 0, -1, 3, -7])})*{x}" for x in names)
    cost += "".join(f" + ({' - '.join(draw.sample(names, 2))})^2" for _ in range(draw.randint(0, 2)))
    rows = [f"{' + '.join(draw.sample(names, 2))} >= {draw.choice([0, 0, 1])}" for _ in range(draw.randint(0, 2))]
    return game(agent("p0", {x: draw.choice([[0, 6], [-2, 3], [0, None]]) for x in names}, cost, *rows))


def flow_program(seed, tiny):
    """Balances whose sides are `tiny`, and a few large supplies, as in the LPs of Netlib."""
    draw = random.Random(seed)
    names = [f"x{k}" for k in range(draw.randint(6, 14))]

    def terms(some):
        return " + ".join(f"{draw.choice([1, 1.1, 2, 25, 52, 130, 170])}*{x}" for x in some)

    rows = [f"{terms(draw.sample(names[:k], 2))} - {terms([names[k]])} = {tiny!r}" for k in range(3, len(names))
            if draw.random() < 0.8]
    rows.append(f"{terms(names[:3])} {draw.choice(['=', '<='])} {draw.choice([500, 2000, 10000])}")
    cost = " + ".join(f"({draw.randint(-9, 4)})*{x}" for x in draw.sample(names, 3))
    cost += "".join(f" + {draw.choice([0.01, 1, 5])}*{x}^2" for x in draw.sample(names, draw.randint(0, 3)))
    free = draw.sample(names[3:], draw.randint(0, 1))
    return game(agent("p0", {x: [None if x in free else 0, None] for x in names}, cost, *rows))


def largest_value(result):
    return max(abs(value) for player in result["players"] for point in player["support"]
               for value in point["values"].values())


def changed_by_loose_bounds(folder, family, seeds, far, followers):
    """The games that have an equilibrium near 0 without the bounds, and none or another total with them."""
    plain = [opened(family(seed), seed, None, followers) for seed in seeds]
    expected = sweep(save_all(folder / "plain", plain), "--time-limit", 5, code=(0, 1, 2, 3))
    kept = [(seed, result) for seed, result in zip(seeds, expected)
            if result["status"] == "equilibrium" and not result.get("limit") and largest_value(result) < 1e4]
    loose = [opened(family(seed), seed, far, followers) for seed, _ in kept]
    found = sweep(save_all(folder / "loose", loose), "--time-limit", 60, code=(0, 1, 3))
    assert len(kept) > len(seeds) / 10
    return [(seed, result["status"]) for (seed, before), result in zip(kept, found)
            if result["status"] != "equilibrium" or
            len(result["players"]) == 1 and not result.get("prices") and largest_value(result) < 1e4 and
            result["total_objective"] != close(before["total_objective"])]


def changed_by_tiny_sides(folder, seeds, tiny):
    expected, found = (sweep(save_all(folder / name, [flow_program(seed, side) for seed in seeds]), code=(0, 1))
                       for name, side in [("plain", 0), ("tiny", tiny)])
    return [(seed, result["status"]) for seed, before, result in zip(seeds, expected, found)
            if before["status"] == "equilibrium" and (result["status"] != "equilibrium" or result[
                "total_objective"] != pytest.approx(before["total_objective"], rel=1e-3, abs=1e4 * tiny + 1e-6))]


@pytest.mark.parametrize("far", [1e6, 1e7, 1e8, 1e9])
@pytest.mark.parametrize("family", [convex_program, wild_game, priced_game, curved_game])
def test_a_bound_that_does_not_bind_changes_nothing(tmp_path, family, far):
    assert changed_by_loose_bounds(tmp_path, family, range(200), far, followers=False) == []


@pytest.mark.parametrize("far", [1e6, 1e9])
def test_nor_does_one_of_a_follower(tmp_path, far):
    assert changed_by_loose_bounds(tmp_path, wild_game, range(200), far, followers=True) == []


@pytest.mark.parametrize("tiny", [1e-16, -1e-16])
def test_a_residue_on_each_side_changes_nothing(tmp_path, tiny):
    assert changed_by_tiny_sides(tmp_path, range(200), tiny) == []


@pytest.mark.parametrize("tiny", [1e-4, 1e-5, 1e-6])
def test_small_sides_do_not_outvote_a_large_one(tmp_path, tiny):
    farm = agent("farm", {x: [0, None] for x in "abcdef"}, "3*e^2 - 5*b", "c + 2*d = 3000",
                 f"90*e + 40*f - 70*a = {tiny}", f"20*c + 50*f - 100*b = {tiny}", f"30*b - 45*c = {tiny}")
    assert solve(save(tmp_path / "game.json", game(farm)))["total_objective"] == close(-22500)


@pytest.mark.parametrize("far", [1e5, 1e6, 1e9])
def test_a_line_of_ties_is_not_searched_to_its_far_end(tmp_path, far):
    tied = agent("a", {"x": [2, 5], "y": [0, far]}, "(5 - x)*y - 3*x")
    for rivals, total in [([], -15), ([agent("b", {"z": [0, 1]}, "(a.x - 7)*z")], -17)]:
        file = save(tmp_path / "game.json", game(tied, *rivals))
        assert solve(file, "--time-limit", 60)["total_objective"] == close(total)


def roads(seed, dead):
    """Tolled roads from one town to another. Two more lead to a town that nobody leaves, if they are `dead`."""
    draw = random.Random(seed)
    count = draw.randint(2, 4)
    names = [f"v{k}" for k in range(count + 2 * dead)]
    costs = [f"({draw.randint(1, 9)} + {draw.choice([0, 0, 0.025])}*{v} + t{v})*{v}" for v in names]
    rows = [f"free + {' + '.join(names[:count + dead])} = 150"] + [f"{' + '.join(names[count:])} = 0"] * dead
    drivers = agent("drivers", {v: [0, None] for v in ["free", *names]}, f"25*free + {' + '.join(costs)}", *rows)
    return game(agent("p0", {f"t{v}": [0, 20] for v in names}, " ".join(f"- t{v}*{v}" for v in names),
                      followers=[drivers]))


def test_a_road_that_nobody_can_take_changes_nothing(tmp_path):
    expected, found = (sweep(save_all(tmp_path / str(dead), [roads(seed, dead) for seed in range(40)]),
                             "--time-limit", 20) for dead in (False, True))
    assert [r["total_objective"] for r in found] == close([r["total_objective"] for r in expected])
