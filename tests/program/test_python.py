"""The package nasp."""
import decimal
import json
import os
import pickle
import re
import signal
import subprocess
import sys
import threading

import matplotlib
import numpy as np
import pandas as pd
import pytest
from driver import CHILE, INSTANCES, PROJECT, SANITIZED, close, solve, timeless, wait_until
from models import knapsack

if SANITIZED:
    pytest.skip("the package is not built with sanitizers", allow_module_level=True)

import nasp

matplotlib.use("svg")
TAXED = INSTANCES / "carbon_tax.json"


def auction():
    game = nasp.Game("auction")
    firm = game.leader("the firm")
    bid, operator = firm.variable("bid", 0, np.int64(100)), firm.follower("operator")
    own, rival = operator.variable("own", 0, 60), operator.variable("rival", 0, np.inf)
    operator.minimize(bid * own + np.float32(50) * rival)
    spot = operator.price("spot", sum([own, rival]) == game.parameter("load", 90))
    firm.maximize((spot - 10) * own)
    return game


def test_a_game_solves_as_its_file_does(tmp_path):
    result = nasp.solve(auction(), time_limit=5, pure=True, select_welfare=False)
    assert (result.status, result.total_objective) == ("equilibrium", close(2400))
    assert result.players["the firm"].mean["spot"] == close(50)
    auction().save(tmp_path / "auction.json")
    printed = solve(tmp_path / "auction.json")
    assert timeless([nasp.solve(tmp_path / "auction.json").to_dict()]) == timeless([printed])
    assert result.table("variables").set_index("variable")["mean"].to_dict() == printed["players"][0]["mean"]
    assert "pure equilibrium" in repr(result) and len(result.plot().patches) == 4


def test_markets_integers_and_all_operators():
    game = nasp.Game()
    seller, buyer, price = game.leader("seller"), game.leader("buyer"), game.market("p")
    sell, buy = seller.variable("q", 0, 9, integer=True), buyer.variable("q", 0)
    seller.minimize(sell ** 2 - price * sell)
    buyer.maximize(-(price - 12.5) * +buy - buy * buy / 2)
    buyer.constrain(np.float64(20) >= buy, 3 - buy <= 5)
    game.clear(price, sell == buy)
    assert nasp.solve(game).prices["p"] == close(8.5)
    assert nasp.solve(game, relax_integers=True).prices["p"] == close(25 / 3)


def test_a_follower_switches_its_plant():
    game = nasp.Game()
    city = game.leader("city")
    permits, utility = city.variable("permits", 0, 9, integer=True), city.follower("utility")
    on, coal, gas = utility.variable("on", 0, 1, integer=True), utility.variable("coal", 0), utility.variable("gas", 0)
    utility.minimize(10 * on + coal + 4 * gas)
    utility.constrain(coal + gas == 8, coal <= 8 * on, coal <= permits)
    city.minimize(2 * coal + 4 * gas + 3 * permits - 7 * on)
    assert nasp.solve(game).players["city"].mean == close({"permits": 4, "on": 1, "coal": 4, "gas": 4})


def test_a_long_sum_is_flat():
    game = nasp.Game()
    leader = game.leader("a")
    amounts = [leader.variable(f"x{k}", k % 3, 5) for k in range(20_000)]
    leader.minimize(sum(amounts) + np.arange(3) @ np.array(amounts[:3]))
    assert nasp.solve(game).total_objective == close(sum(k % 3 for k in range(20_000)) + 5)


def test_a_definition_is_written_once_and_has_a_mean(tmp_path):
    game = nasp.Game()
    state, top = game.leader("state"), game.parameter("top", 300)
    half = state.define("half", top / 2)
    tax, firms = state.variable("tax", 0, half), [state.follower(name) for name in ("coal", "gas")]
    output = np.array([firm.variable(firm.name, 0) for firm in firms])
    total = state.define("in all", output.sum())
    price = state.define("price", top - 0.5 * total)
    for firm, profit in zip(firms, (price - 30 - tax) * output):
        firm.maximize(profit)
    state.maximize(tax * total)
    other = game.leader("other")
    follows = other.variable("follows")
    other.minimize(follows**2 / 2 - price * follows)
    assert json.dumps(game.to_dict()).count("0.5*") == 1
    result = nasp.solve(game)
    assert result.players["state"].definitions == close({"half": 150, "in all": 180, "price": 210})
    assert result.value([price, follows, half**2, tax * total, 7]) == close([210, 210, 22500, 135 * 180, 7])
    for same in [result, pickle.loads(pickle.dumps(result))]:
        assert same.table("definitions").set_index("definition")["mean"].to_dict() == same.players["state"].definitions
        assert same.to_dict() == result.to_dict()
    run = nasp.sweep(game, vary={"top": [300, 600]})
    assert list(run.table("definitions").query("definition == 'price'")["mean"]) == close([210, 410])
    assert run.to_dicts()[0]["players"] == result.to_dict()["players"]


