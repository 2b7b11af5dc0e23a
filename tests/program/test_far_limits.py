"""Limits such as 1e12 that stand for none."""
import json
import shutil

import h5py
import pytest
from driver import PROJECT, close, generated, run, save, save_all, solve, solve_with_stops, sweep
from models import agent, curved_market, game, loosened, odd_market

DATA = PROJECT / "tests/data"
# In these markets, a point near a far limit costs as much as one that is not the best.
CURVED_TRAPS, ODD_TRAPS = [827, 1658, 1737, 2141, 2380, 2487], [1562]


@pytest.mark.parametrize("far, options", [(1e6, []), (1e9, []), (1e12, []), (1e15, []), (1e12, ["--pure"])])
def test_far_limits_change_no_total(tmp_path, far, options):
    markets = [*map(curved_market, [*range(400), *CURVED_TRAPS]), *map(odd_market, [*range(340, 400), *ODD_TRAPS])]
    expected = sweep(save_all(tmp_path / "plain", markets), *options)
    found = sweep(save_all(tmp_path / "loose", [loosened(market, far) for market in markets]), *options)
    assert [result["status"] for result in found] == [result["status"] for result in expected]
    assert [r.get("total_objective", 0) for r in found] == close([r.get("total_objective", 0) for r in expected])


@pytest.mark.parametrize("far", [1e8, 1e9, 1e12, None])
def test_a_loose_bound_hides_no_optimum(tmp_path, far):
    second = agent("second", {"y": [0, far]}, "(x + y - 1)*y")
    result = solve(save(tmp_path / "game.json", game(agent("first", {"x": [0, far]}, "(x + y - 1)*x",
                                                           followers=[second]))))
    assert list(result["players"][0]["mean"].values()) == pytest.approx([0.5, 0.25], rel=1e-9)


def test_a_far_deviation_excuses_no_regret(tmp_path):
    file = save(tmp_path / "game.json", game(agent("a", {"buy": [0, 1e7], "sell": [0, None]},
                                                   "(buy - sell)^2 - 100*(buy - sell) - 0.0001*sell")))
    result = solve(file)
    assert result["total_objective"] == close(-3499.995)
    idle = {"buy": 0, "sell": 0}
    result["players"][0] |= {"objective": 0, "mean": idle, "support": [{"probability": 1, "values": idle}]}
    assert "can gain" in run("verify", file, save(tmp_path / "result.json", result), code=1).stdout


def test_a_far_point_of_equal_cost_hides_no_gain_from_verify(tmp_path):
    file = save(tmp_path / "far.json", loosened(curved_market(827), 1e12))
    assert "'country2' can gain 24.42" in run("verify", file, DATA / "hidden_gain.json", code=1).stdout


@pytest.mark.parametrize("bounds, rows", [([0, 1e9], []), ([0, None], ["z <= 1e9"])])
@pytest.mark.parametrize("cost, limits", [("x - z", []), ("x - z", ["z <= 1e9*x"]), ("x + 1e-10*z^2 - z", [])])
def test_a_far_limit_that_binds_is_kept(tmp_path, bounds, rows, cost, limits):
    """Without it, the player's gain has no end, or ends beyond the limit."""
    file = save(tmp_path / "game.json", game(agent("a", {"x": [1, 2], "z": bounds}, cost, "z >= x", *rows, *limits)))
    result = solve(file)
    assert result["players"][0]["mean"] == close({"x": 1, "z": 1e9})
    run("verify", file, save(tmp_path / "result.json", result))
    beyond = {"x": 2, "z": 2e9}
    result["players"][0] |= {"mean": beyond, "support": [{"probability": 1, "values": beyond}]}
    assert "not verified" in run("verify", file, save(tmp_path / "result.json", result), code=1).stdout


def test_a_far_limit_can_keep_a_market_from_clearing(tmp_path):
    file = save(tmp_path / "game.json", game(agent("a", {"x": [1, 2], "z": [0, 1e9]}, "z - market.p*z", "z >= x"),
                                             agent("b", {"y": [1, 2], "w": [None, None]}, "market.p*w", "w >= 2e9*y"),
                                             p="a.z >= b.w"))
    result = solve(file)
    assert (result["status"], result["proof"]["kind"]) == ("no_equilibrium", "imbalance")
    run("verify", file, save(tmp_path / "result.json", result))


def test_a_far_limit_that_binds_in_a_general_game_costs_no_complete_hulls(tmp_path):
    document = generated("game", "--players", 20, "--followers", 4)
    player = document["players"][0]
    player["variables"]["z"] = [0, 1e8]
    player["constraints"].append("z >= x_1")
    player["minimize"] += " - 0.001*z - 0.001*z*player_2.x_1"
    result = solve(save(tmp_path / "game.json", document))
    assert result["players"][0]["mean"]["z"] == close(1e8) and result["iterations"] < 20


@pytest.mark.parametrize("version", [4, 5])
def test_a_checkpoint_resumes_in_the_units_that_it_was_made_in(tmp_path, version):
    shutil.copy(DATA / f"format{version}/far_limits.h5", tmp_path / "run.h5")
    with h5py.File(tmp_path / "run.h5") as file:
        assert (file.attrs["format_version"], file["checkpoint/rounds/count"][0]) == (version, 2)
        (tmp_path / "market.json").write_text(file["input_text"].asstr()[0])
    done = run("solve", "market.json", "--json", "-o", "run.h5", "--resume", cwd=tmp_path)
    assert "resuming" in done.stderr and json.loads(done.stdout)["total_objective"] == close(-113828.3085172)
    run("verify", tmp_path / "run.h5")


@pytest.mark.parametrize("binds", [False, True])
def test_stops_and_ranks_change_nothing(tmp_path, binds):
    market = save(tmp_path / "market.json", loosened(generated("energy", "--countries", 12, "--seed", 3), 1e9))
    document = json.loads(run("convert", market).stdout)
    cost = "1e-10*z^2 - z" if binds else "z"
    document["players"].append(agent("extra", {"x": [1, 2], "z": [0, 1e9]}, cost, "z >= x"))
    file = save(tmp_path / "game.json", document)
    for result in solve_with_stops(tmp_path, file, ranks=[None, None, 2], first=1 / 1024):
        assert all(player.get("mean", {}).get("z", 0) <= 1e9 for player in result.get("players", []))
