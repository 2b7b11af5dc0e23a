"""Solves and sweeps. Their options become those of the program, which checks them."""
from __future__ import annotations

import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _core
from ._core import InputError
from .games import Document, Game
from .results import Result, Run

if TYPE_CHECKING:
    from pandas import DataFrame

Model: TypeAlias = "Game | Document | str | os.PathLike[str]"
SOLVER_OPTIONS = ("algorithm", "restricted", "extend", "extend_count", "pure", "select_welfare", "select_min",
                  "select_max", "time_limit", "tolerance", "memory_limit", "seed", "relax_integers")
SWEEP_OPTIONS = (*SOLVER_OPTIONS, "checkpoint_interval", "wall_time", "hulls", "progress", "progress_interval")
FLAGS = ("pure", "select_welfare", "relax_integers", "hulls")


def json_of(model: Game | Document) -> str:
    def as_python(value: Any) -> Any:
        if not hasattr(value, "tolist"):
            raise InputError(f"a model holds numbers, text, lists and dicts, but this one has a {type(value).__name__}")
        return value.tolist()

    text = json.dumps(model.to_dict() if isinstance(model, Game) else model, default=as_python)
    if "Infinity" not in text:
        return text
    # The formats take 1e20 and more for no bound. NaN stays, and is refused.
    return json.dumps(json.loads(text, parse_constant=lambda word: float(word.replace("Infinity", "1e30"))))


def option_words(options: Mapping[str, object], known: tuple[str, ...]) -> list[str]:
    words = []
    for name, value in options.items():
        if name not in known:
            raise InputError(f"unknown option '{name}'; expected one of {', '.join(known)}")
        flag = "--" + name.replace("_", "-")
        if name in FLAGS:
            words += [flag] * bool(value)
        elif value is not None:
            words.append(f"{flag}={value}")
    return words


def solve(model: Model, **options: object) -> Result:
    """Finds a certified equilibrium, or proves that there is none.

    `model` is a `Game`, the path of a file, or a dict in the format of a game or a market. Each solver option of the
    program is a keyword, as in `time_limit=5`, `pure=True` or `select_max="market.p"`. Ctrl-C stops the solve, and
    other threads run meanwhile.
    """
    words = option_words(options, SOLVER_OPTIONS)
    if isinstance(model, (Game, dict)):
        name = model.name if isinstance(model, Game) and model.name else "model"
        result = Result(_core.solve([*words, "--", name], json_of(model)))
    else:
        result = Result(_core.solve([*words, "--", os.fspath(model)], None))
    for warning in result.warnings:
        warnings.warn(warning, stacklevel=2)
    return result


def program() -> str:
    """The nasp-mpi that came with this package: in a wheel, in the build folder, or in an installation."""
    package = Path(__file__).resolve().parent
    for folder in (package, package / "../..", package / "../../../../bin"):
        if found := shutil.which("nasp-mpi", path=folder):
            return found
    raise FileNotFoundError(f"the program nasp-mpi is missing from the installation of {package}")


def launch(words: list[str], ranks: int) -> None:
    if any(len(word.encode()) >= 128 * 1024 for word in words):
        raise InputError("a key of vary has too many values to pass to mpirun; give them as a column of scenarios")
    as_root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
    command = ["mpirun", *as_root, "--oversubscribe", "-np", str(ranks), program(), "sweep", *words]
    errors = []
    # In a session of its own, it misses Ctrl-C. SIGUSR1 then gives it the time for a last checkpoint.
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE,
                          text=True, start_new_session=True) as process:
        try:
            for line in process.stderr or ():
                errors.append(line)
                if line.startswith("nasp-mpi: ") and not line.startswith("nasp-mpi: error: "):
                    sys.stderr.write(line)
        except KeyboardInterrupt:
            process.send_signal(signal.SIGUSR1)
            process.communicate()
            raise
    for line in errors:
        if line.startswith("nasp-mpi: error: "):
            message = line.removeprefix("nasp-mpi: error: ").strip()
            raise InputError(message) if process.returncode == 2 else RuntimeError(message)
    # Scenarios without an answer change the exit code too, and those have a note.
    if process.returncode not in (0, 3) and not any(line.startswith("nasp-mpi: scenario ") for line in errors):
        raise RuntimeError(f"mpirun ended with code {process.returncode}:\n{''.join(errors[-20:])}")


def files_of(models: Model | Iterable[Model], folder: Path, is_stored: bool) -> list[str]:
    """A model that is no file yet becomes one in `folder`, under a name that is the same when the run resumes."""
    files = []
    for number, model in enumerate([models] if isinstance(models, (Game, dict, str, os.PathLike)) else models):
        if isinstance(model, (Game, dict)):
            text = json_of(model)
            _core.check(text)
            folder.mkdir(exist_ok=True)
            model = folder / f"model_{number}.json"
            if is_stored and model.exists() and model.read_text() != text:
                raise InputError(f"the model has changed since the stored run began with {model}; "
                                 "pass another output, or overwrite=True to start again")
            model.write_text(text)
        files.append(os.fspath(model))
    return files


def sweep(models: Model | Iterable[Model], *, vary: Mapping[str, Iterable[object] | str] | None = None,
          scenarios: DataFrame | str | os.PathLike[str] | None = None, ranks: int | None = None,
          output: str | os.PathLike[str] | None = None, resume: bool = False, overwrite: bool = False,
          **options: object) -> Run:
    """Solves each model under each row of `scenarios` and each combination of the values in `vary`.

    Both use sweep keys, as in `vary={"Chile/PriceLimit": [90, None], "*/Gas/LinearCosts": ["x1", "x1.5"]}`. The sweep
    runs in this process, or with `ranks` under mpirun. It is stored in `output`, which `resume` continues, and
    otherwise in a temporary file. Models that are no files are kept beside it, in OUTPUT.models. The other keywords
    are those of `solve`, and checkpoint_interval, wall_time, hulls, progress and progress_interval.
    """
    if resume and output is None:
        raise InputError("resume=True needs an output, the run to continue")
    scratch = tempfile.TemporaryDirectory(prefix="nasp-")
    path = Path(scratch.name, "run.h5") if output is None else Path(output)
    words = [*option_words(options, SWEEP_OPTIONS), f"--output={path}", *["--resume"] * resume,
             *["--overwrite"] * overwrite]
    for key, values in (vary or {}).items():
        listed = values if isinstance(values, Iterable) and not isinstance(values, str) else [values]
        words.append(f"--vary={key}={','.join('null' if value == float('inf') else str(value) for value in listed)}")
    if scenarios is not None:
        if not isinstance(scenarios, (str, os.PathLike)):
            if scenarios.index.names == [None] and scenarios.index.dtype == object:
                scenarios = scenarios.rename_axis("#name")
            table = scenarios.reset_index(drop=not any(scenarios.index.names))
            scenarios = Path(scratch.name, "rows.csv")
            # A row that changes nothing would be an empty line without its number.
            table.replace(float("inf"), "null").to_csv(scenarios, index=bool(table.isna().all(axis=1).any()))
        words.append(f"--scenarios={os.fspath(scenarios)}")
    words += ["--", *files_of(models, Path(f"{path}.models"), path.exists() and not overwrite)]
    if ranks is None:
        _core.sweep(words)
    else:
        launch(words, ranks)
    return Run(path, keep_alive=scratch)
