"""Each kind of model that has misled the search or the certificate, with its right answer."""
import json

import pytest
from brute_force import equilibrium_faults, market_total, total_cost
from driver import close, refusal, run, save, save_all, solve, sweep
from models import agent, bimatrix, game, odd_market, wild_game, with_binaries
from other_units import base_game, market_in, tight_game

everywhere = pytest.mark.parametrize("algorithm", ["auto", "inner", "full"])


@pytest.fixture
def answer(tmp_path, algorithm):
    """Solves a document, and has `verify` confirm the result."""
    def solved(document, *options):
        file = save(tmp_path / "input.json", document)
        result = solve(file, "--algorithm", algorithm, *options)
        run("verify", file, save(tmp_path / "result.json", result))
        return result

    return solved


def country(alpha, beta, plants, links=(0,), **policy):
    keys = ["Capacities", "LinearCosts", "QuadraticCosts", "EmissionCosts", "TaxCaps"]
    defaults = {"ImportLimit": -1, "ExportLimit": -1, "PriceLimit": -1, "TaxationType": 0, "TaxRevenue": False,
                "TradeAllowed": True}
    return {"DemandParam": {"Alpha": alpha, "Beta": beta}, "TransportationCosts": list(links),
            "LeaderParam": defaults | policy, "Followers": dict(zip(keys, map(list, zip(*plants))))}


@everywhere
@pytest.mark.parametrize("quantity, money", [(1, 1), (1e-6, 1), (1e6, 1e3), (1e-3, 1e6), (1e6, 1e-6)])
def test_an_uncapped_tax_stops_a_dirty_producer(answer, quantity, money):
    market = {"Countries": [country(2000, 0.004, [(3e5, 10, 0, 70, -1)])]}
    result = answer(market_in(market, quantity, money))
    assert result["total_objective"] == 0
    assert result["players"][0]["mean"]["tax_1"] >= 1990 * money / quantity * (1 - 1e-12)


@everywhere
def test_countries_of_very_different_sizes_trade(answer):
    giant = country(400, 2e-7, [(9e8, 20, 1e-7, 30, 150), (4e8, 90, 0, 0, 40)], (0, 2), PriceLimit=330)
    dwarf = country(900, 3, [(40, 100, 0.5, 80, 60)], (1, 0), PriceLimit=500)
    result = answer({"Countries": [giant, dwarf]})
    assert result["countries"][1]["domestic_price"] <= 500 * (1 + 1e-9) and result["countries"][1]["imports"] > 90
    assert result["total_objective"] / 1e3 == close(market_total(market_in({"Countries": [giant, dwarf]}, 1e-3, 1e-3)))


@everywhere
@pytest.mark.parametrize("budget", [1e-6, 1e5, 1e9])
def test_a_followers_share_of_a_budget(answer, budget):
    follower = agent("f", {"y": [0, None]}, f"(y/{budget})^2 - 1.5*y/{budget}", f"y/{budget} + x <= 2")
    assert answer(game(agent("a", {"x": [0, 9]}, "-x", followers=[follower])))["total_objective"] == close(-2)


@everywhere
@pytest.mark.parametrize("cheap, dear, penalty", [(2e-8, 3e-8, "500*shed^2"), (0.02, 0.021, "1e8*shed^2"),
                                                  (1, 1.001, "1e12*shed")])
def test_a_steep_penalty_hides_no_cheap_cost(answer, cheap, dear, penalty):
    follower = agent("f", {"hydro": [0, 50], "gas": [0, 50], "shed": [0, None]},
                     f"{cheap}*hydro + {dear}*gas + {penalty}", "hydro + gas + shed = 30")
    assert answer(game(agent("a", {}, "-gas", followers=[follower])))["total_objective"] == 0


