"""Policy games: known answers, the reference data, and what ranks, stops and verify make of them."""
import copy
import csv
import functools
import importlib.util
import json
import os
import random
import shlex
import subprocess
import sys
from pathlib import Path

import h5py
import jsonschema
import pytest
from driver import INSTANCES, PROJECT, close, exported, generated, refusal, run, save, solve, sweep, timeless

EXAMPLE = INSTANCES / "carbon_leakage"
DATA = Path(os.environ.get("NASP_REFERENCE_DATA", ""))
needs_data = pytest.mark.skipif(DATA == Path(""), reason="NASP_REFERENCE_DATA is not set")
EXPECTED = [] if DATA == Path("") else list(csv.DictReader((DATA / "policy/expected.csv").read_text().splitlines()))


def one_bus(leaders, generators, **files):
    """Demand is 100 - (price - 50), and each plant's marginal cost rises by 10 over its size."""
    network = {"buses.csv": "name,country\nhub,A\n", "loads.csv": "name,bus,p_set\ntown,hub,100\n",
               "carriers.csv": "name,co2_emissions\ncoal,1\nwind,0\n",
               "generators.csv": "name,bus,carrier,p_nom,marginal_cost,owner\n" + generators}
    return {"format": "nasp-policy", "version": 1, "offer_rise": 10, "leaders": leaders,
            "demand": {"reference_price": 50, "elasticity": 0.5},
            "network": network | {f"{name}.csv": text for name, text in files.items()}}


def government(upper=100, damage=30):
    return {"name": "A", "countries": ["A"], "carbon_price": [0, upper], "damage": damage}


def values_of(result):
    return [next(iter(player["mean"].values())) for player in result["players"]]


def network(*options):
    return generated("network", *options)


def test_a_government_that_is_alone_charges_its_damage(tmp_path):
    result = solve(save(tmp_path / "game.json", one_bus([government()], "old,hub,coal,1000,20,\n")))
    (player,) = result["players"]
    # The plant offers 100 * (price - 50), the bus 0.001 * (price - 50), and demand is 100 - (price - 50).
    rise = 100 / 101.001
    assert [*values_of(result), player["tonnes"], player["mean_price"]] == close([30, 100 * rise, 50 + rise])
    assert result["pure"] and "epsilon" not in result and result["certificate"]["independent"]
    assert result["cooperative"]["players"][0]["objective"] == close(player["objective"])
    assert result["no_policy"]["tonnes"] == close(100 * (30 + (100 - 3000) / 101.001))
    assert (result["turnover"], player["leakage"]) == (5000, close(0))
    # The payoff bends by 100 * 1.001 / 101.001, and is flat within 1e-7 of 5000.
    assert player["flat"] == pytest.approx([30 + side * (1e-3 / 0.99108) ** 0.5 for side in (-1, 1)], abs=1e-3)


def test_a_firm_that_is_alone_acts_as_a_monopolist(tmp_path):
    firm = {"name": "F", "owners": ["F"], "markup": [0, 200]}
    result = solve(save(tmp_path / "game.json", one_bus([firm], "old,hub,coal,1000,20,F\n")))
    output = (150.05 / 1.001 - 20) / (2 / 1.001 + 0.01)
    assert (result["tonnes"], values_of(result)) == (close(output), close([output / 1.001]))
    assert "cooperative" not in result


def test_a_tax_on_idle_plants_is_flat(tmp_path):
    result = solve(save(tmp_path / "game.json", one_bus([government()], "old,hub,coal,10,90,\nnew,hub,wind,500,0,\n")))
    assert (result["players"][0]["flat"], result["players"][0]["leakage"]) == ([0, 100], None)


def test_a_market_that_cannot_clear_is_refused(tmp_path):
    game = one_bus([government()], "old,hub,coal,1000,20,\n", snapshots="snapshot\n0\n1\n",
                   storage_units="name,bus,p_nom,max_hours,state_of_charge_initial\ntank,hub,1,1,50\n")
    assert "cannot clear" in refusal("solve", save(tmp_path / "game.json", game))


