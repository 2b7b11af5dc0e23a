import csv
import io
import re
import shutil
import subprocess
import sys

import h5py
import pytest
from driver import (CHILE, INSTANCES, PROJECT, close, exported, lines, refusal, run, solve, sweep, timeless)

DATA = PROJECT / "tests/data"


def table(path, name):
    return list(csv.DictReader(io.StringIO(run("export", path, "--format", "csv", "--table", name).stdout)))


def test_a_solve_is_stored_whole(tmp_path):
    path = tmp_path / "run.h5"
    result = solve(CHILE, "--algorithm", "full", "--output", path)
    assert exported(path) == [result] and [file.name for file in tmp_path.iterdir()] == ["run.h5"]
    assert "1 verified, 0 failed" in run("verify", path).stdout
    with h5py.File(path) as file:
        text = file["text"].asstr()[:]
        assert (file.attrs["format_version"], file.attrs["complete"]) == (11, 1)
        assert file.attrs["program_version"] in run("--version").stdout
        assert file["input_text"].asstr()[0] == CHILE.read_text()
        assert text[file["run/options/algorithm"][0]] == "full"
        assert list(file["results/systems/pairs/count"]) == [4, 8]
        assert set(text[file["results/pieces/kind"][:]]) == {"polyhedron"}
        assert file["results/certificate/passed"][0] == 1


def test_verify_finds_a_changed_value_in_a_run(tmp_path):
    solve(CHILE, "--output", tmp_path / "run.h5")
    with h5py.File(tmp_path / "run.h5", "r+") as file:
        file["results/prices/value"][0] += 5
    assert "0 verified, 1 failed" in run("verify", tmp_path / "run.h5", code=1).stdout


