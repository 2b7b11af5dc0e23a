"""Results and stored runs. pandas and matplotlib are imported only for tables and plots."""
from __future__ import annotations

import io
import json
import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _core
from ._core import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

NAMES = ("instance", "player", "variable", "market", "country", "producer", "importer", "exporter")


def frame_of(text: str) -> DataFrame:
    """A CSV table with its names as they were given: "NA" is a name, and a spreadsheet's apostrophe is dropped.

    A limit that a sweep lifts is infinite, and a value that it leaves as in the file is NaN.
    """
    import pandas

    frame = pandas.read_csv(io.StringIO(text), dtype=dict.fromkeys(NAMES, str), keep_default_na=False,
                            na_values=[""], float_precision="round_trip")
    for column in frame.columns:
        if column in NAMES or (column.startswith("#") and frame[column].dtype == object):
            frame[column] = frame[column].astype(object).str.replace(r"^'(?=[-=+@\t\r\d.,:/ %])", "", regex=True)
        elif frame[column].dtype == object and (frame[column] == "null").any():
            frame[column] = pandas.to_numeric(frame[column].replace("null", "inf"), errors="ignore")
    return frame


def listed(names: str | Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def new_axes(axes: Axes | None) -> Axes:
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1] if axes is None else axes


@dataclass(frozen=True)
class SupportPoint:
    """A pure strategy, and how likely it is played."""

    probability: float
    values: dict[str, float]


@dataclass(frozen=True)
class PlayerResult:
    """A player's expected objective, its regret, the mean of each variable, and the pure strategies that it mixes."""

    name: str
    objective: float
    regret: float | None
    mean: dict[str, float]
    support: list[SupportPoint]


class Result:
    """The outcome of a solve. `status` says what the rest means, and `reason` explains any but "equilibrium".

    `players` is empty unless there are strategies. `countries` has the outcomes of an energy market.
    """

    def __init__(self, solved: _core.Solved) -> None:
        self._solved = solved
        data = json.loads(solved.json(), parse_int=float)
        self.status: str = data["status"]
        self.reason: str = data.get("reason", "")
        self.pure: bool = data["pure"]
        self.seconds: float = data["seconds"]
        self.total_objective: float | None = data.get("total_objective")
        self.prices: dict[str, float] = data["prices"]
        self.players = {
            player["name"]: PlayerResult(player["name"], player["objective"], player["regret"], player["mean"],
                                         [SupportPoint(**point) for point in player["support"]])
            for player in data["players"] if player.get("support")}
        self.countries: dict[str, dict[str, Any]] = {country["name"]: country for country in data.get("countries", [])}
        self.units: dict[str, str] = data.get("units", {})
        self.warnings: list[str] = data.get("warnings", [])

    def __repr__(self) -> str:
        return self._solved.summary()

    def to_dict(self) -> dict[str, Any]:
        """What `nasp-mpi solve --json` prints."""
        return dict(json.loads(self._solved.json()))

    def table(self, name: str = "variables") -> DataFrame:
        """One of instances, players, variables, prices, support, countries, producers and flows."""
        return frame_of(self._solved.table(name))

    def report(self, path: str | os.PathLike[str], *, plot: str | Iterable[str] = ()) -> None:
        """Writes the HTML report. `plot` names the outcomes to draw in place of the usual ones, as in "*/emissions"."""
        Path(path).write_text(self._solved.report(listed(plot)), encoding="utf-8")

    def plot(self, axes: Axes | None = None) -> Axes:
        """Draws each country's production by plant, or the means of a general game's variables."""
        if self.status != "equilibrium":
            raise InputError(f"there is no equilibrium to plot: {self.reason}")
        axes = new_axes(axes)
        if self.countries:
            output = self.table("producers").pivot_table("production", "country", "producer", aggfunc="sum", sort=False)
            output.plot.bar(ax=axes, stacked=True, rot=0 if len(output) <= 4 else 90,
                            legend=len(output.columns) <= 12)
            axes.set_ylabel(", ".join(filter(None, ["production", self.units.get("Quantity")])))
        else:
            means = self.table("variables")
            axes.barh(means["player"] + "." + means["variable"], means["mean"])
            axes.invert_yaxis()
            axes.set_xlabel("mean")
        return axes


class Run:
    """A stored solve or sweep, which may be unfinished. `open` and `sweep` return one."""

    def __init__(self, path: str | os.PathLike[str], keep_alive: object = None) -> None:
        self.path = Path(path).absolute()
        self._keep_alive = keep_alive
        self._read("")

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
        """One of instances, players, variables, prices, support, countries, producers and flows.

        Each has the scenario's number as `index`, a column for each sweep key, and the `instance` if there are several.
        """
        instances = frame_of(self._read("instances")[0])
        if name == "instances":
            return instances
        keys = instances.iloc[:, :instances.columns.get_loc("status")]
        if keys["instance"].nunique() == 1:
            keys = keys.drop(columns="instance")
        return keys.merge(frame_of(self._read(name)[0]), on="index", suffixes=("_key", ""))

    def report(self, path: str | os.PathLike[str], *, plot: str | Iterable[str] = (), index: int | None = None,
               treat_as: str | None = None, charts: str | os.PathLike[str] | None = None) -> None:
        """Writes the HTML report, with the options of `nasp-mpi report`.

        `plot` names the outcomes to draw, `index` picks one scenario, `treat_as` is "sample" or "chosen", and
        `charts` is a folder for SVG files.
        """
        options = [("output", path), ("index", index), ("treat-as", treat_as), ("charts", charts),
                   *(("plot", outcome) for outcome in listed(plot))]
        words = [f"--{name}={value}" for name, value in options if value is not None]
        _core.report([*words, "--overwrite", str(self.path)])

    def plot(self, x: str | None = None, y: str = "total_objective", *, by: str | Iterable[str] = (),
             table: str = "instances", axes: Axes | None = None) -> Axes:
        """Draws the column `y` of a table against `x`, which by default is the first sweep key.

        There is a series for each value of the columns `by`.
        Its points are joined if they are few and differ in `x`.
        """
        frame, by = self.table(table), listed(by)
        x = x or next(column for column in frame.columns if column not in ("index", "instance"))
        for column in (x, y, *by):
            if column not in frame.columns:
                raise InputError(f"the table '{table}' has no column '{column}'; it has {', '.join(frame.columns)}")
        axes = new_axes(axes)
        is_factor = frame[x].astype(str).str.fullmatch(r"x[\d.e+-]+").all()
        if is_factor:
            frame[x] = frame[x].str[1:].astype(float)
        frame = frame.sort_values(x, kind="stable")
        if frame[x].dtype == bool or frame[x].isin([float("inf"), float("nan")]).any():
            frame[x] = frame[x].astype(str).replace({"inf": "no limit", "nan": "as in the file"})
        for label, rows in frame.groupby(by if len(by) > 1 else by[0], dropna=False) if by else [(None, frame)]:
            is_joined = rows[x].is_unique and len(rows) <= 50 and rows[x].dtype != object
            axes.plot(rows[x], rows[y], "o-" if is_joined else "o" if len(rows) <= 50 else ".", label=str(label))
        axes.set(xlabel=f"{x} (factor)" if is_factor else x, ylabel=y)
        if by:
            axes.legend(title=", ".join(by))
        return axes

    def _read(self, part: str) -> tuple[str, bool]:
        return _core.read_run(str(self.path), part)


def open_run(path: str | os.PathLike[str]) -> Run:
    """A run that `sweep` or the program has stored."""
    return Run(path)
