"""Ranges over all equilibria, warnings of doubtful objectives, and the labels of producers."""
import pickle
import re

import matplotlib
import pandas as pd
import pytest

from driver import (CHILE, INSTANCES, SANITIZED, close, exported, generated, needs_package, refusal, run, save, solve,
                    sweep)
from models import agent, game

if not SANITIZED:
    import nasp

matplotlib.use("svg")
REGIONS = INSTANCES / "three_regions.json"


def island(tax_cap=None, quadratic_cost=0, **policy):
    """At a price of 100 - q, its cap of 70 needs an output of 30. Wind gives that at any tax up to 100 - 2 * 30 - 10,
    and coal stays off at any tax from 70 - 20. At an export price above its emission cost of 5, coal would run."""
    return {"Countries": [{
        "Name": "Isle of May", "DemandParam": {"Alpha": 100, "Beta": 1}, "TransportationCosts": [0],
        "LeaderParam": {"PriceLimit": 70, **policy},
        "Followers": {"Names": ["Wind", "Coal"], "Capacities": [30, 50], "LinearCosts": [10, 20],
                      "QuadraticCosts": [0, quadratic_cost], "EmissionCosts": [0, 5], "TaxCaps": [tax_cap] * 2}}]}


def auction():
    """Any price from the seller's cost to its rival's clears it."""
    return game(agent("seller", {"x": [0, 1]}, "(2 - market.p)*x"), agent("buyer", {"y": [1, 1]}, "market.p*y"),
                agent("rival", {"z": [0, 1]}, "(5 - market.p)*z"), p="seller.x + rival.z - buyer.y = 0")


@pytest.mark.parametrize("market, options, taxes", [
    (island(80), [], {"tax_1": [0, 30], "tax_2": [50, 80]}), (island(12, TaxationType=2), [], {"tax_1": [10, 12]}),
    (island(), ["--pure"], {"tax_1": [0, 30], "tax_2": [50, None]}),
    # In a limit, an endless tax on wind has a vanishing probability.
    (island(), [], {"tax_1": [0, None], "tax_2": [50, None]})])
def test_ranges_worked_out_by_hand(tmp_path, market, taxes, options):
    ranges = solve(save(tmp_path / "island.json", market), "--ranges", *options)["ranges"]
    assert ranges.pop("market.price_1") == close([None, 5])
    assert ranges.pop("Isle of May.domestic_price") == close([70, 70])
    assert ranges == {f"Isle of May.{name}": close(ends) for name, ends in taxes.items()}


def test_a_general_game_has_the_ranges_of_its_prices(tmp_path):
    file = save(tmp_path / "auction.json", auction())
    assert solve(file, "--ranges")["ranges"] == {"market.p": close([2, 5])}
    assert "ranges" not in solve(file)
    result = solve(save(tmp_path / "alone.json", game(agent("a", {"x": [0, 1]}, "x"))), "--ranges")
    assert result["warnings"] == ["--ranges has no effect on a game without markets"]


@pytest.mark.parametrize("file, options", [(REGIONS, []), (REGIONS, ["--pure"]), (CHILE, ["--algorithm", "full"])])
def test_ranges_agree_with_selections(file, options):
    ranges = solve(file, "--ranges", *options)["ranges"]
    assert any(greatest > least + 0.1 for least, greatest in ranges.values())
    for name, ends in ranges.items():
        owner, figure = name.split(".")
        for option, end in zip(["--select-min", "--select-max"], ends):
            result = solve(file, option, name, *options)
            values = {"market": result["prices"]} | {player["name"]: player["mean"] | country for player, country
                                                     in zip(result["players"], result["countries"])}
            assert values[owner][figure] == close(end), (option, name)


def test_ranges_leave_the_equilibrium_alone_and_are_the_same_on_ranks_and_in_sweeps(tmp_path):
    result = solve(REGIONS, "--ranges")
    assert result["players"] == solve(REGIONS)["players"]
    assert solve(REGIONS, "--ranges", ranks=2)["ranges"] == result["ranges"]
    results = sweep(save(tmp_path / "island.json", island(80)), "--ranges", "--vary", "PriceLimit=70,75,1", ranks=2)
    assert [result["ranges"]["Isle of May.tax_1"] for result in results[:2]] == [close([0, 30]), close([0, 40])]
    assert results[2]["status"] == "no_equilibrium" and "ranges" not in results[2]


def test_ranges_are_refused_where_no_search_covers_all_equilibria(tmp_path):
    curved = auction()
    curved["players"][0] = agent("seller", {"x": [0, 1]}, "(2 + x + rival.z - market.p)*x")
    policy = tmp_path / "network"
    run("generate", "network", "-o", policy)
    for command in ("solve", "sweep"):
        for words, reason in [([CHILE, "--algorithm", "sgm"], "sgm cannot"), ([policy], "policy game"),
                              ([save(tmp_path / "curved.json", curved)], "'seller' has a quadratic objective")]:
            message = refusal(command, *words, "--ranges")
            assert "--ranges needs" in message and reason in message


