"""Policy files and PyPSA folders. Two inputs mean the same if they convert to the same general game."""
import csv
import io
import json
import re
import shutil

import jsonschema
import pytest

from driver import INSTANCES, PROJECT, close, exported, generated, refusal, run, save, solve, sweep

EXAMPLE = INSTANCES / "carbon_leakage"
POLICY = {"format": "nasp-policy", "version": 1, "network": ".", "demand": {"reference_price": 60, "elasticity": 0.25},
          "leaders": [{"name": "West", "countries": ["W"], "carbon_price": [30, 30], "damage": 50},
                      {"name": "Öst", "countries": ["Ö"], "carbon_price": [10, 10], "damage": 20},
                      {"name": "firm", "owners": ["A"], "markup": [4, 4]}]}
FILES = {
    "snapshots.csv": ",snapshot,objective,stores,generators\n0,2030-01-02 00:00:00,2.5,1.0,2.5\n"
                     "1,2030-01-02 13:00:00,4.0,2.0,4.0\n",
    "buses.csv": "name,v_nom,country\nwest,380.0,W\nhub,380.0,W\nöst,110.0,Ö\n",
    "carriers.csv": "name,co2_emissions\ncoal,0.34\ngas,0.2\nwind,0.0\n",
    "loads.csv": "name,bus,p_set\ntown,west,0.0\nmill,öst,40.5\n",
    "loads-p_set.csv": ",town\n0,90.5\n1,120.25\n",
    "generators.csv": "name,bus,carrier,p_nom,marginal_cost,efficiency,owner\nold coal,öst,coal,100.0,25.5,0.35,\n"
                      "new gas,west,gas,80.0,48.0,0.55,A\npeaker,hub,gas,50.0,70.0,0.35,\n"
                      "wind,hub,wind,60.0,0.0,1.0,\n",
    "generators-p_max_pu.csv": ",wind\n0,0.875\n1,0.125\n",
    "lines.csv": "name,bus0,bus1,x,s_nom\none,west,hub,10.0,40.0\ntwo,hub,west,30.0,40.0\n",
    "transformers.csv": "name,bus0,bus1,x,s_nom\nstep,hub,öst,0.1,30.0\n",
    "links.csv": "name,bus0,bus1,p_nom,efficiency\ncable,öst,west,20.0,0.95\n",
    "storage_units.csv": "name,bus,p_nom,max_hours,cyclic_state_of_charge\nbattery,west,10.0,2.0,True\n",
    "stores.csv": "name,bus,e_nom,e_initial\ntank,öst,15.0,5.0\n",
}


def folder(path, files=None, encoding="utf-8", **policy):
    """Writes the small network with some files replaced, or removed by None, and returns its policy file."""
    shutil.rmtree(path / "network", ignore_errors=True)
    (path / "network").mkdir()
    for name, text in (FILES | (files or {})).items():
        if text is not None:
            (path / "network" / name).write_bytes(text.encode(encoding))
    return save(path / "network/policy.json", POLICY | policy)


def meaning(file):
    return run("convert", file).stdout


def with_columns(name, **columns):
    """A file with more columns, which only its first component fills."""
    header, first, rest = FILES[name].split("\n", 2)
    return {name: f"{header},{','.join(columns)}\n{first},{','.join(map(str, columns.values()))}\n{rest}"}


def edited(name, old, new):
    assert old in FILES[name]
    return {name: FILES[name].replace(old, new)}


def resaved(cell=str, **dialect):
    def table(text):
        out = io.StringIO()
        csv.writer(out, **dialect).writerows(map(cell, row) for row in csv.reader(text.splitlines()))
        return out.getvalue()
    return {name: table(text) for name, text in FILES.items()}


def german(cell):
    return {"True": "WAHR"}.get(cell, re.sub(r"^(\d+)\.(\d+)$", r"\1,\2", cell))


def stamped(first, second):
    return {"loads-p_set.csv": f"snapshot,town\n{first},90.5\n{second},120.25\n"}


def payoffs(result):
    return [player["objective"] for player in result["players"]]


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return meaning(folder(tmp_path_factory.mktemp("plain")))


