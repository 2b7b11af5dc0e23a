import json
import resource

import jsonschema
import pytest
from driver import (CHILE, INSTANCES, PROJECT, SANITIZED, close, generated, refusal, run, save, solve, sweep,
                    timeless)
from models import agent, game


def rewritten(node, key=str, leaf=lambda value: value):
    if isinstance(node, dict):
        return {key(name): rewritten(value, key, leaf) for name, value in node.items()}
    return [rewritten(item, key, leaf) for item in node] if isinstance(node, list) else leaf(node)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_any_encoding_gives_the_same_answer(tmp_path, encoding):
    file = tmp_path / "my märket.JSON"
    file.write_bytes(CHILE.read_text().replace('"Chile"', '"Côte d’Été"').replace("\n", "\r\n").encode(encoding))
    (result,) = sweep(tmp_path)
    assert result["players"][1]["name"] == "Côte d’Été" and result["total_objective"] == close(9064.838183)
    assert ("Windows-1252" in run(file).stderr) == (encoding == "cp1252")


def test_keys_in_another_case_and_numbers_in_quotes_give_the_same_answer(tmp_path):
    market = rewritten(json.loads(CHILE.read_text()), str.upper, lambda v: v if isinstance(v, str) else f" {v}")
    assert solve(save(tmp_path / "market.json", market))["players"] == solve(CHILE)["players"]
    text = (INSTANCES / "tutorial.json").read_text().replace("minimize", "Minimize").replace("[0, 8]", '["0", "8"]')
    (tmp_path / "game.json").write_text(text.replace("water", "вода").replace('"need": 6', '"need": "6"'))
    assert solve(tmp_path / "game.json")["players"][0]["mean"]["вода"] == 6


@pytest.mark.parametrize("old, new, words", [
    ('"PriceLimit"', '"PriceLimt"', "Countries[1].LeaderParam: unknown key 'PriceLimt'; did you mean 'PriceLimit'?"),
    ('"PriceLimit": 90', '"PriceLimit": 90, "PriceLimit": 80', "line 22, column 111: the key 'PriceLimit' is repeated"),
    ('"PriceLimit": 90', '"PriceLimit": 90, "pricelimit": 80', "'PriceLimit' is repeated"),
    ('"PriceLimit": 90', '"PriceLimit": "9,5"', "LeaderParam.PriceLimit: expected a number with a decimal point"),
    ('"PriceLimit": 90', '"PriceLimit": NaN', "must be finite"),
    ('"PriceLimit": 90', '"PriceLimit": "inf"', "expected a finite number"),
    ('"PriceLimit": 90', '"PriceLimit": 1e999', "line 22"),
    ('"PriceLimit": 90', '"PriceLimit": 1e18', "at most 1e15"),
    ('"Beta": 1}', '"Beta": 0}', "Countries[1].DemandParam.Beta: expected a positive number"),
    (', "Beta": 1}', "}", "Countries[1].DemandParam: the key 'Beta' is missing; expected a positive number"),
    ('"Name": "Chile"', '"Name": "Argentina"', "'Argentina' is repeated"),
    ('"Name": "Chile"', '"Name": "Chile", "nFollowers": 3', "Countries[1].nFollowers: expected 4"),
    ('"Countries"', '"nCountries": 3, "Countries"', "nCountries: expected 2"),
    ('"Countries"', '"Contries"', "'Countries'"),
    ("[55,    0]", "[55]", "Followers.LinearCosts: expected 2 entries"),
    ("[1, 0]", "[1, 0, 1]", "TransportationCosts: expected 2 entries"),
    ("[0.2,    0.1", "[-3,    0.1", "QuadraticCosts[0]: expected at least -2 * Beta"),
    ('"TaxationType": 2', '"TaxationType": 3', "expected a whole number from 0 to 2"),
    ('"TaxationType": 2', '"TradeAllowed": "maybe"', "expected true or false"),
    ("[0, 1],", "[0, 1]", "line 8, column 19: not valid JSON")])
def test_a_bad_market_is_refused_with_its_file_and_key(tmp_path, old, new, words):
    file = tmp_path / "market.json"
    file.write_text(CHILE.read_text().replace(old, new))
    message = refusal(file)
    assert str(file) in message and words in message


def test_revenue_without_caps_is_refused(tmp_path):
    file = tmp_path / "market.json"
    file.write_text(CHILE.read_text().replace('"TaxationType": 2', '"TaxRevenue": true').replace("103", "null"))
    assert "country 'Argentina': TaxRevenue needs finite Capacities" in refusal(file)