FIXED_COSTS = {
    "constant": lambda player: player | {"minimize": player["minimize"] + " + 1e14"},
    "bounds": lambda player: with_cost(player, [7, 7], "1e14*k"),
    "constraints": lambda player: with_cost(player, [None, None], "1e14*k", "3*k >= 1", "6*k <= 2"),
    "choice": lambda player: with_cost(player, [0, 1], "-1e9*k"),
    "follower": lambda player: player | {
        "minimize": player["minimize"] + " + 1e12*k",
        "followers": [*player.get("followers", []), agent("keen", {"k": [0, 1]}, "-k")]},
}


def with_cost(player, bounds, cost, *rules):
    return player | {"variables": player["variables"] | {"k": bounds}, "minimize": f"{player['minimize']} + {cost}",
                     "constraints": [*player["constraints"], *rules]}


@everywhere
@pytest.mark.parametrize("form", FIXED_COSTS)
def test_a_fixed_cost_hides_no_gain(answer, form):
    def burdened(document):
        return document | {"players": [FIXED_COSTS[form](player) for player in document["players"]]}

    chase = burdened(bimatrix([[0, 1], [1, 0]], [[1, 0], [0, 1]]))
    assert answer(chase, "--pure")["proof"]["kind"] == "only_mixed"
    assert [player["mean"]["s0"] for player in answer(chase)["players"]] == close([0.5, 0.5])
    meeting = burdened(bimatrix([[2, 5], [5, 1]], [[2, 5], [5, 1]]))
    assert [player["mean"]["s1"] for player in answer(meeting, "--select-welfare")["players"]] == [1, 1]
    runaway = burdened(game(agent("a", {"x": [0, 2]}, "-x"), agent("b", {"y": [0, None]}, "(1 - a.x)*y")))
    assert answer(runaway)["status"] == "no_equilibrium"


@everywhere
@pytest.mark.parametrize("offset", [70001, -3e6])
def test_an_offset_hides_no_better_equilibrium(answer, offset):
    idle = agent("a", {"x": [offset - 1, None]}, "0", f"x <= {offset + 4}")
    eager = agent("b", {"y": [None, None]}, f"-(a.x - {offset})*(y - {offset})", f"y >= {offset}", f"y <= {offset + 2}")
    assert answer(game(idle, eager), "--select-welfare")["total_objective"] == close(-8)


@everywhere
def test_a_doubled_equation_with_tiny_coefficients_is_feasible(answer):
    follower = agent("f", {"y": [None, 7e9]}, "0", "7e-10*y = 1e-10*x", "2.1e-9*y = 3e-10*x", "1e-9*(x + y) <= 1")
    result = answer(game(agent("a", {"x": [None, 9e9]}, "1e-9*market.m*y", followers=[follower]), m="1e-9*a.y = -3"))
    assert result["players"][0]["mean"] == close({"x": -2.1e10, "y": -3e9})


@everywhere
def test_a_gain_along_a_ray_counts_at_any_size_but_rounding_error_does_not(answer):
    def trader(margin):
        return game(agent("a", {"buy": [0, None], "sell": [0, None]}, f"0.3*buy - (0.1 + 0.2 + {margin})*sell",
                          "sell <= buy"))

    assert answer(trader(0))["status"] == "equilibrium"
    assert answer(trader(1e-8))["status"] == "no_equilibrium"


def test_a_large_cost_that_no_player_changes_leaves_all_answers_as_they_are(tmp_path):
    games = [base_game(seed) for seed in range(120)]
    burdened = [document | {"players": [FIXED_COSTS["choice"](player) for player in document["players"]]}
                for document in games]
    for goal in [[], ["--pure"], ["--pure", "--algorithm", "full"]]:
        plain, other = (sweep(save_all(tmp_path / name, documents), *goal)
                        for name, documents in [("plain", games), ("other", burdened)])
        assert [result["status"] for result in other] == [result["status"] for result in plain]


