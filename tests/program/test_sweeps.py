import csv
import json
import os
import pty
import re
import shutil
import subprocess

import pytest
from driver import (CHILE, INSTANCES, close, command, exported, refusal, run, save, solve, sweep, timeless)
from models import knapsack

TUTORIAL = INSTANCES / "tutorial.json"


def test_keys_reach_all_countries_one_country_or_one_producer(tmp_path):
    market = json.loads(CHILE.read_text())
    argentina, chile = market["Countries"]
    argentina["DemandParam"]["Beta"], chile["DemandParam"]["Beta"] = 2, 1.25
    chile["Followers"]["Capacities"][3] = 30
    chile["LeaderParam"]["PriceLimit"] = None
    argentina["TransportationCosts"][1], chile["TransportationCosts"][0] = 3, 7
    settings = ["Chile/Beta=1.25", "Beta=2", "Chile/Non-conv renewable/Capacities=30", "Chile/PriceLimit=null",
                "TransportationCosts=3", "Chile/Argentina/TransportationCosts=7"]
    (result,) = sweep(CHILE, *(word for setting in settings for word in ("--vary", setting)))
    assert result["players"] == solve(save(tmp_path / "edited.json", market))["players"]
    run("verify", CHILE, save(tmp_path / "result.json", result))


def test_files_rows_and_axes_combine_in_order(tmp_path):
    (tmp_path / "in/deeper").mkdir(parents=True)
    for name in ["b.json", "a.json", "deeper/c.json", ".hidden.json", "notes.txt"]:
        shutil.copy(CHILE, tmp_path / "in" / name)
    (tmp_path / "rows.csv").write_text("Chile/Alpha,Chile/Beta\n140,\n160,2\n")
    results = sweep("in", "--scenarios", "rows.csv", "--vary", "TradeAllowed=true,false", cwd=tmp_path)
    assert [(result["instance"], result["scenario"]) for result in results] == [
        (f"in/{name}.json", row | {"TradeAllowed": trade}) for name in ["a", "b", "deeper/c"]
        for row in [{"Chile/Alpha": 140}, {"Chile/Alpha": 160, "Chile/Beta": 2}] for trade in [True, False]]
    assert run("in", cwd=tmp_path).stdout.endswith("3 results: 3 equilibrium\n")


@pytest.mark.parametrize("arguments, words", [
    ([CHILE, "--vary", "PriceLimt=1"], "did you mean 'PriceLimit'"), ([CHILE, "--vary", "Peru/Beta=1"], "no country"),
    ([CHILE, "--vary", "Chile/Oil/Capacities=1"], "no producer 'Oil'"), ([TUTORIAL, "--vary", "ned=1"], "'need'"),
    ([CHILE, "--vary", "Beta=high"], "expected a number"), ([CHILE, "--vary", "Beta=1", "--vary", "Beta=2"], "twice"),
    ([CHILE, "--vary", "Beta=1", "--vary", "beta=2"], "twice"),
    ([CHILE, "--vary", "Beta=1:100000:1", "--vary", "Alpha=1:100000:1"], "over the limit"),
    ([CHILE, "--scenarios", "none.csv"], "none.csv"), ([CHILE, "--select-max", "emisions"], "'emissions'")])
def test_a_bad_plan_is_refused_before_anything_is_written(tmp_path, arguments, words):
    assert words in refusal("sweep", *arguments, "--output", tmp_path / "run.h5")
    assert not list(tmp_path.iterdir())


def test_notes_label_results_and_do_not_part_pairs(tmp_path):
    (tmp_path / "rows.csv").write_text('#name,TradeAllowed\n"=shut ""tight""",false\nopen,true\n')
    results = sweep(CHILE, "--scenarios", "rows.csv", "--output", "run.h5", cwd=tmp_path)
    assert results[0]["scenario"] == {"#name": '=shut "tight"', "TradeAllowed": False}
    run("verify", CHILE, save(tmp_path / "result.json", results[0]))
    assert "is a result" in refusal("verify", tmp_path / "result.json", CHILE)
    run("export", "run.h5", "--output", "out.CSV", cwd=tmp_path)
    assert [row["#name"] for row in csv.DictReader((tmp_path / "out.CSV").open())] == ["'=shut \"tight\"", "open"]
    report = run("report", tmp_path / "run.h5").stdout
    assert "All pairs" in report and "against #name" not in report


