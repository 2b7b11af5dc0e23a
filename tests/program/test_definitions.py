"""Names for linear expressions."""
import csv
import json
import random
import re

import jsonschema
import pytest
from driver import PROJECT, close, exported, lines, refusal, run, save, save_all, solve, sweep, timeless
from models import agent, game, knapsack, priced_game, wild_game


def duopoly(**definitions):
    """Each firm sells (top - 30 - tax) / 1.5, so the tax that brings most is (top - 30) / 2."""
    firms = [{"name": q, "variables": {q: [0, None]}, "maximize": f"(price - 30 - tax)*{q}"} for q in ("coal", "gas")]
    state = {"name": "state", "variables": {"tax": [0, None]}, "maximize": "tax*total", "followers": firms,
             "definitions": {"price": "top - 0.5*total", "total": "coal + gas"} | definitions}
    return game(state) | {"parameters": {"top": 300}}


def defined(result):
    return result["players"][0]["definitions"]


def test_a_follower_sees_its_own_effect_on_a_definition(tmp_path):
    file = save(tmp_path / "game.json", duopoly(half="top/2", seven=7, none="tax - state.tax"))
    result = solve(file)
    assert result["players"][0]["mean"] == close({"tax": 135, "coal": 90, "gas": 90})
    assert defined(result) == close({"price": 210, "total": 180, "half": 150, "seven": 7, "none": 0})
    assert re.search(r"definition +value\n +total +180\n +price +210\n", run("solve", file).stdout)
    for name, document in [("game", json.loads(file.read_text())), ("result", result)]:
        jsonschema.validate(document, json.loads((PROJECT / f"io/schemas/{name}.schema.json").read_text()))


def abbreviated(document, seed):
    """The same game, in which each variable x is written as a difference of two definitions, `x+` - `rest`."""
    document, draw = json.loads(json.dumps(document)), random.Random(seed)
    names = {player["name"]: [name for block in [player, *player.get("followers", [])] for name in block["variables"]]
             for player in document["players"]}

    def rewritten(text, own):
        def difference(match):
            owner = match[1] or ""
            return f"({owner}`{match[2]}+` - {owner}rest)" if match[2] in names.get(owner[:-1] or own, []) else match[0]
        return re.sub(r"\b(\w+\.)?([a-zA-Z]\w*)", difference, text)

    for player in document["players"]:
        own = player["name"]
        entries = [("rest", f"2*{draw.choice(names[own])} + 3"), *((f"{x}+", f"{x} + rest") for x in names[own])]
        player["definitions"] = dict(draw.sample(entries, len(entries)))
        for block in [player, *player.get("followers", [])]:
            block |= {key: rewritten(block[key], own) for key in ("minimize", "maximize") if key in block}
            block["constraints"] = [rewritten(rule, own) for rule in block.get("constraints", [])]
            if "prices" in block:
                block["prices"] = {name: rewritten(rule, own) for name, rule in block["prices"].items()}
    document["markets"] = {name: rewritten(rule, None) for name, rule in document["markets"].items()}
    return document


@pytest.mark.parametrize("make", [wild_game, priced_game])
def test_a_definition_means_what_it_would_if_written_out(tmp_path, make):
    plain = [make(seed) for seed in range(60)]
    expected = sweep(save_all(tmp_path / "plain", plain))
    found = sweep(save_all(tmp_path / "short", map(abbreviated, plain, range(60))), "--output", tmp_path / "run.h5")
    converted = [json.loads(run("convert", result["instance"]).stdout) for result in found]
    for results in [found, sweep(save_all(tmp_path / "converted", converted))]:
        assert [r["status"] for r in results] == [r["status"] for r in expected]
        players = [player for result in results if result["status"] == "equilibrium" for player in result["players"]]
        assert len(players) > 20
        for player in players:
            rest = player["definitions"].pop("rest")
            assert player["definitions"] == close({name: player["mean"][name[:-1]] + rest
                                                   for name in player["definitions"]})
    assert [r.get("total_objective", 0) for r in found] == close([r.get("total_objective", 0) for r in expected])
    assert "60 verified, 0 failed" in run("verify", tmp_path / "run.h5").stdout


