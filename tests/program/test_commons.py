"""Leaders who share followers or constraints, against brute force and against answers worked out by hand."""
import re
from collections import Counter

import pytest
from common_models import ANSWERS, GAMES, pool, sellers
from driver import INSTANCES, close, refusal, run, save, save_all, solve, sweep
from grid_games import formula, grid_game, outcomes
from models import agent, common_game

GOALS = ["", "--pure", "--pure --select-welfare", "--pure --select-min operator.price", "--pure --select-max a.x-b.x"]


def grid_faults(grid, goal, result):
    """What is wrong with a result for a game on a grid."""
    status, words = result["status"], re.sub(r"--(seed|time-limit) \d+", "", goal).split()
    if not grid.is_feasible():
        return [] if result.get("proof", {}).get("kind") == "infeasible_game" else [f"{status}, but infeasible"]
    if status == "equilibrium":
        faults = grid.faults(result) + ["not independent"] * (not result["certificate"]["independent"])
        faults += ["not pure and exact"] * (bool(words) and (not result["pure"] or "epsilon" in result))
        if len(words) > 1:
            criterion = (grid.total_cost if len(words) == 2 else
                         formula(f"-({words[2]})" if words[1] == "--select-max" else words[2]))
            if criterion(outcomes(result)[0][1]) != close(best := grid.best_pure(criterion)):
                faults.append(f"the best has the value {best}")
        return faults
    if grid.has_pure:
        return [f"{status}, but there is a pure equilibrium"]
    if words:
        return [] if result.get("proof", {}).get("kind") == "none_pure" else [f"{status}, but none is pure"]
    return [] if status == "undecided" and not grid.is_finite() else [f"{status}, but the game is feasible"]


def compare_with_brute_force(folder, seeds, goals):
    """Counts the kinds of answers."""
    grids, kinds, faults = list(map(grid_game, seeds)), Counter(), {}
    save_all(folder, (grid.game for grid in grids))
    for goal in goals:
        for seed, grid, result in zip(seeds, grids, sweep(folder, *goal.split(), code=(0, 1, 3)), strict=True):
            if found := grid_faults(grid, goal, result):
                faults[seed, goal] = found
            kind = result.get("proof", {}).get("kind", result["status"])
            kinds["mixed" if kind == "equilibrium" and not result["pure"] else kind] += 1
    assert faults == {}
    return kinds


@pytest.mark.parametrize("goal", GOALS)
def test_games_on_a_grid_agree_with_brute_force(tmp_path, goal):
    kinds = compare_with_brute_force(tmp_path, range(120), [goal])
    assert kinds["equilibrium"] > 60 and kinds["infeasible_game"] > 1 and kinds["none_pure" if goal else "mixed"] > 8


@pytest.mark.extra
@pytest.mark.parametrize("first", range(120, 4920, 800))
def test_many_games_on_a_grid_agree_with_brute_force(tmp_path, first):
    compare_with_brute_force(tmp_path, range(first, first + 800), GOALS)


def test_a_response_to_a_mixture_ends_where_a_follower_follows_a_price(tmp_path):
    compare_with_brute_force(tmp_path, [734, 750], ["--time-limit 10"])


def test_seeds_change_no_verdict_on_a_grid(tmp_path):
    compare_with_brute_force(tmp_path, range(40), [f"{goal} --seed {seed}" for seed in (1, 2) for goal in GOALS[:2]])


def test_the_brute_force_rejects_what_is_no_equilibrium(tmp_path):
    grid = next(grid for grid in map(grid_game, range(0, 80, 8)) if grid.has_pure)
    result = solve(save(tmp_path / "game.json", grid.game), "--pure")
    rejected = []
    for bids, points in grid.responses.items():
        players = [{"name": name, "support": [{"probability": 1, "values": {"x": bid}}]}
                   for name, bid in zip(grid.names, bids)]
        response = {"strategies": [0] * len(bids), "values": points[0]}
        rejected += grid.faults({"players": players, "responses": [response]})
    assert rejected and all("gains" in fault for fault in rejected)
    result["responses"][0]["values"]["operator.rest"] += 1
    assert "not optimal" in grid.faults(result)[0]


