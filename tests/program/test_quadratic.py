"""Leaders with quadratic objectives."""
import itertools
import json
import re

import numpy as np
import pytest
from brute_force import Polynomial, expected_cost
from driver import INSTANCES, close, exported, refusal, run, save, save_all, solve, solve_with_stops, sweep
from models import (agent, box_program, cournot_plants, curved_game, curved_market, game, ring_auction, taxed_firms,
                    toll_network)

CHASE = game(agent("fox", {"x": [0, 2]}, "(x - hare.y)*x - hare.y*x"), agent("hare", {"y": [0, 2]}, "2*fox.x*y - y^2"))


def precisely(values):
    return pytest.approx(values, rel=1e-9, abs=1e-9)


def means(result):
    return [value for player in result["players"] for value in player["mean"].values()]


def test_the_examples():
    bid = solve(INSTANCES / "generator_bid.json")
    assert bid["players"][0]["mean"] == precisely(dict(offer=110, sold=250, wind=250, gas=200, oil=0, price=110))
    tolls = solve(INSTANCES / "bridge_tolls.json")
    assert means(tolls) == precisely([12.125, 10.5, 30, 0, 0, 18.75, 31.25])
    (market,) = sweep(INSTANCES / "carbon_tax.json", "--vary", "ExactRevenue=true", "--vary", "WelfareWeight=0.5")
    for country, player, alpha in zip(market["countries"], market["players"], [300, 260]):
        welfare = alpha * country["consumption"] - country["consumer_surplus"] - country["production_cost"]
        trade = (country["imports"] * (market["prices"]["price_2"] + 2) - country["exports"] * country["export_price"])
        assert player["objective"] == precisely(country["emissions"] - country["tax_revenue"] - welfare / 2 + trade)
        assert country["mccormick_revenue"] is None


@pytest.mark.parametrize("firms", [2, 5, 30])
def test_cournot_outputs_are_exact(tmp_path, firms):
    """The dearest firms stay out."""
    costs = 10 + 3 * np.arange(firms)
    players = [agent(f"f{i}", {"q": [0, None]},
                     f"({cost} - 100 + q + {' + '.join(f'f{j}.q' for j in range(firms) if j != i)})*q")
               for i, cost in enumerate(costs)]
    price = min((100 + costs[:active].sum()) / (active + 1) for active in range(1, firms + 1))
    result = solve(save(tmp_path / "game.json", game(*players)))
    assert result["pure"] and means(result) == precisely(np.maximum(price - costs, 0))


def test_an_objective_is_the_expectation_over_the_support(tmp_path):
    result = solve(save(tmp_path / "game.json", CHASE))
    fox, hare = result["players"]
    assert [point["values"]["x"] for point in fox["support"]] == precisely([1])
    assert sorted(point["values"]["y"] for point in hare["support"]) == [0, 2]
    assert [hare["mean"]["y"], hare["objective"], fox["objective"]] == precisely([1, 0, -1])
    run("verify", tmp_path / "game.json", save(tmp_path / "result.json", result))
    hare["support"] = [{"probability": 1, "values": {"y": 1}}]
    assert "'hare' can gain 1 " in run("verify", tmp_path / "game.json", save(tmp_path / "result.json", result),
                                       code=1).stdout


def least_in_cube(document):
    """By the stationary points of all faces."""
    (player,) = document["players"]
    cost, names = Polynomial.of(player["minimize"], {}), list(player["variables"])
    slopes = np.array([[cost.slope(a).get(key, 0) for key in [*((b,) for b in names), ()]] for a in names], float)
    best = 0
    for face in itertools.product([0, 1, None], repeat=len(names)):
        rows = np.array([slopes[k] if end is None else np.r_[np.eye(len(names))[k], -end]
                         for k, end in enumerate(face)])
        if abs(np.linalg.det(rows[:, :-1])) > 1e-9:
            x = np.linalg.solve(rows[:, :-1], -rows[:, -1])
            best = min(best, cost.at(dict(zip(names, x))) if max(abs(x - 0.5)) <= 0.5 + 1e-12 else 0)
    return best


def test_best_responses_are_global(tmp_path):
    games = [box_program(2 + seed % 4, seed) for seed in range(40)] + [box_program(7, seed) for seed in range(3)]
    results = sweep(save_all(tmp_path, games))
    assert [result["total_objective"] for result in results] == precisely([least_in_cube(game) for game in games])