def test_countries_of_any_sizes_get_one_answer_from_all_algorithms(tmp_path):
    markets = [odd_market(seed) for seed in range(80)]
    for seed, market in enumerate(markets):
        market["Countries"] = [market_in({"Countries": [one]}, *[10.0 ** ((seed + 3 * k) % 8 - 4)] * 2)["Countries"][0]
                               for k, one in enumerate(market["Countries"])]
    for goal in [[], ["--pure"]]:
        auto, full = (sweep(save_all(tmp_path, markets), *goal, "--algorithm", name) for name in ["auto", "full"])
        for one, other in zip(auto, full):
            assert (one["status"], one.get("total_objective", 0)) == (other["status"],
                                                                      close(other.get("total_objective", 0)))


@everywhere
def test_a_variable_that_a_row_pins_keeps_its_value_in_objectives_and_markets(answer):
    seller = agent("s", {"x": [None, 4], "w": [0, 3]}, "(1 - market.p)*x", "x + w >= 7")
    result = answer(game(seller, agent("b", {"d": [1, 9]}, "(market.p - 3)*d"), p="s.x = b.d"))
    assert result["players"][1]["mean"]["d"] == close(4) and result["total_objective"] == close(-8)


@everywhere
@pytest.mark.parametrize("least", ["0.7", "1/3"])
def test_constants_that_cancel_leave_a_row_feasible(answer, least):
    result = answer(game(agent("a", {"x": [least, 1]}, "-x", f"x + 200 <= 200 + {least}")))
    assert result["total_objective"] == close(-eval(least))


@everywhere
def test_one_unit_in_a_billion_is_missed_by_its_market(answer):
    plant = agent("a", {"q": [0, 1e9]}, "(5 - market.p)*q")
    assert answer(game(plant, p="a.q = 1e9 + 1"))["proof"]["gap"] == close(1)


@pytest.mark.parametrize("goal", ["", "--pure --select-welfare"])
def test_games_with_tight_rows_are_solved_alike_near_0_and_far_from_it(tmp_path, goal):
    games = {far: [tight_game(seed, far) for seed in range(300)] for far in [0, 10, 10 ** 4, 10 ** 7]}
    near, *others = (sweep(save_all(tmp_path / str(far), games[far]), *goal.split(), code=(0, 2)) for far in games)
    assert sum(result["status"] == "equilibrium" for result in near) > 80
    for document, result in zip(games[0], near):
        if result["status"] == "equilibrium":
            assert equilibrium_faults(document, result) == [], result["instance"]
            assert result["total_objective"] == close(total_cost(document, result))
    for expected, found in (pair for results in others for pair in zip(near, results)):
        assert found["status"] == expected["status"], found["instance"]
        if goal and found["status"] == "equilibrium":
            assert found["total_objective"] == close(expected["total_objective"]), found["instance"]


@everywhere
def test_bounds_of_1e20_mean_none(answer):
    follower = agent("f", {"y": [-1e30, 1e20]}, "(y - x)^2", "y <= 1e25")
    assert answer(game(agent("a", {"x": [-1e20, 3]}, "-y", followers=[follower])))["total_objective"] == close(-3)
    assert answer(game(agent("a", {"x": [0, 1e20]}, "-x", "2*x <= 1e20")))["status"] == "no_equilibrium"
    huge = country(100, 1, [(1e30, 0, 0, -1, 1e20)], PriceLimit=1e20, ImportLimit=1e200)
    assert answer({"Countries": [huge]})["total_objective"] == close(-50)


@pytest.mark.parametrize("bounds", [[0, 1e19], [1e20, None], [None, -1e20]])
def test_other_huge_bounds_are_refused(tmp_path, bounds):
    file = save(tmp_path / "g.json", game(agent("a", {"x": bounds}, "x")))
    assert "1e20 or more means none" in refusal("solve", file)


def claim(**values):
    return {"status": "equilibrium", "players": [
        {"objective": values.pop("objective"), "mean": values, "support": [{"probability": 1, "values": values}]}]}


def rejection(tmp_path, document, result):
    return run("verify", save(tmp_path / "g.json", document), save(tmp_path / "r.json", result), code=1).stdout


