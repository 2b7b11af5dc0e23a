"""The expected values of expressions in a result."""
from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from ._core import InputError
from .arrays import each, is_array
from .expressions import Expression, Variable, finite

if TYPE_CHECKING:
    from .results import Result


def in_order(roots: Iterable[Expression]) -> list[Expression]:
    """All parts of the expressions, each once and after its operands."""
    parts: dict[int, Expression] = {}
    pending = [(root, False) for root in roots]
    while pending:
        part, is_ready = pending.pop()
        if is_ready:
            parts[id(part)] = part
        elif id(part) not in parts:
            pending += [(part, True), *((operand, False) for operand in part._operands())]
    return list(parts.values())


def key_of(variable: Variable) -> tuple[str, str]:
    """Its player and its name, as results spell them."""
    return str(variable.scope.player).strip(), variable.name.strip()


def expected_values(result: Result, roots: list[Expression]) -> list[float]:
    """Players mix independently, so for a quadratic each adds its own share to the value at the means.

    Common followers move with all players, so with their variables each combination of strategies adds a share.
    """
    parts = in_order(roots)
    keys = {id(part): key_of(part) for part in parts if isinstance(part, Variable) and part.scope.player is not None}
    common = {key: ".".join(key) for key in keys.values()
              if key[0] not in result.players and ".".join(key) in result.common}

    def by_follower(values: Mapping[str, float]) -> dict[str, dict[str, float]]:
        followers: dict[str, dict[str, float]] = {}
        for (follower, name), full_name in common.items():
            followers.setdefault(follower, {})[name] = values[full_name]
        return followers

    means = {name: player.mean for name, player in result.players.items()} | {"market": result.prices}
    means |= by_follower(result.common)
    for player, name in keys.values():
        if name not in means.get(player, ()):
            raise InputError(f"the result has no '{player}.{name}'; it is of another game, or older than the variable")

    def values_at(point: Mapping[str, Mapping[str, float]]) -> list[float]:
        values: dict[int, float] = {}
        for part in parts:
            key = keys.get(id(part))
            values[id(part)] = (point[key[0]][key[1]] if key else
                                part._value([values[id(operand)] for operand in part._operands()]))
        return [values[id(root)] for root in roots]

    def departures() -> Iterator[tuple[float, dict[str, dict[str, float]]]]:
        """Probabilities, each with the values that then take the place of means."""
        if common:
            for response in result.responses:
                played = {name: player.support[index].values
                          for (name, player), index in zip(result.players.items(), response.strategies)}
                yield response.probability, played | by_follower(response.values)
            return
        involved = {player for player, _ in keys.values()}
        for name, mixer in result.players.items():
            if name in involved and len(mixer.support) > 1:
                yield from ((point.probability, {name: point.values}) for point in mixer.support)

    central = values_at(means)
    expected = central.copy()
    quadratic = [k for k, root in enumerate(roots) if root._degree == 2]
    for probability, departure in departures() if quadratic else ():
        values = values_at(means | departure)
        for k in quadratic:
            expected[k] += probability * (values[k] - central[k])
    return expected


def mapped(function: Callable[[object], float], shape: Any) -> Any:
    if is_array(shape):
        return each(function, shape).astype(float)
    if isinstance(shape, Mapping):
        return {key: mapped(function, entry) for key, entry in shape.items()}
    if isinstance(shape, (list, tuple)):
        return (list if isinstance(shape, list) else tuple)(mapped(function, entry) for entry in shape)
    return function(shape)


def value_in(result: Result, shape: object) -> Any:
    """The expressions of a shape often share their parts, so they are evaluated together."""
    if not result.players:
        raise InputError(f"the result has no values, as its status is {result.status}: {result.reason}")
    roots: dict[int, Expression] = {}

    def note(entry: object) -> float:
        if isinstance(entry, Expression):
            roots[id(entry)] = entry
        return 0

    mapped(note, shape)
    values = dict(zip(roots, expected_values(result, list(roots.values()))))
    return mapped(lambda entry: values[id(entry)] if isinstance(entry, Expression) else finite(entry), shape)
