"""The plots of results and runs."""
from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


def literal(name: object) -> str:
    """matplotlib takes what stands between two dollar signs for a formula, and its older versions leave a name
    that starts with an underscore out of the legend."""
    text = " " * str(name).startswith("_") + str(name)
    return text.replace("$", r"\$") if text.count("$") > 1 else text


def new_axes(axes: Axes | None) -> Axes:
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1] if axes is None else axes


def plot_production(producers: DataFrame, unit: str | None, axes: Axes | None) -> Axes:
    output = producers.pivot_table("production", "country", "producer", aggfunc="sum")
    output = output.reindex(index=producers["country"].unique(), columns=producers["producer"].unique())
    axes = new_axes(axes)
    output.rename(index=literal, columns=literal).plot.bar(
        ax=axes, stacked=True, rot=0 if len(output) <= 4 else 90, legend=len(output.columns) <= 12)
    axes.set_ylabel(literal(f"production, {unit}") if unit else "production")
    return axes


def plot_means(means: DataFrame, axes: Axes | None) -> Axes:
    axes = new_axes(axes)
    axes.barh([literal(f"{player}.{name}") for player, name in zip(means["player"], means["variable"])], means["mean"])
    axes.invert_yaxis()
    axes.set_xlabel("mean")
    return axes


def plot_series(frame: DataFrame, x: str, y: str, by: Sequence[str], axes: Axes | None) -> Axes:
    from pandas.api.types import is_bool_dtype, is_numeric_dtype

    axes = new_axes(axes)
    is_factor = x in frame.attrs.get("factors", ())
    frame = frame.sort_values(x, kind="stable")
    is_scale = is_numeric_dtype(frame[x]) and not is_bool_dtype(frame[x]) and (frame[x].abs() < float("inf")).all()
    if not is_scale:
        words = {"inf": "no limit", "nan": "as in the file"}
        frame[x] = [literal(words.get(str(value), value)) for value in frame[x]]
    if not is_numeric_dtype(frame[y]):
        frame[y] = [literal(value) for value in frame[y]]
    for key, rows in frame.groupby(list(by) if len(by) > 1 else by[0], dropna=False) if by else [(None, frame)]:
        is_joined = is_scale and rows[x].is_unique and len(rows) <= 50
        axes.plot(rows[x].to_numpy(), rows[y].to_numpy(), "o-" if is_joined else "o" if len(rows) <= 50 else ".",
                  label=literal(", ".join(map(str, key)) if isinstance(key, tuple) else key))
    axes.set(xlabel=literal(f"{x} (factor)" if is_factor else x), ylabel=literal(y))
    if by:
        axes.legend(title=literal(", ".join(by)))
    return axes
