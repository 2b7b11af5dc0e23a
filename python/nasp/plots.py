"""The plots of results and runs."""
from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from ._core import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

MOST_GROUPS = 12


def literal(name: object) -> str:
    """matplotlib takes what stands between two dollar signs for a formula, and its older versions leave a name
    that starts with an underscore out of the legend."""
    text = " " * str(name).startswith("_") + str(name)
    return text.replace("$", r"\$") if text.count("$") > 1 else text


def require_columns(frame: DataFrame, table: str, columns: Sequence[str]) -> None:
    for column in columns:
        if column not in frame.columns:
            raise InputError(f"the table '{table}' has no column '{column}'; it has {', '.join(frame.columns)}")


def new_axes(axes: Axes | None) -> Axes:
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1] if axes is None else axes


def default_grouping(producers: DataFrame) -> str:
    carriers: list[str] = [column for column in producers.columns if column.lower() == "carrier"]
    return carriers[0] if carriers and producers["producer"].nunique() > MOST_GROUPS else "producer"


def plot_production(producers: DataFrame, by: str | None, rates: Mapping[str, float | None], unit: str | None,
                    axes: Axes | None) -> Axes:
    """`rates` has each country's carbon tax rate, if it sets one. Groups beyond the legend's room become one."""
    from matplotlib import pyplot

    by = default_grouping(producers) if by is None else by
    require_columns(producers, "producers", [by])
    groups = producers[by].astype(object).fillna(f"no {by}").map(str).rename("group")
    output = producers["production"].groupby([producers["country"], groups]).sum().unstack()
    output = output.reindex(index=producers["country"].unique(), columns=groups.unique())
    colours = [*pyplot.get_cmap("tab20")(range(0, 20, 2)), *pyplot.get_cmap("tab20")([1, 3])]
    if len(output.columns) > MOST_GROUPS:
        rest = output.drop(columns=output.sum().nlargest(MOST_GROUPS - 1).index)
        output = output.drop(columns=rest.columns).assign(**{f"{len(rest.columns)} others": rest.sum(axis=1)})
        colours[-1] = "lightgrey"
    axes = new_axes(axes)
    output.rename(index=literal, columns=literal).plot.bar(
        ax=axes, stacked=True, rot=0 if len(output) <= 4 else 90, color=colours if len(output.columns) > 10 else None)
    axes.legend(title=literal(by), loc="upper left", bbox_to_anchor=(1, 1))
    axes.set_ylabel(literal(f"production, {unit}") if unit else "production")
    for place, (country, total) in enumerate(output.sum(axis=1).items()):
        if (rate := rates[country]) is not None:
            axes.annotate(f"carbon tax\nrate {rate:.3g}", (place, total), (0, 2), textcoords="offset points",
                          ha="center", va="bottom", fontsize="small")
            axes.set_ylim(top=max(axes.get_ylim()[1], 1.12 * total))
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
