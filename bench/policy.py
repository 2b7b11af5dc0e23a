"""Policy games: small ones, rounds of best responses, PyPSA beside them, and whole years."""
import csv
import json
import shlex
import statistics
import sys
from pathlib import Path

from measure import PROGRAM, generate, launcher, measure, nasp, print_table
from peers import conda_python
from ranks import REPLAY_HEADER, replayed_row

ROUND = Path(PROGRAM).parent / "bench/policy-round"
GRID = 31  # taxes at which PyPSA would be solved for one best response
# One solve with fixed demand and linear costs, which is an easier market than ours. It prints its seconds.
PYPSA_SOLVE = """
import sys, time, pypsa
network = pypsa.Network(sys.argv[1])
network.add("Generator", network.buses.index, suffix=" shedding", bus=network.buses.index, p_nom=1e6, marginal_cost=3e3)
rates = network.generators.carrier.map(network.carriers.co2_emissions).fillna(0) / network.generators.efficiency
network.generators.marginal_cost += 40 * rates
start = time.perf_counter()
assert network.optimize(solver_name="highs", log_to_console=False)[0] == "ok"
print(time.perf_counter() - start)
"""


def round_seconds(game: Path, ranks: int = 2) -> float:
    """The median of three."""
    return statistics.median(map(float, measure([*launcher(ranks), ROUND, game, 3], codes=(0,)).out.split()))


def network(scratch: Path, hours: int, *options: object) -> Path:
    name = "-".join(map(str, ["network", hours, *options]))
    return generate(scratch / name, "network", "--countries", 6, "--hours", hours, *options)


def check_settings(scratch: Path, reference: Path) -> None:
    def row(number: int, options: str) -> list[object]:
        folder = scratch / f"setting-{number}"
        measure([sys.executable, "-B", reference / "check/networks.py", folder, *shlex.split(options)], codes=(0,))
        run = nasp("solve", folder, "--json")
        (result,) = run.results()
        return [options, result["status"], "pure" if result["pure"] else "mixed", result["certificate"]["regret"],
                run.seconds]

    rows = csv.DictReader((reference / "policy/expected.csv").read_text().splitlines())
    print_table("Networks with known answers, as whole commands on one rank",
                ["Network", "Status", "Kind", "Regret over turnover", "Seconds"],
                (row(*case) for case in enumerate(dict.fromkeys(row["options"] for row in rows))))


def time_rounds(scratch: Path, reference: Path | None, pypsa: Path | None) -> None:
    def row(name: str, game: Path, has_peer: bool) -> list[object]:
        one, two = round_seconds(game, 1), round_seconds(game)
        if not has_peer:
            return [name, one, two, "-", "-"]
        python = pypsa or conda_python("pypsa", "pypsa=1.1.2", "highspy")
        single = float(measure([python, "-c", PYPSA_SOLVE, game], codes=(0,)).out.split()[-1])
        leaders = len(json.loads((game / "policy.json").read_text())["leaders"])
        return [name, one, two, single, round(single * GRID * leaders / one)]

    games = [(f"Generated, {hours:,} hours", network(scratch, hours), hours == 24) for hours in (24, 2190, 4380, 8760)]
    games += [(f"Generated, {hours} hours with storage", network(scratch, hours, "--storage"), False)
              for hours in (24, 168)]
    if reference:
        games += [("Europe, 52 technologies", reference / "policy/europe_technologies", True),
                  ("Europe, 608 plants", reference / "policy/europe_plants", False)]
    print_table("Seconds for a round of best responses of six countries, on all hours",
                ["Network", "1 rank", "2 ranks", "One solve in PyPSA", f"PyPSA on {GRID} taxes, over 1 rank"],
                (row(*game) for game in games))


def solve_years(scratch: Path, reference: Path | None) -> None:
    def row(name: str, game: Path) -> list[object]:
        one, two = (nasp("solve", game, "--json", ranks=ranks, codes=(0,)) for ranks in (1, 2))
        (result,), (again,) = one.results(), two.results()
        if result | {"seconds": 0} != again | {"seconds": 0}:
            raise SystemExit(f"{name}: the result depends on the ranks")
        supports = " ".join(str(len(player["support"])) for player in result["players"])
        return [name, supports, result["certificate"]["regret"], one.seconds, two.seconds, one.seconds / two.seconds,
                two.megabytes]

    years = {"Generated": network(scratch, 8760)} if reference is None else {
        "Europe, 52 technologies": reference / "policy/europe_technologies",
        "Europe, 608 plants": reference / "policy/europe_plants"}
    grids = {} if reference is None else {"SciGRID, at fixed prices": reference / "policy/scigrid"}
    print_table("Whole commands under mpirun",
                ["Network", "Values played", "Regret over turnover", "1 rank", "2 ranks", "Speed-up", "Peak MB"],
                (row(*game) for game in (grids | years).items()))
    print_table("Seconds, projected onto 64 ranks by replaying the tasks", REPLAY_HEADER,
                (replayed_row(name, [game]) for name, game in years.items()))


def scale_policy(scratch: Path, reference: Path | None, pypsa: Path | None) -> None:
    if reference:
        check_settings(scratch, reference)
    time_rounds(scratch, reference, pypsa)
