import copy
import itertools
import random

import pytest
from brute_force import bimatrix_totals
from driver import INSTANCES, close, generated, refusal, save, save_all, solve, sweep
from models import agent, bimatrix, game, wild_game, with_binaries

EXACT = ["", "--algorithm inner", "--algorithm full", "--restricted branch", "--algorithm inner --extend seq",
         "--algorithm full --restricted lemke"]


def random_costs(seed, values):
    draw = random.Random(seed)
    rows, columns = draw.randint(2, 4), draw.randint(2, 4)
    return [[[draw.choice(values) for _ in range(columns)] for _ in range(rows)] for _ in range(2)]


def test_degenerate_bimatrix_games_agree_with_exact_enumeration(tmp_path):
    tables = [random_costs(seed, [0, 1, 2] if seed % 2 else range(9)) for seed in range(50)]
    folder = save_all(tmp_path, [bimatrix(*costs) for costs in tables])
    runs = [sweep(folder, "--select-welfare"), sweep(folder, "--pure", "--select-welfare"),
            sweep(folder, "--pure", "--restricted", "mip")]
    for costs, best, best_pure, any_pure in zip(tables, *runs):
        mixed, pure = bimatrix_totals(*costs)
        assert best["total_objective"] == close(min(mixed))
        assert best_pure.get("total_objective") == (close(min(pure)) if pure else None)
        assert any_pure["status"] == best_pure["status"] == ("equilibrium" if pure else "no_equilibrium")


@pytest.mark.parametrize("options", [*EXACT, "--restricted mip", "--algorithm sgm", "--select-welfare"])
def test_ties_and_near_ties_give_proper_probabilities(tmp_path, options):
    games = [bimatrix(*random_costs(seed, [0, 1, 1, 1 + 1e-9, 1 - 1e-9, 2])) for seed in range(60)]
    for result in sweep(save_all(tmp_path, games), *options.split()):
        assert result["status"] == "equilibrium"
        for player in result["players"]:
            probabilities = [point["probability"] for point in player["support"]]
            assert min(probabilities) > 0 and sum(probabilities) == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize("players, followers, variables", [(2, 0, 1), (3, 2, 5)])
def test_generated_games_have_their_shape(players, followers, variables):
    game = generated("game", "--players", players, "--followers", followers, "--variables", variables)
    shapes = [(len(player.get("followers", [])), len(player["variables"])) for player in game["players"]]
    assert shapes == [(followers, variables)] * players


@pytest.mark.parametrize("options", EXACT[:3])
def test_bounded_games_always_get_an_equilibrium(tmp_path, options):
    games = [generated("game", "--players", players, "--followers", followers, "--seed", 10 * players + followers)
             for players in range(2, 8) for followers in range(5)]
    results = sweep(save_all(tmp_path, games), *options.split())
    assert {result["status"] for result in results} == {"equilibrium"}
    assert not all(result["pure"] for result in results)


def verdicts(folder, options):
    """Each game's status and, under selection, the value reached. An unbounded criterion is an error."""
    results = sweep(folder, *options.split(), code=(0, 2))
    ranked = "welfare" in options
    return [(r["status"], r.get("limit"), r.get("total_objective", 0) if ranked else 0) for r in results]


def assert_alike(found, expected):
    for number, (one, other) in enumerate(zip(found, expected, strict=True)):
        assert one == (*other[:2], close(other[2])), number


@pytest.mark.parametrize("goal", ["", "--pure", "--select-welfare"])
def test_all_exact_algorithms_agree(tmp_path, goal):
    folder = save_all(tmp_path, [wild_game(seed) for seed in range(250)])
    expected = verdicts(folder, goal)
    assert 30 < [verdict[0] for verdict in expected].count("no_equilibrium") < 220
    for options in [*EXACT[1:], "--restricted mip"]:
        assert_alike(verdicts(folder, f"{goal} {options}"), expected)


def changed(original, change):
    document = copy.deepcopy(original)
    if change == "reorder":
        document["players"].reverse()
    for player in document["players"]:
        for block in [player, *player["followers"]]:
            if change == "repeat":
                block["constraints"] = block.get("constraints", []) * 2
            if change == "idle bound":
                block["constraints"] = block.get("constraints", []) + [
                    f"{name} >= -1000" for name in block["variables"]]
    if change == "scale":
        document["players"][0]["minimize"] = f"1e4*({document['players'][0]['minimize']})"
    return document


