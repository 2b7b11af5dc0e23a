import json

import pytest
from brute_force import market_total
from driver import CHILE, INSTANCES, close, generated, refusal, run, save, save_all, solve, sweep
from models import lined_market, odd_market


@pytest.fixture(scope="module")
def odd(tmp_path_factory):
    markets = [odd_market(seed) for seed in range(200)]
    return save_all(tmp_path_factory.mktemp("odd"), markets), [market_total(market) for market in markets]


@pytest.mark.parametrize("options", ["", "--algorithm inner --extend random", "--algorithm full", "--restricted lemke",
                                     "--restricted branch", "--select-welfare", "--select-min country0.q_1"])
def test_odd_markets_agree_with_brute_force(odd, options):
    folder, totals = odd
    assert 40 < totals.count(None) < 160
    for result, total in zip(sweep(folder, *options.split()), totals, strict=True):
        assert result["status"] == ("no_equilibrium" if total is None else "equilibrium"), result["instance"]
        assert result.get("total_objective") == (None if total is None else close(total)), result["instance"]
        assert "limit" not in result


def test_pure_equilibria_have_the_same_total(odd):
    folder, totals = odd
    results = sweep(folder, "--pure")
    assert sum(result.get("proof", {}).get("kind") == "only_mixed" for result in results) > 3
    for result, mixed, total in zip(results, sweep(folder), totals):
        assert result["status"] == "equilibrium" or not mixed["pure"]
        if result["status"] == "equilibrium":
            assert result["pure"] and result["total_objective"] == close(total)


def test_branching_on_positions_agrees_with_the_list_of_faces(tmp_path):
    markets = [generated("energy", "--countries", 2 + seed % 5, "--producers", 2 + seed % 3, "--seed", seed)
               for seed in range(200)]
    folder = save_all(tmp_path, [*markets, *map(odd_market, range(200, 600))])
    results = sweep(folder, "--pure")
    assert sum(result.get("proof", {}).get("kind") == "only_mixed" for result in results) > 30
    assert sum(result["pure"] and not first["pure"] for result, first in zip(results, sweep(folder))) > 3
    for result, listed in zip(results, sweep(folder, "--pure", "--algorithm", "inner"), strict=True):
        assert (result["status"], result["pure"]) == (listed["status"], listed["pure"]), result["instance"]
        assert result.get("total_objective", 0) == close(listed.get("total_objective", 0)), result["instance"]


def test_pure_is_decided_for_fleets_with_too_many_faces_to_list(tmp_path):
    folder = save_all(tmp_path, [generated("energy", "--preset", "fleet", "--countries", 6, "--producers", 100,
                                           "--seed", seed) for seed in range(1, 9)])
    firsts = sweep(folder)
    assert sum(not first["pure"] for first in firsts) > 3
    for result, first in zip(sweep(folder, "--pure"), firsts, strict=True):
        if result["status"] == "equilibrium":
            assert result["pure"] and result["total_objective"] == close(first["total_objective"])
        else:
            assert result["proof"]["kind"] == "only_mixed" and not first["pure"]


def test_all_methods_agree_on_markets_with_line_capacities(tmp_path):
    folder = save_all(tmp_path, [lined_market(seed) for seed in range(200)])
    expected = sweep(folder)
    for options in ["--algorithm inner", "--algorithm full", "--restricted lemke", "--select-max imports", "--pure"]:
        for result, plain in zip(sweep(folder, *options.split(), code=(0, 2)), expected, strict=True):
            if result["status"] == "error":
                assert "criterion is unbounded" in result["reason"]
            elif plain["pure"] or result.get("proof", {}).get("kind") != "only_mixed":
                assert result["status"] == plain["status"], (options, result["instance"])
                assert result.get("total_objective", 0) == close(plain.get("total_objective", 0))


def test_a_line_capacity_is_a_sweep_key_and_binds_each_pure_strategy():
    (one_way,) = sweep(CHILE, "--vary", "Chile/TransportationCosts=0")
    (closed,) = sweep(CHILE, "--vary", "TradeAllowed=false")
    lifted, narrow, cut = sweep(CHILE, "--vary", "LineCapacities=0",
                                "--vary", "Argentina/Chile/LineCapacities=null,20,0")
    assert lifted["total_objective"] == close(one_way["total_objective"])
    assert cut["total_objective"] == close(closed["total_objective"])
    assert max(point["values"]["import_1"] for point in narrow["players"][1]["support"]) == close(20)