def test_verify_sees_through_constants_offsets_units_and_penalties(tmp_path):
    for player, result, fault in [
        (agent("a", {"x": [0, 5]}, "1e12 - x"), claim(objective=1e12, x=0), "can gain 5"),
        (agent("a", {"x": [0, 5]}, "1e12 - x"), claim(objective=1e12, x=5), "objective of 'a'"),
        (agent("a", {"x": [1e10, 1e10 + 1]}, "-x"), claim(objective=-1e10, x=1e10), "can gain 1"),
        (agent("a", {"x": [0, 1], "k": [0, 1]}, "-x - 1e9*k"), claim(objective=-1e9, x=0, k=1), "can gain 1"),
        (agent("a", {"x": [0, 1]}, "-1e-12*x"), claim(objective=0, x=0), "can gain 1e-12"),
        (agent("a", {"x": [0, 1e-9]}, "-x"), claim(objective=-2e-9, x=2e-9), "breaks a constraint"),
        (agent("a", {}, "-z", followers=[agent("f", {"y": [0, 9], "z": [0, 9], "s": [0, None]},
                                               "1e-8*y + 2e-8*z + 1e3*s^2", "y + z + s = 4")]),
         claim(objective=-4, y=0, z=4, s=0), "not optimal"),
    ]:
        assert fault in rejection(tmp_path, game(player), result)


def test_verify_bears_with_noise_where_a_bound_belongs(tmp_path):
    file = save(tmp_path / "g.json", game(agent("a", {"x": [0, 5], "y": [0, 5]}, "x + y", "x <= y")))
    run("verify", file, save(tmp_path / "r.json", claim(objective=2e-11, x=3e-11, y=-1e-11)))


def test_verify_checks_regrets_limits_and_names(tmp_path):
    document = game(with_binaries(agent("plant", {"on": [0, 1]}, "(3 - market.p)*4*on"), ["on"]), p="4*plant.on >= 1")
    honest = solve(save(tmp_path / "g.json", document))
    for change, fault in [({"regret": 2}, "regret of 'plant' is 0, not 2"), ({"regret": None}, "regret of 'plant'"),
                          ({"name": "mill"}, "the player 'mill' where the game has 'plant'")]:
        assert fault in rejection(tmp_path, document, honest | {"players": [honest["players"][0] | change]})
    assert "marked as a limit, but" in rejection(tmp_path, document, honest | {"limit": True})

    switch = agent("switch", {"r": [None, None]}, "r", "r >= -sell", "r >= open - 1")
    document = game(agent("plant", {"open": [0, 1], "sell": [0, None]}, "5*open + (2 - market.p)*sell", "r >= 0",
                          followers=[switch]), p="plant.sell = 3")
    limit = solve(save(tmp_path / "g.json", document))
    run("verify", tmp_path / "g.json", save(tmp_path / "r.json", limit))
    assert "not marked as a limit" in rejection(tmp_path, document, limit | {"limit": False})

    document = game(agent("a", {"x": [0, 1]}, "-x"))
    nearly = claim(objective=-0.99, x=0.99)
    nearly["players"][0]["regret"] = 0
    files = save(tmp_path / "g.json", document), save(tmp_path / "r.json", nearly)
    assert "regret of 'a' is 0.01, not 0" in run("verify", *files, "--tolerance", 0.1, code=1).stdout


@pytest.mark.parametrize("goal", ["", "--pure"])
def test_each_claim_of_no_equilibrium_has_passed_the_check_of_verify(tmp_path, goal):
    results = sweep(save_all(tmp_path / "games", [wild_game(seed) for seed in range(150)]), *goal.split())
    by_kind = {result["proof"]["kind"]: result for result in results if result["status"] == "no_equilibrium"}
    assert len(by_kind) >= 4
    for result in by_kind.values():
        (tmp_path / "r.json").write_text(json.dumps(result))
        verdict = run("verify", result["instance"], tmp_path / "r.json", *goal.split()).stdout
        assert verdict == f"verified: {result['certificate']['method']}\n"