def test_a_definition_keeps_its_side_of_an_equation():
    leader = nasp.Game().leader("a")
    x, y = leader.variable("x"), leader.define("y", leader.variable("z") + 1)
    assert [repr(x == y), repr(y == x)] == ["a.x = a.y", "a.y = a.x"]


A, B = np.array([[1, 1, 0], [0, 1, 2], [3, 0, 1.0]]), np.array([4, 7, 6])


@pytest.mark.parametrize("write", [
    lambda firm, x: firm.constrain(A @ x <= B), lambda firm, x: firm.constrain(B >= A @ x),
    lambda firm, x: firm.constrain(A @ x == B), lambda firm, x: firm.constrain(B - x @ A.T >= 0),
    lambda firm, x: firm.constrain(A[:1] @ x <= B[:1], [A[1] @ x <= 7, A[2:] @ x <= 6]),
    lambda firm, x: firm.constrain(np.array([A @ x, A @ x / 2]) <= B),
    lambda firm, x: [firm.constrain(rule) for rule in [A[2:] @ x <= B[2:], A[:2] @ x <= B[:2]]],
    lambda firm, x: firm.constrain(pd.DataFrame(A) @ pd.Series(x) <= pd.Series(B)),
    lambda firm, x: firm.constrain(pd.Series(B) == pd.Series(A @ x)),
    lambda firm, x: firm.constrain(pd.Series(A @ x - B) <= 0),
    lambda firm, x: firm.constrain(pd.Series(A @ x) <= pd.Series(B, dtype="Float64")),
    lambda firm, x: firm.constrain(pd.Series(B, dtype="Int64") >= pd.Series(A @ x)),
    lambda firm, x: firm.constrain(pd.DataFrame({"a": A @ x, "b": A @ x - 1}).le(B, axis=0)),
    lambda firm, x: firm.constrain((pd.DataFrame(A) * x).sum(axis=1) <= B),
    lambda firm, x: firm.constrain(A @ x <= B * firm.variable("one", 1, 1)),
    lambda firm, x: firm.constrain(firm.variable("none", 0, 0) >= pd.Series(A @ x - B)),
    lambda firm, x: firm.constrain(pd.Series(A @ x - B) <= firm.variable("none", 0, 0), x[:0] <= 1)])
def test_arrays_of_constraints(write):
    game = nasp.Game()
    firm = game.leader("firm")
    x = np.array([firm.variable(f"x{i}", 0, 10) for i in range(3)])
    write(firm, x)
    firm.maximize(A.sum(axis=0) @ x)
    assert nasp.solve(game).value(x) == close(np.linalg.solve(A, B))


def test_series_and_frames_of_variables_keep_their_labels():
    plants = pd.DataFrame({"Capacity": [30, 40, np.inf], "Cost": [20, 50, 80], "Zone": ["a", "b", "a"]},
                          index=["coal", "gas turbine", "oil"])
    game = nasp.Game()
    city = game.leader("city")
    operator, size = city.follower("operator"), city.variable("size", 0, 2)
    output = operator.variables("output", pd.Series({"oil": 5, "coal": 0, "gas turbine": 0}), plants.Capacity)
    operator.constrain(output.sum() >= 30 * size, output <= 100)
    operator.minimize((plants.Cost * output).sum())
    city.constrain(output >= 1)
    grid = city.variables("grid", pd.DataFrame({"p": [1, 2], "q": [3, 4]}, index=[7, 8]))
    whole = city.variables("whole", [0.5, 1.5], integer=True)
    pairs = city.variables("pair", 1, index=pd.MultiIndex.from_product([["x"], [1, 2]]))
    zones = city.define("zone", output.groupby(plants.Zone).sum())
    city.minimize(grid.sum().sum() + whole.sum() + pairs.sum() - (plants.Cost * size).sum())
    result = nasp.solve(game)
    assert result.value(output).to_dict() == close({"coal": 30, "gas turbine": 25, "oil": 5})
    assert result.value(zones).to_dict() == close({"a": 35, "b": 25})
    assert {"output[gas turbine]", "grid[8,p]", "whole[1]", "pair[x,2]"} < set(result.players["city"].mean)
    assert result.value(grid).equals(pd.DataFrame({"p": [1.0, 2], "q": [3.0, 4]}, index=[7, 8]))
    assert result.value(whole).tolist() == [1, 2] and result.value({"a": (size,)}) == {"a": (2,)}
    for cost in [plants.Cost, plants.Cost.astype("Float64"), plants.Cost.astype(object), plants[["Cost"]]]:
        for found, expected in [(cost * size, cost * 2), (size * cost, cost * 2), (size - cost, 2 - cost),
                                (cost - size, cost - 2), (size / cost, 2 / cost), (cost + size, cost + 2)]:
            assert result.value(found).equals(expected.astype(float))


