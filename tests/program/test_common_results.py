"""What the program and Python show of games with common followers or shared constraints."""
import copy
import csv
import io
import json
import pickle

import h5py
import jsonschema
import matplotlib
import pytest
from driver import (INSTANCES, PROJECT, SANITIZED, close, exported, needs_package, refusal, run, save, solve, sweep,
                    timeless)
from studies import Page

if not SANITIZED:
    import nasp

HEAD = {"format": "nasp-game", "version": 1}
# Cournot's game: a sells (110 - 2*cost)/3, and the price is (110 + cost)/3.
POOL = HEAD | {
    "parameters": {"cost": 10},
    "players": [{"name": "a", "variables": {"q": [0, 50]}, "definitions": {"idle": "50 - q"},
                 "maximize": "(pool.price - cost)*q"},
                {"name": "b", "variables": {"q": [0, 50]}, "maximize": "(pool.price - 10)*q"}],
    "followers": [{"name": "pool", "variables": {"load": [0, None]}, "maximize": "100*load - load^2/2",
                   "prices": {"price": "a.q + b.q - load = 0"}}]}
# In the only equilibrium, a enters with the probability 1/4 and b with 1/3. The crowd counts those who enter.
ENTRY = HEAD | {
    "players": [{"name": "a", "variables": {"x": [0, 1]}, "integer": ["x"], "maximize": "x*(3*crowd.size - 4)"},
                {"name": "b", "variables": {"x": [0, 1]}, "integer": ["x"], "maximize": "x*(5 - 4*crowd.size)"}],
    "followers": [{"name": "crowd", "variables": {"size": [0, 5]}, "minimize": "size^2/2 - (a.x + b.x)*size"}]}
ENTRY_CHANCES = {(0, 0): 1 / 2, (0, 1): 1 / 4, (1, 0): 1 / 6, (1, 1): 1 / 12}
SHARED = HEAD | {
    "players": [{"name": name, "variables": {"x": [0, 10]}, "maximize": "x"} for name in "ab"],
    "constraints": ["a.x + b.x <= 12"]}
# Each firm undercuts the other or sells what is left at the cap, so an equilibrium needs a continuum of bids.
AUCTION = HEAD | {
    "players": [{"name": name, "variables": {"bid": [0, 10]}, "maximize": f"bid*buyer.{name}"} for name in "ab"],
    "followers": [{"name": "buyer", "variables": {"a": [0, 7], "b": [0, 7]}, "minimize": "a.bid*a + b.bid*b",
                   "constraints": ["a + b = 10"]}]}


@pytest.fixture
def stored(tmp_path):
    """Solves a game, and gives the path of the run and the result."""
    def solved(game, *options, **how):
        path = tmp_path / "run.h5"
        return path, solve(save(tmp_path / "game.json", game), "--output", path, "--overwrite", *options, **how)
    return solved


def table(path, name):
    return list(csv.DictReader(io.StringIO(run("export", path, "--table", name).stdout)))


def report(path, *options):
    return Page(run("report", path, *options).stdout)


def entries(result, strategies):
    """Whether each player of ENTRY enters."""
    return tuple(player["support"][k]["values"]["x"] for player, k in zip(result["players"], strategies, strict=True))


def verdict(folder, game, result, code):
    done = run("verify", save(folder / "game.json", game), save(folder / "result.json", result), code=code)
    return done.stdout + done.stderr


@pytest.mark.parametrize("game", [POOL, ENTRY, SHARED])
def test_a_result_fits_the_schema_is_stored_whole_and_verifies(tmp_path, stored, game):
    path, result = stored(game)
    jsonschema.validate(result, json.loads((PROJECT / "io/schemas/result.schema.json").read_text()))
    assert result["status"] == "equilibrium" and result.get("epsilon", 0) < 1e-6
    assert ("responses" in result) == ("followers" in game)
    assert exported(path) == [result]
    assert "1 verified, 0 failed" in run("verify", path).stdout
    assert verdict(tmp_path, game, result, 0).startswith("verified")
    for text in [run("solve", tmp_path / "game.json").stdout, report(path).text]:
        assert not any(word in text.lower() for word in ["polyhedr", "market"])
        assert ("approximate" in text) == ("epsilon" in result)


def test_a_pure_equilibrium_shows_its_one_response(tmp_path, stored):
    path, result = stored(POOL)
    assert result["responses"] == [{"strategies": [0, 0], "values": close({"pool.load": 60, "pool.price": 40})}]
    summary = run("solve", tmp_path / "game.json").stdout.partition("\npool: ")[2]
    assert [line.split() for line in summary.splitlines()[2:]] == [["load", "60"], ["price", "40"]]
    assert ["price", "40"] in [row[2:] for row in report(path).rows if row[1].startswith("pool")]
    with h5py.File(path) as file:
        assert list(file["text"].asstr()[:][file["results/common_variables/value"][:]]) == ["pool.load", "pool.price"]
        assert list(file["results/responses/values/value"]) == close([60, 40])
        assert list(file["results/systems/count"]) == [0]