@pytest.mark.parametrize("old, new, words", [
    ("- 0.5*water^2", "+ 0.5*water^2", "'hill', follower 'well': the objective is not concave"),
    ("3*water -", "market.p*water^2 -", "multiply at most two variables or prices"),
    ("3*water -", "valley.buy^2 -", "The player cannot change that term, so leave it out"),
    ("3*water -", "market.p*valley.buy -", "'hill': the objective has the term market.p*valley.buy"),
    ("3*water -", "3*watre -", "'hill': unknown name 'watre'; did you mean 'water'?"),
    ("3*water -", "3*buy -", "did you mean 'valley.buy'?"),
    ("market.p*sell", "market.q*sell", "unknown market 'q'"),
    ("sell <= water", "sell <= valley.buy", "'hill': a constraint has the term valley.buy"),
    ("sell <= water", "sell*tax <= 1", "constraints must be linear"),
    ("sell <= water", "sell < water", "one of <=, >= and ="),
    ("sell <= water", "0 <= sell <= water", "exactly one of"),
    ("(10 - tax)", "(market.p - tax)", "follower 'well': the objective has the term market.p*hill.water"),
    ("hill.sell =", "market.p*hill.sell =", "markets.p: market 'p': the term market.p*hill.sell is not linear"),
    ('"tax": [0, 8]', '"tax": [9, 8]', "lower bound of 'tax' is above"),
    ('"tax": [0, 8]', '"tax": 8', "variables.tax: expected [lower, upper]"),
    ('"tax": [0, 8]', '"tax": [0, 8], "water": [0, 1]', "share one namespace"),
    ('"tax": [0, 8]', '"tax": [0, 8], "need": [0, 1]', "a parameter has this name"),
    ('"name": "valley"', '"name": "hill"', "two players are named 'hill'"),
    ('"constraints"', '"constraint"', "did you mean 'constraints'?"),
    ('"maximize"', '"minimize": "0", "maximize"', "exactly one of the keys"),
    ('"version": 1', '"version": 2', "version: expected 1")])
def test_a_game_outside_the_class_is_refused_with_its_player_and_term(tmp_path, old, new, words):
    file = tmp_path / "game.json"
    file.write_text((INSTANCES / "tutorial.json").read_text().replace(old, new))
    assert words in refusal(file)


def test_convexity_is_judged_on_the_whole_quadratic(tmp_path):
    def with_follower(objective):
        follower = agent("f", {"y": [0, 1], "z": [0, 1]}, objective)
        return save(tmp_path / "g.json", game(agent("a", {}, "y", followers=[follower])))

    assert solve(with_follower("(1e-3*y - 1e3*z)^2"))["status"] == "equilibrium"
    assert "see the term a.y*a.z" in refusal(with_follower("y^2 + z^2 + 2.001*y*z"))


@pytest.mark.parametrize("content, words", [
    (None, "No such file"), (b"", "empty"), (b"[1]", "expected an object"), (b"{}", "expected an energy market"),
    (b"\x00\x00\x01\x02", "expected text"), (b"PK\x03\x04", "workbook"), (b"[" * 100000, "nesting is over the limit")],
    ids=range(7))
def test_other_files_are_refused(tmp_path, content, words):
    file = tmp_path / "file.json"
    if content is not None:
        file.write_bytes(content)
    assert f"{file}: " in refusal(file) and words in refusal(file)


def oversized(kind):
    names = [f"x{k}" for k in range(3000)]
    if kind == "MB":
        return " " * 65_000_000
    if kind == "values":
        return "[" + "0," * 6_000_000 + "0]"
    if kind == "terms":
        return json.dumps(game(agent("a", {x: [0, 1] for x in names}, f"({'+'.join(names)})^2")))
    if kind == "variables":
        return json.dumps(game(agent("a", {f"x{k}": [0, 1] for k in range(1_000_001)}, "x1")))
    market = json.loads(CHILE.read_text())
    market["Countries"][0]["Followers"] = {key: [1] * 4000 for key in market["Countries"][0]["Followers"]}
    return json.dumps(market)


@pytest.mark.parametrize("kind", ["MB", "values", "terms", "variables", "market expands"])
def test_inputs_over_a_limit_are_refused_within_one_gigabyte(tmp_path, kind):
    file = tmp_path / "large.json"
    file.write_text(oversized(kind))
    cap = None if SANITIZED else lambda: resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))
    message = refusal(file, preexec_fn=cap)
    assert "over the limit" in message and kind in message


def test_the_schemas_fit_the_instances_and_results():
    schemas = {name: json.loads((PROJECT / f"io/schemas/{name}.schema.json").read_text())
               for name in ["game", "market", "result"]}
    documents = [json.loads(file.read_text()) for file in INSTANCES.glob("*.json")]
    for document in [*documents, generated("energy"), generated("game")]:
        jsonschema.validate(document, schemas["market" if "Countries" in document else "game"])
    for result in sweep(INSTANCES, INSTANCES / "missing.json", code=2):
        jsonschema.validate(result, schemas["result"])
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(json.loads(CHILE.read_text().replace("PriceLimit", "PriceLimt")), schemas["market"])


def test_a_table_from_a_spreadsheet_gives_the_same_sweep(tmp_path):
    table = tmp_path / "Table 1.CSV"
    table.write_bytes("Étude\r\n\r\nchile/beta;TRADEALLOWED\r\n0,5;TRUE\r\n;\r\n1,5;0\r\n".encode("utf-16"))
    plain = tmp_path / "plain.csv"
    plain.write_text("Chile/Beta,TradeAllowed\n0.5,true\n1.5,false\n")
    found, expected = (timeless(sweep(CHILE, "--scenarios", file)) for file in (table, plain))
    assert len(found) == 2 and [r | {"scenario": 0} for r in found] == [r | {"scenario": 0} for r in expected]
