"""Linear searches that go beyond the plain rules: cuts, pseudo-costs, fixing and repairs."""
import itertools
import random
import re

import pytest
from driver import close, lines, run, save, save_all, solve, sweep, timeless
from models import agent, game
from programs import assignment, general_packing, lot_sizes, packing


@pytest.mark.parametrize("family", [packing, general_packing, lot_sizes, assignment])
def test_mixed_integer_programs_have_the_optima_of_scipy(tmp_path, family):
    programs = list(map(family, range(12)))
    results = sweep(save_all(tmp_path, (program.game() for program in programs)))
    for program, result in zip(programs, results, strict=True):
        optimum = program.optimum()
        assert result["status"] == ("no_equilibrium" if optimum is None else "equilibrium")
        assert optimum is None or result["total_objective"] == close(optimum)
        assert result["certificate"]["independent"]


def test_ranks_find_the_same_cuts(tmp_path):
    path = save(tmp_path / "game.json", packing(2, 90).game())
    alone, shared = solve(path), run("solve", path, "--json", "--timings", ranks=3)
    assert alone["certificate"]["independent"] and timeless(lines(shared.stdout)) == timeless([alone])
    assert int(re.search(r'"items": *(\d+)', shared.stderr)[1]) > 0


def parallel_roads(seed, roads=3, groups=30):
    """Each group takes the cheapest of the tolled roads and a free one. Also the highest revenue, for which whole
    tolls suffice, as the costs are whole."""
    draw = random.Random(seed)
    drivers = [(draw.randint(1, 9), [draw.randint(1, 9) for _ in range(roads)], draw.randint(6, 16))
               for _ in range(groups)]
    followers = [agent(f"g{g}", {f"f{g}_{a}": [0, None] for a in range(roads + 1)},
                       " + ".join(f"({cost} + t{a})*f{g}_{a}" for a, cost in enumerate(costs))
                       + f" + {free}*f{g}_{roads}", " + ".join(f"f{g}_{a}" for a in range(roads + 1)) + f" = {count}")
                 for g, (count, costs, free) in enumerate(drivers)]
    revenue = " + ".join(f"t{a}*f{g}_{a}" for a in range(roads) for g in range(groups))

    def earned(tolls):
        return sum(count * -min((free, 0), *((cost + toll, -toll) for cost, toll in zip(costs, tolls)))[1]
                   for count, costs, free in drivers)

    return (game(agent("owner", {f"t{a}": [0, 16] for a in range(roads)}, f"-({revenue})", followers=followers)),
            max(map(earned, itertools.product(range(17), repeat=roads))))


def test_tolls_earn_what_brute_force_finds(tmp_path):
    games, revenues = zip(*map(parallel_roads, range(6)))
    for result, revenue in zip(sweep(save_all(tmp_path, games)), revenues, strict=True):
        assert -result["total_objective"] == close(revenue) and result["certificate"]["independent"]