def test_the_sum_of_a_long_series_is_flat():
    game = nasp.Game()
    leader = game.leader("a")
    total = leader.variables("x", 1, index=range(20_000)).sum()
    leader.minimize(total)
    assert nasp.solve(game).value(total) == close(20_000)


def test_the_value_of_a_product_is_its_expectation():
    """In matching pennies, each plays 0 and 1 with equal chances, independently of the other."""
    game = nasp.Game()
    a, b = game.leader("a"), game.leader("b")
    x, y = a.variable("x", 0, 1, integer=True), b.variable("y", 0, 1, integer=True)
    side = a.define("side", 2 * x - 1)
    a.minimize(side * (2 * y - 1))
    b.maximize(side * (2 * y - 1))
    values = nasp.solve(game).value(np.array([x, x * x, x * y, side**2, (x + y)**2, 3 * (x * (1 - x)) + side]))
    assert values == close([0.5, 0.5, 0.25, 1, 1.5, 0])


def two_agents_at_once(game, a, x):
    first, second = np.array([x, x]) <= 1, np.array([x, x]) <= 2
    a.constrain(second)
    a.follower("f").constrain(first)


@pytest.mark.parametrize("mistake, words", [
    (two_agents_at_once, "unclear whose constraint"), (lambda game, a, x: np.array([x]) <= 1, "was given 0"),
    (lambda game, a, x: a.constrain((np.array([x, x]) <= 1)[:1]), "was given 1"),
    (lambda game, a, x: a.constrain(np.array([1]) <= 2), "stand for none"),
    (lambda game, a, x: a.constrain(~(np.array([x]) <= 2)), "entry that is false"),
    (lambda game, a, x: a.constrain(pd.Series([x, x]) <= pd.Series([1, np.nan])), "a value is missing"),
    (lambda game, a, x: a.constrain(pd.Series([x]) <= pd.Series([pd.NA], dtype="Float64")), "a value is missing"),
    (lambda game, a, x: np.maximum(np.array([x]), 0), "z >= a"), (lambda game, a, x: np.array([x]) < 1, "strict"),
    (lambda game, a, x: 1 if x <= 1 else 0, "neither true nor false"), (lambda game, a, x: a.constrain("x"), "'x'"),
    (lambda game, a, x: a.minimize(x * np.ones(2)), ".sum()"), (lambda game, a, x: a.variables("y", 0), "no shape"),
    (lambda game, a, x: a.variable("y", np.ones(2)), "variables() takes arrays"),
    (lambda game, a, x: a.variables("y", index=3), "as range(24) does"),
    (lambda game, a, x: a.variables("y", index=[1]) * pd.Series({2: 1}), "labels do not match"),
    (lambda game, a, x: a.variables("y", [0, 0], [1, 1, 1]), "shapes (2,) and (3,)"),
    (lambda game, a, x: a.variables("y", pd.Series({"a": 0}), pd.Series({"b": 1})), "the same labels"),
    (lambda game, a, x: a.variables("y", pd.Series([0, 0], index=["a", "a"])), "label of 'y' is repeated"),
    (lambda game, a, x: a.variables("y", 0, pd.Series({"a": np.nan})), "a bound of 'y[a]'"),
    (lambda game, a, x: a.define("d", x * x), "must be linear"), (lambda game, a, x: a.define("x", 1), "'x' already"),
    (lambda game, a, x: game.leader("b").define("d", x), "only the variables of its player"),
    (lambda game, a, x: nasp.solve(game).value(a.variable("y")), "no 'a.y'"),
    (lambda game, a, x: nasp.solve(game).value(x <= 1), "found Relation"),
    (lambda game, a, x: nasp.solve(game).value(x / game.parameter("none", 0)), "not a finite number"),
    (lambda game, a, x: a.constrain(x >= 2) or nasp.solve(game).value(x), "status is no_equilibrium"),
    (lambda game, a, x: x * x * x, "degree above 2"), (lambda game, a, x: 1 / x, "a divisor must be a number"),
    (lambda game, a, x: a.constrain(0 <= x <= 1), "two constraints"), (lambda game, a, x: x + "1", "found str"),
    (lambda game, a, x: a.constrain(1 <= 2), "expected a constraint"), (lambda game, a, x: x * np.nan, "be finite"),
    (lambda game, a, x: a.variable("x"), "'x' already"), (lambda game, a, x: game.market("p"), "clears nothing"),
    (lambda game, a, x: a.minimize(nasp.Game().leader("a").variable("x")), "another game"),
    (lambda game, a, x: a.constrain(x * x <= 1), "constraints must be linear"),
    (lambda game, a, x: 20 if x else 0, "write 20 * build"), (lambda game, a, x: x + 1 or 0, "neither true nor false"),
    (lambda game, a, x: x < 1, "write <= or >="), (lambda game, a, x: 1 < x, "write <= or >="),
    (lambda game, a, x: abs(x), "z >= x and z >= -x"), (lambda game, a, x: max(x, 0), "z >= a and z >= b"),
    (lambda game, a, x: min(1, x), "likewise for min"), (lambda game, a, x: x != 1, "cannot say !="),
    (lambda game, a, x: a.variable("y", 0, pd.NA), "NAType"), (lambda game, a, x: pd.NA * x, "NAType"),
    (lambda game, a, x: a.variable("y", integer=pd.NA), "True or False"),
    (lambda game, a, x: game.leader(pd.NA), "NAType"),
    (lambda game, a, x: nasp.sweep(CHILE, output="n" * 300), "too long"),
    (lambda game, a, x: nasp.solve(game, pure=pd.NA), "True or False"), (lambda game, a, x: nasp.solve(7), "a path"),
    (lambda game, a, x: nasp.sweep(CHILE, vary={"Beta": [1, pd.NA]}), "<NA>"),
    (lambda game, a, x: nasp.sweep(CHILE, vary={"Chile/WelfareWeight": [np.inf]}), "cannot be infinite"),
    (lambda game, a, x: nasp.sweep(CHILE, scenarios=pd.DataFrame({"WelfareWeight": [np.inf]})), "cannot be infinite"),
    (lambda game, a, x: nasp.sweep(CHILE, scenarios={"Beta": [1]}), "a data frame or a path"),
    (lambda game, a, x: nasp.sweep(CHILE, ranks=1.5), "whole"), (lambda game, a, x: nasp.open("a\0b"), "no path"),
    (lambda game, a, x: nasp.open(b"\xff.h5"), "No such file"), (lambda game, a, x: nasp.solve("\ud800"), "no path"),
    (lambda game, a, x: nasp.solve(game, time_limt=1), "unknown option 'time_limt'"),
    (lambda game, a, x: nasp.solve(game, algorithm="best"), "--algorithm"),
    (lambda game, a, x: nasp.solve(game).table("variable"), "did you mean 'variables'?"),
    (lambda game, a, x: nasp.solve("none.json"), "none.json"), (lambda game, a, x: nasp.open("none.h5"), "none.h5")])