def pure_values(result):
    assert result["status"] == "equilibrium" and result["pure"] and result["certificate"]["independent"]
    return outcomes(result)[0][1] | {"total": result["total_objective"]}


@pytest.mark.parametrize("name, selection, expected", ANSWERS, ids=[f"{n}, {s}" for n, s, _ in ANSWERS])
def test_answers_worked_out_by_hand(tmp_path, name, selection, expected):
    path = save(tmp_path / "game.json", GAMES[name])
    for goal in [f"--pure {selection}"] if selection else ["", "--pure --seed 1", "--pure --select-welfare"]:
        result = solve(path, *goal.split())
        values = pure_values(result)
        assert {key: values[key] for key in expected} == close(expected) and "epsilon" not in result, goal


@pytest.mark.parametrize("goal", ["", "--pure", "--pure --select-welfare"])
def test_the_examples_have_the_equilibria_that_they_describe(goal):
    network, tolls = sweep(INSTANCES / "congested_network.json", INSTANCES / "rival_tolls.json", *goal.split())
    for result, profits, expected in [
            (network, [550, 1600], {"north.bid": 60, "south.bid": 50, "operator.north_output": 10,
                                    "operator.south_output": 40, "operator.north_price": 70, "operator.south_price": 90,
                                    "operator.city_price": 110, "operator.north_to_city": 20}),
            (tolls, [1350, 600], {"bridge.toll": 45, "tunnel.toll": 30, "commuters.by_bridge": 30,
                                  "commuters.by_tunnel": 20, "commuters.by_detour": 30, "commuters.trip_cost": 80})]:
        values = pure_values(result)
        assert {key: values[key] for key in expected} == close(expected)
        assert [player["objective"] for player in result["players"]] == close(profits)


def verify(folder, game, result, code=0):
    return run("verify", save(folder / "game.json", game), save(folder / "result.json", result), code=code)


@pytest.mark.parametrize("goal", ["", "--pure", "--pure --select-welfare"])
def test_an_infeasible_game_names_its_contradiction(tmp_path, goal):
    game = common_game([agent("a", {"x": [0, 9]}, "x", "x >= 6"), agent("b", {"x": [5, 9]}, "x")], [],
                       "a.x + b.x <= 10", "a.x - b.x <= 7")
    # Here only the follower's optimality stands in the way.
    cheap = common_game(sellers("ab", 50), [pool("a.x + b.x", 120)], "pool.price <= 10")
    results = sweep(save_all(tmp_path / "games", [game, cheap]), *goal.split())
    assert [(each["status"], each["proof"]["kind"]) for each in results] == [("no_equilibrium", "infeasible_game")] * 2
    assert set(results[0]["reason"].rpartition(": ")[2].split("; ")) == {"a.x + b.x <= 10", "a.x >= 6", "b.x >= 5"}
    verify(tmp_path, cheap, results[1])
    verify(tmp_path, cheap | {"constraints": ["pool.price <= 20"]}, results[1], code=1)


def test_a_leader_who_gains_without_limit_has_no_equilibrium(tmp_path):
    game = common_game([agent("a", {"x": [0, None]}, "-x - f.y"), agent("b", {"x": [0, 1]}, "x*f.y")],
                       [agent("f", {"y": [0, 1]}, "(y - b.x)^2")])
    path = save(tmp_path / "game.json", game)
    assert solve(path, "--pure")["proof"]["kind"] == "none_pure"
    assert solve(path, code=(0, 3))["status"] in ("no_equilibrium", "undecided")


def test_a_leader_who_could_gain_without_limit_elsewhere_has_an_equilibrium(tmp_path):
    game = common_game([agent("a", {"x": [0, None]}, "(0.25 - f.y)*x"), agent("b", {"x": [0, 1]}, "x")],
                       [agent("f", {"y": [0, 1]}, "(y - b.x)^2")])
    for goal in ["", "--pure", "--pure --select-max a.x"]:
        values = pure_values(solve(save(tmp_path / "game.json", game), *goal.split()))
        assert values == close({"a.x": 0, "b.x": 0, "f.y": 0, "total": 0})