def test_tolls_against_all_whole_ones(tmp_path):
    """Some best tolls are sums and differences of costs, and so whole."""
    networks = [toll_network(2, 5, seed) for seed in range(10)]
    for network, result in zip(networks, sweep(save_all(tmp_path, networks))):
        def revenue(tolls):
            total = 0
            for group in network["players"][0]["followers"]:
                ways = [(int(cost) + tolls[int(a)], -tolls[int(a)])
                        for cost, a in re.findall(r"\((\d+) \+ t(\d)\)", group["minimize"])]
                ways.append((int(re.search(r"(\d+)\*free", group["minimize"])[1]), 0))
                total += min(ways)[1] * int(group["constraints"][0].split("=")[1])
            return total

        assert result["total_objective"] == precisely(min(map(revenue, itertools.product(range(41), repeat=2))))


def test_voltage_angles_give_what_a_loop_equation_does(tmp_path):
    loops, angles = (sweep(save_all(tmp_path / str(form), [ring_auction(4 + s % 3, s, form) for s in range(60)]))
                     for form in (False, True))
    assert [result["total_objective"] for result in angles] == close([result["total_objective"] for result in loops])


def planner(document, nudge):
    """One player who chooses all pure strategies of a price-coupled game, so that its market clears."""
    def own(text, player):
        return re.sub(r"(?<![\w.])([xwyu])\b", rf"{player['name']}_\1", text.replace("market.m", "0"))

    def renamed(block, player):
        return agent(player["name"] + block["name"], {own(x, player): ends for x, ends in block["variables"].items()},
                     own(block["minimize"], player), *(own(rule, player) for rule in block["constraints"]))

    leaders = [renamed(player, player) for player in document["players"]]
    return game(agent("planner", {x: ends for leader in leaders for x, ends in leader["variables"].items()},
                      " + ".join([*(leader["minimize"] for leader in leaders), f"{nudge}*p0_x"]),
                      document["markets"]["m"].replace(".", "_"),
                      *(rule for leader in leaders for rule in leader["constraints"]),
                      followers=[renamed(follower, player) for player in document["players"]
                                 for follower in player.get("followers", [])]))


def test_pure_and_selected_equilibria_against_a_planner(tmp_path):
    """A pure equilibrium exists exactly if the planner does as well as the mixed ones."""
    games = [curved_game(seed, direct=False) for seed in range(500)]
    folder = save_all(tmp_path / "games", games)
    runs = [sweep(folder, *options) for options in ([], ["--pure"], ["--pure", "--select-min", "p0.x"])]
    runs += [sweep(save_all(tmp_path / f"planners{nudge}", [planner(game, nudge) for game in games]))
             for nudge in (0, 1e-4)]
    only_mixed = improved = 0
    for document, mixed, pure, selected, planned, nudged in zip(games, *runs, strict=True):
        if mixed["status"] != "equilibrium":
            assert planned["status"] == pure["status"] == "no_equilibrium"
            continue
        cost = sum(expected_cost(player, stated, {"market.m": 0})
                   for player, stated in zip(document["players"], mixed["players"]))
        exists = planned.get("total_objective") == pytest.approx(cost, abs=1e-8)
        assert pure["status"] == selected["status"] == ("equilibrium" if exists else "no_equilibrium")
        only_mixed += not exists
        if exists:
            assert means(selected)[0] == pytest.approx(nudged["players"][0]["mean"]["p0_x"], abs=5e-3)
            improved += means(selected)[0] < means(pure)[0] - 0.01
    assert only_mixed > 20 and improved > 3


@pytest.mark.parametrize("goal, price", [("--select-min", 8), ("--select-max", 20)])
def test_the_range_of_prices_ends_where_a_player_starts_to_move(tmp_path, goal, price):
    document = game(agent("seller", {"q": [0, 4]}, "q^2 - market.p*q"),
                    agent("buyer", {"d": [0, 4]}, "market.p*d - 24*d + 0.5*d^2"), p="seller.q = buyer.d")
    assert solve(save(tmp_path / "game.json", document), goal, "market.p")["prices"]["p"] == precisely(price)


@pytest.mark.parametrize("players, markets, proof", [
    ([agent("a", {"x": [0, None], "y": [0, None]}, "30*x + 30*y - x*y")], {}, "unbounded_player"),
    ([agent("a", {"x": [0, None], "y": [0, 1]}, "(1 - b.z)*x + y^2"), agent("b", {"z": [2, 3]}, "z^2 - a.y*z")], {},
     "unbounded_player"),
    ([agent("a", {"x": [0, 3]}, "x^2 - b.y*x"), agent("b", {"y": [None, 1]}, "y^2 - market.p*y")],
     {"p": "a.x + b.y = 5"}, "imbalance")])
