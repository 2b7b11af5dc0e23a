#!/usr/bin/python3
"""Runs clang-tidy on all sources of a build folder. Usage: tidy.py BUILD

Most of its time goes into reading the headers of libraries, so the sources of a folder are checked as
one text. They are pasted rather than included, as some checks look only at the main file.
"""
import bisect
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[1]
# Older versions take three times as long, as they run each check on the system's headers too.
TIDY = "clang-tidy-22"
# A directive between two files tells the check of repeated includes to start again.
SEPARATOR = "#undef NASP_NEXT_FILE\n"


@dataclass
class Unit:
    sources: list[Path]
    flags: list[str]


def units_of(build: Path) -> list[Unit]:
    """One for each file that the build compiles, which may be a list of sources."""
    units = []
    for entry in json.loads((build / "compile_commands.json").read_text()):
        file = Path(entry["file"])
        names = re.findall(r'#include "(.*)"', file.read_text()) if file.parent.name == "Unity" else [file]
        words = shlex.split(entry["command"])
        units.append(Unit([Path(name).resolve() for name in names], words[1:words.index("-o")]))
    return units


def complaints_about(unit: Unit, pasted: Path) -> str:
    texts = [source.read_text() + SEPARATOR for source in unit.sources]
    pasted.write_text("".join(texts))
    starts = [0, *accumulate(text.count("\n") for text in texts)]

    def original(place: re.Match[str]) -> str:
        number = bisect.bisect_left(starts, int(place[1])) - 1
        return f"{unit.sources[number]}:{int(place[1]) - starts[number]}"

    done = subprocess.run([TIDY, "--quiet", f"--config-file={PROJECT / '.clang-tidy'}", pasted, "--",
                           *unit.flags, f"-iquote{unit.sources[0].parent}"], capture_output=True, text=True)
    return re.sub(re.escape(str(pasted)) + r":(\d+)", original, done.stdout + done.stderr) if done.returncode else ""


def main(build: Path) -> int:
    units = sorted(units_of(build), key=lambda unit: -sum(source.stat().st_size for source in unit.sources))
    tracked = subprocess.check_output(["git", "ls-files", "*.cpp"], cwd=PROJECT, text=True).splitlines()
    if unbuilt := {PROJECT / name for name in tracked} - {source for unit in units for source in unit.sources}:
        sys.exit(f"{build} does not compile {', '.join(map(str, unbuilt))}")
    (build / "tidy").mkdir(exist_ok=True)
    failed = False
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        for complaints in pool.map(complaints_about, units, [build / f"tidy/{k}.cpp" for k in range(len(units))]):
            print(complaints, end="", flush=True)
            failed = failed or bool(complaints)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve()))