def test_a_bad_scenario_is_one_row_and_the_sweep_goes_on(tmp_path):
    (tmp_path / "broken.json").write_text("{")
    endless = save(tmp_path / "endless.json", knapsack(60))
    results = sweep(tmp_path / "broken.json", endless, CHILE, tmp_path / "none.json", "--time-limit", 0.5, code=2)
    assert [result["status"] for result in results] == ["error", "time_limit", "equilibrium", "error"]
    assert "line 1" in results[0]["reason"] and "No such file" in results[3]["reason"]
    zero, one = sweep(CHILE, "--vary", "Beta=0,1", code=2)
    assert "Beta: expected a positive number" in zero["reason"] and one["status"] == "equilibrium"


@pytest.mark.parametrize("name", ["solve", "sweep"])
def test_resuming_starts_afresh_does_nothing_or_says_what_changed(tmp_path, name):
    market, path = shutil.copy(CHILE, tmp_path), tmp_path / "run.h5"
    arguments = [name, market, "--output", path, "--resume", "--time-limit", 100]
    run(*arguments)
    before = path.read_bytes(), path.stat().st_mtime_ns
    assert "is complete" in run(*arguments).stderr
    assert "--pure was off and is now on" in refusal(*arguments, "--pure")
    assert "--tolerance was 1e-06 and is now 0.001" in refusal(*arguments, "--tolerance", 1e-3)
    assert "--time-limit was 100" in refusal(*arguments[:-1], 50)
    assert f"it holds a {name}" in refusal("sweep" if name == "solve" else "solve", *arguments[1:])
    if name == "sweep":
        assert "--vary was nothing and is now 'Beta=1'" in refusal(*arguments, "--vary", "Beta=1")
        assert "is new" in refusal(*arguments, TUTORIAL)
    (tmp_path / CHILE.name).write_text(CHILE.read_text().replace("90", "91"))
    assert f"the contents of {market} changed" in refusal(*arguments)
    assert (path.read_bytes(), path.stat().st_mtime_ns) == before


def test_a_longer_time_limit_retries_only_what_ran_out(tmp_path):
    path = tmp_path / "run.h5"
    arguments = [save(tmp_path / "game.json", knapsack(12)), tmp_path / "none.json", "--output", path, "--resume"]
    short = sweep(*arguments, "--time-limit", 1e-6, code=2)
    assert short[0]["status"] == "time_limit" and sweep(*arguments, "--time-limit", 1e-6, code=2) == short
    assert "resuming with 1 of 2" in run("sweep", *arguments, code=2).stderr
    assert timeless(exported(path)) == timeless(sweep(*arguments[:2], code=2))


def test_a_longer_time_limit_continues_a_solve(tmp_path):
    arguments = [CHILE, "--output", tmp_path / "run.h5", "--resume"]
    assert solve(*arguments, "--time-limit", 1e-6, code=3) == solve(*arguments, "--time-limit", 1e-6, code=3)
    assert solve(*arguments)["total_objective"] == close(9064.838183)


ENDLESS = ["sweep", CHILE, "--vary", "Chile/Alpha=100:200:0.1", "--vary", "Chile/Beta=1:2:0.001",
           "--wall-time", 1.5]


def test_progress_is_plain_lines_in_a_log(tmp_path):
    log = run(*ENDLESS, "--progress-interval", 0.1, "--output", tmp_path / "a.h5", code=3).stderr
    assert re.search(r"^nasp-mpi: \d+/1002001 scenarios, \S+ a second, \d+:\d\d:\d\d left$", log, re.M)
    assert "a second" not in run(*ENDLESS, "--progress-interval", 0.1, "--progress", "none", code=3).stderr
    log = run("solve", CHILE, "--progress-interval", 1e-9).stderr
    assert re.search(r"iteration \d, \d+ polyhedra, largest regret \d", log)


@pytest.mark.parametrize("ranks", [None, 2])
def test_progress_is_a_bar_on_a_terminal(tmp_path, ranks):
    ours, theirs = pty.openpty()
    subprocess.run(command([*ENDLESS[:-1], 3, "--output", tmp_path / "run.h5"], ranks), stdin=subprocess.DEVNULL,
                   stdout=subprocess.DEVNULL, stderr=theirs, timeout=300)
    assert re.search(rb"\r\[ {20}\] \d+/1002001", os.read(ours, 4096))