@pytest.mark.parametrize("name", ["cycle", "herd in dispute"])
def test_the_absence_of_a_pure_equilibrium_is_proved_and_verified(tmp_path, name):
    path = save(tmp_path / "game.json", GAMES[name])
    for goal in ["--pure --seed 3", "--pure --select-welfare"]:
        result = solve(path, *goal.split())
        assert (result["status"], result["proof"]["kind"]) == ("no_equilibrium", "none_pure")
    verify(tmp_path, GAMES[name], result)
    assert "does have a pure equilibrium" in verify(tmp_path, GAMES["undercutting"], result, code=1).stdout


def test_edgeworths_cycle_is_undecided_with_its_true_regrets(tmp_path):
    result = solve(save(tmp_path / "game.json", GAMES["cycle"]), code=3)
    assert result["status"] == "undecided" and "not a certified answer" in result["reason"]
    assert "certificate" not in result and not result["pure"]
    listed = outcomes(result)
    for player, rival in zip(result["players"], reversed(result["players"])):
        name, bids = player["name"], [(point["probability"], point["values"]["x"]) for point in rival["support"]]
        earned = sum(weight * point[f"{name}.x"] * point[f"buyer.by_{name}"] for weight, point in listed)
        # The best bid is the cap, or wins a tie with one of the rival's.
        best = max(bid * sum(weight * (4 if bid <= other else 2) for weight, other in bids)
                   for bid in [12, *(other for _, other in bids)])
        assert (-player["objective"], player["regret"]) == close((earned, best - earned))
        assert earned == pytest.approx(24, rel=0.15)
    assert 0 < result["epsilon"] == close(max(player["regret"] for player in result["players"]))


@pytest.mark.parametrize("options, words", [
    ("--select-welfare", "needs --pure"), ("--select-min a.x", "needs --pure"), ("--select-max a.x", "needs --pure"),
    ("--algorithm inner", "--algorithm"), ("--algorithm full --pure", "--algorithm"),
    ("--algorithm sgm", "--algorithm"), ("--restricted lemke", "--restricted"), ("--restricted mip", "--restricted"),
    ("--pure --select-min a.z", "unknown variable of 'a': 'z'")])
@pytest.mark.parametrize("name", ["segment", "equality"])
def test_options_that_make_no_sense_are_refused(tmp_path, name, options, words):
    assert words in refusal("solve", save(tmp_path / "game.json", GAMES[name]), *options.split())


def compare_methods_on_pools(folder, firms, buses, bids, count):
    """The search of cells alone, and turns from other points, come to the same verdicts."""
    run("generate", "pool", "--firms", firms, "--buses", buses, "--bids", bids, "--count", count, "--output", folder)
    turns, cells = sweep(folder, "--pure"), sweep(folder, "--pure", "--select-welfare")
    assert any("cells" not in result["methods"] for result in turns)
    assert not any("turns" in result["methods"] for result in cells)
    for first, other, best in zip(turns, sweep(folder, "--pure", "--seed", 5), cells, strict=True):
        assert first["status"] == other["status"] == best["status"], first["instance"]
        if best["status"] == "equilibrium":
            assert pure_values(best)["total"] >= (1 - 1e-6) * max(pure_values(each)["total"] for each in (first, other))
    if bids != "flat":
        for seed in (0, 5):
            for result, best in zip(sweep(folder, "--seed", seed), cells, strict=True):
                assert result["status"] == "equilibrium" and result["certificate"]["independent"], result["instance"]
                assert best["status"] == "equilibrium" or not result["pure"] or "epsilon" in result


@pytest.mark.parametrize("firms, buses, bids, count", [
    (2, 3, "intercept", 20), (2, 3, "quantity", 20), (2, 3, "grid", 6), (2, 3, "flat", 10), (3, 6, "intercept", 4),
    (3, 6, "quantity", 6)])
def test_the_cells_hold_each_equilibrium_that_turns_find(tmp_path, firms, buses, bids, count):
    compare_methods_on_pools(tmp_path, firms, buses, bids, count)


