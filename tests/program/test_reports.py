import os
import shutil
import subprocess

import pytest
from driver import CHILE, INSTANCES, close, exported, generated, refusal, run, save
from studies import Page, study, trade_comparison


def marked_up(folder, countries):
    market = generated("energy", "--countries", countries, "--seed", 3)
    market["Countries"][0]["Name"] = "<b>x</b>"
    market["Countries"][1]["Followers"]["Names"][0] = '"><script>alert(1)</script>'
    return save(folder / "<i>.json", market)


def report(folder, *arguments, code=0):
    run(*arguments, "--output", folder / "run.h5", "--overwrite", code=code)
    run("report", folder / "run.h5", "--output", folder / "report.html", "--overwrite")
    return Page((folder / "report.html").read_text())


def test_a_market_report_has_its_charts_and_keeps_names_as_text(tmp_path):
    page = report(tmp_path, "solve", marked_up(tmp_path, 3))
    for words in ["Generation mix", "Price cap", "Trade flows", "Probabilities", "Certificate", "Largest regret",
                  "<b>x</b>", "<script>", "<i>.json"]:
        assert words in page.text
    assert page.tags.count("svg") == 7 and not {"b", "i", "script", "link", "img"} & set(page.tags)


def test_games_and_proofs_have_reports(tmp_path):
    page = report(tmp_path, "solve", INSTANCES / "insurance.json")
    assert "Strategies and regrets" in page.text and "cover_bank" in page.text
    assert "no equilibrium is pure" in report(tmp_path, "solve", CHILE, "--pure").text


def test_a_sweep_report_stays_small_and_opens_one_scenario(tmp_path):
    page = report(tmp_path, "sweep", marked_up(tmp_path, 2), tmp_path / "<u>.json",
                  "--vary", "<b>x</b>/Beta=0.5:1:0.001", "--vary", "TradeAllowed=true,false", code=2)
    assert "Outcomes against <b>x</b>/Beta" in page.text and not {"b", "i", "u"} & set(page.tags)
    assert "error (1002)" in page.text and (tmp_path / "report.html").stat().st_size < 200_000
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
