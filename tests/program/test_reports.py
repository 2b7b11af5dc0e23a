import os
import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
from driver import CHILE, INSTANCES, close, exported, generated, refusal, run, save
from studies import Page, study, trade_comparison

CARBON, TOWNS = INSTANCES / "carbon_tax.json", INSTANCES / "tutorial.json"


def marked_up(folder, countries):
    market = generated("energy", "--countries", countries, "--seed", 3)
    market["Countries"][0]["Name"] = "<b>x</b>"
    market["Countries"][1]["Followers"]["Names"][0] = '"><script>alert(1)</script>'
    return save(folder / "<i>.json", market)


def chart(page, name):
    """The texts of a saved chart, and the tips of its points."""
    (source,) = [source for file, source in page.charts.items() if file[3:] == name + ".svg"]
    svg = ElementTree.fromstring(source)
    return [text.text for text in svg.iterfind("{*}text")], [tip.text for tip in svg.iterfind("{*}rect/{*}title")]


def report(folder, *arguments, code=0, options=()):
    run(*arguments, "--output", folder / "run.h5", "--overwrite", code=code)
    run("report", folder / "run.h5", "--output", folder / "report.html", "--overwrite", *options)
    return Page((folder / "report.html").read_text())


def test_a_market_report_has_its_charts_and_keeps_names_as_text(tmp_path):
    page = report(tmp_path, "solve", marked_up(tmp_path, 3))
    for words in ["Generation mix", "Price cap", "Trade flows", "Emission cost by country", "Unit tax", "Certificate",
                  "<b>x</b>", "<script>", "<i>.json"]:
        assert words in page.text
    assert not {"b", "i", "script", "link", "img"} & set(page.tags)
    assert "<b>x</b>" in chart(page, "domestic_price_by_country")[0]


def test_the_table_of_countries_has_each_figure_under_its_name_and_no_empty_column(tmp_path):
    page = report(tmp_path, "sweep", CARBON, "--vary", "TradeAllowed=false")
    header, lowland, _ = [row[2:] for row in page.rows if row[1] == "All figures"]
    figures, country = dict(zip(header, lowland, strict=True)), exported(tmp_path / "run.h5")[0]["countries"][0]
    for name, key in [("Consumer surplus (EUR)", "consumer_surplus"), ("Production cost (EUR)", "production_cost"),
                      ("Domestic price (EUR/MWh)", "domestic_price"), ("Production (MWh)", "production")]:
        assert float(figures[name]) == pytest.approx(country[key], rel=1e-5)
    assert not any(words in page.text for words in ["Imports", "Estimated", "Net exports", "Probabilit"])


def test_a_grid_opens_with_outcomes_and_has_each_point_where_it_lies(tmp_path):
    page = report(tmp_path, "sweep", TOWNS, "--vary", "need=0:12:0.5")
    solved = [result for result in exported(tmp_path / "run.h5") if result["status"] == "equilibrium"]
    assert len(solved) == 23 and page.text.index("Outcomes against need") < page.text.index("A solve took")
    assert chart(page, "price_of_p")[1] == [f"{r['prices']['p']:.6g} at {r['scenario']['need']:g}" for r in solved]
    assert "tax" in chart(page, "tax_of_hill")[0]
    assert ["The markets cannot clear", "2", "need from 11.5 to 12"] in [row[2:5] for row in page.rows]


def test_a_grid_shows_each_country_in_its_units_and_has_no_test(tmp_path):
    page = report(tmp_path, "sweep", CARBON, "--vary", "Lowland/Wind/Capacities=0,500,3000", "--vary",
                  "TradeAllowed=false,true")
    results = exported(tmp_path / "run.h5")
    for name, axis, value in [("domestic_price", "Domestic price (EUR/MWh)", lambda c: c["domestic_price"]),
                              ("emission_cost", "Emission cost (EUR)", lambda c: c["emissions"]),
                              ("unit_tax", "Unit tax (EUR/MWh)", lambda c: c["tax_revenue"] / c["production"])]:
        texts, tips = chart(page, name + "_of_upland")
        assert {axis, "Lowland/Wind/Capacities (MWh)", "TradeAllowed = true"} <= set(texts)
        assert tips[2:] == [f"{value(r['countries'][1]):.6g} at {r['scenario']['Lowland/Wind/Capacities']}"
                            for r in results[::2] + results[1::2]]
    assert "All pairs" in page.text and "t-test" not in page.text and not any("p" in row for row in page.rows)


def test_two_long_keys_give_a_line_for_each_value_of_the_shorter(tmp_path):
    page = report(tmp_path, "sweep", CARBON, "--vary", "Lowland/Alpha=250:300:5", "--vary", "*/Beta=x1:2.1:0.1")
    assert {"Lowland/Alpha = 250", "Lowland/Alpha = 300", "*/Beta (factor)"} <= set(chart(page, "total_objective")[0])
    assert page.text.count("Outcomes against") == 1


def table(folder, header, rows):
    (folder / "rows.csv").write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]))
    return folder / "rows.csv"


