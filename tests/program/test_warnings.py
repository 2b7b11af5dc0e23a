"""No setting is ignored, and no guess is made, without a word."""
import csv
import json

import pytest
from driver import CHILE, INSTANCES, close, exported, refusal, run, save, solve, sweep

TUTORIAL = INSTANCES / "tutorial.json"
TAXED = INSTANCES / "carbon_tax.json"


def warnings_of(tmp_path, file, old, new):
    assert old in file.read_text()
    (tmp_path / "changed.json").write_text(file.read_text().replace(old, new))
    return " ".join(solve(tmp_path / "changed.json").get("warnings", []))


@pytest.mark.parametrize("file, old, new, words", [
    (TAXED, "[null, null, null]", "[2, 1, 2]", "only the first of a country's TaxCaps counts"),
    (TAXED, "[2500,", "[-2500,", "Countries[0].Followers.Capacities[0] is -2500, which means no limit"),
    (TAXED, '"PriceLimit": 140', '"PriceLimit": -140', "Countries[1].LeaderParam.PriceLimit is -140"),
    (TUTORIAL, '{"need": 6}', '{"need": 6, "spare": 1}', "the parameter 'spare' is not used")])
def test_settings_without_effect(tmp_path, file, old, new, words):
    assert words in warnings_of(tmp_path, file, old, new)


def test_only_a_country_without_any_link_is_warned_of(tmp_path):
    assert warnings_of(tmp_path, TAXED, "[0, 2]", "[0, 0]") == warnings_of(tmp_path, TAXED, "[2500,", "[-1,") == ""
    done = run("sweep", TAXED, TAXED, "--vary", "TransportationCosts=0", "--vary", "Alpha=200,250")
    assert done.stderr.count("with Lowland and Upland, as a transport cost of 0 means no link") == 1


def test_a_table_as_pandas_writes_it_in_a_code_block(tmp_path):
    (tmp_path / "rows.csv").write_text("```csv\n,case,#year,#code,need\n0,dry,2030,007,7.0\n1,Total,-1.5,8,\n```\n")
    done = run("sweep", TUTORIAL, "--scenarios", "rows.csv", "--output", "run.h5", cwd=tmp_path)
    assert "'case' is no sweep key and holds text" in done.stderr and "line 4 is named Total" in done.stderr
    assert [result["scenario"].get("need") for result in exported(tmp_path / "run.h5")] == [7, None]
    rows = csv.DictReader(run("export", tmp_path / "run.h5", "--format", "csv").stdout.splitlines())
    assert [[row[key] for key in ("#row", "#case", "#year", "#code")] for row in rows] == [
        ["0", "dry", "2030", "'007"], ["1", "Total", "-1.5", "'8"]]
    (tmp_path / "rows.csv").write_text("#case,need\n1,6\n2,much\n")
    assert "found 'much'" in refusal("sweep", TUTORIAL, "--scenarios", tmp_path / "rows.csv")
    assert "cannot write .xlsx files" in refusal("export", tmp_path / "run.h5", "--output", tmp_path / "out.xlsx")


@pytest.mark.parametrize("arguments, option", [(["solve", CHILE, "--time-limt", 5], "--time-limit"),
                                               (["sweep", CHILE, "--scenario=a.csv"], "--scenarios"),
                                               (["generate", "knapsack", "--item", 5], "--items")])
def test_the_nearest_option_is_suggested(arguments, option):
    assert f"did you mean '{option}'?" in refusal(*arguments)


