"""Data frames from the program's CSV tables."""
from __future__ import annotations

import contextlib
import csv
import io
import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pandas import DataFrame

NAMES = ("instance", "player", "variable", "definition", "market", "country", "producer", "importer", "exporter",
         "name", "carrier")
HOURLY = "index,snapshot"
FACTOR = re.compile(r"x[\d.e+-]+")
APOSTROPHE = re.compile(r"^'(?=[-=+@\t\r\d.,:/ %])")
SWITCHES_AND_WEIGHTS = ("TaxationType", "TaxRevenue", "ExactRevenue", "WelfareWeight", "TradeAllowed")


def is_switch_or_weight(key: str) -> bool:
    """For such a sweep key, null stands for the default, and not for infinity."""
    return key.rpartition("/")[2].strip().lower() in map(str.lower, SWITCHES_AND_WEIGHTS)


def hours_of(text: str) -> DataFrame:
    """An hourly table, with the scenario's `index` and the `snapshot` as its index."""
    import pandas

    names = [APOSTROPHE.sub("", name) for name in next(csv.reader(io.StringIO(text)))[2:]]
    frame = pandas.read_csv(io.StringIO(text), header=None, skiprows=1, dtype={1: str}, keep_default_na=False,
                            float_precision="round_trip")
    scenarios, labels = frame.pop(0), frame.pop(1).str.replace(APOSTROPHE, "", regex=True)
    with contextlib.suppress(ValueError):
        if labels.str.fullmatch(r"\d+").all():
            labels = labels.astype(int)
        elif labels.str.match(r"\d{4}-\d\d-\d\d").all():
            labels = pandas.to_datetime(labels)
    frame.index = pandas.MultiIndex.from_arrays([scenarios, labels], names=["index", "snapshot"])
    frame.columns = names
    return frame.astype(float)


def frame_of(text: str) -> DataFrame:
    """A CSV table with its names as they were given: "NA" is a name, and a spreadsheet's apostrophe is dropped.

    A limit that a sweep lifts is infinite, and a value that it leaves as in the file is NaN. A column of factors has
    their numbers, and is named in `attrs["factors"]`.
    """
    import pandas

    frame = pandas.read_csv(io.StringIO(text), dtype=dict.fromkeys(NAMES, str), keep_default_na=False,
                            na_values=[""], float_precision="round_trip")
    for name, column in frame.items():
        # pandas 3 has a type of its own for text, and pandas 1 has none.
        if name not in NAMES and not pandas.api.types.is_string_dtype(column.dtype):
            continue
        cells = column.tolist()
        if name in NAMES or name.startswith("#"):
            cells = [APOSTROPHE.sub("", cell) if isinstance(cell, str) else cell for cell in cells]
        elif column.notna().any() and all(FACTOR.fullmatch(str(cell)) for cell in column.dropna()):
            frame[name] = [float(cell[1:]) if isinstance(cell, str) else 1.0 for cell in cells]
            frame.attrs.setdefault("factors", []).append(name)
            continue
        elif "null" in cells and not is_switch_or_weight(name):
            cells = ["inf" if cell == "null" else cell for cell in cells]
            with contextlib.suppress(ValueError):
                frame[name] = [float(cell) for cell in cells]
                continue
        frame[name] = pandas.Series(cells, dtype=object)
    return frame


def with_labels(producers: DataFrame, labels: Sequence[Mapping[str, object]]) -> DataFrame:
    """Adds a row of labels to each row. A label with the name of a column gets the suffix "_label"."""
    import pandas

    joined = producers.join(pandas.DataFrame(labels, index=producers.index), rsuffix="_label")
    joined.attrs = producers.attrs
    return joined