def test_random_draws_get_histograms_quantiles_and_tests(tmp_path):
    draws = np.random.default_rng(1).uniform([40, 400], [90, 1400], (60, 2))
    rows = table(tmp_path, "*/Gas/LinearCosts,*/Wind/Capacities", draws)
    page = report(tmp_path, "sweep", CARBON, "--scenarios", rows, "--vary", "TradeAllowed=false,true")
    totals = [result["total_objective"] for result in exported(tmp_path / "run.h5")][1::2]
    (cells,) = [row[3:] for row in page.rows if row[1:3] == ["Quantiles where TradeAllowed = true",
                                                             "Total objective (EUR)"]]
    assert list(map(float, cells)) == pytest.approx(
        [60, np.mean(totals), *np.quantile(totals, [0, 0.05, 0.25, 0.5, 0.75, 0.95, 1])], rel=1e-5)
    histogram = next(source for name, source in page.charts.items() if "total_objective" in name)
    tips = [tip.text for tip in ElementTree.fromstring(histogram).iterfind("{*}rect/{*}title")]
    assert sum(int(tip.split()[0]) for tip in tips[2:]) == 120 and "t-test" in page.text


GRID = [(alpha, beta / 100) for alpha in range(250, 310, 5) for beta in (4, 5, 6)]
COINS = np.random.default_rng(2).choice([1, 2, 3], (40, 2)) * [20, 0.01] + [250, 0.03]


@pytest.mark.parametrize("rows, option, random", [
    (GRID, "auto", False), (GRID[:7] + GRID[9:], "auto", False), (GRID, "sample", True), (COINS, "auto", True),
    (COINS, "chosen", False)])
def test_draws_are_told_from_chosen_rows(tmp_path, rows, option, random):
    page = report(tmp_path, "sweep", CARBON, "--scenarios", table(tmp_path, "Lowland/Alpha,Lowland/Beta", rows),
                  options=["--treat-as", option])
    assert ("Quantiles" in page.text) == random


def test_a_short_table_is_drawn_by_the_names_of_its_rows(tmp_path):
    rows = [("baseline", "", ""), ("windy", 2000, ""), ("windy and alone", 2000, "false")]
    page = report(tmp_path, "sweep", CARBON, "--scenarios",
                  table(tmp_path, "#name,*/Wind/Capacities,TradeAllowed", rows))
    assert [tip.split(" at ")[1] for tip in chart(page, "total_objective")[1]] == [row[0] for row in rows]


def test_a_path_through_years_is_drawn_against_them(tmp_path):
    gas = np.random.default_rng(3).uniform(40, 90, 26)
    rows = table(tmp_path, "#year,*/Wind/Capacities,*/Gas/LinearCosts",
                 zip(range(2025, 2051), range(500, 3100, 100), gas))
    page = report(tmp_path, "sweep", CARBON, "--scenarios", rows)
    assert [int(tip.split(" at ")[1]) for tip in chart(page, "total_objective")[1]] == list(range(2025, 2051))


@pytest.mark.parametrize("count, option, sample", [(5, "auto", False), (5, "sample", True), (12, "auto", True),
                                                   (12, "chosen", False)])
def test_many_files_are_a_sample_unless_the_user_says_otherwise(tmp_path, count, option, sample):
    run("generate", "energy", "--preset", "insights", "--count", count, "--output", tmp_path / "markets")
    page = report(tmp_path, "sweep", tmp_path / "markets", "--vary", "TradeAllowed=false,true",
                  options=["--treat-as", option])
    assert ("t-test" in page.text) == sample and ("Outcomes against File" in page.text) != sample


def test_a_pure_sweep_does_not_deny_mixed_equilibria(tmp_path):
    page = report(tmp_path, "sweep", CHILE, "--pure", "--vary", "Chile/PriceLimit=90,95")
    assert "0 of 2 scenarios have a pure equilibrium" in page.text and "have no pure equilibrium" in page.text


def test_users_choose_the_charts_and_save_them(tmp_path):
    options = ["--plot", "*/Gas/production", "--plot", "production_cost", "--charts", tmp_path / "charts"]
    page = report(tmp_path, "sweep", CARBON, "--vary", "Lowland/Alpha=280,290,300", options=options)
    assert list(page.charts) == ["01_production_by_producer.svg", "02_production_cost_of_all_countries.svg"]
    assert {file.name: file.read_text() for file in (tmp_path / "charts").iterdir()} == page.charts
    assert {"Lowland/Gas", "Upland/Gas", "Production (MWh)"} <= set(chart(page, "production_by_producer")[0])
    stored = tmp_path / "run.h5"
    assert "--overwrite" in refusal("report", stored, *options)
    assert "Upland/Gas" in run("report", stored, "--index", 1, "--plot", "Upland/*/tax").stdout
    for index in [], ["--index", 0]:
        assert "did you mean 'Upland/emissions'?" in refusal("report", stored, *index, "--plot", "Upland/emission")
    assert "--treat-as applies only" in refusal("report", stored, "--treat-as", "sample")
    assert "--charts FOLDER" in refusal("report", stored, "--output", tmp_path / "chart.svg")