def test_the_h5py_example_of_the_manual_runs(tmp_path):
    solve(CHILE, "--output", tmp_path / "run.h5")
    (example,) = re.findall(r"```python\n(.*?)```", (PROJECT / "docs/storage.md").read_text(), re.S)
    out = subprocess.run([sys.executable, "-c", example], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "equilibrium" in out.stdout and "Chile" in out.stdout


@pytest.mark.parametrize("command", ["solve", "sweep"])
def test_nothing_is_replaced_unasked(tmp_path, command):
    path = tmp_path / "run.h5"
    path.write_text("precious")
    assert "exists already" in refusal(command, CHILE, "--output", path)
    assert "not an HDF5 file" in refusal(command, CHILE, "--output", path, "--resume")
    assert path.read_text() == "precious" and len(list(tmp_path.iterdir())) == 1
    run(command, CHILE, "--output", path, "--overwrite")
    assert "exists already" in refusal("export", path, "--output", CHILE)
    assert "also an input" in refusal("report", path, "--output", path, "--overwrite")
    assert "cannot write to the folder" in refusal(command, CHILE, "--output", tmp_path / "no/run.h5")


def test_files_that_are_no_runs_get_one_line(tmp_path):
    path = tmp_path / "run.h5"
    solve(CHILE, "--output", path)
    whole = path.read_bytes()
    for size in [0, 7, 100, len(whole) // 2, len(whole) - 1]:
        (tmp_path / "cut.h5").write_bytes(whole[:size])
        for command in ["export", "verify", "report", "status"]:
            assert re.search("truncated|not an HDF5", refusal(command, tmp_path / "cut.h5"))
    with h5py.File(tmp_path / "foreign.h5", "w") as file:
        file["data"] = [1, 2]
    assert "not a run of nasp-mpi" in refusal("export", tmp_path / "foreign.h5")
    with h5py.File(path, "r+") as file:
        file["results/players/count"][0] = 2**31 - 1
    assert "damaged" in refusal("export", path)
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] += 1
    assert "newer nasp-mpi" in refusal("export", path)
    assert "No such file" in refusal("export", tmp_path / "none.h5")


@pytest.mark.parametrize("version", [1, 2, 3, 5, 6, 7])
def test_an_unfinished_sweep_of_each_format_keeps_its_results(tmp_path, version):
    shutil.copytree(DATA / f"format{version}", tmp_path, dirs_exist_ok=True)
    with h5py.File(tmp_path / "unfinished.h5") as file:
        assert file.attrs["format_version"] == version
        for name, text in zip(["a.json", "b.json"], file["input_text"].asstr()[:]):
            (tmp_path / name).write_text(text)
    before = exported(tmp_path / "unfinished.h5")
    arguments = ["a.json", "b.json", "a.json", "--hulls"]
    run("sweep", *arguments, "-o", "unfinished.h5", "--resume", cwd=tmp_path)
    after = exported(tmp_path / "unfinished.h5")
    assert after[:1] == before and [result["total_objective"] for result in after[1:]] == close([-9760, 18])
    assert not (tmp_path / "unfinished.h5.parts").exists()
    run("verify", tmp_path / "unfinished.h5")


@pytest.mark.parametrize("version", [1, 2, 3, 5, 6, 7, 8, 9, 10, 11])
def test_runs_of_each_format_open_whole_and_resume(tmp_path, version):
    shutil.copytree(DATA / f"format{version}", tmp_path, dirs_exist_ok=True)
    for name in ["solve", "sweep"]:
        stored = lines((tmp_path / f"{name}.jsonl").read_text())
        for found, expected in zip(exported(tmp_path / f"{name}.h5"), stored, strict=True):
            assert found.items() >= expected.items()
        run("verify", tmp_path / f"{name}.h5")
        assert "<svg" in run("report", tmp_path / f"{name}.h5").stdout
    with h5py.File(tmp_path / "checkpoint.h5") as file:
        (tmp_path / "market.json").write_text(file["input_text"].asstr()[0])
    done = run("solve", "market.json", "--algorithm", "full", "--json", "-o", "checkpoint.h5", "--resume", cwd=tmp_path)
    assert "resuming" in done.stderr and lines(done.stdout)[0]["total_objective"] == close(9064.838183)
    assert lines(done.stdout)[0]["certificate"]["independent"]


def test_runs_of_format_4_open_whole_and_a_quadratic_search_resumes(tmp_path):
    shutil.copytree(DATA / "format4", tmp_path, dirs_exist_ok=True)
    for name in ["solve", "sweep"]:
        for found, expected in zip(exported(tmp_path / f"{name}.h5"), lines((tmp_path / f"{name}.jsonl").read_text()),
                                   strict=True):
            assert found.items() >= expected.items()
        run("verify", tmp_path / f"{name}.h5")
    with h5py.File(tmp_path / "checkpoint.h5") as file:
        assert len(file["checkpoint/journal/search/open/limits/column"]) > 0
        (tmp_path / "box.json").write_text(file["input_text"].asstr()[0])
    done = run("solve", "box.json", "--json", "-o", "checkpoint.h5", "--resume", cwd=tmp_path)
    assert "resuming" in done.stderr and lines(done.stdout)[0]["total_objective"] == close(-245.1488095)


def test_the_curves_of_format_8_resume(tmp_path):
    shutil.copy(DATA / "format8/curves.h5", tmp_path)
    with h5py.File(tmp_path / "curves.h5") as file:
        assert len(file["checkpoint/journal/search/curve/from"]) > 0
        (tmp_path / "periods.json").write_text(file["input_text"].asstr()[0])
    done = run("solve", "periods.json", "--json", "-o", "curves.h5", "--resume", cwd=tmp_path)
    assert "resuming" in done.stderr and lines(done.stdout)[0]["certificate"]["independent"]
    assert lines(done.stdout)[0]["total_objective"] == close(solve(tmp_path / "periods.json")["total_objective"])


def test_the_responses_of_format_9_open_whole():
    (found,) = exported(DATA / "format9/responses.h5")
    (expected,) = lines((DATA / "format9/responses.jsonl").read_text())
    assert found.items() >= expected.items() and len(found["responses"]) > 1
    assert "1 verified" in run("verify", DATA / "format9/responses.h5").stdout


@pytest.mark.parametrize("name, options, progress, status", [
    ("mixing.h5", [], "rivalry/samples/value/idle", "equilibrium"),
    ("cells.h5", ["--pure"], "journal/search/seen/value", "no_equilibrium")])
def test_stopped_games_with_commons_of_format_9_resume(tmp_path, name, options, progress, status):
    shutil.copy(DATA / "format9" / name, tmp_path)
    with h5py.File(tmp_path / name) as file:
        assert len(file["checkpoint"][progress]) > 0
        (tmp_path / "pool.json").write_text(file["input_text"].asstr()[0])
    done = run("solve", "pool.json", *options, "--json", "-o", name, "--resume", cwd=tmp_path)
    assert re.search(r"resuming at .* \d+ strategies", done.stderr) and lines(done.stdout)[0]["status"] == status
    assert "1 verified" in run("verify", tmp_path / name).stdout


def test_the_replies_of_format_11_resume(tmp_path):
    shutil.copy(DATA / "format11/replies.h5", tmp_path)
    with h5py.File(tmp_path / "replies.h5") as file:
        assert all(len(file[f"checkpoint/{path}/is_best"]) > 0 for path in ["replies", "journal/search/replies"])
        (tmp_path / "game.json").write_text(file["input_text"].asstr()[0])
    done = run("solve", "game.json", "--json", "-o", "replies.h5", "--resume", "--time-limit", 600, cwd=tmp_path)
    assert "resuming" in done.stderr and lines(done.stdout)[0]["certificate"]["independent"]
    assert lines(done.stdout)[0]["total_objective"] == close(solve(tmp_path / "game.json")["total_objective"])


def test_csv_tables_are_tidy_and_keep_names_as_text(tmp_path):
    market = tmp_path / "market.json"
    market.write_text(CHILE.read_text().replace('"Chile"', '"=SUM(1,\\"2\\")"').replace('"Hydro"', '"007"'))
    path = tmp_path / "run.h5"
    results = sweep(market, "--vary", "TradeAllowed=false,true", "--vary", "PriceLimit=null,1", "--output", path)
    instances = table(path, "instances")
    assert [(row["TradeAllowed"], row["status"]) for row in instances] == [
        (trade, status) for trade in ["FALSE", "TRUE"] for status in ["equilibrium", "no_equilibrium"]]
    assert float(instances[2]["total_objective"]) == results[2]["total_objective"]
    assert [row["player"] for row in table(path, "players")] == ["Argentina", "'=SUM(1,\"2\")"] * 4
    assert [float(row["mean"]) for row in table(path, "variables")] == [
        value for result in results for player in result["players"] for value in player.get("mean", {}).values()]
    assert table(path, "producers")[1]["producer"] == "'007"
    run("export", path, "--format", "csv", "--output", tmp_path / "tables")
    assert len(list((tmp_path / "tables").iterdir())) == 13
    for file in (tmp_path / "tables").iterdir():
        rows = list(csv.reader(file.open()))
        assert rows[0][0] == "index" and {len(row) for row in rows} == {len(rows[0])}
        assert (len(rows) == 1) == (file.stem in ["definitions", "responses", "ranges", "carriers", "curves"])


def test_a_sweep_stores_hulls_on_request(tmp_path):
    for options, systems in [([], 0), (["--hulls"], 2)]:
        run("sweep", CHILE, "--output", tmp_path / "run.h5", "--overwrite", *options)
        with h5py.File(tmp_path / "run.h5") as file:
            assert list(file["results/systems/count"]) == [systems]


def test_long_columns_read_back_exactly(tmp_path):
    results = sweep(INSTANCES / "tutorial.json", "--vary", "need=0:9:0.001", "--output", tmp_path / "run.h5")
    assert [result["scenario"]["need"] for result in results] == [k / 1000 for k in range(9001)]
    one = sweep(INSTANCES / "tutorial.json", "--vary", "need=8.5")
    assert timeless(results[8500:8501]) == timeless(one)
