"""Each solver option changes what happens."""
import json

import pytest
from driver import CHILE, INSTANCES, close, generated, refusal, run, save, save_all, solve, sweep
from models import bimatrix, knapsack

PENNIES = INSTANCES / "paper_no_pure.json"


@pytest.fixture(scope="module")
def markets(tmp_path_factory):
    folder = tmp_path_factory.mktemp("markets")
    run("generate", "energy", "--preset", "a", "--count", 12, "--output", folder)
    return folder


def footprint(markets, *options):
    results = sweep(markets, *options)
    return tuple((r["iterations"], *(player["polyhedra"] for player in r["players"])) for r in results)


def test_algorithms_and_extension_orders_build_different_hulls(markets):
    inner = ["--algorithm", "inner"]
    variants = [[], ["--algorithm", "full"], inner, [*inner, "--extend", "seq"], [*inner, "--extend-count", 3],
                [*inner, "--extend", "random"], [*inner, "--extend", "random", "--seed", 1]]
    footprints = [footprint(markets, *options) for options in variants]
    assert len(set(footprints)) == len(variants)
    assert footprint(markets, *variants[-1]) == footprints[-1]


def test_full_counts_polyhedra_before_pruning_and_without_an_equilibrium():
    assert [player["polyhedra"] for player in solve(PENNIES, "--algorithm", "full")["players"]] == [2, 2]
    result = solve(INSTANCES / "paper_hierarchy.json", "--algorithm", "full")
    assert (result["status"], [player["polyhedra"] for player in result["players"]]) == ("no_equilibrium", [1, 2])


def test_back_ends_reach_different_equilibria_or_say_that_they_do_not_apply(tmp_path):
    folder = save_all(tmp_path, [generated("game", "--players", 2, "--followers", 1, "--seed", s) for s in range(40)])
    totals = {tuple(round(r["total_objective"], 5) for r in sweep(folder, "--algorithm", "full", "--restricted", name))
              for name in ["lemke", "branch", "mip"]}
    assert len(totals) == 3
    assert "does not apply" in refusal(PENNIES, "--restricted", "lp")
    assert solve(CHILE, "--restricted", "lp")["total_objective"] == close(9064.838183)


@pytest.mark.parametrize("ranks", [None, 3])
def test_selection_and_pure_work_together(tmp_path, ranks):
    file = save(tmp_path / "g.json", bimatrix([[-3, 0], [0, -1]], [[-2, 0], [0, -4]]))

    def first(*options):
        result = solve(file, *options, ranks=ranks)
        return [player["mean"]["s0"] for player in result["players"]]

    assert first("--select-max", "a.s0") == close([1, 1])
    assert first("--select-min", "a.s0", "--pure") == close([0, 0])
    assert first("--select-max", "a.s0 - 2*b.s0 + 7") == close([2 / 3, 1 / 4])
    assert first("--select-max", "a.s0 - 2*b.s0", "--pure") == close([0, 0])
    assert solve(CHILE, "--pure", "--select-welfare", ranks=ranks)["status"] == "no_equilibrium"


def test_selection_takes_the_outcomes_of_a_market(tmp_path):
    market = json.loads(CHILE.read_text())
    for country in market["Countries"]:
        country["Followers"]["EmissionCosts"] = [0] * len(country["Followers"]["EmissionCosts"])
    market["Countries"][1]["LeaderParam"] |= {"TradeAllowed": False, "TaxationType": 0}
    market["Countries"][1]["Followers"]["TaxCaps"] = [200] * 4
    file = save(tmp_path / "market.json", market)
    assert solve(file, "--select-max", "Chile.domestic_price")["countries"][1]["domestic_price"] == close(90)
    cheapest = solve(file, "--select-min", "Chile.domestic_price")["countries"][1]
    assert cheapest["domestic_price"] < 80
    assert solve(file, "--select-max", "consumption")["countries"][1]["consumption"] == close(cheapest["consumption"])
    assert solve(CHILE, "--select-min", "emissions")["total_objective"] == close(9064.838183)


def test_a_wider_tolerance_stops_sooner(markets):
    loose = sweep(markets, "--tolerance", 0.5)
    assert sum(r["iterations"] for r in loose) < sum(r["iterations"] for r in sweep(markets))
    assert 1e-6 < max(r["certificate"].get("regret", 0) for r in loose) <= 0.5


@pytest.mark.parametrize("ranks", [None, 2])
@pytest.mark.parametrize("options", ["", "--algorithm full"])
def test_a_time_limit_ends_an_endless_solve(tmp_path, options, ranks):
    result = solve(save(tmp_path / "g.json", knapsack(60)), "--time-limit", 0.3, *options.split(), ranks=ranks, code=3)
    assert result["status"] == "time_limit" and "0.3 s" in result["reason"]