@pytest.mark.parametrize("change", ["reorder", "repeat", "idle bound", "scale"])
def test_status_and_best_welfare_survive_rewriting_the_game(tmp_path, change):
    games = [wild_game(seed) for seed in range(150)] + [generated("game", "--seed", seed) for seed in range(15)]
    before = save_all(tmp_path / "before", games)
    after = save_all(tmp_path / "after", [changed(document, change) for document in games])
    for goal in ["--pure", "" if change == "scale" else "--select-welfare"]:
        assert_alike(verdicts(after, goal), verdicts(before, goal))


@pytest.mark.parametrize("form", [{"unit": 1e6}, {"unit": 1e-5}, {"loose": 1e4}, {"loose": 1e8}], ids=str)
def test_units_and_loose_bounds_do_not_change_the_answer(tmp_path, form):
    plain = save_all(tmp_path / "plain", [wild_game(seed) for seed in range(150)])
    other = save_all(tmp_path / "other", [wild_game(seed, **form) for seed in range(150)])
    for goal in ["--pure", "--select-welfare"]:
        assert_alike(verdicts(other, goal), verdicts(plain, goal))


def test_subset_sum_games_have_an_equilibrium_exactly_when_a_sum_is_missing(tmp_path):
    problems = [([1, 2], 1, 1), ([1, 3], 1, 1), ([1, 2, 3], 2, 2), ([2, 3, 7], 2, 2), ([2, 3, 4], 3, 2), ([5], 5, 0)]
    games = [generated("subset-sum", "--items", ",".join(map(str, items)), "--from", start, "--bits", bits)
             for items, start, bits in problems]
    for (items, start, bits), result in zip(problems, sweep(save_all(tmp_path, games))):
        sums = {sum(part) for size in range(len(items) + 1) for part in itertools.combinations(items, size)}
        missing = not sums.issuperset(range(start, start + 2 ** bits))
        assert result["status"] == ("equilibrium" if missing else "no_equilibrium")


def test_the_instances_have_the_answers_that_they_describe():
    pennies = INSTANCES / "paper_no_pure.json"
    assert [[s["probability"] for s in p["support"]] for p in solve(pennies)["players"]] == [close([0.5, 0.5])] * 2
    assert solve(pennies, "--pure")["proof"]["kind"] == "only_mixed"
    results = sweep(INSTANCES / "paper_hierarchy.json", "--vary", "sign=1,-1", "--vary", "least_x=1,0")
    assert [result["status"] for result in results] == ["no_equilibrium"] + ["equilibrium"] * 3
    assert [r["instance"] for r in sweep(INSTANCES) if r["status"] != "equilibrium"] == [results[0]["instance"]]


@pytest.mark.parametrize("options", EXACT)
def test_infeasible_and_unbounded_players_are_named(tmp_path, options):
    other = agent("other", {"z": [0, 1]}, "z*lone.x")
    stubborn = agent("f", {"y": [0, 1]}, "-y")
    infeasible = game(other, agent("lone", {"x": [0, 1]}, "x", "y <= 0.5", followers=[stubborn]))
    assert "'lone' has no feasible strategy" in solve(save(tmp_path / "a.json", infeasible), *options.split())["reason"]
    unbounded = game(other, agent("lone", {"x": [0, None]}, "-x"))
    assert "unbounded" in solve(save(tmp_path / "b.json", unbounded), *options.split())["reason"]


def factory(opening_cost):
    """A plant that sells any amount once it is open, and nothing while it is shut."""
    switch = agent("switch", {"r": [None, None]}, "r", "r >= -sell", "r >= open - 1")
    plant = agent("plant", {"open": [0, 1], "sell": [0, None]}, f"{opening_cost}*open + (2 - market.p)*sell", "r >= 0",
                  followers=[switch])
    return game(plant, p="plant.sell = 3")


@pytest.mark.parametrize("options", EXACT)
def test_a_limit_is_reported_only_when_nothing_else_exists(tmp_path, options):
    file = save(tmp_path / "limit.json", factory(5))
    result = solve(file, *options.split())
    assert result["limit"] and result["prices"]["p"] == close(2) and result["players"][0]["mean"]["sell"] == close(3)
    assert solve(file, "--pure", *options.split())["status"] == "no_equilibrium"
    assert "limit" not in solve(save(tmp_path / "free.json", factory(0)), *options.split())


def test_an_unbounded_relaxation_does_not_hide_a_bounded_response(tmp_path):
    follower = agent("f", {"y": [0, None]}, "(y - x)^2")
    result = solve(save(tmp_path / "g.json", game(agent("a", {"x": [0, 7]}, "-y", followers=[follower]))))
    assert result["players"][0]["mean"] == close({"x": 7, "y": 7})


