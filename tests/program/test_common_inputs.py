"""Games with common followers and shared constraints, as far as they are read, checked and written."""
import copy
import importlib
import json
import pickle

import jsonschema
import numpy
import pandas
import pytest
from driver import INSTANCES, PROJECT, SANITIZED, generated, refusal, run, save
from models import agent, game

SCHEMA = json.loads((PROJECT / "io/schemas/game.schema.json").read_text())
BIDS = ["intercept", "grid", "quantity", "flat"]

# Every kind of agent, each with every kind of term that it may have.
TOWN = {
    "format": "nasp-game", "version": 1, "parameters": {"need": 9},
    "players": [
        {"name": "a", "variables": {"bid": [0, 50]}, "definitions": {"effort": "bid + work"},
         "maximize": "(grid.price - b.size)*grid.from_a - bid*work + store.kept*bid - effort + b.size + 7",
         "constraints": ["bid >= b.size"],
         "followers": [{"name": "crew", "variables": {"work": [0, None]}, "minimize": "(work - bid)^2",
                        "prices": {"wage": "work <= 4"}}]},
        {"name": "b", "variables": {"size": [0, 3]}, "integer": ["size"], "minimize": "size^2 - grid.price*size",
         "constraints": ["store.kept <= 2"]}],
    "followers": [
        {"name": "grid", "variables": {"from_a": [0, "need"], "spill": [0, None]},
         "minimize": "a.effort*from_a + spill^2 + store.kept*spill", "constraints": ["from_a <= 3*a.work"],
         "prices": {"price": "from_a + b.size - spill = need", "rent": "spill <= 5"}},
        {"name": "store", "variables": {"kept": [0, 6]}, "maximize": "(a.wage - grid.price)*kept - kept^2"}],
    "constraints": ["a.effort + b.size + grid.rent <= 40"]}


@pytest.fixture
def convert(tmp_path):
    return lambda document, *options: json.loads(run("convert", save(tmp_path / "g.json", document), *options).stdout)


@pytest.fixture
def nasp():
    if SANITIZED:
        pytest.skip("the package is not built with sanitizers")
    return importlib.import_module("nasp")


def changed(tmp_path, old, new):
    text = json.dumps(TOWN)
    assert text.count(old) == 1
    return save(tmp_path / "changed.json", json.loads(text.replace(old, new)))


def test_every_term_keeps_its_owner_and_its_sign(convert):
    written = convert(TOWN)
    a, b = written["players"]
    assert a["maximize"] == ("-effort + b.size - bid*work + bid*store.kept - b.size*grid.from_a"
                             " + grid.from_a*grid.price + 7")
    assert (a["constraints"], b["constraints"]) == (["bid - b.size >= 0"], ["-store.kept >= -2"])
    assert [follower["name"] for follower in a["followers"]] == ["crew", "prices of crew"]
    assert (b["minimize"], b["integer"]) == ("size^2 - size*grid.price", ["size"])
    assert written["followers"] == [
        {"name": "grid", "variables": {"from_a": [0, 9], "spill": [0, None]},
         "minimize": "a.effort*from_a + spill^2 + spill*store.kept", "constraints": ["3*a.work - from_a >= 0"],
         "prices": {"price": "b.size + from_a - spill = 9", "rent": "-spill >= -5"}},
        {"name": "store", "variables": {"kept": [0, 6]}, "minimize": "-a.wage*kept + grid.price*kept + kept^2"}]
    assert written["constraints"] == ["-a.effort - b.size - grid.rent >= -40"] and "markets" not in written


def test_a_written_game_fits_the_schema_and_reads_back(convert):
    examples = [json.loads((INSTANCES / f"{name}.json").read_text()) for name in ["congested_network", "rival_tolls"]]
    for document in [TOWN, *examples]:
        written = convert(document)
        assert written["followers"] and convert(written) == written
        jsonschema.validate(document, SCHEMA)
        jsonschema.validate(written, SCHEMA)