SAME = {
    "german": resaved(german, delimiter=";"),
    "tabs": resaved(delimiter="\t"),
    "quoted decimal commas": resaved(german, quoting=csv.QUOTE_ALL),
    "mark and empty rows": {name: "\ufeff" + text + ",,\n\n" for name, text in resaved(str.strip).items()},
    "hint at the delimiter": {name: "sep=;\n" + text for name, text in resaved(delimiter=";").items()},
    "capitals": edited("storage_units.csv", "True", "TRUE"),
    "time stamps": stamped("2030-01-02 00:00:00", "2030-01-02 13:00:00"),
    "german dates": stamped("02.01.2030", "02.01.2030 13:00"),
    "american dates": stamped("1/2/30 12:00 AM", "1/2/30 1:00 PM"),
    "serial dates": stamped("47485", "47485.5416666667"),
    "other columns": with_columns("generators.csv", capital_cost=9, note="built 1970", committable=False,
                                  ramp_limit_up="", e_sum_max="inf", p_nom_opt=3),
    "results": {"generators-p.csv": "anything", "buses-marginal_price.csv": "\0", "global_constraints.csv": "name\n",
                "generators-p_set.csv": ",wind\n0,\n1,\n"},
    "inactive": {"links.csv": "name,bus0,bus1,p_nom,efficiency,active,committable\n"
                              "planned,west,nowhere,5,1,False,True\ncable,öst,west,20,0.95,True,False\n"},
    "optimized": {"links.csv": "name,bus0,bus1,p_nom_extendable,p_nom_opt,efficiency\ncable,öst,west,True,20,0.95\n"},
    "old set points of 0": with_columns("links.csv", p_set=0) | {"network.csv": "name,pypsa_version\n,0.17.1\n"},
    "own line type": {"line_types.csv": "name,x_per_length\nthick,0.25\n",
                      "lines.csv": "name,bus0,bus1,x,s_nom,type,length,num_parallel\n"
                                   "one,west,hub,0,40,thick,80,2\ntwo,hub,west,30,40,,,\n"},
    "standard line type": {"lines.csv": "name,bus0,bus1,x,s_nom,type,length\n"
                                        "one,west,hub,7,40,679-AL1/86-ST1A 380.0,40\ntwo,hub,west,30,40,,\n"},
}


@pytest.mark.parametrize("name", SAME)
def test_other_ways_to_save_a_network_mean_the_same(tmp_path, plain, name):
    assert meaning(folder(tmp_path, SAME[name])) == plain


@pytest.mark.parametrize("encoding", ["utf-16", "latin-1"])
def test_other_encodings_mean_the_same(tmp_path, plain, encoding):
    assert meaning(folder(tmp_path, encoding=encoding)) == plain


def test_a_policy_file_may_hold_its_network_or_lie_elsewhere(tmp_path, plain):
    assert meaning(folder(tmp_path).parent) == plain
    assert meaning(save(tmp_path / "beside.json", POLICY | {"network": "network"})) == plain
    assert meaning(save(tmp_path / "whole.json", POLICY | {"network": FILES})) == plain


def test_an_old_folder_has_one_weight_for_all_purposes(tmp_path):
    old = {"snapshots.csv": "name,weightings\n2030-01-02 00:00:00,2.5\n2030-01-02 13:00:00,4\n"}
    new = {"snapshots.csv": ",snapshot,objective,stores,generators\n0,a,2.5,2.5,2.5\n1,b,4,4,4\n"}
    assert meaning(folder(tmp_path, old | SAME["time stamps"])) == meaning(folder(tmp_path, new))


REFUSED_VALUES = [
    ("generators", "old coal", dict(committable=True, p_nom_extendable=True, ramp_limit_up=0.5, ramp_limit_down=0.5,
                                    e_sum_min=1, e_sum_max=900, p_set=0, marginal_cost_quadratic=-1, sign=0)),
    ("links", "cable", dict(committable=True, p_nom_extendable=True, ramp_limit_up=1, p_set=3, bus2="hub", bus11="hub",
                            delay=1, marginal_cost="inf", p_max_pu=1e16)),
    ("lines", "one", dict(s_nom_extendable=True, s_max_pu=-1, type="wire")),
    ("transformers", "step", dict(s_nom_extendable=True, tap_ratio=0, type="big")),
    ("storage_units", "battery", dict(p_nom_extendable=True, sign=-1, p_set=1, p_dispatch_set=1, p_store_set=1,
                                      state_of_charge_set=0, carrier="gas", efficiency_dispatch=0, inflow=-1)),
    ("stores", "tank", dict(e_nom_extendable=True, p_set=1, e_set=1, carrier="coal", standing_loss=2)),
    ("loads", "town", dict(sign=1)),
]