@pytest.mark.parametrize("capacities, words", [([5], "expected 2 entries, one for each country, but found 1"),
                                               ([0, "wide"], "LineCapacities[1]: expected a finite number"),
                                               (5, "LineCapacities: expected an array")])
def test_bad_line_capacities_are_refused(tmp_path, capacities, words):
    market = json.loads(CHILE.read_text())
    market["Countries"][0]["LineCapacities"] = capacities
    assert words in refusal("solve", save(tmp_path / "market.json", market))


def test_a_converted_market_is_the_same_game(tmp_path):
    for seed in range(12):
        market = lined_market(seed)
        market["Countries"][0]["Name"] = ["Côte d'Or", "market", "1st"][seed % 3]
        file = save(tmp_path / "market.json", market)
        (tmp_path / "game.json").write_text(run("convert", file).stdout)
        original, converted = solve(file), solve(tmp_path / "game.json")
        assert converted["status"] == original["status"]
        assert converted.get("total_objective", 0) == close(original.get("total_objective", 0))


def test_a_shortage_is_explained_in_market_terms(tmp_path):
    market = json.loads(CHILE.read_text())
    argentina, chile = market["Countries"]
    argentina["LeaderParam"]["ExportLimit"] = 4
    chile["LeaderParam"]["PriceLimit"] = 40
    # Chile has to consume 110. At a price of 40 it makes 22 + 9 of clean power and 10 / 1.2 of coal.
    reason = solve(save(tmp_path / "short.json", market))["reason"]
    assert reason.startswith(f"the price cap of Chile needs {110 - 31 - 10 / 1.2 - 4:.6g} more units")
    chile["LeaderParam"]["TradeAllowed"] = False
    assert "Chile cannot meet its price cap of 40" in solve(save(tmp_path / "closed.json", market))["reason"]


def test_a_cycle_of_negative_transport_costs_has_no_equilibrium(tmp_path):
    market = json.loads(CHILE.read_text())
    market["Countries"][0]["TransportationCosts"] = [0, -2]
    result = solve(save(tmp_path / "cycle.json", market))
    assert (result["status"], result["proof"]["kind"]) == ("no_equilibrium", "arbitrage")


def surplus(country, x):
    consumption = sum(value for name, value in x.items() if name.startswith(("q_", "import_"))) - x["export"]
    return country["DemandParam"]["Beta"] * consumption ** 2 / 2


def production_cost(country, x):
    costs = zip(country["Followers"]["LinearCosts"], country["Followers"]["QuadraticCosts"])
    return sum(linear * x[f"q_{p}"] + quadratic * x[f"q_{p}"] ** 2 / 2
               for p, (linear, quadratic) in enumerate(costs, 1))


def test_outcomes_are_taken_over_the_support(odd):
    differs_from_means = 0
    for seed, result in enumerate(sweep(odd[0])):
        for data, player, country in zip(odd_market(seed)["Countries"], result["players"], result.get("countries", [])):
            scheme, emission_costs = data["LeaderParam"]["TaxationType"], data["Followers"]["EmissionCosts"]

            def revenue(x):
                return sum(x[f"q_{p}"] * x[f"tax_{p if scheme == 0 else 1}"] * (cost if scheme == 2 else 1)
                           for p, cost in enumerate(emission_costs, 1))

            assert country["tax_revenue"] == close(sum(s["probability"] * revenue(s["values"])
                                                       for s in player["support"]))
            differs_from_means += country["tax_revenue"] != close(revenue(player["mean"]))
            for name, figure in [("consumer_surplus", surplus), ("production_cost", production_cost)]:
                assert country[name] == close(sum(s["probability"] * figure(data, s["values"])
                                                  for s in player["support"]))
            assert country["imports"] == close(sum(flow["amount"] for flow in country["flows"]))
            assert country["emissions"] == close(sum(cost * producer["production"] for cost, producer in
                                                     zip(emission_costs, country["producers"])))
            assert (country["mccormick_revenue"] is not None) == data["LeaderParam"]["TaxRevenue"]
    assert differs_from_means > 0


