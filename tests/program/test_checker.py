"""A wrong step in the search never gives an independent certificate."""
import functools
import os
import random
import subprocess
import sys

import pytest
from driver import BUILD, CHILE, INSTANCES, PROJECT, close, generated, lines, run, save, save_all, solve, sweep
from integer_follower_models import interdiction, small_game
from linked_models import block_game, moved_follower, terms
from models import (agent, box_program, cournot_plants, curved_game, curved_market, game, integer_game, odd_market,
                    priced_game, taxed_firms, toll_network, wild_game)
from programs import general_packing, packing, subset_sum

sys.path.append(str(PROJECT / "tests/planted"))
from wrong_steps import STEPS  # noqa: E402


def constrained_follower(seed):
    draw = random.Random(seed)
    own, seen = ["y0", "y1", "y2", "y3"], ["x0", "x1"]
    rows = [f"{terms(draw, own + seen, -2, 3)} <= {draw.randint(2, 12)}" for _ in range(9)]
    follower = agent("f", {name: [0, draw.randint(2, 6)] for name in own}, terms(draw, own, -4, 2), *rows)
    return game(agent("a", {name: [0, 3] for name in seen}, terms(draw, own + seen, -5, 5), followers=[follower]))


def rewarded_taxes(seed):
    """Each tax is worth something to the leader, also while its producer is idle."""
    draw = random.Random(seed)
    taxes, outputs = [f"t{k}" for k in range(8)], [f"q{k}" for k in range(8)]
    followers = [agent(q, {q: [0, draw.randint(1, 4)]}, f"(0.5*{q} + {draw.randint(0, 8)} + {t} - p)*{q}")
                 for t, q in zip(taxes, outputs)]
    return game(agent("a", {"p": [0, None]} | {t: [0, 3] for t in taxes},
                      f"{terms(draw, taxes, -3, 1)} + {terms(draw, outputs + ['p'], -3, 5)}", "p <= 9",
                      followers=followers))


def switched_plants(seed):
    draw = random.Random(seed)
    return game(agent("a", {"on": [0, 1], "x": [0, None], "n": [0, None]}, f"{draw.randint(1, 9)}*on - 3*x - n",
                      "x <= 1e7*on", f"x + 2*n <= {draw.randint(20, 90)}", f"x <= {draw.randint(5, 15)}")
                | {"integer": ["on", "n"]})


def general_integers(seed):
    draw = random.Random(seed)
    names = ["l", "m", "n"]
    return game(agent("a", {name: [0, 9] for name in names}, terms(draw, names, -9, -1),
                      *(f"{terms(draw, names, 2, 9)} <= {draw.randint(30, 70)}" for _ in range(2)))
                | {"integer": names})


def one_square(seed):
    draw = random.Random(seed)
    names = [f"x{k}" for k in range(5)]
    convex = " + ".join(f"{draw.randint(1, 4)}*{name}^2" for name in names)
    return game(agent("a", {name: [-2, 3] for name in names},
                      f"{convex} + {terms(draw, names, -6, 6)} - ({terms(draw, names, -2, 2)})^2"))


def made(count, *arguments):
    return [generated(*arguments, "--seed", seed) for seed in range(count)]


FAMILIES = {
    "linear": lambda: made(12, "game", "--players", 2, "--followers", 4),
    "listed": lambda: made(12, "game", "--players", 2),
    "long": lambda: [subset_sum(seed).game() for seed in range(4)],
    "followers": lambda: made(4, "game", "--players", 1, "--followers", 36, "--variables", 8),
    "knapsacks": lambda: made(12, "knapsack"),
    "fleets": lambda: made(6, "energy", "--preset", "fleet", "--countries", 3, "--producers", 14),
    "integers": lambda: list(map(general_integers, range(40))),
    "packings": lambda: [family(seed).game() for family in (packing, general_packing) for seed in range(12)],
    "rivals": lambda: list(map(integer_game, range(60))),
    "switched": lambda: list(map(switched_plants, range(20))),
    "rewarded": lambda: list(map(rewarded_taxes, range(30))),
    "constrained": lambda: list(map(constrained_follower, range(80))),
    "boxes": lambda: [box_program(4 + seed % 2, seed) for seed in range(50)] + [box_program(13, 1)],
    "one_square": lambda: list(map(one_square, range(150))),
    "curved": lambda: list(map(curved_game, range(100))),
    "blocks": lambda: list(map(block_game, range(200))),
    "moved": lambda: list(map(moved_follower, range(200))),
    "firms": lambda: [taxed_firms(cournot_plants(seed, 2, 9)) for seed in range(20)],
    "replying": lambda: [small_game(3 * seed) for seed in range(300)],
    "interdictions": lambda: [interdiction(12, seed) for seed in range(20)],
    "tolls": lambda: [toll_network(4, 2, seed) for seed in range(10)],
}
BEST_PURE = ["--pure", "--select-welfare"]
OPTIONS = {"listed": ["--algorithm", "full"], "knapsacks": BEST_PURE, "rivals": BEST_PURE}