@pytest.mark.parametrize("change", [{"markets": {"p": "a.bid = 1"}}, {"followers": [{"minimize": "0"}]},
                                    {"followers": [], "markets": {"p": "a.bid = 1"}}, {"constraints": [1]}])
def test_the_schema_refuses_what_the_reader_does(tmp_path, change):
    assert "g.json: " in refusal("convert", save(tmp_path / "g.json", TOWN | change))
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(TOWN | change, SCHEMA)


def test_awkward_names_and_a_price_without_a_limit_read_back(convert):
    document = game(agent("New York", {"x": [0, 1]}, "New_York.`a.b`*x + `prices of New_York`.y")) | {"followers": [
        agent("New_York", {"y": [0, 1]}, "y") | {"prices": {"a.b": "y >= `New York`.x", "idle": "y <= 1e30"}},
        agent("prices of New_York", {"y": [0, 1]}, "New_York.idle*y")]}
    written = convert(document)
    assert written["players"][0]["name"] == "New_York_1" and convert(written) == written
    assert written["followers"][0]["prices"] == {"a.b": "-New_York_1.x + y >= 0", "idle": "0 >= -1e+20"}
    assert written["followers"][1] == {"name": "prices of New_York", "variables": {"y": [0, 1]},
                                       "minimize": "New_York.idle*y"}


def test_only_something_shared_rules_out_markets(tmp_path, convert):
    def rivals(*constraints, **markets):
        return game(agent("a", {"x": [0, 1]}, "x", *constraints), agent("b", {"x": [0, 1]}, "x"), **markets)

    plain = rivals(p="a.x = b.x")
    assert convert(plain | {"followers": [], "constraints": []}) == convert(plain)
    assert convert(rivals("x + b.x <= 1"))["players"][0]["constraints"] == ["-x - b.x >= -1"]
    for document, words in [
            (rivals("x + b.x <= 1", p="a.x = b.x"), "player 'a': a constraint has the term b.x, but"),
            (plain | {"constraints": ["a.x <= 1"]}, "the game: a constraint has the term a.x, but"),
            (plain | {"followers": [agent("f", {}, "0")]}, "market 'p':"),
            (plain | {"followers": [agent("f", {"y": [0, 1]}, "market.p*y")]}, "the term market.p*f.y, but")]:
        message = refusal("convert", save(tmp_path / "g.json", document))
        assert f"{words} a game with common followers or shared constraints has no markets" in message


@pytest.mark.parametrize("old, new, words", [
    ("(work - bid)^2", "b.size*work", "follower 'crew': the objective has the term a.work*b.size, but a leader's own"),
    ("(work - bid)^2", "grid.price*work", "move it to the game's top-level key 'followers'"),
    ("work <= 4", "work <= b.size", "move it to the game's top-level key 'followers'"),
    ("bid + work", "bid + grid.price", "a definition holds only the variables of its player"),
    ("size^2 -", "a.bid*a.work -", "player 'b': the objective has the term a.bid*a.work"),
    ("+ spill^2", "- spill^2", "common follower 'grid': the objective is not convex in the follower's own variables: "
                               "see the term grid.spill^2"),
    ("+ spill^2", "+ price*spill", "the term grid.spill*grid.price, but a follower cannot see its own price"),
    ("+ spill^2", "+ spil^2", "followers[0].minimize: common follower 'grid': unknown name 'spil'; did you mean"),
    ("3*a.work", "store.kept", "'grid': a constraint has the term store.kept, but a common follower's constraints"),
    ("3*a.work", "rent", "a follower cannot see its own price"),
    ("3*a.work", "a.work*spill", "constraints must be linear"),
    ("grid.rent <= 40", "grid.rent*b.size <= 40", "constraints[0]: the game: a constraint has the term b.size*grid."),
    ("grid.rent <= 40", "rent <= 40", "did you mean 'grid.rent'?"),
    ("grid.rent <= 40", "1e16*grid.rent <= 40", "the game: the coefficient of grid.rent is out of range"),
    ('"name": "store", ', "", "followers[1]: the key 'name' is missing"),
    ('"name": "store"', '"name": "b"', "a player or another common follower is named 'b'"),
    ('"name": "store"', '"name": "grid"', "a player or another common follower is named 'grid'"),
    ('"name": "store"', '"name": "market"', "'market' is kept for prices"),
    ('"name": "store"', '"name": "store", "integer": ["kept"]', "common follower 'store': 'kept' is integer"),
    ('"name": "store"', '"name": "store", "definitions": {}', "only a player has definitions"),
    ('"name": "store"', '"name": "store", "followers": []', "unknown key 'followers'"),
    ('"rent":', '"spill":', "a common follower's variables and prices share one namespace"),
    ('"rent":', '"need":', "a parameter has this name too"),
    ('"kept": [0, 6]', '"kept": [7, 6]', "common follower 'store': the lower bound of 'kept' is above")])