def test_bad_input_names_its_cause(mistake, words):
    game = nasp.Game()
    leader = game.leader("a")
    x = leader.variable("x", 0, 1)
    leader.minimize(x)
    with pytest.raises(nasp.InputError) as error:
        mistake(game, leader, x)
        nasp.solve(game)
    assert words in str(error.value)


def frames():
    countries = pd.DataFrame({"country": ["NA", "007"], "alpha": [300, 260], "beta": [0.04, 0.06], "taxation_type": 2,
                              "price_limit": [160, 140], "exact_revenue": False, "WelfareWeight": 0.5})
    arrays = [country["Followers"] for country in json.loads(TAXED.read_text())["Countries"]]
    plants = pd.concat(pd.DataFrame(array).assign(country=name) for array, name in zip(arrays, countries["country"]))
    lines = pd.DataFrame([{"from": "NA", "to": "007", "cost": 2, "capacity": 400}])
    return countries.set_index("country"), plants, lines


def test_a_market_from_data_frames():
    result = nasp.solve(nasp.market(*frames(), units={"Quantity": "MWh"}))
    assert result.total_objective == close(solve(TAXED)["total_objective"])
    assert list(result.table("countries")["country"]) == list(result.countries) == ["NA", "007"]
    assert list(result.table("producers")["producer"]) == ["Coal", "Gas", "Wind", "Hydro", "Gas"]
    assert result.plot().get_ylabel() == "production, MWh"
    countries, plants, lines = frames()
    for tables, words in [((countries.assign(price_limt=1), plants), "did you mean 'PriceLimit'"),
                          ((countries[:1], plants), "'007', which the table of countries lacks"),
                          ((countries, plants, lines.assign(cost=0)), "tiny cost"),
                          ((countries.assign(WelfareWeight=np.inf), plants), "infinite WelfareWeight"),
                          ((countries.assign(beta=-1), plants, lines), "the price must fall")]:
        with pytest.raises(nasp.InputError, match=words):
            nasp.market(*tables)


