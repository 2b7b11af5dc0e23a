"""Ranks, stops and resumes change nothing in games with common followers or shared constraints."""
import h5py
import pytest
from common_models import GAMES
from driver import exported, generated, run, save, save_all, solve, sweep, timeless
from grid_games import grid_game
from models import agent, common_game


def pool(firms, buses, seed, bids="intercept"):
    return generated("pool", "--firms", firms, "--buses", buses, "--seed", seed, "--bids", bids)


def long_responses():
    """A leader with many followers of its own shares a constraint, so that each best response is a long search."""
    (leader,) = generated("game", "--players", 1, "--followers", 30, "--variables", 8, "--seed", 2)["players"]
    return common_game([leader, agent("rival", {"x": [0, 1]}, "-x")], [], f"{leader['name']}.x_1 + rival.x <= 5")


# For each phase, a game that spends much of its time there, and the options.
PHASES = {"mixing": (lambda: pool(4, 14, 3), []),
          "cells": (lambda: pool(4, 14, 3), ["--pure"]),
          "selection": (lambda: pool(3, 6, 3, "flat"), ["--pure", "--select-welfare"]),
          "certificate": (long_responses, [])}


def phase_of(path, result):
    with h5py.File(path) as file:
        if file["checkpoint/rivalry/found/strategies/count"][0]:
            return "certificate"
    return result.get("methods", [None])[-1]


@pytest.mark.parametrize("phase", PHASES)
def test_a_solve_is_the_same_after_stops_and_on_any_number_of_ranks(tmp_path, phase):
    game, options = PHASES[phase]
    path = tmp_path / "run.h5"
    arguments = [save(tmp_path / "game.json", game()), *options, "--output", path]
    whole = solve(*arguments)
    assert timeless([solve(*arguments, "--overwrite", ranks=3)]) == timeless([whole])

    def stops_in_phase(limit):
        result = solve(*arguments, "--overwrite", "--time-limit", limit, code=(0, 3))
        return result["status"] == "time_limit" and phase_of(path, result) == phase.replace("selection", "cells")

    # The limits fill the solve's time ever more densely, and go beyond it in case the machine has slowed down.
    limits = (whole["seconds"] * (0.7 * k % 1.53) for k in range(1, 100))
    limit = next(filter(stops_in_phase, limits))
    solve(*arguments, "--resume", "--time-limit", 1.2 * limit, code=(0, 3))
    resumed = solve(*arguments, "--resume", "--time-limit", 600, ranks=2)
    assert timeless([resumed]) == timeless(exported(path)) == timeless([whole])


@pytest.mark.parametrize("goal, ranks", [("", 1), ("--pure --select-welfare", 3)])
def test_a_sweep_is_the_same_after_stops_and_on_any_number_of_ranks(tmp_path, goal, ranks):
    games = [*(grid_game(seed).game for seed in range(16)), *(pool(3, 6, seed, "quantity") for seed in range(6)),
             GAMES["segment"], GAMES["equality"]]
    arguments = [save_all(tmp_path / "games", games), *goal.split()]
    whole = sweep(*arguments, code=(0, 3))
    stored = ["sweep", *arguments, "--output", tmp_path / "run.h5", "--resume"]
    run(*stored, "--wall-time", 1e-6, code=3)
    for _ in range(2):
        run(*stored, "--wall-time", sum(result["seconds"] for result in whole) / 3, code=(0, 3))
    run(*stored, ranks=ranks, code=(0, 3))
    assert timeless(exported(tmp_path / "run.h5")) == timeless(whole)
    assert " 0 failed" in run("verify", tmp_path / "run.h5").stdout