@pytest.mark.extra
@pytest.mark.parametrize("bids", ["intercept", "quantity", "grid"])
@pytest.mark.parametrize("firms, buses, count", [(2, 3, 200), (3, 6, 60), (4, 14, 10)])
def test_the_cells_hold_each_equilibrium_that_turns_find_in_many_markets(tmp_path, firms, buses, bids, count):
    compare_methods_on_pools(tmp_path, firms, buses, bids, count)


def market(*firms, **operator):
    """Each firm is a name, the top of its bid x, and its profit."""
    return common_game([agent(name, {"x": [0, top]}, f"-({profit})") for name, top, profit in firms],
                       [{"name": "op"} | operator])


EDGES = {
    # At the price of 4, a sells nothing and would gain the square of b's bid. So only a bid of 0 is exact.
    "a gain that is a square": (market(
        ("a", 4, "op.price*op.a"), ("b", 6, "op.price*op.b"), variables={"a": [0, 1], "b": [0, 1]},
        minimize="a.x*a + a^2/2 + b.x*b", prices={"price": "a + b = 1"}), "--select-welfare", {"b.x": 0, "total": -4}),
    # Below a bid of 1 the operator buys from b, who wants to sell nothing.
    "a gain that is a sliver": (market(
        ("a", 4, "(op.price - 1)*x"), ("b", 5, "-op.b"),
        variables={"b": [0, 3], "flow": [-1, 1], "load": [0, None], "short": [0, None]},
        minimize="b.x*b - 7*load + 5*load^2 + 4*short",
        prices={"far": "flow = load", "price": "a.x + b - flow + short = 2"}), "--select-min b.x", {"b.x": 1}),
    "a penalty that nobody pays": (market(
        ("a", 1, "2*x"), ("b", 1, "x"), ("c", 1, "-1e9*op.short"), variables={"short": [0, None]}, minimize="short",
        constraints=["short + c.x >= 1"]) | {"constraints": ["a.x + b.x <= 1"]}, "--select-welfare", {"total": -2}),
    "a bound far out": (common_game([agent("a", {"x": [0, 1e9]}, "-pool.price*x"), *sellers("b", 100)],
                                    [pool("a.x + b.x", 120)]), "--select-max a.x", {"a.x": 40, "b.x": 40}),
}


@pytest.mark.parametrize("name", EDGES)
def test_a_selection_is_exact_at_the_edge_of_what_the_cells_can_tell(tmp_path, name):
    game, goal, expected = EDGES[name]
    values = pure_values(solve(save(tmp_path / "game.json", game), "--pure", *goal.split()))
    assert {key: values[key] for key in expected} == close(expected)


def test_a_strategy_without_a_real_probability_blocks_no_deviation(tmp_path):
    game = common_game([agent("a", {"x": [0, 10]}, "-x"), agent("b", {"x": [0, 10]}, "0")], [], "a.x + b.x <= 10")
    result = solve(save(tmp_path / "game.json", game), "--pure", "--select-min", "b.x")
    a, b = result["players"]
    a |= {"objective": 0, "mean": {"x": 0}, "support": [{"probability": 1, "values": {"x": 0}}]}
    b["support"].append({"probability": 1e-300, "values": {"x": 10}})
    assert "probability" in verify(tmp_path, game, result | {"pure": False, "total_objective": 0}, code=1).stdout


def test_mixing_leaps_along_a_kink_that_two_firms_push_by_tiny_steps(tmp_path):
    run("generate", "pool", "--firms", 4, "--buses", 14, "--bids", "quantity", "--seed", 7, "--output", tmp_path / "g")
    assert [result["status"] for result in sweep(tmp_path / "g")] == ["equilibrium"]


def test_a_seed_leads_to_another_equilibrium_of_a_segment(tmp_path):
    path = save(tmp_path / "game.json", GAMES["segment"])
    outputs = {round(pure_values(solve(path, "--seed", seed))["a.x"], 6) for seed in range(6)}
    assert len(outputs) > 1 and all(30 <= output <= 60 for output in outputs)