def test_a_mixed_equilibrium_shows_each_combination_and_the_means(tmp_path, stored):
    path, result = stored(ENTRY)
    sizes = {entries(result, each["strategies"]): each["values"]["crowd.size"] for each in result["responses"]}
    assert sizes == close({pair: sum(pair) for pair in ENTRY_CHANCES})
    rows = {entries(result, [point - 1 for point in json.loads(row["combination"])]): row
            for row in table(path, "responses")}
    assert {pair: float(row["probability"]) for pair, row in rows.items()} == close(ENTRY_CHANCES)
    assert {pair: float(row["value"]) for pair, row in rows.items() if row["variable"] == "crowd.size"} == sizes
    means = {(row["player"], row["variable"]): float(row["mean"]) for row in table(path, "variables")}
    assert means == close({("a", "x"): 1 / 4, ("b", "x"): 1 / 3, ("crowd", "size"): 7 / 12})

    summary = run("solve", tmp_path / "game.json").stdout
    assert "4 combinations" in summary and summary.split()[-4:] == ["size", "0.583333", "0", "2"]
    listed = [row[-2:] for row in report(path).rows if row[1] == "The response to each combination"]
    assert sorted(listed[1:5]) == [["0.0833333", "2"], ["0.166667", "1"], ["0.25", "1"], ["0.5", "0"]]


def test_verify_takes_responses_and_their_values_in_any_order(tmp_path, stored):
    for game in [POOL, ENTRY]:
        result = stored(game)[1]
        result["responses"] = [each | {"values": dict(reversed(each["values"].items()))}
                               for each in reversed(result["responses"])]
        assert verdict(tmp_path, game, result, 0).startswith("verified")


@pytest.mark.parametrize("change, code, words", [
    (lambda r: r["responses"][0]["values"].update({"crowd.size": 4}), 1, "not verified"),
    (lambda r: r["responses"].pop(), (1, 2), "combination"),
    (lambda r: r["responses"].append(r["responses"][0]), (1, 2), "combination"),
    (lambda r: r["responses"][0].update(r["responses"][1]), (1, 2), "combination"),
    (lambda r: r["players"][0].update(objective=1), 1, "not verified"),
    (lambda r: r.update(pure=True), 1, "not verified"),
    (lambda r: r.pop("responses"), 2, "responses"),
    (lambda r: r["responses"][1]["values"].clear(), 2, "responses[1].values: expected a value for 'crowd.size'"),
    (lambda r: r["responses"][1]["values"].update(size=1), 2, "the game has no 'size'"),
    (lambda r: r["responses"][2].update(strategies=[0, 2]), 2, "strategies[1]: expected a whole number from 0 to 1"),
    (lambda r: r["responses"][2].update(strategies=[0]), 2, "an index for each of the 2 players"),
    (lambda r: r.update(epsilon=-1), 2, "epsilon: expected a number that is at least 0")])
def test_verify_rejects_a_tampered_result(tmp_path, stored, change, code, words):
    result = stored(ENTRY)[1]
    change(result)
    assert words in verdict(tmp_path, ENTRY, result, code)


def test_verify_rejects_a_tampered_run(stored):
    for dataset, value, code, words in [("values", 4, 1, "1 failed"), ("strategies", 2, 2, "damaged")]:
        path = stored(ENTRY)[0]
        with h5py.File(path, "r+") as file:
            file[f"results/responses/{dataset}/value"][0] = value
        done = run("verify", path, code=code)
        assert words in done.stdout + done.stderr


def test_an_approximate_equilibrium_is_called_so_everywhere(tmp_path, stored):
    path = tmp_path / "run.h5"
    run("sweep", save(tmp_path / "game.json", POOL), "--vary", "cost=10,13", "--output", path)
    with h5py.File(path, "r+") as file:
        file["results/epsilon"][1] = 0.125
    assert [result.get("epsilon") for result in exported(path)] == [None, 0.125]
    assert [row["epsilon"] for row in table(path, "instances")] == ["", "0.125"]
    assert "approximate in 1 scenario, where no leader can gain more than 0.125" in report(path).text
    single = report(path, "--index", 1).text
    assert "approximate pure equilibrium" in single and "epsilon = 0.125" in single

    path = stored(POOL)[0]
    with h5py.File(path, "r+") as file:
        file["results/epsilon"][0] = 0.125
    summary = run("solve", tmp_path / "game.json", "--output", path, "--resume").stdout
    assert "approximate pure equilibrium" in summary and "epsilon = 0.125" in summary
    assert "approximate" in verdict(tmp_path, POOL, exported(path)[0], 0)