@pytest.fixture(scope="module")
def rightly_solved(tmp_path_factory):
    @functools.cache
    def solved(family):
        folder = save_all(tmp_path_factory.mktemp(family), FAMILIES[family]())
        results = sweep(folder, *OPTIONS.get(family, []))
        assert all(result["certificate"]["independent"] for result in results if result["status"] == "equilibrium")
        return folder, results

    return solved


def planted(step, *arguments):
    return subprocess.run([BUILD / "tests/planted/planted-mpi", *map(str, arguments)], capture_output=True, text=True,
                          env=os.environ | {"NASP_PLANTED": step}).stdout


@pytest.mark.parametrize("step", STEPS)
def test_no_wrong_step_gives_an_independent_certificate(tmp_path, rightly_solved, step):
    family = STEPS[step][0]
    folder, expected = rightly_solved(family)
    results = lines(planted(step, "sweep", folder, "--json", "--time-limit", 5, *OPTIONS.get(family, [])))
    changed = 0
    for right, result in zip(expected, results, strict=True):
        if result["status"] == right["status"] and result.get("total_objective") == close(right.get("total_objective")):
            continue
        changed += 1
        if result.get("certificate", {}).get("independent"):
            # It may be another equilibrium.
            assert result["status"] == right["status"]
            run("verify", result["instance"], save(tmp_path / "result.json", result))
    assert changed > 0


def test_a_wrong_search_says_what_it_trusts_and_so_does_its_verify(tmp_path, rightly_solved):
    step = "kink_halves_a_multiplier"
    folder, expected = rightly_solved("fleets")
    wrong = next(result for right, result in zip(expected, lines(planted(step, "sweep", folder, "--json")))
                 if result["status"] == "equilibrium" and result["total_objective"] != close(right["total_objective"]))
    assert "could not confirm the search for the best response of" in wrong["certificate"]["method"]
    assert "could not confirm" in planted(step, "verify", wrong["instance"], save(tmp_path / "result.json", wrong))
    assert "can gain" in run("verify", wrong["instance"], tmp_path / "result.json", code=1).stdout


@pytest.mark.parametrize("family", [odd_market, curved_market, wild_game, priced_game, curved_game, integer_game])
@pytest.mark.parametrize("goal", ["", "--pure"])
def test_each_answer_with_a_short_proof_is_independent(tmp_path, family, goal):
    results = sweep(save_all(tmp_path, map(family, range(150))), *goal.split(), code=(0, 3))
    assert sum(result["status"] == "equilibrium" for result in results) > 30
    for result in (result for result in results if "certificate" in result):
        is_short = result.get("proof", {}).get("kind") in [None, "infeasible_player", "imbalance"]
        assert result["certificate"]["independent"] == is_short, result["instance"]
        assert ("trusted" in result["certificate"]["method"]) == ("second_solve" in result["methods"]) == (not is_short)


def test_verify_is_independent_without_far_limits(tmp_path):
    player = agent("a", {"x": [0, 3], "y": [0, 4]}, "-x - y", "x + y <= 1e12", "x + 2*y <= 9")
    path = save(tmp_path / "game.json", game(player))
    result = solve(path)
    assert result["certificate"]["independent"] and "without_far_limits" in result["methods"]
    assert "trusted" not in run("verify", path, save(tmp_path / "result.json", result)).stdout


@pytest.mark.parametrize("bounds, cost, rows, total", [
    ({"x": [1, 2], "y": [0, 1e6]}, "(2 - x)*y - 3*x", [], -6),
    ({"x": [0, 1e12], "y": [0, 1e12]}, "2*x + 9*y + 0.5*x*y", ["6*x + 4*y >= 42"], 14)])
def test_a_wide_range_that_has_to_stay_is_searched_to_the_end(tmp_path, bounds, cost, rows, total):
    result = solve(save(tmp_path / "game.json", game(agent("a", bounds, cost, *rows))), "--select-welfare")
    assert result["total_objective"] == close(total)


@pytest.mark.parametrize("ranks", [None, 3])
def test_a_search_in_many_parts_is_independent_after_a_resume(tmp_path, ranks):
    document = generated("game", "--players", 1, "--followers", 44, "--variables", 8, "--seed", 2)
    path = save(tmp_path / "game.json", document)
    stored = ["--output", tmp_path / "run.h5"]
    whole = solve(path)
    solve(path, *stored, "--time-limit", whole["seconds"] / 3, code=(0, 3))
    resumed = solve(path, *stored, "--resume", "--time-limit", 600, ranks=ranks)
    assert resumed["certificate"] == whole["certificate"] and resumed["certificate"]["independent"]
    assert resumed["methods"] == whole["methods"]


@pytest.mark.parametrize("file, options, methods", [
    (CHILE, "", "best_responses clearing_lp"),
    (CHILE, "--algorithm inner --restricted branch", "inner lcp_branching"),
    (CHILE, "--pure", "best_responses clearing_lp positions second_solve"),
    (INSTANCES / "carbon_tax.json", "", "best_responses clearing_lp polishing"),
    (INSTANCES / "paper_no_pure.json", "--select-welfare", "best_responses lemke lcp_solutions"),
])
def test_a_result_names_the_methods_that_ran(file, options, methods):
    assert solve(file, *options.split())["methods"] == methods.split()
