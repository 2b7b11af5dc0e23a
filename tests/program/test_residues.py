"""A rounding residue such as 0.3 - 0.1 - 0.2 stands for 0."""
import copy
import json
import random

import h5py
import pytest
from driver import close, refusal, run, save, save_all, solve, sweep
from models import agent, curved_game, game, knapsack, lined_market, priced_game, wild_game

RESIDUES = [0.3 - 0.1 - 0.2, 0.1 + 0.2 - 0.3, 0.9 * (0.3 - 0.1 - 0.2), -1e-16, 100.3 - 100.1 - 0.2]


def totals(folder, documents):
    results = sweep(save_all(folder, documents), code=(0, 1))
    return results, [(result["status"], close(result.get("total_objective", 0))) for result in results]


def with_retired_plant(document, seed, zero):
    """Each player gets a variable that a bound, a constraint or a follower's constraint holds at `zero`."""
    draw, document = random.Random(seed), copy.deepcopy(document)
    for player in document["players"]:
        block = draw.choice([player, *player.get("followers", [])])
        form = draw.choice(["bound", "fixed", "row", "equation", "sum"])
        block["variables"]["old"] = {"bound": [0, zero], "fixed": [zero, zero]}.get(form, [0, None])
        block["variables"] |= {"older": [0, None]} if form == "sum" else {}
        block["constraints"] += {"row": [f"0.9*old <= {zero!r}"], "equation": [f"3*old = {zero!r}"],
                                 "sum": [f"old + 2*older <= {zero!r}"]}.get(form, [])
        player["minimize"] += " - 2*old"
    return document


@pytest.mark.parametrize("residue", RESIDUES)
@pytest.mark.parametrize("family", [wild_game, priced_game, curved_game])
def test_a_residue_in_a_game_is_zero(tmp_path, family, residue):
    (_, expected), (results, _) = (
        totals(tmp_path / name, [with_retired_plant(family(seed), seed, zero) for seed in range(60)])
        for name, zero in [("plain", 0), ("residue", residue)])
    assert [(result["status"], result.get("total_objective", 0)) for result in results] == expected
    assert all("old" in result["warnings"][0] and "residue" in result["warnings"][0] for result in results)


@pytest.mark.parametrize("residue", RESIDUES)
def test_a_residue_in_a_market_is_zero(tmp_path, residue):
    def blurred(value, is_limit=False):
        if isinstance(value, dict):
            return {key: blurred(item, key.endswith(("Limit", "Capacities", "Caps"))) for key, item in value.items()}
        if isinstance(value, list):
            return [blurred(item, is_limit) for item in value]
        return residue if is_limit and value == 0 else value

    markets = [lined_market(seed) for seed in range(100)]
    results, _ = totals(tmp_path / "residue", list(map(blurred, markets)))
    assert [(r["status"], r.get("total_objective", 0)) for r in results] == totals(tmp_path / "plain", markets)[1]
    warnings = [warning for result in results for warning in result.get("warnings", [])]
    assert any("Capacities[0] is" in warning and "residue" in warning for warning in warnings)


def test_residues_in_markets_and_priced_constraints_are_named(tmp_path):
    operator = agent("operator", {"coal": [0, None], "gas": [0, None]}, "20*coal + 60*gas") | {
        "prices": {"load": "coal + gas = 100", "permit": f"coal <= {RESIDUES[0]!r}"}}
    file = save(tmp_path / "game.json", game(agent("a", {"x": [0, 4]}, "gas + (1 + market.p)*x", followers=[operator]),
                                             p=f"a.x <= {RESIDUES[0]!r}"))
    result = solve(file)
    assert result["total_objective"] == close(100)
    assert "coal <= -2.77" in result["warnings"][0] and "the market 'p'" in result["warnings"][1]
    run("verify", file, save(tmp_path / "result.json", result))


def test_a_residue_on_a_variable_that_nothing_else_holds_is_zero(tmp_path):
    player = agent("a", {"idle": [0, None], "x": [0, 5]}, "-x", f"idle <= {RESIDUES[0]!r}")
    assert solve(save(tmp_path / "game.json", game(player)))["total_objective"] == close(-5)


def test_a_residue_does_not_free_a_column_of_an_mps_file(tmp_path):
    (tmp_path / "a.mps").write_text("NAME a\nROWS\n N cost\n G need\nCOLUMNS\n x cost 3 need 1\n y cost 1 need 1\n"
                                    "RHS\n rhs need 5\nBOUNDS\n UP b x -2.77556e-17\nENDATA\n")
    (tmp_path / "a.aux").write_text("N 1\nM 1\nLC 1\nLR 0\nLO 1\nOS 1\n")
    result = solve(tmp_path / "a.mps")
    assert result["total_objective"] == close(5) and "residue" in result["warnings"][0]


@pytest.mark.parametrize("unit", [1e-9, 1e-12, 2.0 ** -40, 1e-20])
@pytest.mark.parametrize("bound", [None, 1e9])
def test_a_game_in_tiny_units_has_no_residue(tmp_path, unit, bound):
    buyer = agent("a", {"x": [0, 2 * unit], "y": [0, bound and bound * unit]}, "x + 3*y", f"x + y >= {5 * unit!r}")
    result = solve(save(tmp_path / "game.json", game(buyer)))
    assert result["total_objective"] / unit == close(11) and "warnings" not in result


def test_a_small_number_is_no_residue_beside_a_loose_bound(tmp_path):
    done = run("solve", save(tmp_path / "a.json", game(agent("a", {"x": [0, 1e9]}, "x", "x >= 1e-10"))), "--json")
    assert json.loads(done.stdout)["total_objective"] == pytest.approx(1e-10, abs=0) and not done.stderr
    assert "above its upper" in refusal("solve", save(tmp_path / "b.json", game(agent("a", {"x": [0, -1e-9]}, "x"))))


def test_an_older_checkpoint_resumes_with_its_residues(tmp_path):
    document = knapsack(16)
    document["players"][0]["variables"]["old"] = [0, RESIDUES[1]]
    document["players"][0]["minimize"] += " - old"
    stored = (save(tmp_path / "game.json", document), "-o", tmp_path / "run.h5", "--resume")
    assert "residue" in solve(*stored, "--time-limit", 1e-9, code=3)["warnings"][0]
    with h5py.File(tmp_path / "run.h5", "a") as file:
        file["checkpoint/screens_sizes"][...] = 0
    result = solve(*stored)
    assert result["players"][0]["mean"]["old"] == RESIDUES[1] and "warnings" not in result