def test_strategies_without_an_answer_have_an_epsilon_and_stay_out_of_the_tables(stored):
    path, result = stored(AUCTION, "--time-limit", 1, code=3)
    assert result["epsilon"] == close(max(player["regret"] for player in result["players"]))
    assert exported(path) == [result] and result["responses"]
    assert float(table(path, "instances")[0]["epsilon"]) == result["epsilon"]
    assert table(path, "responses") == table(path, "variables") == []
    assert "These strategies are approximate" in report(path).text


def test_a_sweep_has_the_followers_means_in_its_tables_and_charts(tmp_path):
    game, path = save(tmp_path / "game.json", POOL), tmp_path / "run.h5"
    results = sweep(game, "--vary", "cost=4:16:3", "--output", path)
    assert timeless(sweep(game, "--vary", "cost=4:16:3", ranks=2)) == timeless(results)
    assert [result["players"][0]["definitions"]["idle"] for result in exported(path)] == close([16, 18, 20, 22, 24])
    prices = [float(row["mean"]) for row in table(path, "variables") if row["variable"] == "price"]
    assert prices == close([38, 39, 40, 41, 42])
    assert "5 verified, 0 failed" in run("verify", path).stdout
    assert any(name.endswith("price_of_pool.svg") for name in report(path).charts)
    assert list(report(path, "--plot", "pool/price").charts) == ["01_price_of_pool.svg"]
    assert "did you mean 'pool/price'" in refusal("report", path, "--plot", "pool/prize")


def test_a_sweep_key_named_epsilon_keeps_its_column(tmp_path):
    game = json.loads(json.dumps(POOL).replace("cost", "epsilon"))
    run("sweep", save(tmp_path / "game.json", game), "--vary", "epsilon=7", "--output", tmp_path / "run.h5")
    (row,) = table(tmp_path / "run.h5", "instances")
    assert (row["epsilon"], row["result_epsilon"]) == ("7", "")


def test_hulls_are_refused(tmp_path):
    game = save(tmp_path / "game.json", SHARED)
    assert "no hulls" in refusal("sweep", game, "--hulls", "--output", tmp_path / "run.h5")
    good, bad = sweep(INSTANCES / "tutorial.json", game, "--hulls", "--output", tmp_path / "run.h5", code=2)
    assert good["status"] == "equilibrium" and "no hulls" in bad["reason"]


def entry_game():
    game = nasp.Game()
    a, b, crowd = game.leader("a"), game.leader("b"), game.follower("crowd")
    x, y = a.variable("x", 0, 1, integer=True), b.variable("x", 0, 1, integer=True)
    size = crowd.variable("size", 0, 5)
    crowd.minimize(size**2 / 2 - (x + y) * size)
    a.maximize(x * (3 * size - 4))
    b.maximize(y * (5 - 4 * size))
    return game, x, y, size


@needs_package
def test_python_takes_expectations_over_the_combinations():
    game, x, y, size = entry_game()
    result = nasp.solve(game)
    assert result.common == close({"crowd.size": 7 / 12})
    assert {entries(result.to_dict(), each.strategies): each.probability
            for each in result.responses} == close(ENTRY_CHANCES)
    assert result.value([size, size * x, size**2, x * y + size]) == close([7 / 12, 1 / 3, 3 / 4, 2 / 3])
    assert result.value(x * y) == close(1 / 12)
    frame = result.table("responses")
    assert (frame.probability * frame.value).sum() == close(7 / 12)
    for again in [pickle.loads(pickle.dumps(result)), copy.deepcopy(result)]:
        assert (again.responses, again.to_dict()) == (result.responses, result.to_dict())
    with pytest.raises(nasp.InputError, match="no 'crowd.size'"):
        nasp.solve(POOL).value(size)


@needs_package
def test_python_draws_the_common_followers(tmp_path):
    matplotlib.use("Agg")
    result = nasp.solve(POOL)
    assert result.epsilon is None and nasp.solve(AUCTION, time_limit=1).epsilon > 0
    assert [label.get_text() for label in result.plot().get_yticklabels()] == ["a.q", "b.q", "pool.load", "pool.price"]
    result.report(tmp_path / "report.html", plot="pool/*")
    assert "Variables of pool" in (tmp_path / "report.html").read_text()
    swept = nasp.sweep(POOL, vary={"cost": [7, 13]})
    assert swept.table("responses").query("variable == 'pool.price'").set_index("cost").value.to_dict() == close(
        {7: 39, 13: 41})
    lines = swept.plot(y="value", by="variable", table="responses").get_lines()
    assert [list(line.get_ydata()) for line in lines] == [close([61, 59]), close([39, 41])]
    shared = nasp.solve(SHARED)
    assert (shared.responses, shared.common, len(shared.table("responses"))) == ([], {}, 0)
