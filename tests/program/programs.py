"""Mixed-integer programs whose searches are long enough for cuts and pseudo-costs, and their optima by SciPy."""
import random
from dataclasses import dataclass, field

import numpy as np
from models import agent, game
from scipy.optimize import Bounds, LinearConstraint, milp


@dataclass
class Program:
    columns: list = field(default_factory=list)  # (cost, upper bound, whether it is integer)
    rows: list = field(default_factory=list)  # (coefficient of each column, relation, bound)

    def add(self, cost, upper, is_integer):
        self.columns.append((cost, upper, is_integer))
        return len(self.columns) - 1

    def game(self):
        def text(terms):
            return " + ".join(f"({coefficient})*x{j}" for j, coefficient in terms)

        costs, uppers, kinds = zip(*self.columns)
        rows = [f"{text(terms.items())} {relation} {bound}" for terms, relation, bound in self.rows]
        player = agent("a", {f"x{j}": [0, upper] for j, upper in enumerate(uppers)}, text(enumerate(costs)), *rows)
        return game(player | {"integer": [f"x{j}" for j, kind in enumerate(kinds) if kind]})

    def optimum(self):
        costs, uppers, kinds = zip(*self.columns)
        rows = [LinearConstraint([[terms.get(j, 0) for j in range(len(costs))]], -np.inf if relation == "<=" else bound,
                                 np.inf if relation == ">=" else bound) for terms, relation, bound in self.rows]
        bounds = Bounds(0, [np.inf if upper is None else upper for upper in uppers])
        return milp(costs, integrality=kinds, bounds=bounds, constraints=rows,
                    options={"mip_rel_gap": 0, "presolve": False}).fun


def packing(seed, items=22, most=1):
    """Several knapsacks at once. Odd seeds have whole costs."""
    draw, program = random.Random(seed), Program()
    weights = [[draw.randint(1, 60) for _ in range(items)] for _ in range(3)]
    for own in zip(*weights):
        program.add(-(sum(own) // 3 + draw.randint(1, 9) + (0 if seed % 2 else round(draw.random(), 7))), most, True)
    program.rows = [(dict(enumerate(row)), "<=", most * sum(row) // 3) for row in weights]
    return program


def general_packing(seed):
    return packing(seed, 12, 6)


def subset_sum(seed, items=18):
    """No bound closes a node, so the best point may lie in any part of the search."""
    draw = random.Random(seed)
    weights = [draw.randint(10 ** 6, 2 * 10 ** 6) for _ in range(items)]
    return Program([(-weight, 1, True) for weight in weights], [(dict(enumerate(weights)), "<=", sum(weights) // 2)])


def lot_sizes(seed, items=3, periods=7):
    """Making an item in a period has a fixed cost, and keeping it has a cost for each unit."""
    draw, program = random.Random(seed), Program()
    made = [[program.add(0, None, False) for _ in range(periods)] for _ in range(items)]
    for amounts in made:
        demands, before = [draw.randint(10, 120) / (1 if seed % 2 else 1.1) for _ in amounts], {}
        for amount, demand in zip(amounts, demands):
            kept, on = program.add(draw.randint(1, 3), None, False), program.add(draw.randint(300, 600), 1, True)
            program.rows += [({amount: 1, kept: -1} | before, "=", demand), ({amount: 1, on: -sum(demands)}, "<=", 0)]
            before = {kept: 1}
    program.rows += [(dict.fromkeys(amounts, 1), "<=", 120 * items) for amounts in zip(*made)]
    return program


def assignment(seed, machines=3, jobs=13):
    """Each job goes to one machine. Some seeds leave too little room for all."""
    draw, program = random.Random(seed), Program()
    times = [[draw.randint(1, 50) for _ in range(jobs)] for _ in range(machines)]
    chosen = [[program.add(60 - time + draw.randint(-5, 5), 1, True) for time in row] for row in times]
    program.rows = [(dict.fromkeys(places, 1), "=", 1) for places in zip(*chosen)]
    program.rows += [(dict(zip(own, row)), "<=", sum(row) // (machines + 1 + (seed % 4 == 0)))
                     for own, row in zip(chosen, times)]
    return program