def test_power_that_has_nowhere_to_go_gets_a_warning(tmp_path):
    game = one_bus([government()], "") | {"demand": {"reference_price": 50, "lost_load": 500}}
    game["network"]["generators.csv"] = "name,bus,carrier,p_nom,p_min_pu\nold,hub,coal,150,1\n"
    assert "take 50% of the load" in solve(save(tmp_path / "game.json", game))["warnings"][0]


def test_energy_is_what_a_generator_supplies(tmp_path):
    game = one_bus([government()], "")
    game["network"]["generators.csv"] = "name,bus,carrier,p_nom,sign\nsmall,hub,wind,40000,0.001\n"
    assert solve(save(tmp_path / "game.json", game))["energy"] == close({"wind": 40})


@pytest.mark.parametrize("key", ["links/p_nom", "generators/gas/p_nom", "storage_units/p_nom"])
def test_a_huge_component_acts_as_a_large_one(key):
    large, huge = sweep(EXAMPLE, "--vary", f"{key}=1e8,1e12", "--vary", "carbon_price=40")
    assert huge["tonnes"] == pytest.approx(large["tonnes"], rel=1e-3)
    assert sweep(EXAMPLE, "--vary", f"{key}=1e9", "--tolerance", 1e-3)[0]["status"] == "equilibrium"


def test_a_payoff_stays_level_over_a_wide_range(tmp_path):
    game = one_bus([government(5e5)], "old,hub,coal,1000,20,\nnew,hub,wind,1000,45,\n") | {"offer_rise": 1e-3}
    result = solve(save(tmp_path / "game.json", game))
    payoffs = result["players"][0]["curve"]["payoffs"]
    assert payoffs[-100:] == pytest.approx([result["players"][0]["objective"]] * 100, rel=1e-10)
    game["leaders"] = [government(1e9)]
    assert "10,000 times the reference price" in refusal("solve", save(tmp_path / "game.json", game))


def test_twin_lines_beside_a_far_longer_one_share_their_limit(tmp_path):
    game = one_bus([government()], "old,far,coal,1000,20,\n", buses="name,country\nhub,A\nfar,A\n",
                   lines="name,bus0,bus1,x,s_nom\nlong,far,hub,100,25\na,far,hub,0.001,25\nb,far,hub,0.001,25\n")
    assert solve(save(tmp_path / "game.json", game))["tonnes"] == pytest.approx(50, abs=0.01)


def test_a_link_that_leads_nowhere_changes_nothing_in_a_market_of_many_buses(tmp_path):
    buses = "name,country\nhub,A\n" + "".join(f"bus {k},A\n" for k in range(120))
    games = [one_bus([government()], "old,hub,coal,1000,20,\n", buses=buses, **links)
             for links in ({}, {"links": "name,bus0,bus1,p_nom\nloop,hub,hub,5\n"})]
    plain, looped = (solve(save(tmp_path / "game.json", game)) for game in games)
    assert (looped["tonnes"], values_of(looped)) == (close(plain["tonnes"]), close(values_of(plain)))


def test_many_hours_with_a_link_that_leads_nowhere_and_hours_without_load(tmp_path):
    hours = range(600)
    game = one_bus([government()], "old,hub,coal,1000,20,\n", links="name,bus0,bus1,p_nom\nloop,hub,hub,5\n",
                   snapshots="snapshot\n" + "".join(f"{hour}\n" for hour in hours),
                   **{"links-p_max_pu": ",loop\n" + "".join(f"{hour},{hour % 2}\n" for hour in hours),
                      "loads-p_set": ",town\n" + "".join(f"{hour},{100 if hour % 27 else 1e-6}\n" for hour in hours)})
    result = solve(save(tmp_path / "game.json", game))
    assert "typical_hours" in result["methods"] and values_of(result) == pytest.approx([30], abs=0.01)