def test_gaps_and_twin_columns_in_tables_are_not_silent():
    countries, plants, lines = frames()
    with pytest.warns(UserWarning, match="row 2 of the table of countries has no WelfareWeight"):
        nasp.market(countries.assign(WelfareWeight=[1, np.nan]), plants, lines)
    with pytest.raises(nasp.InputError, match="two columns for Beta"):
        nasp.market(countries.assign(BETA=1), plants, lines)
    with pytest.raises(nasp.InputError, match="country '007', Beta"):
        nasp.market(countries.assign(beta=[1, -1]), plants, lines)


@pytest.mark.parametrize("demand", [lambda game: 90, lambda game: game.parameter("demand", 90)])
def test_a_price_has_one_sign_whichever_side_the_demand_is_on(demand):
    game = nasp.Game()
    firm = game.leader("firm")
    operator = firm.follower("operator")
    output = operator.variable("output", 0, 100)
    operator.minimize(50 * output)
    operator.price("spot", demand(game) == output)
    firm.minimize(output)
    assert nasp.solve(game).players["firm"].mean["spot"] == close(50)


def test_recurrences_discounting_and_lists_of_constraints():
    game = nasp.Game()
    store, rate = game.leader("store"), game.parameter("rate", 0.05)
    inflows, level = [store.variable(f"in{k}", 0) for k in range(100)], 0
    for inflow in inflows:
        level = level - 0.01 * level + inflow
    store.constrain(inflow <= 1 for inflow in inflows)
    store.maximize(level / (1 + rate)**5)
    assert nasp.solve(game).total_objective == close((1 - 0.99**100) / 0.01 / 1.05**5)


def test_sweep_tables_keep_names_and_lifted_limits_and_a_refused_resume_keeps_the_model(tmp_path):
    market = json.loads(TAXED.read_text())
    plan = {"scenarios": pd.DataFrame({"Lowland/PriceLimit": [200, None, np.inf]}, index=["loose", "as is", "none"]),
            "vary": {"Beta": ["x0.5", "x2", "x10"]}, "output": tmp_path / "run.h5", "resume": True}
    run = nasp.sweep(market, **plan)
    table = run.table()[::3]
    assert list(table["#name"]) == ["loose", "as is", "none"]
    assert list(table["Lowland/PriceLimit"].fillna(0)) == [200, 0, np.inf]
    assert list(run.plot("Beta", by="#name").lines[0].get_xdata()) == [0.5, 2, 10]
    assert list(run.plot("Lowland/PriceLimit", by=["Beta"]).lines[0].get_xdata()) == [
        "200.0", "no limit", "as in the file"]
    with pytest.raises(nasp.InputError, match="changed"):
        nasp.sweep(market | {"Description": "another"}, **plan)
    assert json.loads((tmp_path / "run.h5.models/model_0.json").read_text()) == market


