"""The market against PyPSA's own optimum, at fixed carbon prices. The tie rule makes the only difference."""
import json
import os
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest

from driver import PATIENCE, run, solve

DATA = os.environ.get("NASP_REFERENCE_DATA")
NETWORKS = ["links", "lines", "direct_current", "line_types", "transformers", "storage_units", "stores",
            "quadratic_costs", "optimized"]


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    """That of the environment in NASP_PYPSA, or else of a new one."""
    if prefix := os.environ.get("NASP_PYPSA"):
        return Path(prefix, "bin/python")
    conda = next(filter(None, map(shutil.which, ["micromamba", "mamba", "conda"])), None)
    assert conda, "this needs micromamba, mamba or conda on the PATH"
    prefix = tmp_path_factory.mktemp("pypsa") / "env"
    subprocess.run([conda, "create", "--yes", "--prefix", prefix, "--override-channels", "--channel", "conda-forge",
                    "pypsa=1.1.2", "highspy"], check=True, timeout=3 * PATIENCE)
    return prefix / "bin/python"


def in_pypsa(python, *arguments):
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    subprocess.run([python, *arguments], check=True, timeout=PATIENCE, env=environment)


@pytest.fixture(scope="module")
def networks(python, tmp_path_factory):
    folder = tmp_path_factory.mktemp("networks")
    in_pypsa(python, Path(__file__).with_name("pypsa_networks.py"), folder)
    return folder


@pytest.mark.extra
@pytest.mark.parametrize("name", NETWORKS)
def test_costs_and_prices_are_those_of_pypsa(networks, name):
    expected = json.loads((networks / name / "expected.json").read_text())
    result = solve(networks / name)
    players = result["players"]
    # Governments without damages cover all buses, so their payoffs add up to the turnover less the cost.
    cost = result["turnover"] - sum(player["objective"] for player in players)
    assert cost == pytest.approx(expected["cost"], rel=1e-4)
    assert sum(player["tonnes"] for player in players) == pytest.approx(expected["tonnes"], rel=1e-4)
    weights = pd.read_csv(networks / name / "snapshots.csv")["objective"]
    loads = pd.read_csv(networks / name / "loads-p_set.csv")
    industry = pd.read_csv(networks / name / "loads.csv", index_col=0)["p_set"]
    for player, (bus, prices) in zip(players, expected["prices"].items(), strict=True):
        energy = weights * (loads[bus] + industry[f"{bus} industry"])
        assert player["mean_price"] == pytest.approx(energy @ prices / energy.sum(), abs=0.05)


@pytest.mark.extra
@pytest.mark.parametrize("name", NETWORKS)
def test_a_converted_game_has_the_hourly_prices_of_pypsa(networks, tmp_path, name):
    run("convert", networks / name, "--output", tmp_path / "game.json")
    [response] = solve(tmp_path / "game.json")["responses"]
    for bus, prices in json.loads((networks / name / "expected.json").read_text())["prices"].items():
        found = [response["values"][f"operator.price_{bus}_{hour}"] for hour in range(len(prices))]
        assert found == pytest.approx(prices, abs=0.05)


@pytest.mark.extra
def test_pypsa_solves_a_generated_network(python, tmp_path):
    run("generate", "network", "--lines", "--storage", "--output", tmp_path)
    in_pypsa(python, "-c", "import pypsa, sys; pypsa.options.general.allow_network_requests = False; "
                           "assert pypsa.Network(sys.argv[1]).optimize() == ('ok', 'optimal')", tmp_path)


@pytest.mark.skipif(not DATA, reason="NASP_REFERENCE_DATA is not set")
def test_scigrid_emits_what_it_does_in_pypsa():
    result = solve(Path(DATA, "policy/scigrid"))
    # PyPSA's tonnes in the North and the South, from the notes of the data.
    assert sum(player["tonnes"] for player in result["players"]) == pytest.approx(823 + 221_909, rel=0.005)