def test_wildcards_and_factors_are_edits_of_the_file(tmp_path):
    market = json.loads(TAXED.read_text())
    lowland, upland = market["Countries"]
    lowland["Followers"]["LinearCosts"][1] *= 1.1
    upland["Followers"]["LinearCosts"] = [0.5 * cost for cost in upland["Followers"]["LinearCosts"]]
    lowland["Followers"]["Capacities"][0] = 1800
    lowland["LineCapacities"][1] = upland["LineCapacities"][0] = 200
    keys = ["Upland/*/LinearCosts=x0.5", "*/Gas/LinearCosts=x1.1", "*/Coal/Capacities=1800", "LineCapacities=x0.5",
            "TaxCaps=x0"]
    (result,) = sweep(TAXED, *(word for key in keys for word in ("--vary", key)), "--output", tmp_path / "run.h5")
    assert result["total_objective"] == close(solve(save(tmp_path / "edited.json", market))["total_objective"])
    assert result["scenario"]["*/Gas/LinearCosts"] == "x1.1"
    run("verify", TAXED, save(tmp_path / "result.json", result))
    run("verify", tmp_path / "run.h5")
    assert "no country has a producer 'Gass'; did you mean 'Gas'?" in refusal("sweep", TAXED, "--vary",
                                                                              "*/Gass/Capacities=1")


def test_factors_in_ranges_and_tables(tmp_path):
    totals = [result["total_objective"] for result in sweep(TUTORIAL, "--vary", "need=3,6,9")]
    (tmp_path / "rows.csv").write_text("need\nx0.5\nx1\nx1,5\n")
    for plan in (["--vary", "need=x0.5:1.5:0.5"], ["--scenarios", tmp_path / "rows.csv"]):
        assert [result["total_objective"] for result in sweep(TUTORIAL, *plan)] == totals
    (tmp_path / "game.json").write_text(TUTORIAL.read_text().replace("need", "x2"))
    (tmp_path / "rows.csv").write_text("x2\n3\n")
    assert sweep(tmp_path / "game.json", "--scenarios", tmp_path / "rows.csv")[0]["total_objective"] == totals[0]


def test_units_label_summaries_results_and_reports(tmp_path):
    assert "taxes are in EUR/MWh" in run("solve", TAXED, "--output", tmp_path / "one.h5").stdout
    run("sweep", TAXED, "--vary", "Alpha=250,300", "--output", tmp_path / "many.h5")
    assert exported(tmp_path / "many.h5")[0]["units"] == {"Quantity": "MWh", "Money": "EUR"}
    assert all("money is in EUR" in run("report", tmp_path / name).stdout for name in ("one.h5", "many.h5"))


def test_a_mixed_answer_points_to_pure():
    assert "--pure looks for" in run("solve", CHILE).stdout and "--pure" not in run("solve", TUTORIAL).stdout


def test_a_price_that_nobody_pays_gets_a_warning(tmp_path):
    (tmp_path / "game.json").write_text((INSTANCES / "tutorial.json").read_text().replace("market.p", "3"))
    assert "no objective has the price of the market 'p'" in run(tmp_path / "game.json").stderr
    assert not run(INSTANCES / "tutorial.json").stderr


def test_our_own_examples_need_no_warning():
    for file in [*INSTANCES.glob("*.json"), *INSTANCES.glob("*.mps")]:
        assert run("solve", file).stderr == "", file


@pytest.mark.parametrize("options, idle", [("--extend-count 3", True), ("--algorithm full --extend seq", True),
                                           ("--algorithm inner --extend-count 3", False), ("--extend seq", False)])
def test_an_option_that_the_algorithm_ignores_is_named(options, idle):
    for command in ["solve", "sweep"]:
        done = run(command, CHILE, *options.split(), "--json")
        assert done.stderr.count(f"{options.split()[-2]} has no effect") == idle == ("no effect" in done.stdout)


@pytest.mark.parametrize("table, words", [
    ("Beta,Alpha\nEUR/MWh^2,EUR/MWh\n1,200\n", "line 2, under the header in line 1, has text instead of values"),
    ("Title\n#name;Beta;Alpha\n;;[EUR]\nlow;1;200\n", "line 3, under the header in line 2"),
    ("Beta\n(EUR)\n1\n2\n", "line 2, under the header in line 1"), ("Beta,Alpha\n1,EUR\n1,200\n", "line 2, column")])
def test_a_row_of_units_is_refused_by_its_line(tmp_path, table, words):
    (tmp_path / "rows.csv").write_text(table)
    message = refusal("sweep", CHILE, "--scenarios", tmp_path / "rows.csv")
    assert words in message and "EUR" in message and "row of units" in message