@pytest.mark.parametrize("refused", [{"vary": {"nothing": [1]}}, {"tolerance": 5}, {"select_min": "nobody.x"}])
def test_a_refused_sweep_replaces_nothing(tmp_path, refused):
    stored = {"output": tmp_path / "run.h5", "overwrite": True}
    nasp.sweep(auction(), **stored)
    before = {file: file.read_bytes() for file in tmp_path.rglob("*.*") if file.is_file()}
    with pytest.raises(nasp.InputError):
        nasp.sweep([knapsack(3), knapsack(4)], **stored, **refused)
    assert {file: file.read_bytes() for file in tmp_path.rglob("*.*") if file.is_file()} == before
    nasp.sweep(knapsack(3), **stored)
    assert json.loads((tmp_path / "run.h5.models/model_0.json").read_text()) == knapsack(3)


@pytest.mark.filterwarnings("error")
def test_nullable_columns_are_as_good_as_plain_ones():
    tables = [table.convert_dtypes() for table in frames()]
    tables[2]["capacity"] = pd.array([pd.NA], dtype="Int64")
    assert nasp.market(*tables) == nasp.market(*frames()[:2], frames()[2].drop(columns="capacity"))
    rows = pd.DataFrame({"Chile/PriceLimit": pd.array([95.5, pd.NA, np.inf], dtype="Float64"),
                         "TradeAllowed": pd.array([True, False, pd.NA], dtype="boolean")},
                        index=pd.array(["a", "007", "c"], dtype="string"))
    run = nasp.sweep(CHILE, scenarios=rows)
    assert [result["scenario"] for result in run.to_dicts()] == [
        {"#name": "a", "Chile/PriceLimit": 95.5, "TradeAllowed": True}, {"#name": "007", "TradeAllowed": False},
        {"#name": "c", "Chile/PriceLimit": None}]
    table = run.table()
    assert list(table["#name"]) == ["a", "007", "c"]
    assert list(table.dtypes[["#name", "status", "Chile/PriceLimit"]]) == [object, object, float]


@pytest.mark.parametrize("ranks", [None, 2])
def test_odd_paths_work(tmp_path, monkeypatch, ranks):
    monkeypatch.chdir(tmp_path)
    for name in [":", "-np", os.fsdecode(b"\xff a\nb,=c")]:
        auction().save(name)
        run = nasp.sweep([name, auction()], output=os.fsencode(name + ".h5"), ranks=ranks)
        assert list(run.table()["total_objective"]) == close([2400] * 2)
        run.report(name + ".html")
        assert nasp.solve(os.fsencode(name)).total_objective == close(2400) and os.path.exists(name + ".html")


def test_dollar_signs_in_names_are_drawn_as_they_are(tmp_path):
    countries, plants, lines = frames()
    market = nasp.market(countries, plants.replace("Gas", "$x^$"), lines, units={"Quantity": "$^$"})
    game = auction()
    other = game.leader("$x^$")
    other.minimize(other.variable("y", 0, 1))
    run = nasp.sweep(market, vary={"NA/$x^$/LinearCosts": [50, 60]})
    for axes in [nasp.solve(market).plot(), nasp.solve(game).plot(),
                 run.plot(y="production", by="producer", table="producers")]:
        with matplotlib.rc_context({"svg.fonttype": "none"}):
            axes.figure.savefig(tmp_path / "plot.svg")
        assert "$x^$" in (tmp_path / "plot.svg").read_text()


def test_forms_that_the_first_version_took_still_work():
    game = nasp.Game()
    leader = game.leader(1)
    leader.minimize(leader.variable("x", 2, decimal.Decimal("inf")))
    assert nasp.sweep(game, vary=[]).to_dicts()[0]["total_objective"] == 2
    with CHILE.open() as file:
        run = nasp.sweep(f"/dev/fd/{file.fileno()}", scenarios=pd.DataFrame({"Beta": [1, 2]}, index=["inf", "sup"]))
    assert list(run.table()["#name"]) == ["inf", "sup"] and set(run.table()["status"]) == {"equilibrium"}


def test_a_weight_that_is_left_at_its_default_is_not_shown_as_infinite():
    assert list(nasp.sweep(TAXED, vary={"WelfareWeight": [None, 1]}).table()["WelfareWeight"]) == ["null", "1"]


def test_a_dict_may_hold_numpy_values_and_its_warnings_are_raised():
    market = json.loads(TAXED.read_text())
    market["Countries"][0]["Followers"]["TaxCaps"] = np.array([np.inf, 1, 1])
    with pytest.warns(UserWarning, match="only the first"):
        assert nasp.solve(market).total_objective == close(solve(TAXED)["total_objective"])


