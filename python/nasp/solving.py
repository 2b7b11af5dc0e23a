"""Solves and sweeps. Their options become those of the program, which checks them."""
from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Mapping
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, cast

from . import _core
from ._core import InputError
from .files import AnyPath, Scratch, encoded, path_text
from .games import Document, Game, check, json_of, truth_of
from .policy import PolicyGame
from .program import run_program
from .results import Result, Run, warn
from .tables import is_switch_or_weight

if TYPE_CHECKING:
    from pandas import DataFrame

Model: TypeAlias = "Game | PolicyGame | Document | AnyPath"
SOLVER_OPTIONS = ("algorithm", "restricted", "extend", "extend_count", "pure", "select_welfare", "select_min",
                  "select_max", "time_limit", "tolerance", "memory_limit", "seed", "relax_integers", "ranges")
SWEEP_OPTIONS = (*SOLVER_OPTIONS, "checkpoint_interval", "wall_time", "hulls", "progress", "progress_interval",
                 "resume", "overwrite")
FLAGS = ("pure", "select_welfare", "relax_integers", "ranges", "hulls", "resume", "overwrite")


def text_of(model: Game | PolicyGame | Document) -> str:
    return json_of(model if isinstance(model, dict) else model.to_dict())


def option_words(options: Mapping[str, object], known: tuple[str, ...]) -> list[str]:
    words = []
    for name, value in options.items():
        if name not in known:
            raise InputError(f"unknown option '{name}'; expected one of {', '.join(known)}")
        flag = "--" + name.replace("_", "-")
        if name in FLAGS:
            words += [flag] * truth_of(value, name)
        elif value is not None:
            words.append(f"{flag}={value}")
    return words


def solve(model: Model, **options: object) -> Result:
    """Finds a certified equilibrium, or proves that there is none.

    `model` is a `Game`, a `PolicyGame`, the path of a file, or a dict in the format of one. Each solver option of the
    program is a keyword, as in `time_limit=5`, `pure=True` or `select_max="market.p"`. Ctrl-C stops the solve, and
    other threads run meanwhile.
    """
    words = option_words(options, SOLVER_OPTIONS)
    if isinstance(model, (Game, PolicyGame, dict)):
        text, name = text_of(model), "model" if isinstance(model, dict) else model.name or "model"
    else:
        text, name = None, path_text(model)
    result = Result(_core.solve([encoded(word) for word in [*words, "--", name]], text))
    for warning in result.warnings:
        warn(warning)
    return result


def setting_key(key: object, has_infinity: bool) -> str:
    """Infinity is passed on as null. That lifts a limit, but would give any other policy its default."""
    if has_infinity and is_switch_or_weight(str(key)):
        raise InputError(f"{key} cannot be infinite, as it is no limit")
    return str(key)


def axis_word(key: object, values: Iterable[object] | str) -> str:
    texts = [str(value) for value in (values if isinstance(values, Iterable) and not isinstance(values, str)
                                      else [values])]
    return f"--vary={setting_key(key, 'inf' in texts)}={','.join('null' if text == 'inf' else text for text in texts)}"


def csv_of(scenarios: DataFrame) -> str:
    import pandas

    if not isinstance(scenarios, (pandas.DataFrame, pandas.Series)):
        raise InputError(f"scenarios must be a data frame or a path, but it is a {type(scenarios).__name__}")
    if scenarios.index.names == [None] and pandas.api.types.is_string_dtype(scenarios.index.dtype):
        scenarios = scenarios.rename_axis("#name")
    table = pandas.DataFrame(scenarios).reset_index(drop=not any(scenarios.index.names))
    if table.empty:
        raise InputError("the table of scenarios is empty")
    columns = []
    for key, column in table.items():
        is_infinite = [isinstance(cell, Real) and float(cell) == float("inf") for cell in column]
        setting_key(key, any(is_infinite))
        columns.append(column.astype(object).mask(is_infinite, "null") if any(is_infinite) else column)
    # A row that changes nothing would be an empty line without its number.
    return str(pandas.concat(columns, axis=1).to_csv(index=bool(table.isna().all(axis=1).any())))


def files_of(models: Model | Iterable[Model], folder: str) -> tuple[list[str], dict[str, str]]:
    """The paths, and the text of each model that is no file yet. Its path is the same when the run resumes."""
    is_one = isinstance(models, (Game, PolicyGame, dict, str, bytes, os.PathLike)) or not isinstance(models, Iterable)
    files, texts = [], {}
    for number, model in enumerate(cast("Iterable[Model]", [models] if is_one else models)):
        if isinstance(model, (Game, PolicyGame, dict)):
            files.append(f"{folder}/model_{number}.json")
            texts[files[-1]] = text_of(model)
        else:
            files.append(path_text(model))
    return files, texts


def sweep(models: Model | Iterable[Model], *, vary: Mapping[str, Iterable[object] | str] | None = None,
          scenarios: DataFrame | AnyPath | None = None, ranks: int | None = None, output: AnyPath | None = None,
          resume: bool = False, overwrite: bool = False, **options: object) -> Run:
    """Solves each model under each row of `scenarios` and each combination of the values in `vary`.

    Both use sweep keys, as in `vary={"Chile/PriceLimit": [90, None], "*/Gas/LinearCosts": ["x1", "x1.5"]}`. The sweep
    runs in one other process, or on that many `ranks`. It is stored in `output`, which `resume` continues, and
    otherwise in a temporary file. Models that are no files are kept beside it, in OUTPUT.models. The other keywords
    are those of `solve`, and checkpoint_interval, wall_time, hulls, progress and progress_interval.
    """
    if ranks is not None and not str(ranks).isdecimal():
        raise InputError(f"ranks must be a whole number, but it is {ranks!r:.60}")
    if options.get("progress") in (None, "auto") and sys.stderr is not None and sys.stderr.isatty():
        options["progress"] = "bar"
    words = option_words(options | {"resume": resume, "overwrite": overwrite}, SWEEP_OPTIONS)
    if resume and output is None:
        raise InputError("resume=True needs an output, the run to continue")
    scratch = Scratch() if output is None else None
    path = scratch.path / "run.h5" if scratch else Path(path_text(cast(AnyPath, output)))
    files, texts = files_of(models, f"{path}.models")
    for text in texts.values():
        check(text, [word for word in words if word.startswith(("--time-limit=", "--memory-limit="))])
    stand_ins = dict(texts)
    words += [axis_word(key, values) for key, values in (vary.items() if vary is not None and len(vary) else ())]
    if isinstance(scenarios, (str, bytes, os.PathLike)):
        words.append(f"--scenarios={path_text(scenarios)}")
    elif scenarios is not None:
        stand_ins["the table of scenarios"] = csv_of(scenarios)
        words.append("--scenarios=the table of scenarios")

    def keep_models() -> None:
        for file, text in texts.items():
            Path(file).parent.mkdir(exist_ok=True)
            Path(file).write_text(text)

    run_program(["sweep", *words, f"--output={path}", "--", *files], warn, ranks=ranks, stand_ins=stand_ins,
                folder=None if ranks is None else path.parent, on_stored=keep_models)
    return Run(path, keep_alive=scratch)