def test_proofs_of_no_equilibrium(tmp_path, players, markets, proof):
    result = solve(save(tmp_path / "game.json", game(*players, **markets)))
    assert (result["status"], result["proof"]["kind"]) == ("no_equilibrium", proof)
    run("verify", tmp_path / "game.json", save(tmp_path / "result.json", result))


def test_what_cannot_be_decided_is_said_so(tmp_path):
    race = game(agent("a", {"x": [0, None]}, "x^2 - 4*b.y*x"), agent("b", {"y": [0, None]}, "y^2 - 4*a.x*y - y"))
    result = solve(save(tmp_path / "race.json", race), code=3)
    assert result["status"] == "undecided" and "neither an equilibrium nor a proof" in result["reason"]
    files = [save(tmp_path / "chase.json", CHASE), INSTANCES / "bridge_tolls.json"]
    results = sweep(*files, "--pure", "--output", tmp_path / "run.h5", code=3)
    assert [result["status"] for result in results] == ["undecided", "equilibrium"]
    assert "only in a price-coupled game" in results[0]["reason"]
    assert exported(tmp_path / "run.h5") == results and "undecided" in run("report", tmp_path / "run.h5").stdout


def test_options_that_need_linear_leaders_are_refused_by_name(tmp_path):
    file = save(tmp_path / "game.json", CHASE)
    for algorithm in ["inner", "full", "sgm"]:
        assert f"--algorithm {algorithm} needs linear leaders, but 'fox'" in refusal(file, "--algorithm", algorithm)
    assert "--select-* needs linear leaders or a price-coupled game" in refusal(file, "--select-welfare")


@pytest.mark.parametrize("method", ["lemke", "branch", "mip"])
def test_all_back_ends_agree(tmp_path, method):
    folder = save_all(tmp_path, [curved_market(seed) for seed in range(40)])
    expected, found = sweep(folder), sweep(folder, "--restricted", method)
    assert [result["status"] for result in found] == [result["status"] for result in expected]
    assert [r.get("total_objective", 0) for r in found] == close([r.get("total_objective", 0) for r in expected])


@pytest.mark.parametrize("name", ["generator_bid", "bridge_tolls", "carbon_tax"])
def test_convert_keeps_the_products(tmp_path, name):
    converted = save(tmp_path / "game.json", json.loads(run("convert", INSTANCES / f"{name}.json").stdout))
    assert solve(converted)["total_objective"] == precisely(solve(INSTANCES / f"{name}.json")["total_objective"])


def test_ranks_and_stops_within_a_search_change_nothing(tmp_path):
    solve_with_stops(tmp_path, save(tmp_path / "game.json", box_program(56, 1)), ranks=[None, 3])


def cost_under_taxes(fleets, taxes):
    """The regulator's cost in `taxed_firms` for each tax, from the price at which the firms' supplies meet demand."""
    low, high = np.zeros_like(taxes), np.full_like(taxes, 200)
    for _ in range(50):
        price, total, costs = (low + high) / 2, 0, 0
        for cost, emission, capacity in (np.array(fleet).T for fleet in fleets):
            marginal = cost + np.outer(taxes, emission)
            order = np.argsort(marginal, axis=1)
            cheaper = np.cumsum(capacity[order], axis=1) - capacity[order]
            made = np.clip((price[:, None] - np.take_along_axis(marginal, order, 1)) / 8 - cheaper, 0, capacity[order])
            total, costs = total + made.sum(1), costs + (made * (cost + 150 * emission)[order]).sum(1)
        low, high = np.where(200 - 8 * total > price, [price, high], [low, price])
    return costs - (200 - 4 * total) * total


def test_a_tax_on_firms_with_many_plants_is_the_best_of_all(tmp_path):
    markets = [cournot_plants(seed, 2 + seed % 3, 6 + 2 * seed) for seed in range(10)]
    for fleets, result in zip(markets, sweep(save_all(tmp_path, map(taxed_firms, markets))), strict=True):
        tax = result["players"][0]["mean"]["tax"]
        near = np.clip(tax + np.array([-1e-8, 1e-8]), 0, 300)
        assert result["certificate"]["independent"]
        costs = cost_under_taxes(fleets, np.append(np.arange(0.01, 300, 0.5), near))
        assert result["total_objective"] == close(costs.min())


def test_revenue_and_welfare_are_sweep_keys():
    market = INSTANCES / "three_regions.json"
    results = sweep(market, "--vary", "ExactRevenue=false,true", "--vary", "WelfareWeight=0,1", ranks=2)
    assert results[0]["total_objective"] == close(solve(market)["total_objective"])
    assert len({round(result["total_objective"]) for result in results}) == 4
    (refused,) = sweep(market, "--vary", "WelfareWeight=-1", code=2)
    assert "a weight of at least 0" in refused["reason"]