def test_multipliers_may_be_huge(tmp_path):
    follower = agent("f", {"y": [0, 1]}, "0.5*y^2 - x*y")
    result = solve(save(tmp_path / "g.json", game(agent("a", {"x": [0, 1e9]}, "y - x", followers=[follower]))))
    assert result["players"][0]["mean"] == close({"x": 1e9, "y": 1})


def test_a_leaders_large_coefficient_does_not_hide_a_followers_constraint(tmp_path):
    follower = agent("f", {"y": [0, None]}, "y", "1e9*x - y <= 1e9")
    result = solve(save(tmp_path / "g.json", game(agent("a", {"x": [0, 2]}, "-x - y", followers=[follower]))))
    assert result["players"][0]["mean"] == close({"x": 2, "y": 1e9})


def test_small_costs_count_beside_large_ones(tmp_path):
    penalty = game(agent("a", {"x": [0, 1], "s": [0, None]}, "1e10*s - 0.05*x", "x - s <= 0.9"))
    assert solve(save(tmp_path / "a.json", penalty))["players"][0]["mean"]["x"] == close(0.9)
    ray = game(agent("a", {"x": [0, None], "s": [0, 1]}, "1e5*s - 1e-6*x"))
    assert solve(save(tmp_path / "b.json", ray))["status"] == "no_equilibrium"
    shallow = game(agent("a", {}, "y", followers=[agent("f", {"y": [0, 1e6], "z": [0, 1]}, "z - 1e-9*y")]))
    assert solve(save(tmp_path / "c.json", shallow))["players"][0]["mean"]["y"] == 1e6


def test_a_small_market_counts_beside_a_large_one(tmp_path):
    def two_markets(demand):
        return save(tmp_path / "g.json", game(
            agent("a", {"q": [0, 2e9]}, "(10 - market.big)*q"),
            agent("b", {"q": [0, 5], "r": [0, 0.5]}, "(10 - market.p)*q + (100 - market.p)*r"),
            big="a.q = 1e9", p=f"b.q + b.r = {demand}"))

    assert solve(two_markets(5), "--select-max", "market.p")["prices"]["p"] == close(100)
    assert solve(two_markets(5), "--select-min", "market.p")["prices"]["p"] == close(10)
    assert "unbounded" in refusal(two_markets(5.5), "--select-max", "market.p")
    assert solve(two_markets(5.75))["proof"]["gap"] == close(0.25)


def test_selection_finds_ties_among_costs_of_any_size(tmp_path):
    large = game(agent("a", {"x": [0, 1], "y": [1e9, 2e9]}, "y"))
    assert solve(save(tmp_path / "a.json", large), "--select-max", "x")["players"][0]["mean"]["x"] == 1
    near = game(agent("a", {"q": [0, 10], "r": [0, 10], "shed": [0, None]},
                      "10*q + 10.005*r + 1e6*shed - market.p*(q + r + shed)"), p="a.q + a.r + a.shed = 5")
    assert solve(save(tmp_path / "b.json", near), "--select-max", "r")["players"][0]["mean"]["r"] == 0


def test_selection_does_not_chase_rounding_error(tmp_path):
    follower = agent("f", {"y": [0, 5]}, "(500 + 0.001*a - 1000*b)*y")
    file = save(tmp_path / "g.json", game(
        agent("p", {"a": [0, 3], "b": [0, None]}, "market.m*a + 2*b"),
        agent("q", {"a": [None, None], "b": [-2, 2]}, "(market.m - 3*p.a)*a - 0.001*(b + y)", followers=[follower]),
        agent("r", {"a": [-2, 2], "b": [-2, 2]}, "(-1 - 1000*p.b - market.m)*a + (q.a - 0.02)*b"),
        m="p.a + q.a - r.a = 1"))
    assert solve(file, "--select-max", "p.a")["players"][0]["mean"]["a"] == 0


def test_markets_clear_in_expectation_and_free_goods_cost_nothing(tmp_path):
    plant = with_binaries(agent("plant", {"on": [0, 1]}, "(3 - market.p)*4*on"), ["on"])
    result = solve(save(tmp_path / "a.json", game(plant, p="4*plant.on >= 1")))
    assert result["prices"]["p"] == close(3)
    assert sorted(point["probability"] for point in result["players"][0]["support"]) == close([0.25, 0.75])
    spring = agent("spring", {"flow": [2, 5]}, "(1 - market.p)*flow")
    assert solve(save(tmp_path / "b.json", game(spring, p="spring.flow >= 1")))["prices"]["p"] == 0
