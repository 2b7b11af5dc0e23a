import json

import pytest
from driver import CHILE, INSTANCES, exported, generated, run, save, solve, timeless


@pytest.mark.parametrize("ranks", [1, 2, 3, 8, 64])
def test_a_solve_is_the_same_on_any_number_of_ranks(tmp_path, ranks):
    market = save(tmp_path / "market.json", generated("energy", "--countries", 12, "--producers", 5))
    cases = [[market], [market, "--algorithm", "full", "--pure"], [INSTANCES / "insurance.json", "--select-welfare"]]
    for arguments in cases[:1 if ranks == 64 else None]:
        assert timeless([solve(*arguments, ranks=ranks)]) == timeless([solve(*arguments)])


@pytest.mark.parametrize("ranks", [1, 2, 8, 64])
def test_a_sweep_is_the_same_on_any_number_of_ranks(tmp_path, ranks):
    arguments = ["sweep", CHILE, INSTANCES / "three_regions.json", tmp_path / "missing.json",
                 "--vary", "PriceLimit=60:260:4", "--vary", "TaxRevenue=false,true"]
    run(*arguments, "--output", tmp_path / "alone.h5", code=2)
    run(*arguments, "--output", tmp_path / "ranks.h5", ranks=ranks, code=2)
    assert timeless(exported(tmp_path / "ranks.h5")) == timeless(exported(tmp_path / "alone.h5"))


def test_large_messages_pass_both_ways(tmp_path):
    market = save(tmp_path / "market.json", generated("energy", "--countries", 60, "--producers", 6))
    run("sweep", market, "--vary", "Beta=0.5:0.8:0.1", "--hulls", "--output", tmp_path / "run.h5", ranks=3)
    assert "4 verified" in run("verify", tmp_path / "run.h5", ranks=3).stdout


@pytest.mark.parametrize("arguments, code", [(["--version"], 0), (["convert", INSTANCES / "three_regions.json"], 0),
                                             (["solve", "none.json"], 2), (["solve", CHILE, "--no-such-option"], 2)])
def test_commands_print_once_and_end_every_rank(arguments, code):
    alone, together = run(*arguments, code=code), run(*arguments, ranks=3, code=code)
    assert together.stdout == alone.stdout
    assert together.stderr.count("nasp-mpi: ") == alone.stderr.count("nasp-mpi: ") == (code != 0)


def test_timings_count_every_scenario_and_message():
    log = run("sweep", CHILE, "--vary", "Beta=1:2:0.1", "--timings", ranks=2).stderr
    timings = json.loads(log.split("nasp-mpi: timings ")[1].splitlines()[0])
    # A batch takes two messages, and one more may say that the other rank has come to help.
    assert timings["items"] == 11 and timings["message_count"] in range(2, 24)
