"""Policy games in the Python package."""
import json
import pickle
import re
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from driver import INSTANCES, PROJECT, close, generated, solve

nasp = pytest.importorskip("nasp")

EXAMPLE = INSTANCES / "carbon_leakage"
POLICY = {key: value for key, value in json.loads((EXAMPLE / "policy.json").read_text()).items()
          if key in ("demand", "leaders")}


@pytest.fixture(scope="module")
def game():
    return nasp.PolicyGame(EXAMPLE, POLICY)


@pytest.fixture(scope="module")
def result(game):
    return nasp.solve(game)


def test_a_folder_a_network_and_a_file_are_one_game(tmp_path, game, result):
    class Network:
        def export_to_csv_folder(self, path):
            shutil.copytree(EXAMPLE, path, dirs_exist_ok=True)

    game.save(tmp_path / "saved.json")
    expected = solve(EXAMPLE)
    for model in (nasp.PolicyGame(Network(), POLICY), pickle.loads(pickle.dumps(game)), EXAMPLE / "policy.json",
                  tmp_path / "saved.json"):
        assert nasp.solve(model).to_dict()["players"] == expected["players"]
    assert (result.turnover, result.tonnes) == (expected["turnover"], expected["tonnes"])
    assert result.players["Norvik"].leakage == expected["players"][0]["leakage"] > 0
    assert result.cooperative["Solenia"] == expected["cooperative"]["players"][2]


def test_outcomes_are_those_of_the_result(game, result):
    players = result.table("players").set_index("player")
    values = {name: player.mean["carbon_price"] for name, player in result.players.items()}
    columns = ["objective", "tonnes", "mean_price"]
    assert game.outcome(values).to_numpy() == close(players[columns].to_numpy())
    nothing = game.outcome(dict.fromkeys(values, 0))
    assert nothing.to_numpy() == close(players[["no_policy_" + column for column in columns]].to_numpy())
    half = game.outcome(dict.fromkeys(values, 0) | {"Norvik": {0: 0.5, 50: 0.5}})
    assert half.to_numpy() == close((nothing + game.outcome(dict.fromkeys(values, 0) | {"Norvik": 50})).to_numpy() / 2)
    without = game.outcome(values | {"Norvik": 0})["tonnes"] - players["tonnes"]
    assert players["leakage"]["Norvik"] == close(-without.drop("Norvik").sum() / without["Norvik"])


@pytest.mark.parametrize("options", ["--lines --storage", "--firms 2 --fixed-demand", "--fixed-demand --storage"])
def test_a_curve_passes_through_the_outcomes(tmp_path, options):
    document = generated("network", "--hours", 6, *options.split())
    for name, text in document.pop("network").items():
        (tmp_path / name).write_text(text)
    game = nasp.PolicyGame(tmp_path, document)
    first, *others = (leader["name"] for leader in document["leaders"])
    rivals = {name: {5: 0.25, 30: 0.75} for name in others[:1]} | dict.fromkeys(others[1:], 12)
    curve = game.curve(first, rivals)
    assert list(curve["value"][1:]) == list(curve["end"][:-1]) and len(curve) > 10
    for value in np.linspace(0, curve["end"].max(), 23):
        piece = curve[curve["value"] <= value].iloc[-1]
        step = value - piece["value"]
        assert piece["payoff"] + piece["slope"] * step + piece["bend"] * step**2 == pytest.approx(
            game.outcome(rivals | {first: value})["objective"][first], abs=1e-9 * curve["payoff"].abs().max())


def test_the_hours_balance_under_the_names_of_the_network(result):
    dispatch, prices, flows, demand, storage = map(pickle.loads(pickle.dumps(result)).table,
                                                   ["dispatch", "prices", "flows", "demand", "storage"])
    generators = pd.read_csv(EXAMPLE / "generators.csv", index_col="name")
    snapshots = pd.read_csv(EXAMPLE / "snapshots.csv", index_col="snapshot", parse_dates=True)
    assert list(dispatch.columns) == list(generators.index) and list(dispatch.index) == list(snapshots.index)
    trickle = 0.001 * (prices - POLICY["demand"]["reference_price"])
    assert list(pd.concat([dispatch, storage, trickle], axis=1).sum(axis=1)) == close(list(demand.sum(axis=1)))
    assert flows.shape == (24, 3) and result.table("levels").min().min() >= 0
    energy = (snapshots["objective"] @ dispatch).groupby(generators["carrier"]).sum()
    carriers = result.table("carriers").query("case == 'equilibrium' and player.isna()").set_index("carrier")
    assert dict(energy) == close(dict(carriers["energy"]))
    assert dict(energy) == close(dict(snapshots["objective"] @ result.table("generation")))
    curves = result.table("curves").groupby("player", sort=False)["payoff"].max()
    assert list(curves) == close([player.objective for player in result.players.values()])


def test_a_sweep_gives_factors_as_numbers_and_its_report_the_name_of_the_game(tmp_path):
    game = nasp.PolicyGame(EXAMPLE, POLICY | {"name": "Three countries"})
    run = nasp.sweep(game, vary={"generators/gas/marginal_cost": ["x0.8", "x1"]}, output=tmp_path / "run.h5")
    assert list(run.table()["generators/gas/marginal_cost"]) == [0.8, 1] and run.table()["tonnes"].notna().all()
    assert run.table("prices").loc[1].shape == (24, 3)
    run.report(tmp_path / "report.html")
    assert "<title>Sweep of Three countries</title>" in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize("choices, cause", [
    ({"Norvik": 1, "Kolmark": 1}, "expected a value for 'Solenia'"), ({"Norway": 1}, "no leader 'Norway'"),
    ({"Norvik": 900, "Kolmark": 1, "Solenia": 1}, "from 0 to 200"),
    ({"Norvik": {1: 0.5}, "Kolmark": 1, "Solenia": 1}, "add up to 1"),
    ({"Norvik": "high", "Kolmark": 1, "Solenia": 1}, "must be a number")])
def test_bad_choices_are_refused(game, choices, cause):
    with pytest.raises(nasp.InputError, match=cause):
        game.outcome(choices)


def test_the_tutorial_runs(tmp_path):
    (tmp_path / "instances").symlink_to(INSTANCES)
    code = "\n".join(re.findall(r"```python\n(.*?)```", (PROJECT / "docs/policy.md").read_text(), re.S))
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0 and "Norvik" in done.stdout, done.stderr
