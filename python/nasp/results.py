"""Results and stored runs. pandas and matplotlib are imported only for tables and plots."""
from __future__ import annotations

import inspect
import json
import math
import os
import warnings
import zlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, overload

from . import _core, plots
from ._core import InputError
from .arrays import Array
from .expressions import Operand
from .files import AnyPath, Scratch, path_text, write_text
from .program import run_program
from .tables import HOURLY, frame_of, hours_of, with_labels
from .values import value_in

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

Key = TypeVar("Key")


def warn(message: str) -> None:
    """Warns at the line that has called the package."""
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)


def listed(names: str | Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


@dataclass(frozen=True)
class SupportPoint:
    """A pure strategy, and how likely it is played."""

    probability: float
    values: dict[str, float]


@dataclass(frozen=True)
class PlayerResult:
    """A player's expected objective, its regret, the means of its variables and definitions, and what it mixes."""

    name: str
    objective: float
    regret: float | None
    mean: dict[str, float]
    support: list[SupportPoint]
    definitions: dict[str, float] = field(default_factory=dict)
    # Only a policy game has the rest.
    tonnes: float | None = None
    mean_price: float | None = None
    flat: list[float] | None = None
    leakage: float | None = None

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle of an earlier release has no definitions."""
        vars(self).update({"definitions": {}} | state)


@dataclass(frozen=True)
class Response:
    """What the common followers do when each leader plays the point of its support that `strategies` names.

    `values` has their variables and prices by full name, such as "operator.price".
    """

    strategies: tuple[int, ...]
    probability: float
    values: dict[str, float]


def common_means(responses: Sequence[Response]) -> dict[str, float]:
    """Counted from one of the values, the mean of a constant has no rounding error."""
    return {name: first + sum(response.probability * (response.values[name] - first) for response in responses)
            for name, first in (responses[0].values.items() if responses else ())}


class Result:
    """The outcome of a solve. `status` says what the rest means, and `reason` explains any but "equilibrium".

    `players` is empty unless there are strategies. `countries` has the outcomes of an energy market. With common
    followers, `responses` has one entry for each combination of the leaders' pure strategies, and `common` has the
    means of their values. `epsilon` is None unless the strategies are approximate; then no leader can gain more.
    A policy game has `turnover`, all `tonnes`, and each leader's figures under `no_policy` and `cooperative`.
    """

    def __init__(self, solved: _core.Solved) -> None:
        self._solved = solved
        self._labels = solved.labels
        data = json.loads(solved.json(), parse_int=float)
        self.status: str = data["status"]
        self.reason: str = data.get("reason", "")
        self.pure: bool = data["pure"]
        self.seconds: float = data["seconds"]
        self.methods: list[str] = data.get("methods", [])
        self.certificate: dict[str, Any] = data.get("certificate", {})
        self.total_objective: float | None = data.get("total_objective")
        self.prices: dict[str, float] = data["prices"]
        self.players = {
            player["name"]: PlayerResult(player["name"], player["objective"], player["regret"], player["mean"],
                                         [SupportPoint(**point) for point in player["support"]],
                                         player.get("definitions", {}),
                                         *map(player.get, ("tonnes", "mean_price", "flat", "leakage")))
            for player in data["players"] if player.get("support")}
        self.responses = [self._response(**response) for response in data.get("responses", [])]
        self.common = common_means(self.responses)
        self.epsilon: float | None = data.get("epsilon")
        self.countries: dict[str, dict[str, Any]] = {country["name"]: country for country in data.get("countries", [])}
        self.ranges: dict[str, tuple[float, float]] = {
            name: (-math.inf if least is None else least, math.inf if greatest is None else greatest)
            for name, (least, greatest) in data.get("ranges", {}).items()}
        self.turnover: float | None = data.get("turnover")
        self.tonnes: float | None = data.get("tonnes")
        self.no_policy, self.cooperative = (
            {player["name"]: player for player in data.get(case, {}).get("players", [])}
            for case in ("no_policy", "cooperative"))
        self.units: dict[str, str] = data.get("units", {})
        self.warnings: list[str] = data.get("warnings", [])

    def _response(self, strategies: list[float], values: dict[str, float]) -> Response:
        indices = tuple(map(int, strategies))
        points = [player.support[index] for player, index in zip(self.players.values(), indices)]
        return Response(indices, math.prod(point.probability for point in points), values)

    def __repr__(self) -> str:
        return self._solved.summary()

    def __reduce__(self) -> tuple[Any, ...]:
        scratch = Scratch()
        self._solved.save(os.fsencode(scratch.path / "run.h5"))
        added = {name: value for name, value in vars(self).items() if name != "_solved"}
        definitions = [list(player.definitions.items()) for player in self.players.values()]
        return _unpickled_result, (zlib.compress((scratch.path / "run.h5").read_bytes(), 1), definitions), added

    @overload
    def value(self, expression: Array) -> Any: ...
    @overload
    def value(self, expression: Operand) -> float: ...
    @overload
    def value(self, expression: Mapping[Key, Any]) -> dict[Key, Any]: ...
    @overload
    def value(self, expression: Sequence[Any]) -> Sequence[Any]: ...

    def value(self, expression: object) -> Any:
        """The expected value of an expression, or of each in an array, a Series, a data frame, a list or a dict.

        That of a product is taken over the pure strategies, so it need not be the product of the means.
        """
        return value_in(self, expression)

    def to_dict(self) -> dict[str, Any]:
        """What `nasp-mpi solve --json` prints."""
        return dict(json.loads(self._solved.json()))

    def table(self, name: str = "variables") -> DataFrame:
        """One of the CSV tables.

        They are instances, players, variables, definitions, prices, support, responses, ranges, countries, producers
        and flows. A policy game has carriers and curves too. Its dispatch, generation, prices, flows, demand, storage
        and levels have a row for each snapshot and a column for each component or carrier, as in PyPSA.
        """
        text = self._solved.table(name)
        if not text:
            raise InputError(f"there is no equilibrium whose hours could be shown: {self.reason}")
        if name == "producers" and self.countries and (labels := json.loads(self._labels)):
            return with_labels(frame_of(text), labels)
        return hours_of(text).droplevel("index") if text.startswith(HOURLY) else frame_of(text)

    def report(self, path: AnyPath, *, plot: str | Iterable[str] = ()) -> None:
        """Writes the HTML report. `plot` names the outcomes to draw in place of the usual ones, as in "*/emissions"."""
        write_text(path, self._solved.report(listed(plot)))

    def plot(self, axes: Axes | None = None, *, by: str | None = None) -> Axes:
        """Draws each country's production and carbon tax rate, or the means of a general game's variables.

        Production is split by the column `by` of the table of producers. By default that is the plant or, where the
        plants are too many for a legend, their carrier.
        """
        if self.status != "equilibrium":
            raise InputError(f"there is no equilibrium to plot: {self.reason}")
        if self.countries:
            rates = {name: country.get("carbon_tax") for name, country in self.countries.items()}
            return plots.plot_production(self.table("producers"), by, rates, self.units.get("Quantity"), axes)
        if by is not None:
            raise InputError("by groups the producers of an energy market, but this game is none")
        return plots.plot_means(self.table("variables"), axes)


def _unpickled_result(packed: bytes, definitions: Iterable[list[tuple[str, float]]] = ()) -> Result:
    scratch = Scratch({"run.h5": zlib.decompress(packed)})
    return Result(_core.load(os.fsencode(scratch.path / "run.h5"), list(definitions)))


class Run:
    """A stored solve or sweep, which may be unfinished. `open` and `sweep` return one."""

    def __init__(self, path: AnyPath, keep_alive: object = None) -> None:
        self.path = Path(path_text(path)).absolute()
        self._keep_alive = keep_alive
        self._warned: set[str] = set()
        self._read("")

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if isinstance(self._keep_alive, Scratch):
            self.path = self._keep_alive.path / self.path.name

    def __repr__(self) -> str:
        return f"nasp.open({str(self.path)!r})"

    @property
    def complete(self) -> bool:
        """Whether it has the results of all its scenarios."""
        return self._read("")[1]

    def to_dicts(self) -> list[dict[str, Any]]:
        """Each result as `nasp-mpi solve --json` prints it."""
        return [json.loads(line) for line in self._read("results")[0].split("\n") if line]

    def table(self, name: str = "instances") -> DataFrame:
        """Any of the tables of a `Result`, for all scenarios.

        Each has the scenario's number as `index`, a column for each sweep key, and the `instance` if there are several.
        An hourly table has only that number, before the snapshot in its index.
        """
        instances = frame_of(self._read("instances")[0])
        if name == "instances":
            return instances
        keys = instances.iloc[:, :instances.columns.get_loc("status")]
        if keys["instance"].nunique() == 1:
            keys = keys.drop(columns="instance")
        text = self._read(name)[0]
        if not text:
            raise InputError("the run has no equilibrium whose hours could be shown")
        if text.startswith(HOURLY):
            return hours_of(text)
        frame = keys.merge(frame_of(text), on="index", suffixes=("_key", ""))
        frame.attrs = instances.attrs
        if name == "producers" and len(frame) > 0:
            labels = dict(json.loads(line) for line in self._read("labels")[0].split("\n") if line)
            return with_labels(frame, [row for index in frame["index"].unique() for row in labels[index]])
        return frame

    def report(self, path: AnyPath, *, plot: str | Iterable[str] = (), index: int | None = None,
               treat_as: str | None = None, charts: AnyPath | None = None) -> None:
        """Writes the HTML report, with the options of `nasp-mpi report`.

        `plot` names the outcomes to draw, `index` picks one scenario, `treat_as` is "sample" or "chosen", and
        `charts` is a folder for SVG files.
        """
        options = [("output", path_text(path)), ("index", index), ("treat-as", treat_as),
                   ("charts", None if charts is None else path_text(charts)),
                   *(("plot", outcome) for outcome in listed(plot))]
        words = [f"--{name}={value}" for name, value in options if value is not None]
        run_program(["report", *words, "--overwrite", str(self.path)], self._warn)

    def plot(self, x: str | None = None, y: str = "total_objective", *, by: str | Iterable[str] = (),
             table: str = "instances", axes: Axes | None = None) -> Axes:
        """Draws the column `y` of a table against `x`, which by default is the first sweep key.

        There is a series for each value of the columns `by`.
        Its points are joined if they are few and differ in `x`.
        """
        frame, by = self.table(table), listed(by)
        x = x or next(column for column in frame.columns if column not in ("index", "instance"))
        plots.require_columns(frame, table, [x, y, *by])
        return plots.plot_series(frame, x, y, by, axes)

    def _read(self, part: str) -> tuple[str, bool]:
        text, complete, messages = _core.read_run(os.fsencode(self.path), part)
        for message in messages:
            self._warn(message)
        return text, complete

    def _warn(self, message: str) -> None:
        if message not in self._warned:
            warn(message)
            self._warned.add(message)


def open_run(path: AnyPath) -> Run:
    """A run that `sweep` or the program has stored."""
    return Run(path)