def test_other_players_markets_and_criteria_use_definitions(tmp_path):
    seller = agent("the seller", {"x": [0, 1], "y": [0, 2]}, "-market.p*supply") | {"definitions": {"supply": "x + y"}}
    buyer = agent("buyer", {"z": [0, 9]}, "(market.p - 2*`the seller`.supply)*z") | {"definitions": {"twice": "2*z"}}
    file = save(tmp_path / "game.json", game(seller, buyer, p="`the seller`.supply = buyer.twice/2"))
    most = solve(file, "--select-max", "`the seller`.supply")
    assert (defined(most)["supply"], most["prices"]["p"]) == close((3, 6))
    assert defined(solve(file, "--select-min", "twice"))["supply"] == close(0)
    buyer["definitions"]["supply"] = "z"
    assert "write it as 'buyer.supply'" in refusal("solve", save(file, game(seller, buyer, p="buyer.z = 1")),
                                                   "--select-min", "supply")


@pytest.mark.parametrize("ranks", [None, 2])
def test_sweeps_and_stored_runs_give_the_means(tmp_path, ranks):
    document = duopoly()
    document["players"][0][" DEFINITIONS"] = document["players"][0].pop("definitions")
    path, files = tmp_path / "run.h5", [save(tmp_path / "a.json", document), tmp_path / "b.json"]
    files[1].write_text(json.dumps(duopoly(more="top")).replace("definitions", "d\\u0065finitions"))
    words = [*files, "--vary", "top=300,600", "--output", path, "--resume"]
    results = sweep(*words, ranks=ranks)
    assert [defined(result)["price"] for result in results] == close([210, 410] * 2)
    assert [defined(result).get("more") for result in results] == [None, None, 300, 600]
    assert exported(path) == results == sweep(*words)
    assert defined(results[0]) == defined(solve(files[0]))
    rows = list(csv.DictReader(run("export", path, "--table", "definitions").stdout.splitlines()))
    assert [(int(row["index"]), row["player"], row["definition"], float(row["mean"])) for row in rows] == [
        (index, "state", *entry) for index, result in enumerate(results) for entry in defined(result).items()]
    assert "price of state" in run("report", path).stdout and "price of state" in run(
        "report", path, "--plot", "state/price").stdout
    assert re.search(r">price<.*?>410<", run("report", path, "--index", 1).stdout, re.S)
    assert "did you mean 'state/price'" in refusal("report", path, "--plot", "state/prise")


def test_a_resumed_solve_and_a_stopped_one_give_the_means(tmp_path):
    words = [save(tmp_path / "game.json", duopoly()), "--output", tmp_path / "run.h5", "--resume"]
    solve(*words, "--wall-time", 1e-9, code=3)
    result = solve(*words)
    assert defined(result)["price"] == close(210) and solve(*words) == result
    document = knapsack(60)
    document["players"][0]["definitions"] = {"first": "1 + x0"}
    stopped = solve(save(tmp_path / "hard.json", document), "--time-limit", 1, "--output", tmp_path / "hard.h5", code=3)
    assert defined(stopped) == close({"first": 1 + stopped["players"][0]["mean"]["x0"]})
    assert timeless(lines(run("export", tmp_path / "hard.h5").stdout)) == timeless([stopped])


def test_verify_checks_the_means(tmp_path):
    file, stated = save(tmp_path / "game.json", duopoly()), tmp_path / "result.json"
    result = solve(file)
    run("verify", file, save(stated, result))
    defined(result)["price"] += 0.001
    assert "'price' of player 'state' has the mean 210" in run("verify", file, save(stated, result), code=1).stdout
    del defined(result)["price"]
    assert "expected a value for 'price'" in refusal("verify", file, save(stated, result))
    del result["players"][0]["definitions"]
    run("verify", file, save(stated, result))


def periods(plants, count):
    followers = [{"variables": {f"q{p}_{t}": [0, 1]}, "maximize": f"(price{t} - {p} - tax)*q{p}_{t}"}
                 for t in range(count) for p in range(plants)]
    prices = {f"price{t}": f"300 - 5*({' + '.join(f'q{p}_{t}' for p in range(plants))})" for t in range(count)}
    return game(agent("state", {"tax": [0, 9]}, " + ".join(prices), followers=followers) | {"definitions": prices})


