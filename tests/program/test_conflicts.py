"""The reason why a player has no strategy names the few constraints at fault."""
import json
import random

import pytest
from driver import CHILE, save, save_all, solve, sweep
from models import agent, game


def crowded(seed):
    draw, names = random.Random(seed), [f"x{k}" for k in range(6)]
    rows = [" + ".join(f"({draw.choice([-3, -1, 0.5, 1, 2])})*{x}" for x in draw.sample(names, draw.randint(1, 3))) +
            f" {draw.choice(['<=', '<=', '>=', '>=', '='])} {draw.randint(-4, 9)}" for _ in range(12)]
    return game(agent("p0", {x: draw.choice([[0, None], [-2, 5], [None, None]]) for x in names}, "0", *rows))


def test_the_named_constraints_contradict_and_none_is_spare(tmp_path):
    def of(rows):
        return game(agent("p0", {f"x{k}": [None, None] for k in range(6)}, "0", *rows))

    results = sweep(save_all(tmp_path / "games", map(crowded, range(60))))
    named = [r["reason"].partition("contradict each other: ")[2].split("; ") for r in results if "reason" in r]
    assert len(named) > 30
    assert {r["status"] for r in sweep(save_all(tmp_path / "named", map(of, named)))} == {"no_equilibrium"}
    fewer = [of(rows[:k] + rows[k + 1:]) for rows in named for k in range(len(rows))]
    assert {r["status"] for r in sweep(save_all(tmp_path / "fewer", fewer))} == {"equilibrium"}


PLANTS = {"coal": [0, 30], "gas": [0, 50], "oil": [0, 9]}
BUYER = agent("buyer", {"y": [0, 10]}, "(y - 16 + 2*tax)*y")


@pytest.mark.parametrize("player, ending", [
    (agent("a", PLANTS, "coal", "oil <= gas", "coal + gas = 100"),
     "contradict each other: coal + gas = 100; coal <= 30; gas <= 50"),
    (agent("a", {}, "coal", "gas <= 20", followers=[agent("f", PLANTS, "gas") | {"prices": {"p": "coal + gas >= 60"}}]),
     "contradict each other: gas <= 20; coal + gas >= 60; coal <= 30"),
    (agent("a", PLANTS, "coal", "gas - gas >= 2"), "this constraint cannot hold: 0 >= 2"),
    (agent("a", {"tax": [0, 3], "z": [0, 1]}, "tax", "z <= tax", "y <= 4", "y + z >= 1", followers=[BUYER]),
     "no optimal response of its followers meets all of these: y <= 4; tax <= 3"),
    (agent("a", {"x": [0, 1]}, "x", "x <= y", followers=[agent("f", {"y": [0, None]}, "-y")]),
     "its followers have no optimal response, whatever it chooses"),
    (agent("a", PLANTS, "coal", "oil <= gas", "2*coal - 2*gas = 1") | {"integer": ["coal", "gas"]},
     "no choice of whole numbers within their bounds meets this: 2*coal - 2*gas = 1"),
])
def test_the_cause_is_in_the_players_own_terms(tmp_path, player, ending):
    reason = solve(save(tmp_path / "game.json", game(agent("other", {"w": [0, 1]}, "w"), player)))["reason"]
    assert reason.startswith("player 'a' has no feasible strategy: ") and reason.endswith(ending)


@pytest.mark.parametrize("capacity, words", [(10, "capacities add up to"), (1000, "under no tax")])
def test_an_unmet_price_cap_is_explained_by_the_limits(tmp_path, capacity, words):
    market = json.loads(CHILE.read_text())
    chile = market["Countries"][1]
    chile["LeaderParam"] |= {"PriceLimit": 10, "ImportLimit": 7}
    chile["Followers"]["Capacities"] = [capacity] * len(chile["Followers"]["Capacities"])
    reason = solve(save(tmp_path / "market.json", market))["reason"]
    assert "its import limit holds imports to 7" in reason and words in reason