@pytest.mark.parametrize("option, cause", [("--select-welfare", "no method can search all"),
                                           ("--algorithm=full", "hull"), ("--ranges", "--ranges")])
def test_options_that_do_not_apply_are_refused(option, cause):
    assert cause in refusal("solve", EXAMPLE, option)


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    """A game whose equilibrium is mixed, and its result."""
    game = json.loads((EXAMPLE / "policy.json").read_text()) | {"network": str(EXAMPLE)}
    file = save(tmp_path_factory.mktemp("mixed") / "game.json", game)
    (result,) = sweep(file, "--vary", "generators/gas/marginal_cost=x1.2")
    assert not result["pure"]
    return file, result


def test_the_tolerance_is_a_share_of_turnover(mixed):
    file, result = mixed
    jsonschema.validate(result, json.loads((PROJECT / "io/schemas/result.schema.json").read_text()))
    assert result["certificate"]["tolerance"] == 1e-5 and 0 < result["epsilon"] <= 1e-5 * result["turnover"]
    (tight,) = sweep(file, "--vary", "generators/gas/marginal_cost=x1.2", "--tolerance", 1e-6)
    assert tight["certificate"]["tolerance"] == 1e-6 and tight.get("epsilon", 0) <= 1e-6 * result["turnover"]


def test_pure_gives_the_least_regret_that_it_finds(mixed):
    (result,) = sweep(mixed[0], "--vary", "generators/gas/marginal_cost=x1.2", "--pure", code=3)
    assert result["status"] == "undecided" and "least_regret" in result["methods"]
    assert all(len(player["support"]) == 1 for player in result["players"])
    assert result["epsilon"] == max(player["regret"] for player in result["players"]) > 1e-5 * result["turnover"]


def test_a_seed_may_lead_to_another_equilibrium(tmp_path):
    file = save(tmp_path / "game.json", one_bus([government()], "old,hub,coal,10,90,\nnew,hub,wind,500,0,\n"))
    assert len({values_of(solve(file, "--seed", seed))[0] for seed in range(3)}) == 3


def test_pure_values_on_typical_hours_get_their_regrets_from_all(tmp_path):
    file = save(tmp_path / "game.json", network("--countries", 2, "--plants", 3, "--hours", 520, "--seed", 8))
    result = solve(file, "--pure", code=3)
    assert result["methods"][-3:] == ["typical_hours", "least_regret", "correcting"]
    claim = save(tmp_path / "result.json", result | {"status": "equilibrium", "pure": True})
    assert f"can gain up to {result['epsilon']:.6g}" in run("verify", file, claim, code=1).stdout


def scale(*path):
    def change(result):
        *way, last = path
        functools.reduce(lambda part, key: part[key], way, result)[last] *= 0.9
    return change


def move(result):
    player = result["players"][0]
    for point in player["support"]:
        point["values"]["carbon_price"] += 3
    player["mean"]["carbon_price"] += 3


@pytest.mark.parametrize("change, cause", [
    (move, "can gain"), (scale("epsilon"), "epsilon"), (scale("players", 0, "tonnes"), "tonnes"),
    (scale("players", 0, "support", 0, "probability"), "add up to 1"), (scale("turnover"), "turnover"),
    (scale("players", 1, "mean_price"), "mean price"), (scale("players", 0, "leakage"), "leakage"),
    (scale("players", 0, "flat", 0), "flat"), (scale("players", 0, "curve", "payoffs", 9), "curve"),
    (scale("energy", "coal"), "energy"), (scale("no_policy", "players", 2, "objective"), "with no policy"),
    (scale("cooperative", "tonnes"), "in cooperation"),
    (lambda result: result.update(pure=True), "pure"),
    (lambda result: result.update(status="no_equilibrium"), "always has an equilibrium")])
def test_verify_finds_each_false_claim(tmp_path, mixed, change, cause):
    file, result = mixed[0], copy.deepcopy(mixed[1])
    change(result)
    assert cause in run("verify", file, save(tmp_path / "result.json", result), code=1).stdout