def test_a_refusal_names_who_and_which_term(tmp_path, old, new, words):
    assert words in refusal("convert", changed(tmp_path, old, new))


def test_integers_of_common_followers_can_be_relaxed(convert):
    document = copy.deepcopy(TOWN)
    document["followers"][1]["integer"] = ["kept"]
    del document["players"][1]["integer"]
    assert convert(document, "--relax-integers") == convert(TOWN, "--relax-integers") != convert(TOWN)


def test_common_followers_count_towards_the_limits(tmp_path):
    crowd = [{"name": f"f{k}", "minimize": 0} for k in range(100_000)]
    assert "over the limit of 100000" in refusal("convert", save(tmp_path / "g.json", TOWN | {"followers": crowd}))


@pytest.mark.parametrize("old, place", [
    ('"kept": [0', "the lower bound of 'store.kept'"), ('"bid": [0', "the lower bound of 'a.bid'"),
    ("bid >= b.size", "the constant of a.bid - b.size >="), ("from_a <= 3*a.work", "the constant of 3*a.work - grid.")])
def test_residues_are_taken_as_zero_and_named(tmp_path, convert, old, place):
    new = old[:-1] + "2.7755575615628914e-17" if old.endswith("0") else old + " + 2.7755575615628914e-17"
    file = changed(tmp_path, old, new)
    done = run("convert", save(file, written_out(json.loads(file.read_text()))))
    assert place in done.stderr and done.stderr.count("rounding residue") == 1
    assert json.loads(done.stdout) == convert(written_out(TOWN))


def written_out(document):
    """A file with definitions is converted as it is written, with its residues."""
    text = json.dumps(document).replace('"definitions": {"effort": "bid + work"}, ', "")
    return json.loads(text.replace("effort", "bid"))


@pytest.mark.parametrize("option, words", [
    ("--select-min=grid.prise", "did you mean 'price'?"), ("--select-max=kep", "did you mean 'kept'?"),
    ("--select-min=price*store.kept", "the term grid.price*store.kept is not linear"),
    ("--vary=ned=1,2", "did you mean 'need'?")])
def test_criteria_and_sweep_keys_know_the_common_names(tmp_path, option, words):
    assert words in refusal("sweep", save(tmp_path / "g.json", TOWN), "--pure", option)


@pytest.mark.parametrize("bids", BIDS)
def test_a_pool_has_the_shape_that_was_asked_for(convert, bids):
    pool = generated("pool", "--firms", 4, "--buses", 7, "--plants", 2, "--bids", bids, "--seed", 3)
    jsonschema.validate(pool, SCHEMA)
    (operator,) = pool["followers"]
    assert [len(firm["variables"]) for firm in pool["players"]] == [2] * 4
    assert list(operator["prices"]) == [f"price_{bus}" for bus in range(1, 8)]
    assert len(operator["constraints"]) == 2 * 9
    assert ("integer" in pool["players"][0]) == (bids == "grid")
    assert ("^2" in json.dumps(pool)) == (bids != "flat")
    assert ("firm_1." in operator["minimize"]) == (bids != "quantity")
    assert convert(convert(pool)) == convert(pool)


