"""The hard models of the reference folder against their goals, and against its driver of SCIP."""
import csv
import json
import statistics
from pathlib import Path

from measure import is_close, measure, nasp, print_table

ONE_LEADER = ("bid_", "toll_", "unmoved_follower")


def check_hard(scratch: Path, reference: Path, python: Path, limit: float) -> None:
    ratios: list[float] = []

    def against_scip(file: Path, seconds: float, total: float) -> list[object]:
        (scratch / "converted.json").write_text(nasp("convert", file).out)
        peer = json.loads(measure([python, "-B", reference / "check/scip_peer.py", scratch / "converted.json", limit],
                                  codes=(0,)).out)
        ratios.append(min(peer["seconds"], limit) / seconds)
        is_solved = peer["status"] == "optimal" and is_close(peer["objective"], total)
        return [peer["seconds"] if is_solved else f"{peer['seconds']:.3g}, {peer['status']}, not confirmed", ratios[-1]]

    def row(case: dict[str, str]) -> list[object]:
        file, total, goal = reference / "hard" / case["instance"], case["total_objective"], float(case["goal_seconds"])
        run = nasp("solve", file, *case["options"].split(), "--json", "--time-limit", limit, codes=(0, 1, 3))
        (result,) = run.results()
        value = result.get("total_objective")
        is_right = (result["status"] == "equilibrium"
                    and (not total or is_close(result["total_objective"], float(total))))
        has_peer = file.name.startswith(ONE_LEADER)
        verdict = "met" if is_right and run.seconds <= goal else "slow" if is_right else "missed"
        peer = against_scip(file, run.seconds if is_right else limit, float(total)) if has_peer else ["-", "-"]
        return [file.stem, "-" if value is None else f"{value:.10g}", total or "-", result["status"],
                "yes" if result.get("certificate", {}).get("independent") else "no", run.seconds, goal, verdict, *peer]

    print_table(f"Hard models, as whole commands on one rank, with a limit of {limit:g} s",
                ["Model", "Value", "Expected", "Status", "Independent", "Seconds", "Goal", "Verdict", "SCIP, seconds",
                 "Ratio"], map(row, csv.DictReader((reference / "hard/expected.csv").read_text().splitlines())))
    print(f"\nOn the {len(ratios)} with one leader and followers, nasp-mpi is {statistics.geometric_mean(ratios):.1f} "
          "times as fast as SCIP's solve, in the geometric mean. What is unsolved counts as the limit.")