def test_verify_takes_a_result_without_the_figures(tmp_path, mixed):
    file, result = mixed
    assert "verified" in run("verify", file, save(tmp_path / "result.json", result)).stdout
    bare = {key: result[key] for key in ("status", "pure", "scenario")} | {
        "players": [{key: player[key] for key in ("objective", "mean", "support")} for player in result["players"]]}
    assert "verified" in run("verify", file, save(tmp_path / "result.json", bare)).stdout
    assert "turnover" in refusal("verify", file, save(tmp_path / "result.json", bare | {"tonnes": 1}))


KINDS = {"mixing": ["--countries", 3, "--plants", 4, "--hours", 48, "--seed", 2],
         "correcting": ["--countries", 2, "--plants", 3, "--hours", 3000, "--seed", 2],
         "following": ["--countries", 2, "--plants", 4, "--hours", 30, "--storage", "--lines"]}


@pytest.mark.parametrize("method", KINDS)
def test_a_solve_is_the_same_after_stops_and_on_any_number_of_ranks(tmp_path, method):
    path = tmp_path / "run.h5"
    arguments = [save(tmp_path / "game.json", network(*KINDS[method])), "--output", path]
    whole = solve(*arguments)
    assert method in whole["methods"] and "1 verified" in run("verify", path).stdout
    assert timeless([solve(*arguments, "--overwrite", ranks=3)]) == timeless([whole])
    solve(*arguments, "--overwrite", "--time-limit", 1e-6, code=3)
    for share in (0.2, 0.4, 0.6, 0.8):
        solve(*arguments, "--resume", "--time-limit", 1e-6 + share * whole["seconds"], code=(0, 3))
    assert timeless([solve(*arguments, "--resume", ranks=2)]) == timeless(exported(path)) == timeless([whole])
    assert "--tolerance was" in refusal("solve", *arguments, "--resume", "--tolerance", 1e-6)


def test_the_policy_games_of_format_10_open_whole_and_resume(tmp_path):
    stored = PROJECT / "tests/data/format10"
    (found,) = exported(stored / "policy.h5")
    assert found.items() >= json.loads((stored / "policy.jsonl").read_text()).items()
    run("verify", stored / "policy.h5")
    (tmp_path / "run.h5").write_bytes((stored / "correcting.h5").read_bytes())
    with h5py.File(tmp_path / "run.h5") as file:
        assert file["checkpoint/rivalry/corrections"][0] == 1
        (tmp_path / "game.json").write_text(file["input_text"].asstr()[0])
    done = run("solve", "game.json", "--json", "-o", "run.h5", "--resume", cwd=tmp_path)
    assert "resuming" in done.stderr and json.loads(done.stdout)["certificate"]["independent"]


def test_the_report_and_the_summary_compare_with_both_baselines(tmp_path):
    summary = run("solve", EXAMPLE, "--output", tmp_path / "run.h5").stdout
    assert all(words in summary for words in ("No policy  Equilibrium  Cooperation", "Emissions in Mt", "Leakage"))
    run("report", tmp_path / "run.h5", "--charts", tmp_path / "charts")
    assert [file.stem[3:] for file in sorted((tmp_path / "charts").iterdir())] == [
        "carbon_prices", "emissions", "welfare_or_profit", "mean_prices", "generation_by_carrier",
        "generation_by_leader", "payoff_curve_of_norvik", "payoff_curve_of_kolmark", "payoff_curve_of_solenia"]
    run("sweep", EXAMPLE, "--vary", "Norvik/damage=60,80,100", "--output", tmp_path / "sweep.h5")
    assert "Carbon price (money a tonne)" in run("report", tmp_path / "sweep.h5").stdout
    assert run("export", tmp_path / "sweep.h5", "--table", "dispatch").stdout.count("\n") == 1 + 3 * 24