def test_a_pool_depends_on_its_seed_and_its_network_not_on_the_bids():
    assert generated("pool", "--seed", 1) == generated("pool", "--seed", 1)
    lines = {seed: {tuple(generated("pool", "--seed", seed, "--bids", bids)["followers"][0]["constraints"])
                    for bids in BIDS} for seed in (1, 2)}
    assert len(lines[1]) == len(lines[2]) == 1 and lines[1] != lines[2]
    assert list(generated("pool", "--buses", 1)["followers"][0]["prices"]) == ["price_1"]


def test_python_writes_the_same_game_as_a_file(nasp, convert):
    model = nasp.Game()
    need = model.parameter("need", 9)
    a, b, grid, store = model.leader("a"), model.leader("b"), model.follower("grid"), model.follower("store")
    crew = a.follower("crew")
    bid, work, size = a.variable("bid", 0, 50), crew.variable("work", 0), b.variable("size", 0, 3, integer=True)
    from_a, spill, kept = grid.variable("from_a", 0, need), grid.variable("spill", 0), store.variable("kept", 0, 6)
    effort, wage = a.define("effort", bid + work), crew.price("wage", work <= 4)
    price, rent = grid.price("price", from_a + size - spill == need), grid.price("rent", spill <= 5)
    a.maximize((price - size) * from_a - bid * work + kept * bid - effort + size + 7)
    a.constrain(bid >= size)
    crew.minimize((work - bid)**2)
    b.minimize(size**2 - price * size)
    b.constrain(kept <= 2)
    grid.minimize(effort * from_a + spill**2 + kept * spill)
    grid.constrain(from_a <= 3 * work)
    store.maximize((wage - price) * kept - kept**2)
    model.constrain(effort + size + rent <= 40)
    assert convert(pickle.loads(pickle.dumps(model)).to_dict()) == convert(TOWN)
    with pytest.raises(nasp.InputError, match="common follower 'grid' has a variable or price 'rent' already"):
        grid.variable("rent")
    with pytest.raises(nasp.InputError, match="belongs to another game"):
        nasp.Game().constrain(kept <= 1)


def test_python_takes_arrays_for_common_followers_and_the_game(nasp, tmp_path):
    model = nasp.Game()
    firm, operator = model.leader("firm"), model.follower("grid operator")
    caps = firm.variables("cap", 0, [3, 4])
    output = operator.variables("output", 0, pandas.Series({"coal": 5, "gas": 6}))
    operator.constrain(output.to_numpy() <= caps)
    operator.maximize(output.sum())
    model.constrain(numpy.array([[1, 1], [1, -1]]) @ caps <= [6, 1], output["gas"] >= 1)
    firm.minimize(caps.sum())
    model.save(tmp_path / "g.json")
    saved = json.loads((tmp_path / "g.json").read_text())
    assert saved["followers"][0]["constraints"][1] == "`output[gas]` <= firm.`cap[1]`"
    assert saved["constraints"] == ["firm.`cap[0]` + firm.`cap[1]` <= 6.0", "firm.`cap[0]` - firm.`cap[1]` <= 1.0",
                                    "`grid operator`.`output[gas]` >= 1.0"]
    model.follower("firm")
    with pytest.raises(nasp.InputError, match="a player or another common follower is named 'firm'"):
        model.save(tmp_path / "g.json")


def test_a_python_game_that_shares_nothing_is_written_and_unpickled_as_in_earlier_releases(nasp):
    model = nasp.Game("old")
    model.leader("a").minimize(0)
    del model._followers, model._constraints
    assert list(pickle.loads(pickle.dumps(model)).to_dict()) == ["format", "version", "name", "parameters", "players",
                                                                 "markets"]