def test_convert_holds_a_definition_once(tmp_path):
    """Written out, the game is over the limit of 4,000,000 terms."""
    file = save(tmp_path / "game.json", periods(700, 9))
    text = run("convert", file).stdout
    assert len(text) < 3 * file.stat().st_size
    file.write_text(text)
    assert json.loads(run("convert", file).stdout) == json.loads(text)


def test_convert_writes_out_a_definition_that_makes_a_follower_concave(tmp_path):
    document = duopoly()
    for firm in document["players"][0]["followers"]:
        firm["maximize"] += f" + {firm['name']}^2/4"
    file, converted = save(tmp_path / "game.json", document), tmp_path / "converted.json"
    run("convert", file, "--output", converted)
    assert defined(solve(converted)) == close(defined(solve(file))) == {"total": 270, "price": 165}


def test_a_long_chain_may_run_backwards(tmp_path):
    chain = {f"d{k}": f"d{k + 1} + 1" for k in range(50_000)} | {"d50000": "x"}
    document = game(agent("a", {"x": [2, 3]}, "d0") | {"definitions": chain})
    assert defined(solve(save(tmp_path / "game.json", document)))["d0"] == 50_002


@pytest.mark.parametrize("definitions, words", [
    ({"total": "total + 1"}, "definitions.total: the definition of 'total' uses itself"),
    ({"total": "a + 1", "a": "2*state.price"}, "the definition of 'price' uses itself, through 'total', 'a'"),
    ({"coal": "gas"}, "definitions.coal: a variable or a price of this player or its followers has this name"),
    ({"rent": "gas"}, "definitions.rent: a variable or a price"),
    ({"top": "gas"}, "definitions.top: a parameter has this name"),
    ({" total": "gas"}, "the definition is repeated"),
    ({"a": "price*total"}, "the definition of 'a' has the term state.coal^2, but a definition must be linear"),
    ({"a": "rival.x"}, "it has rival.x, but a definition holds only the variables of its player"),
    ({"a": "market.p"}, "it has market.p, but a definition holds only"),
    ({"a": "2*totl"}, "definitions.a: player 'state': unknown name 'totl'; did you mean 'total'?"),
    ({"a": "b +", "b": "tax"}, "definitions.a: player 'state': at the end of 'b +'"),
    ({"a": "tax <= 1"}, "expected the end"), ({"a": "1e16*tax"}, "out of range"),
    ({"a": None}, "definitions.a: expected text, but found null")])
def test_bad_definitions_are_refused(tmp_path, definitions, words):
    document = duopoly(**definitions) | {"markets": {"p": "rival.x = 1"}}
    document["players"][0]["followers"][0]["prices"] = {"rent": "coal <= 500"}
    document["players"].append(agent("rival", {"x": [0, 1]}, "market.p*x"))
    assert words in refusal("solve", save(tmp_path / "game.json", document))


@pytest.mark.parametrize("change, words", [
    ({"definitions": {"a": "coal"}}, "only a player has definitions"),
    ({"variables": {"coal": [0, "total"]}}, "a bound cannot hold the definition 'total'"),
    ({"constraints": ["price >= 0"]}, "has the term state.gas, but a follower's constraints hold only its own"),
    ({"maximize": "-price*coal"}, "not concave"), ({"maximize": "price*total*coal"}, "degree above 2")])
def test_a_definition_is_refused_where_its_terms_are(tmp_path, change, words):
    document = duopoly()
    document["players"][0]["followers"][0] |= change
    assert words in refusal("solve", save(tmp_path / "game.json", document))


@pytest.mark.parametrize("change, words", [
    ({"minimize": "sum^2"}, "'sum^2' expands to over the limit of 4000000 terms"),
    ({"constraints": ["0*sum >= 0"] * 10_001}, "expressions with definitions expand to over the limit of 30000000"),
    ({"definitions": {f"d{k}": "sum" for k in range(1400)}}, "definitions expand to over the limit of 4000000")])
def test_the_terms_of_definitions_are_limited(tmp_path, change, words):
    player = agent("a", {f"x{k}": [0, 1] for k in range(3000)}, "sum") | change
    player["definitions"] = {"sum": " + ".join(player["variables"])} | change.get("definitions", {})
    assert words in refusal("solve", save(tmp_path / "game.json", game(player)))
