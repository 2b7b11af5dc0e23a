"""Followers' constraints whose multipliers have names."""
import json

import pytest
from driver import close, refusal, run, save, save_all, solve, sweep
from models import agent, game, priced_game, wild_game


def dispatch(rule, minimize="0", *constraints):
    """Plants that cost 20, 50 and 80 meet the demand that the leader chooses."""
    operator = agent("operator", {"a": [0, 30], "b": [0, 30], "c": [0, 30]}, "20*a + 50*b + 80*c")
    return game(agent("city", {"demand": [10, 80]}, minimize, *constraints,
                      followers=[operator | {"prices": {"spot": rule}}]))


def means(tmp_path, document):
    return solve(save(tmp_path / "game.json", document))["players"][0]["mean"]


@pytest.mark.parametrize("rule, price", [("a + b + c = demand", 50), ("demand = a + b + c", -50),
                                         ("a + b + c >= demand", 50), ("demand <= a + b + c", 50),
                                         ("1000*(a + b + c) = 1000*demand", 0.05), ("a + b + c <= demand", 0),
                                         ("a + b + c <= 1e20", 0)])
def test_a_price_has_the_sign_and_unit_of_its_constraint(tmp_path, rule, price):
    assert means(tmp_path, dispatch(rule, "0", "demand = 45"))["spot"] == close(price)


def test_the_leader_chooses_among_several_multipliers(tmp_path):
    for objective, price in [("spot", 20), ("-spot", 50)]:
        assert means(tmp_path, dispatch("a + b + c = demand", objective, "demand = 30"))["spot"] == close(price)


def test_the_leader_may_bound_a_price(tmp_path):
    assert means(tmp_path, dispatch("a + b + c = demand", "-demand", "spot <= 60"))["demand"] == close(60)


def test_a_maximizer_has_a_positive_price_which_a_fellow_may_take(tmp_path):
    industry = {"variables": {"smoke": [0, None]}, "maximize": "12*smoke - smoke^2",
                "prices": {"permit": "smoke <= cap + offsets"}}
    forester = {"variables": {"trees": [0, None]}, "maximize": "permit*trees - trees^2"}
    agency = agent("agency", {"cap": [1, 1], "offsets": [0, None]}, "0", "offsets = trees",
                   followers=[forester, industry])
    # 12 - 2 * (1 + permit / 2) = permit
    assert means(tmp_path, game(agency)) == close({"cap": 1, "offsets": 2.5, "trees": 2.5, "smoke": 3.5, "permit": 5})


@pytest.mark.parametrize("options", ["", "--algorithm full", "--pure", "--select-welfare"])
def test_naming_a_price_changes_no_answer(tmp_path, options):
    plain, named = ([wild_game(seed) for seed in range(150)] for _ in range(2))
    for follower in (player["followers"][0] for document in named for player in document["players"]):
        follower["prices"] = {"dual": follower["constraints"].pop()}
    expected, found = (sweep(save_all(tmp_path / name, games), *options.split(), code=(0, 2))
                       for name, games in [("plain", plain), ("named", named)])
    assert [result["status"] for result in found] == [result["status"] for result in expected]
    if "welfare" in options:
        assert [r.get("total_objective", 0) for r in found] == close([r.get("total_objective", 0) for r in expected])


def test_priced_games_are_stored_verified_and_converted(tmp_path):
    folder = save_all(tmp_path / "games", [priced_game(seed) for seed in range(60)])
    results = sweep(folder, "--output", tmp_path / "run.h5", ranks=2)
    assert "60 verified, 0 failed" in run("verify", tmp_path / "run.h5").stdout
    converted = save_all(tmp_path / "converted", [json.loads(run("convert", r["instance"]).stdout) for r in results])
    assert [result["status"] for result in sweep(converted)] == [result["status"] for result in results]


def test_verify_finds_a_wrong_price(tmp_path):
    file = save(tmp_path / "game.json", dispatch("a + b + c = demand", "0", "demand = 45"))
    result = solve(file)
    player = result["players"][0]
    player["mean"]["spot"] = player["support"][0]["values"]["spot"] = 55
    assert "not optimal" in run("verify", file, save(tmp_path / "result.json", result), code=1).stdout


@pytest.mark.parametrize("change, words", [
    ({"minimize": "spot*a"}, "cannot see its own price"),
    ({"constraints": ["spot <= 40"]}, "put the constraint in the leader"),
    ({"prices": {"a": "a = demand"}}, "this name is taken"),
    ({"prices": {"spot": "a*b = demand"}}, "prices.spot: player 'city', follower 'operator': a constraint has"),
    ({"prices": {"spot": 4}}, "prices.spot: expected text"),
    ({"prices": ["a = demand"]}, "prices: expected an object")])
def test_bad_prices_are_refused(tmp_path, change, words):
    document = dispatch("a + b + c = demand")
    document["players"][0]["followers"][0] |= change
    assert words in refusal("solve", save(tmp_path / "game.json", document))


def test_a_leader_has_no_prices(tmp_path):
    document = game(agent("a", {"x": [0, 1]}, "x") | {"prices": {"p": "x <= 1"}})
    assert "belongs in 'markets'" in refusal("solve", save(tmp_path / "game.json", document))