def test_games_and_proofs_have_reports(tmp_path):
    page = report(tmp_path, "solve", INSTANCES / "insurance.json")
    assert "Strategies and regrets" in page.text and "cover_bank" in page.text
    assert "no equilibrium is pure" in report(tmp_path, "solve", CHILE, "--pure").text


def test_a_sweep_report_does_not_grow_with_the_scenarios(tmp_path):
    pages = [report(tmp_path, "sweep", TOWNS, "--vary", f"need=0:12:{step}") for step in (0.006, 0.0006)]
    assert len(pages[1].tags) < 1.05 * len(pages[0].tags) and (tmp_path / "report.html").stat().st_size < 200_000


def test_a_sweep_report_lists_its_errors_and_opens_one_scenario(tmp_path):
    page = report(tmp_path, "sweep", marked_up(tmp_path, 2), tmp_path / "<u>.json",
                  "--vary", "<b>x</b>/Beta=0.5:1:0.001", "--vary", "TradeAllowed=true,false", code=2)
    assert "Outcomes against <b>x</b>/Beta" in page.text and not {"b", "i", "u"} & set(page.tags)
    assert ["error", "1002", "File = <u>"] in [row[2:5] for row in page.rows]
    assert "Beta=0.501 TradeAllowed=true" in run("report", tmp_path / "run.h5", "--index", 2).stdout
    assert "no result for scenario 2004" in refusal("report", tmp_path / "run.h5", "--index", 2004)


def test_the_chile_argentina_study_has_the_published_figures(tmp_path):
    study("study_chile_argentina.sh", tmp_path)
    results = exported(tmp_path / "run.h5")
    assert [result["total_objective"] for result in results] == pytest.approx(
        [14733.141, 9064.838, 11241.891, 8365.283, 10167.572, 7699.041], abs=5e-4)
    argentina, chile = zip(*(result["countries"] for result in results))
    assert [country["exports"] - country["imports"] for country in argentina] == close([0, 29, 0, 8, 0, -12])
    assert round(100 * argentina[0]["producers"][0]["production"] / argentina[0]["production"]) == 71
    assert round(100 * (chile[4]["domestic_price"] / chile[0]["domestic_price"] - 1)) == -13
    assert round(100 * (chile[4]["consumption"] / chile[0]["consumption"] - 1)) == 20
    assert "7699.041" in (tmp_path / "report.html").read_text()


def test_the_insights_study_has_scipys_t_test(tmp_path):
    study("study_insights.sh", "", tmp_path)
    rises, falls, change = trade_comparison(tmp_path)
    assert rises == 0 and falls > 30 and change < 0


@pytest.mark.extra
@pytest.mark.parametrize("width", [1280, 390])
@pytest.mark.parametrize("arguments", ["solve 2", "solve 100", "sweep 2", "sweep 100"])
def test_reports_render_in_a_browser(tmp_path, arguments, width):
    name, countries = arguments.split()
    report(tmp_path, name, marked_up(tmp_path, countries), *["--vary", "<b>x</b>/Beta=0.5,1"] * (name == "sweep"))
    # A frame gives the page its width, and lets the outer page measure it.
    (tmp_path / "frame.html").write_text(f"""<iframe src="report.html" width="{width}" onload="
        const page = this.contentDocument, root = page.documentElement;
        const charts = [...page.querySelectorAll('svg')];
        document.title = JSON.stringify([root.scrollWidth <= root.clientWidth, page.querySelectorAll('b').length,
          charts.length > 3 && charts.every(chart => chart.getBBox().height > 30),
          page.body.textContent.includes('<b>x</b>')]);"></iframe>""")
    browser = [shutil.which("chromium"), "--headless", "--disable-gpu", "--no-first-run", "--disable-sync",
               "--disable-background-networking", "--disable-component-update", "--allow-file-access-from-files",
               f"--user-data-dir={tmp_path / 'profile'}", *["--no-sandbox"] * (os.geteuid() == 0)]
    dom = subprocess.run([*browser, "--dump-dom", (tmp_path / "frame.html").as_uri()], capture_output=True, text=True)
    assert "<title>[true,0,true,true]</title>" in dom.stdout


def test_a_market_shows_its_carbon_tax_rates_and_whole_flow_labels(tmp_path):
    file = tmp_path / "market.json"
    file.write_text(CARBON.read_text().replace("Lowland", "Western Lowlands").replace("Upland", "Northern Uplands"))
    page = report(tmp_path, "solve", file)
    (result,) = exported(tmp_path / "run.h5")
    rates = [country["carbon_tax"] for country in result["countries"]]
    assert rates == [player["mean"]["tax_1"] for player in result["players"]]
    assert [float(tip.rpartition(" ")[2]) for tip in chart(page, "carbon_tax_rate_by_country")[1]] == pytest.approx(
        rates, rel=1e-5)
    assert " ".join(chart(page, "trade_flows_largest_first")[0][-2:]) == "Northern Uplands → Western Lowlands"
