"""This build against an earlier one, in the same run."""
import resource
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from measure import PROGRAM, generate, market, print_table

Case = tuple[str, list[Path], list[str]]  # a name, the files and the options


def seconds_of(program: object, files: list[Path], options: list[str]) -> float:
    """Processor time of the whole command, which other work on the machine disturbs less than wall time."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([str(program), "sweep", *map(str, files), "--json", *options], capture_output=True, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def cases(scratch: Path, reference: Path | None) -> Iterator[Case]:
    def made(*arguments: object) -> list[Path]:
        return [generate(scratch / ("_".join(map(str, arguments)) + ".json"), *arguments)]

    if reference is not None:
        published = sorted((reference / "published").glob("*/*.json"))
        for method in ["", "--algorithm inner", "--algorithm full", "--pure"]:
            yield f"Published markets {method}".strip(), published, method.split()
        yield "Bilevel programs", sorted((reference / "bilevel").glob("*.mps")), ["--relax-integers"]
        knapsacks = sorted((reference / "integer").glob("*.json"))
        yield "Knapsack games", knapsacks, []
        yield "Knapsack games, best pure", knapsacks, ["--pure", "--select-welfare"]
        exact = scratch / "exact.json"
        exact.write_bytes(subprocess.check_output(
            [sys.executable, reference / "check/fleet.py", *"1 6 200 exact".split()]))
        yield "Fleet of 200 plants with true revenue", [exact], []
    for plants in [50, 200, 800]:
        yield f"Fleet of {plants} plants", made("energy", "--preset", "fleet", "--producers", plants), []
    yield "Fleet of 100 plants --pure", made("energy", "--preset", "fleet", "--producers", 100), ["--pure"]
    for countries, producers, links in [(300, 10, 299), (100, 60, 8), (1000, 20, 8)]:
        yield f"{countries} countries of {producers} producers", [market(scratch, countries, producers, links)], []
    for players, followers in [(80, 6), (10, 80)]:
        yield (f"{players} players of {followers} followers",
               made("game", "--players", players, "--followers", followers), [])
    yield "One leader of 36 followers", made("game", "--players", 1, "--followers", 36, "--variables", 8), []
    yield "5 players --pure", made("game", "--players", 5, "--followers", 3), ["--pure"]
    for players, items in [(2, 200), (3, 60)]:
        yield (f"{players} knapsacks of {items} items, best pure",
               made("knapsack", "--players", players, "--items", items, "--seed", 1), ["--pure", "--select-welfare"])


def compare_releases(scratch: Path, reference: Path | None, earlier: Path) -> None:
    def rows() -> Iterator[list[object]]:
        for name, files, options in cases(scratch, reference):
            # The two take turns, and the least time of each is the one that other work has disturbed least.
            times: list[list[float]] = []
            while len(times) < 2 or sum(a + b for a, b in times) < 8:
                times.append([seconds_of(program, files, options) for program in (earlier, PROGRAM)])
            before, now = (min(pair[k] for pair in times) for k in (0, 1))
            yield [name, before, now, now / before]

    print_table("Processor seconds of whole commands on one rank", ["Solve", "Earlier", "This build", "Ratio"], rows())