@functools.cache
def checker(name):
    spec = importlib.util.spec_from_file_location(name, DATA / f"check/{name}.py")
    sys.modules[name] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def reference_network(tmp_path, options):
    subprocess.run([sys.executable, "-B", DATA / "check/networks.py", tmp_path / "network", *shlex.split(options)],
                   check=True, capture_output=True)
    return tmp_path / "network/policy.json"


def lotteries_of(result):
    return {player["name"]: [(*point["values"].values(), point["probability"]) for point in player["support"]]
            for player in result["players"]}


@needs_data
@pytest.mark.parametrize("options", dict.fromkeys(row["options"] for row in EXPECTED))
def test_the_settings_with_known_answers(tmp_path, options):
    file, rows = reference_network(tmp_path, options), [row for row in EXPECTED if row["options"] == options]
    result = solve(file)
    turnover = float(rows[0]["turnover"])
    assert result["status"] == "equilibrium" and result["turnover"] == close(turnover)
    for player, row in zip(result.get("cooperative", {}).get("players", []), rows):
        assert player["objective"] == pytest.approx(float(row["cooperative_payoff"]), abs=1e-8 * turnover)
        assert player["tonnes"] == close(float(row["cooperative_tonnes"]))

    def is_answer(kind):
        own = [row for row in rows if row["kind"] == kind]
        # The ends of the flat range are rounded to two places.
        return own and all(float(row["flat_from"]) - (spread := 0.005 + float(row["spread"] or 0)) <= value
                           <= float(row["flat_to"]) + spread for value, row in zip(values_of(result), own, strict=True))

    if rows[0]["kind"] == "least_regret":
        assert solve(file, "--pure", code=3)["epsilon"] <= 1.01 * float(rows[0]["relative_regret"]) * turnover
    else:
        assert result["pure"] and any(map(is_answer, ["pure", "pure_low", "pure_high"]))


def seeded_network(tmp_path, seed):
    draw = random.Random(seed)
    return checker("networks").write(
        tmp_path / "network", 100 + seed, countries=draw.choice([2, 2, 3]), plants=draw.choice([3, 5, 8]),
        hours=draw.choice([1, 3, 6, 12]), lines=seed % 2 == 1, storage=seed % 3 == 1,
        firms=draw.choice([0, 0, 0, 2, 3]), fixed_demand=seed % 5 == 1)


# Their leaders mix so many values that the checker's search for a better response would take half an hour.
PRICE_WARS = [29, 56]


@needs_data
@pytest.mark.parametrize("seed", [*range(12), *(pytest.param(seed, marks=pytest.mark.extra) for seed in PRICE_WARS)])
def test_the_figures_are_those_of_the_checker(tmp_path, seed):
    file, policy = seeded_network(tmp_path, seed), checker("policy")
    result = solve(file)
    table = policy.expected(policy.read(file), list(lotteries_of(result).values()))
    assert [player["objective"] for player in result["players"]] == pytest.approx(list(table["payoff"]),
                                                                                  abs=1e-7 * result["turnover"])
    assert [player["tonnes"] for player in result["players"]] == pytest.approx(list(table["tonnes"]),
                                                                               abs=1e-6 * result["tonnes"] + 1)


@needs_data
@pytest.mark.extra
@pytest.mark.parametrize("case", [*(seed for seed in range(62) if seed not in PRICE_WARS),
                                  *dict.fromkeys(row["options"] for row in EXPECTED)])
def test_the_checker_accepts_each_equilibrium(tmp_path, case):
    file = (seeded_network if isinstance(case, int) else reference_network)(tmp_path, case)
    result, policy = solve(file), checker("policy")
    gains = policy.check(policy.read(file), lotteries_of(result))["gain"]
    assert result["status"] == "equilibrium" and gains.max() <= 1e-5 * result["turnover"]
    assert all(gain <= player["regret"] + 1e-7 * result["turnover"] for gain, player in zip(gains, result["players"]))
