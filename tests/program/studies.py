"""Runs the scripts of jobs/, and reads reports."""
import csv
import html.parser
import os
import subprocess
import urllib.request

import pytest
from driver import PROGRAM, PROJECT
from scipy.stats import ttest_rel


class Page(html.parser.HTMLParser):
    """The tags of a page, its text, the files of its charts, and its tables by the summary above them."""

    def __init__(self, source):
        super().__init__()
        self.tags, self.text, self.rows, self.open = [], "", [], None
        self.heading = self.summary = ""
        self.charts = {}
        self.feed(source)

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        assert "src" not in attributes and attributes.get("href", "data:").startswith("data:")
        if "download" in attributes:
            self.charts[attributes["download"]] = urllib.request.urlopen(attributes["href"]).read().decode()
        self.tags.append(tag)
        self.open = tag
        if tag == "tr":
            self.rows.append([self.heading, self.summary])

    def handle_endtag(self, tag):
        self.open = None

    def handle_data(self, data):
        self.text += data + "\n"
        if self.open in ("td", "th"):
            self.rows[-1].append(data)
        elif self.open == "h3":
            self.heading = data
        elif self.open == "summary":
            self.summary = data


def study(script, *arguments):
    environment = os.environ | {"NASP_MPI": str(PROGRAM), "ASAN_OPTIONS": "detect_leaks=0"}
    subprocess.run([PROJECT / "jobs" / script, *arguments], env=environment, check=True, capture_output=True)


def trade_comparison(folder):
    """Checks the report's effect of trade on emissions, without tax revenue, against scipy, and returns it."""
    rows = [row for row in csv.DictReader((folder / "tables/instances.csv").open()) if row["TaxRevenue"] == "FALSE"]
    pairs = [(float(closed["emissions"]), float(open_["emissions"])) for closed, open_ in zip(rows[::2], rows[1::2])
             if closed["status"] == open_["status"] == "equilibrium"]
    (cells,) = [row[3:] for row in Page((folder / "report.html").read_text()).rows if row[:3] == [
        "Paired comparison: TradeAllowed from false to true", "Where TaxRevenue = false",
        "Emission cost of all countries"]]
    count, rises, falls, _, _, change, t, p = (float(cell.rstrip("%")) for cell in cells)
    before, after = zip(*pairs)
    test = ttest_rel(after, before)
    assert (t, p) == pytest.approx((test.statistic, test.pvalue), rel=1e-4)
    assert (count, falls) == (len(pairs), sum(b < a * (1 - 1e-6) for a, b in pairs))
    return rises, falls, change