def fleet(folder, plants):
    """Its solve is short beside the selections for its many taxes."""
    market = generated("energy", "--preset", "fleet", "--seed", 1, "--countries", 3, "--producers", plants)
    for country in market["Countries"]:
        country["LeaderParam"]["TaxationType"] = 0
    return save(folder / "fleet.json", market)


def test_ranges_that_the_time_limit_cuts_off_are_left_out(tmp_path):
    file = fleet(tmp_path, 120)
    result = solve(file, "--ranges", "--time-limit", 4 * solve(file)["seconds"] + 0.5)
    [warning] = result["warnings"]
    assert result["status"] == "equilibrium" and "the time limit of" in warning
    others = int(re.fullmatch(r"--ranges leaves out .* and (\d+) others: .* ran out", warning)[1])
    assert len(result.get("ranges", {})) + 5 + others == 3 * (120 + 2)


@pytest.mark.parametrize("command", ["solve", "sweep"])
def test_a_run_that_is_stopped_among_its_ranges_resumes(tmp_path, command):
    file, output = fleet(tmp_path, 40), tmp_path / "run.h5"
    whole = solve(file, "--ranges")
    words = [command, file, "--ranges", "-o", output]
    run(*words, "--wall-time", whole["seconds"] / 4, code=3)
    run("status", output, code=3)
    run(*words, "--resume")
    [resumed] = exported(output)
    assert resumed["status"] == "equilibrium" and resumed["ranges"] == whole["ranges"]
    assert len(whole["ranges"]) == 3 * (40 + 2)


@pytest.mark.parametrize("policy, quadratic_cost, words", [
    ({"ExactRevenue": True, "WelfareWeight": 1}, 0, ["tax revenue counts twice in Isle of May"]),
    ({"TaxRevenue": True, "WelfareWeight": 0.5}, 0, ["tax revenue counts twice in Isle of May"]),
    ({"ExactRevenue": True}, 0, []), ({"WelfareWeight": 1}, 0, []),
    ({}, -0.5, ["QuadraticCosts is negative for Isle of May/Coal"])])
def test_warnings_of_doubtful_objectives(tmp_path, policy, quadratic_cost, words):
    warnings = solve(save(tmp_path / "island.json", island(80, quadratic_cost, **policy))).get("warnings", [])
    found = [warning for warning in warnings if "McCormick" not in warning]
    assert len(found) == len(words) and all(map(str.startswith, found, words))


def labelled(count=15, **columns):
    countries = pd.DataFrame({"Name": ["A", "B"], "Alpha": 200, "Beta": 1, "PriceLimit": 60, "TaxationType": [2, 1]})
    plants = pd.DataFrame([{"Country": country, "Name": f"plant {k}", "LinearCost": k, "Capacity": 20, "TaxCap": 5,
                            "EmissionCost": 1 + k % 3} for k in range(count) for country in "BA"])
    lines = pd.DataFrame([{"From": "A", "To": "B", "Cost": 1}])
    return nasp.market(countries, plants.assign(**columns), lines)


def carrier_of(plants):
    return plants["Country"] + plants["EmissionCost"].map({1: " gas", 2: " coal"})


@needs_package
def test_labels_reach_the_tables(tmp_path):
    market = labelled(carrier=carrier_of, built=pd.Timestamp("2001-02-03"), tax=7)
    carriers = [f"{country} {fuel}" if fuel else "" for country in "AB" for fuel in ["gas", "coal", ""] * 5]
    result = nasp.solve(save(tmp_path / "market.json", market))
    for table in (result.table("producers"), pickle.loads(pickle.dumps(result)).table("producers")):
        assert list(table["carrier"].fillna("")) == carriers
        assert set(table["built"]) == {"2001-02-03 00:00:00"} and set(table["tax_label"]) == {7}
    vary = {"PriceLimit": [60, 0.5, 70], "TradeAllowed": [0]}
    nasp.sweep([market, labelled()], vary=vary, output=tmp_path / "run.h5")
    table = nasp.open(tmp_path / "run.h5").table("producers")
    assert list(table["carrier"].fillna("")) == carriers * 2 + [""] * 60
    with pytest.raises(nasp.InputError, match="did you mean 'QuadraticCost'"):
        labelled(quadratic_cots=1)
    market["Countries"][1]["Followers"]["Labels"]["carrier"].pop()
    assert "Labels.carrier: expected 15 entries" in refusal("solve", save(tmp_path / "short.json", market))


@needs_package
def test_plots_group_producers_and_show_the_carbon_tax():
    def legend(axes):
        assert sum(bar.get_height() for bar in axes.patches) == close(result.table("producers")["production"].sum())
        return [text.get_text() for text in axes.get_legend().get_texts()]

    result = nasp.solve(labelled(carrier=carrier_of))
    assert legend(result.plot()) == ["A gas", "A coal", "no carrier", "B gas", "B coal"]
    assert legend(result.plot(by="country")) == ["A", "B"]
    names = legend(result.plot(by="producer"))
    assert len(names) == 12 and names[-1] == "4 others"
    assert [text.get_text() for text in result.plot().texts] == [
        f"carbon tax\nrate {result.players['A'].mean['tax_1']:.3g}"]
    with pytest.raises(nasp.InputError, match="no column 'fuel'"):
        result.plot(by="fuel")