def test_the_summary_names_producers_and_warns_of_mccormick(tmp_path):
    done = run(CHILE)
    for words in ["mixed equilibrium", "Non-conv renewable", "domestic price 90 (cap 90)",
                  "imports 64.5 from Argentina", "mixes 2 pure strategies", "production of Gas"]:
        assert words in done.stdout
    assert done.stderr == ""
    market = json.loads((INSTANCES / "three_regions.json").read_text())
    market["Countries"][0]["LeaderParam"]["TaxRevenue"] = True
    market["Countries"][0]["Followers"]["Capacities"][0] = 20000
    market["Countries"][0]["Followers"]["TaxCaps"][0] = 50
    assert "McCormick" in run(save(tmp_path / "loose.json", market)).stderr


def test_selection_takes_any_country_name(tmp_path):
    market = json.loads(CHILE.read_text())
    market["Countries"][1]["Name"] = "North Chile"
    file = save(tmp_path / "market.json", market)
    assert solve(file, "--select-max", "`North Chile`.tax_1")["players"][1]["mean"]["tax_1"] == close(0.65)
    assert solve(file, "--select-min", "North_Chile.tax_1")["players"][1]["mean"]["tax_1"] == close(38 / 110)
    assert "ambiguous" in refusal(file, "--select-min", "tax_1")


def test_generated_markets_have_their_shape_and_are_fixed_by_the_seed():
    market = generated("energy", "--countries", 30, "--producers", 4, "--links", 6, "--seed", 5)
    costs = [country["TransportationCosts"] for country in market["Countries"]]
    assert sum(map(sum, costs)) == 30 * 6 and costs == [list(column) for column in zip(*costs)]
    assert {country["nFollowers"] for country in market["Countries"]} == {4}
    assert [generated("energy", "--preset", preset)["nCountries"] for preset in ("b", "insights")] == [7, 2]
    assert {generated("energy", "--preset", "a", "--seed", seed)["nCountries"] for seed in range(12)} == {3, 4, 5}
    assert generated("energy", "--seed", 1) != generated("energy", "--seed", 2)
    assert generated("energy", "--seed", 1)["Countries"][2]["Followers"]["LinearCosts"] == [250, 250, 290]


def test_a_fleet_has_single_plants_in_real_units():
    countries = generated("energy", "--preset", "fleet")["Countries"]
    assert [country["nFollowers"] for country in countries] == [98, 91, 89, 88]
    assert countries[3]["DemandParam"] == {"Alpha": 410, "Beta": 0.018564}
    assert {country["LeaderParam"]["TaxationType"] for country in countries} == {0, 1, 2}
    for country in countries:
        plants = country["Followers"]
        assert 40 < country["LeaderParam"]["PriceLimit"] < 200
        columns = [plants[key] for key in ("Names", "Capacities", "LinearCosts", "EmissionCosts")]
        for name, size, cost, emission in zip(*columns):
            assert 3 <= size <= 1600 and 0 <= cost < 220 and emission < 150
            assert (emission > 0) == name.startswith(("Lignite", "Coal", "CombinedCycle", "GasTurbine", "Oil"))


def test_a_fleet_takes_the_shape_that_is_asked_for():
    market = generated("energy", "--preset", "fleet", "--countries", 9, "--producers", 300, "--links", 2)
    countries = market["Countries"]
    assert [(c["nFollowers"], sum(cost > 0 for cost in c["TransportationCosts"])) for c in countries] == [(300, 2)] * 9
    assert "over the limit" in refusal("generate", "energy", "--preset", "fleet", "--countries", 500)


@pytest.mark.parametrize("plants", [1, 8])
def test_fleets_have_an_equilibrium_with_and_without_trade(tmp_path, plants):
    run("generate", "energy", "--preset", "fleet", "--producers", plants, "--count", 20, "--output", tmp_path)
    assert [result["status"] for result in sweep(tmp_path, "--vary", "TradeAllowed=false,true")] == ["equilibrium"] * 40