def test_a_stopped_solve_shows_its_candidate_but_claims_nothing(tmp_path):
    file = save(tmp_path / "g.json", generated("game", "--players", 14, "--followers", 3))
    result = solve(file, "--select-welfare", "--time-limit", 3, code=3)
    assert result["status"] == "time_limit" and not result["pure"] and "certificate" not in result
    assert all(player["support"] and player["regret"] >= 0 for player in result["players"])


def test_a_memory_limit_stops_with_advice_and_a_checkpoint(tmp_path):
    arguments = [CHILE, "--algorithm", "full", "--output", tmp_path / "run.h5", "--resume"]
    result = solve(*arguments, "--memory-limit", 0.001, code=3)
    assert result["status"] == "interrupted" and "larger --memory-limit" in result["reason"]
    assert solve(*arguments)["total_objective"] == close(9064.838183)


def test_sgm_finds_equilibria_but_never_claims_that_there_is_none(tmp_path):
    assert solve(PENNIES, "--algorithm", "sgm")["status"] == "equilibrium"
    assert solve(INSTANCES / "tutorial.json", "--algorithm", "sgm")["prices"]["p"] == close(3)
    assert solve(INSTANCES / "paper_hierarchy.json", "--algorithm", "sgm", code=3)["status"] == "time_limit"
    assert "do not apply" in refusal(PENNIES, "--algorithm", "sgm", "--pure")


@pytest.mark.parametrize("options, words", [
    ("--algorithm best", "best"), ("--tolerance 0", "--tolerance"), ("--tolerance nan", "--tolerance"),
    ("--time-limit -1", "--time-limit"), ("--extend-count 0", "--extend-count"), ("--seed -1", "--seed"),
    ("--select-welfare --select-min x", "excludes"), ("--resume", "--output"), ("--puer", "--puer"),
    ("--output out.CSV", "HDF5"), ("--vary Beta=1", "sweep"),
    ("--select-min Chile.q_1*Chile.q_2", "not linear"), ("--select-max Chili.q_1", "did you mean 'Chile'")])
def test_bad_options_are_refused(options, words):
    assert words in refusal("solve", CHILE, *options.split())


def test_help_has_examples_and_version_names_the_libraries():
    for name in ["solve", "sweep", "export", "status", "verify", "report", "convert", "generate"]:
        assert f"nasp-mpi {name} " in run(name, "--help").stdout.split("Example: ")[1]
    assert all(name in run("--version").stdout for name in ["nasp-mpi", "Cbc", "Clp", "Eigen", "MPI", "Boost", "HDF5"])
    assert "did you mean 'sweep'" in refusal("swep", CHILE)


def tamper(result, fault):
    player = result["players"][0]
    point = player["support"][0]
    if fault == "constraint":
        point["values"]["q_1"] += 1000
    elif fault == "follower":
        point["values"]["q_2"] -= 1
    elif fault == "probabilities":
        point["probability"] += 0.1
    elif fault == "clear":
        point["probability"] -= 0.1
        player["support"][1]["probability"] += 0.1
    elif fault == "gain":
        result["prices"] = {name: price + 1 for name, price in result["prices"].items()}
    elif fault == "mean":
        player["mean"]["export"] += 1
    elif fault == "objective":
        player["objective"] += 1
    elif fault == "total_objective":
        result["total_objective"] += 1
    elif fault == "countries[1].producers[0].emissions":
        result["countries"][1]["producers"][0]["emissions"] += 1
    elif fault == "pure":
        result["pure"] = True
    else:
        result["status"] = "no_equilibrium"


@pytest.mark.parametrize("fault", ["constraint", "follower", "probabilities", "clear", "gain", "mean", "objective",
                                   "total_objective", "countries[1].producers[0].emissions", "pure",
                                   "does have an equilibrium"])
def test_verify_finds_each_kind_of_fault(tmp_path, fault):
    result = solve(CHILE)
    assert run("verify", CHILE, save(tmp_path / "good.json", result)).stdout.startswith("verified")
    tamper(result, fault)
    verdict = run("verify", CHILE, save(tmp_path / "bad.json", result), code=1).stdout
    assert verdict.startswith("not verified") and fault in verdict


def test_verify_checks_proofs_and_takes_its_options(tmp_path):
    market = json.loads(CHILE.read_text())
    market["Countries"][0]["LeaderParam"]["ExportLimit"] = 4
    market["Countries"][1]["LeaderParam"]["PriceLimit"] = 40
    short = save(tmp_path / "short.json", market)
    proof = save(tmp_path / "proof.json", solve(short))
    run("verify", short, proof)
    run("verify", CHILE, proof, code=1)
    run("verify", CHILE, save(tmp_path / "no_pure.json", solve(CHILE, "--pure")))
    run("verify", CHILE, save(tmp_path / "mixed.json", solve(CHILE)), "--pure", code=1)
    rough = save(tmp_path / "rough.json", solve(INSTANCES / "three_regions.json", "--tolerance", 0.9))
    run("verify", INSTANCES / "three_regions.json", rough, code=1)
    run("verify", INSTANCES / "three_regions.json", rough, "--tolerance", 0.9)