@pytest.mark.parametrize("ranks", [None, 2])
def test_sweeps_and_their_tables(tmp_path, ranks):
    plan = {"scenarios": pd.DataFrame({"Chile/PriceLimit": [np.nan, 95.125, np.inf]}), "ranks": ranks,
            "vary": {"TradeAllowed": np.array([False, True])}, "output": tmp_path / "run.h5"}
    run = nasp.sweep(CHILE, **plan)
    assert run.complete and run.table()["total_objective"][1] == close(solve(CHILE)["total_objective"])
    countries = nasp.open(tmp_path / "run.h5").table("countries")
    assert list(countries.query("country == 'Chile'")["TradeAllowed"]) == [False, True] * 3
    assert len(run.plot("Chile/PriceLimit", "emissions", by="TradeAllowed").lines) == 2
    assert nasp.sweep(CHILE, resume=True, **plan).to_dicts() == run.to_dicts()
    with pytest.raises(nasp.InputError, match="exists already"):
        nasp.sweep(CHILE, **plan)
    with pytest.raises(nasp.InputError, match="did you mean 'load'"):
        nasp.sweep(auction(), vary={"lode": [1]}, ranks=ranks)
    run = nasp.sweep([auction()], vary={"load": [30, 90, -1]}, ranks=ranks)
    assert list(run.table()["status"]) == ["equilibrium", "equilibrium", "no_equilibrium"]
    assert list(nasp.sweep(CHILE, vary={"Beta": [-1]}, ranks=ranks).table()["status"]) == ["error"]
    run.report(tmp_path / "report.html")
    assert "<svg" in (tmp_path / "report.html").read_text()
    run.report(tmp_path / "report.html", plot="total_objective", charts=tmp_path / "charts")
    assert [file.name for file in (tmp_path / "charts").iterdir()][0].endswith("_total_objective.svg")
    with pytest.raises(nasp.InputError, match="no result has an outcome 'nothing'"):
        run.report(tmp_path / "report.html", plot=["nothing"], index=0)


def test_ctrl_c_stops_a_solve_while_other_threads_run():
    sender = threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT])
    with pytest.raises(KeyboardInterrupt):
        sender.start()
        nasp.solve(knapsack(60))


@pytest.mark.parametrize("ranks", [None, 2])
def test_ctrl_c_stops_a_sweep_and_it_resumes(tmp_path, ranks):
    def interrupt():
        wait_until(lambda: (tmp_path / "run.h5.parts/crashes/log").exists())
        os.kill(os.getpid(), signal.SIGINT)

    plan = {"models": [CHILE, knapsack(60)], "output": tmp_path / "run.h5", "resume": True, "ranks": ranks}
    with pytest.raises(KeyboardInterrupt):
        threading.Thread(target=interrupt).start()
        nasp.sweep(**plan, time_limit=600)
    assert not nasp.open(tmp_path / "run.h5").complete
    assert list(nasp.sweep(**plan, time_limit=600, wall_time=1).table()["status"]) == ["equilibrium"]


@pytest.mark.parametrize("name, arguments, words", [("load_periods", ["3"], "equilibrium {'North'"),
                                                    ("monte_carlo", [], "Upland")])
def test_the_examples(tmp_path, name, arguments, words):
    done = subprocess.run([sys.executable, PROJECT / f"python/examples/{name}.py", *arguments], cwd=tmp_path,
                          capture_output=True, text=True, env=os.environ | {"MPLBACKEND": "svg"})
    assert done.returncode == 0 and words in done.stdout and "no_equilibrium" not in done.stdout, done.stderr
    assert "<svg" in (tmp_path / f"{name}.svg").read_text()


@pytest.mark.parametrize("page, words", [("README.md", "2400.0\n"), ("docs/python.md", "equilibrium 3.0 4.0\n")])
def test_the_code_in_the_manual(tmp_path, page, words):
    (tmp_path / "instances").symlink_to(INSTANCES)
    code = "".join(re.findall(r"```python\n(.*?)```", (PROJECT / page).read_text(), re.S))
    done = subprocess.run([sys.executable, "-W", "error::UserWarning", "-c", code], cwd=tmp_path, capture_output=True,
                          text=True, env=os.environ | {"MPLBACKEND": "svg"})
    assert done.returncode == 0 and done.stdout.startswith(words), done.stdout + done.stderr