@pytest.mark.parametrize("kind, component, values", REFUSED_VALUES, ids=[row[0] for row in REFUSED_VALUES])
def test_what_would_change_the_market_is_refused_by_name(tmp_path, kind, component, values):
    for attribute, value in values.items():
        message = refusal("solve", folder(tmp_path, with_columns(f"{kind}.csv", **{attribute: value})))
        assert f"{kind}.csv" in message and f"'{component}'" in message and attribute in message


@pytest.mark.parametrize("files, expected", [
    ({"generators-p_set.csv": ",wind\n0,\n1,4\n"}, "generators-p_set.csv, line 3: 'wind' has p_set = '4'"),
    ({"links-ramp_limit_down.csv": ",cable\n0,1\n1,1\n"}, "'cable' has ramp_limit_down"),
    ({"global_constraints.csv": "name,constant\ncap,5\n"}, "global_constraints.csv, line 2: 'cap'"),
    ({"investment_periods.csv": "period,years\n2030,10\n"}, "investment periods are not supported"),
    ({"snapshots.csv": ",period,timestep\n0,2030,a\n1,2040,a\n"}, "investment periods are not supported"),
    (edited("snapshots.csv", "2.0,4.0", "2.0,3.0"), "weights of '2030-01-02 13:00:00' differ"),
    (edited("snapshots.csv", "2.5", "0"), "expected a positive weight"),
    ({"loads-p_set.csv": ",town\n1,120\n0,90\n"}, "line 2: expected the snapshot '2030-01-02 00:00:00'"),
    (stamped("2030-02-01 00:00", "2030-02-01 13:00"), "but found '2030-02-01 00:00'"),
    (stamped("02.01.2030 01:00", "02.01.2030 14:00"), "but found '02.01.2030 01:00'"),
    ({"loads-p_set.csv": ",town\n0,90\n"}, "a row for each of the 2 snapshots, but found 1"),
    ({"loads-p_set.csv": ",town\n0,9\n1,9\n2,9\n"}, "more rows than the 2 snapshots"),
    ({"loads-p_set.csv": "town\n90\n120\n"}, "expected the snapshots in the first column"),
    ({"loads-p_set.csv": ",town\n0,90\n1,\n"}, "the column 'town', expected a number, but found nothing"),
    ({"loads-p_set.csv": ",town,town\n0,1,2\n1,1,2\n"}, "the column 'town' is repeated"),
    ({"loads-p_set.csv": ',town\n0,"1,200"\n1,950\n'}, "'1,200' is ambiguous"),
    ({"loads-p_set.csv": ";town\n0;1.200\n1;950,5\n"}, "'1.200' is ambiguous"),
    ({"loads-p_set.csv": ";town\n0;1.200\n1;950\n"}, "'1.200' is ambiguous, as '.'"),
    ({"generators-p_max_pu.csv": "Wind in 2030\n,wind\n0,1\n1,1\n"}, "header in the first line"),
    ({"links.csv": ""}, "links.csv: the file is empty"),
    ({"loads-p_set.csv": ",town\n0,90,5\n1,9\n"}, "the row has 3 cells, but the header has 2"),
    (edited("generators.csv", "80.0", "80 MW"), "line 3: in the row 'new gas' and the column 'p_nom'"),
    (edited("generators.csv", "peaker", "wind"), "the name 'wind' is used twice"),
    (edited("generators.csv", "gas,west", "gas,vest"), "generators.csv: 'new gas': there is no bus 'vest'"),
    (edited("generators.csv", "0.55", "0"), "'new gas': it emits, so its efficiency must be positive"),
    ({"generators-p_min_pu.csv": ",wind\n0,0.5\n1,0.5\n"}, "'wind': at snapshot 2030-01-02 13:00:00, its lower limit"),
    (edited("lines.csv", "10.0", "0"), "'one': x must be positive"),
    (with_columns("buses.csv", carrier="DC"), "'one': it joins an AC bus to one of another carrier"),
    ({"loads.csv": None, "loads-p_set.csv": None}, "p_set must add up to a positive number"),
    ({"buses.csv": None}, "buses.csv is missing"),
    ({"buses.csv": "name\nwest\nhub\nöst\n"}, "buses.csv needs a column 'country'"),
    ({"buses.csv": "name\n" + "".join(f"b{k}\n" for k in range(100_001))}, "over the limit of 100000 components"),
    ({"snapshots.csv": "name\n" + "t\n" * 50_000, "buses.csv": "name\n" + "".join(f"b{k}\n" for k in range(900))},
     "over the limit of 40000000 components times snapshots"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_faulty_folder_is_refused(tmp_path, files, expected):
    assert expected in refusal("solve", folder(tmp_path, files))


def leader(**keys):
    return {"leaders": [POLICY["leaders"][0] | keys, POLICY["leaders"][1]]}


@pytest.mark.parametrize("policy, expected", [
    ({"ofer_rise": 1}, "did you mean 'offer_rise'?"),
    ({"offer_rise": 0}, "offer_rise must be positive"),
    ({"version": 2}, "version: expected 1"),
    ({"format": "policy"}, 'format: expected "nasp-policy"'),
    ({"network": "elsewhere"}, "cannot read the folder"),
    ({"demand": {"reference_price": 60}}, "either elasticity or lost_load"),
    ({"demand": {"reference_price": 60, "elasticity": -0.2}}, "elasticity must be positive"),
    ({"leaders": []}, "at least one"),
    (leader(damages=3), "leaders[0]: unknown key 'damages'; did you mean 'damage'?"),
    (leader(countries=["WW"]), "no bus has the country 'WW'; did you mean 'W'?"),
    (leader(countries=["W", "Ö"]), "'Ö' already belongs to 'West'"),
    (leader(name="Öst"), "the name is used twice"),
    (leader(carbon_price=[9, 1]), "lower end first"),
    (leader(carbon_price=9), "expected a range such as [0, 100]"),
    (leader(markup=[0, 1]), "either countries and carbon_price"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_faulty_policy_is_refused(tmp_path, policy, expected):
    assert expected in refusal("solve", folder(tmp_path, **policy))


def test_what_is_ignored_but_may_be_meant_gets_a_warning(tmp_path):
    files = (with_columns("links.csv", Marginal_cost=2) | with_columns("transformers.csv", phase_shift=5)
             | {"generators-p_max_pu.csv": ",Wind\n0,1\n1,1\n"} | edited("snapshots.csv", "stores", "Stores")
             | edited("generators.csv", ",coal", ",Coal"))
    warnings = run("convert", folder(tmp_path, files, **leader(countries=["W", "X"]))).stderr
    for expected in ("did you mean 'marginal_cost'?", "phase_shift is ignored", "such as 'Wind'", "the country 'X'",
                     "did you mean 'stores'?", "emit nothing: 'Coal'"):
        assert expected in warnings


@pytest.mark.parametrize("settings, files, policy", [
    (["gas/marginal_cost=x2"], edited("generators.csv", "48.0,0.55,A\npeaker,hub,gas,50.0,70.0",
                                      "96,0.55,A\npeaker,hub,gas,50,140"), {}),
    (["peaker/marginal_cost=x0.5", "generators/gas/marginal_cost=9"],
     edited("generators.csv", "48.0,0.55,A\npeaker,hub,gas,50.0,70.0", "9,0.55,A\npeaker,hub,gas,50,35"), {}),
    (["generators/owner:A/p_nom=20"], edited("generators.csv", "80.0", "20"), {}),
    (["coal/co2_emissions=0.5"], edited("carriers.csv", "0.34", "0.5"), {}),
    (["links/p_nom=3"], edited("links.csv", "20.0", "3"), {}),
    (["lines/*/s_nom=null"], edited("lines.csv", "40.0", "inf"), {}),
    (["p_set=x2"], edited("loads.csv", "40.5", "81") | {"loads-p_set.csv": ",town\n0,181\n1,240.5\n"}, {}),
    (["wind/p_max_pu=1"], {"generators-p_max_pu.csv": None}, {}),
    (["battery/cyclic_state_of_charge=false"], edited("storage_units.csv", "True", "False"), {}),
    (["lost_load=500", "offer_rise=2"], {}, {"demand": {"reference_price": 60, "lost_load": 500}, "offer_rise": 2}),
    (["demand/elasticity=x2", "reference_price=70"], {}, {"demand": {"reference_price": 70, "elasticity": 0.5}}),
    (["damage=0", "West/damage=x2", "West/carbon_price=5", "West/carbon_price_max=90", "markup=0"], {},
     {"leaders": [POLICY["leaders"][0] | {"damage": 100, "carbon_price": [5, 90]}, POLICY["leaders"][1] | {"damage": 0},
                  POLICY["leaders"][2] | {"markup": [0, 0]}]}),
], ids=lambda value: value[0] if isinstance(value, list) else "")
def test_a_sweep_key_does_what_an_edit_does(tmp_path, settings, files, policy):
    unchanged = payoffs(solve(folder(tmp_path)))
    [swept] = sweep(folder(tmp_path), *(f"--vary={setting}" for setting in settings))
    assert payoffs(swept) == close(payoffs(solve(folder(tmp_path, files, **policy)))) != unchanged


@pytest.mark.parametrize("key, expected", [
    ("gas/marginal_costs", "did you mean 'marginal_cost'?"),
    ("generators/gaz/p_nom", "did you mean 'gas'?"),
    ("firm/carbon_price", "nothing with the attribute carbon_price has the name or the carrier 'firm'"),
    ("lines/p_nom", "there is no attribute 'p_nom'"),
    ("gas/p_nom", "write name:gas or carrier:gas"),
])
def test_a_key_that_does_not_fit_is_refused(tmp_path, key, expected):
    assert expected in refusal("sweep", folder(tmp_path, edited("generators.csv", "peaker", "gas")), f"--vary={key}=1")


def test_a_run_keeps_the_network_of_a_folder(tmp_path):
    network = folder(tmp_path, {"crs.json": "{}", "meta.json": "{}"}).parent
    run("sweep", network, "--vary", "West/carbon_price=0,60", "--output", tmp_path / "run.h5", ranks=2)
    shutil.rmtree(network)
    results = exported(tmp_path / "run.h5")
    assert [result["players"][0]["mean"]["carbon_price"] for result in results] == [0, 60]
    run("verify", tmp_path / "run.h5")


def test_a_converted_game_has_the_same_payoffs(tmp_path, plain):
    assert payoffs(solve(save(tmp_path / "game.json", json.loads(plain)))) == close(payoffs(solve(folder(tmp_path))))


@pytest.mark.parametrize("options", [[], ["--firms", 2], ["--fixed-demand"]], ids=str)
def test_a_converted_game_has_the_same_pure_equilibria(tmp_path, options):
    policy = generated("network", "--countries", 2, "--plants", 2, "--hours", 1, "--seed", 3, *options)
    general = solve(save(tmp_path / "game.json", json.loads(meaning(save(tmp_path / "policy.json", policy)))), "--pure")
    instrument = "markup" if "--firms" in options else "carbon_price"
    values = [player["mean"][instrument] for player in general["players"]]
    for free in range(2):
        fixed = [entry if k == free else entry | {instrument: [values[k]] * 2}
                 for k, entry in enumerate(policy["leaders"])]
        response = solve(save(tmp_path / "response.json", policy | {"leaders": fixed}), "--tolerance", 1e-9)
        assert payoffs(response)[free] == close(payoffs(general)[free])


def test_a_converted_game_has_the_same_mixed_equilibrium(tmp_path):
    policy = save(tmp_path / "policy.json", generated("network", "--countries", 2, "--plants", 2, "--hours", 1))
    direct, general = solve(policy), solve(save(tmp_path / "game.json", json.loads(meaning(policy))))
    assert not direct["pure"] and not general["pure"]
    assert payoffs(direct) == pytest.approx(payoffs(general), rel=1e-4)


def test_a_large_game_is_not_converted(tmp_path):
    run("generate", "network", "--hours", 400, "--output", tmp_path)
    assert "400 snapshots would have 19200 variables, over the limit of 10000" in refusal("convert", tmp_path)


def test_a_generated_folder_is_the_generated_file(tmp_path):
    options = ["network", "--countries", 3, "--hours", 12, "--lines", "--storage", "--seed", 5]
    run("generate", *options, "--output", tmp_path / "folder")
    whole = generated(*options)
    assert whole["network"] == {file.name: file.read_text() for file in (tmp_path / "folder").glob("*.csv")}
    assert meaning(tmp_path / "folder") == meaning(save(tmp_path / "whole.json", whole))
    assert whole != generated(*options[:-1], 6)
    assert "--overwrite" in refusal("generate", "network", "--output", tmp_path / "folder")
    run("generate", "network", "--output", tmp_path / "folder", "--overwrite")
    assert {file.name for file in (tmp_path / "folder").iterdir()} == {*generated("network")["network"], "policy.json"}


def test_the_schema_fits_policy_files():
    schema = json.loads((PROJECT / "io/schemas/policy.schema.json").read_text())
    for document in (POLICY, json.loads((EXAMPLE / "policy.json").read_text()), generated("network", "--firms", 2)):
        jsonschema.validate(document, schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(POLICY | leader(markup=[0, 1]), schema)


def test_the_example_shows_leakage():
    result = solve(EXAMPLE)
    before = [player["tonnes"] for player in result["no_policy"]["players"]]
    after = [player["tonnes"] for player in result["players"]]
    assert result["status"] == "equilibrium" and after[0] < before[0] and after[1] > before[1]
