"""Energy markets from tables."""
from __future__ import annotations

import difflib
import math
import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ._core import InputError
from .games import Document, check, json_of
from .results import warn
from .tables import SWITCHES_AND_WEIGHTS

if TYPE_CHECKING:
    from pandas import DataFrame

POLICY = ("ImportLimit", "ExportLimit", "PriceLimit", *SWITCHES_AND_WEIGHTS)
LIMITS = ("ImportLimit", "ExportLimit", "PriceLimit", "Capacity", "TaxCap")
# For each column of a plant, its key in a market file and its value if it is left out.
PLANT = {"Name": ("Names", None), "Capacity": ("Capacities", None), "LinearCost": ("LinearCosts", None),
         "QuadraticCost": ("QuadraticCosts", 0), "EmissionCost": ("EmissionCosts", 0), "TaxCap": ("TaxCaps", None)}


def plain(name: object) -> str:
    return str(name).replace("_", "").replace(" ", "").lower().replace("capacities", "capacity").removesuffix("s")


def label_of(cell: object) -> object:
    """What JSON has no type for, such as a date, becomes text."""
    cell = cell.item() if type(cell).__module__ == "numpy" and hasattr(cell, "item") else cell
    is_plain = cell is None or isinstance(cell, (str, int)) or (isinstance(cell, float) and math.isfinite(cell))
    return cell if is_plain else str(cell)


def rows_of(table: DataFrame, what: str, required: Sequence[str], optional: Sequence[str], *,
            has_labels: bool = False) -> list[Document]:
    """The rows without their empty cells. Letter case, underscores and plurals in the header do not matter.

    With `has_labels`, each row has the other columns under "Labels", unless one looks like a misspelling.
    """
    if not hasattr(table, "reset_index"):
        raise InputError(f"the table of {what} must be a data frame, but it is a {type(table).__name__}")
    known = {plain(name): name for name in [*required, *optional]}
    table = table.reset_index(drop=not any(table.index.names))
    if "Name" in required and "name" not in map(plain, table.columns):
        known[plain("Country" if what == "countries" else "Plant")] = "Name"
    names = [known.get(plain(column), str(column)) for column in table.columns]
    absent = [key for key, name in known.items() if name not in names]
    others = [name for name in names if plain(name) not in known]
    for column in others:
        near = difflib.get_close_matches(plain(column), absent if has_labels else known, 1, 0.75 if has_labels else 0.6)
        if near or not has_labels:
            raise InputError(f"the table of {what} has the unknown column '{column}'; " +
                             (f"did you mean '{known[near[0]]}'?" if near else f"expected {', '.join(known.values())}"))
    if len(set(names)) < len(names):
        raise InputError(f"the table of {what} has two columns for {max(names, key=names.count)}")
    cells = table.astype(object).where(table.notna(), None).set_axis(names, axis=1).to_dict("records")
    names = [name for name in names if name not in others]
    rows = [{name: row[name] for name in names if row[name] is not None} |
            {"Labels": {name: label_of(row[name]) for name in others}} for row in cells]
    for number, row in enumerate(rows, 1):
        if missing := [name for name in required if name not in row]:
            raise InputError(f"row {number} of the table of {what} has no {missing[0]}")
        if endless := [name for name, cell in row.items() if cell in (math.inf, -math.inf) and name not in LIMITS]:
            raise InputError(f"row {number} of the table of {what} has an infinite {endless[0]}, which is no limit")
    for name in names:
        if name not in LIMITS and (gaps := [number for number, row in enumerate(rows, 1) if name not in row]):
            warn(f"row {gaps[0]} of the table of {what} has no {name}, so it gets the default, "
                 f"{'true' if name == 'TradeAllowed' else 'which is 0 or false'}")
    return rows


def with_names(message: str, blocks: Sequence[Document]) -> str:
    """Turns a place such as Countries[0].Followers.Capacities[1] into the names that the tables have."""
    def named(place: re.Match[str]) -> str:
        block = blocks[int(place[1])]
        plant = f", plant '{block['Followers']['Names'][int(place[3])]}'" if place[3] else ""
        return f"country '{block['Name']}'{plant}, {place[2] or place[4]}"

    return re.sub(r"^Countries\[(\d+)]\.(?:Followers\.(\w+)\[(\d+)]|(?:\w+Param\.)?(\w+))", named, message)


def market(countries: DataFrame, plants: DataFrame, lines: DataFrame | None = None, *, two_way: bool = True,
           units: Mapping[str, str] | None = None) -> Document:
    """An energy market, as a dict that `solve` and `sweep` take and that `json.dump` can write.

    `countries` has the columns Name, Alpha and Beta, and any keys of LeaderParam, such as PriceLimit or ExactRevenue.
    `plants` has Country, Name and LinearCost, and may have Capacity, QuadraticCost, EmissionCost and TaxCap.
    Its other columns, such as a carrier, come back in a result's table of producers.
    `lines` has From, To and Cost, and may have Capacity. With `two_way`, each row stands for both directions.
    An empty limit means none. `units` is as in {"Quantity": "MWh", "Money": "EUR"}.
    """
    rows = rows_of(countries, "countries", ["Name", "Alpha", "Beta"], POLICY)
    places = {row["Name"]: k for k, row in enumerate(rows)}
    blocks: list[Document] = [{
        "Name": row["Name"], "DemandParam": {"Alpha": row["Alpha"], "Beta": row["Beta"]},
        "TransportationCosts": [0] * len(rows),
        "LeaderParam": {key: None if row[key] == math.inf else row[key] for key in POLICY if key in row},
        "Followers": {key: [] for key, _ in PLANT.values()}} for row in rows]

    def place_of(name: Any, what: str) -> int:
        if name not in places:
            raise InputError(f"the table of {what} names the country '{name}', which the table of countries lacks")
        return places[name]

    for plant in rows_of(plants, "plants", ["Country", "Name", "LinearCost"], list(PLANT), has_labels=True):
        arrays = blocks[place_of(plant["Country"], "plants")]["Followers"]
        for column, (key, default) in PLANT.items():
            arrays[key].append(None if plant.get(column) == math.inf else plant.get(column, default))
        for column, label in plant["Labels"].items():
            arrays.setdefault("Labels", {}).setdefault(column, []).append(label)
    for line in [] if lines is None else rows_of(lines, "lines", ["From", "To", "Cost"], ["Capacity"]):
        ends = place_of(line["From"], "lines"), place_of(line["To"], "lines")
        for source, target in [ends, (ends[1], ends[0])][:1 + two_way]:
            title = f"the line from '{line['From']}' to '{line['To']}'"
            if source == target or blocks[source]["TransportationCosts"][target]:
                raise InputError(f"{title} is there twice, or leads nowhere; two_way=False takes one row a direction")
            if line["Cost"] == 0:
                raise InputError(f"{title} costs 0, which means no link; give it a tiny cost, such as 1e-6")
            blocks[source]["TransportationCosts"][target] = line["Cost"]
            if line.get("Capacity", math.inf) != math.inf:
                blocks[source].setdefault("LineCapacities", [None] * len(rows))[target] = line["Capacity"]
    document: Document = {"Countries": blocks}
    if units:
        document["Units"] = dict(units)
    try:
        check(json_of(document))
    except InputError as error:
        raise InputError(with_names(str(error), blocks)) from None
    return document
