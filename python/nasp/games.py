"""Games written in Python. They become the document of a game file, which the solver's own reader checks."""
from __future__ import annotations

import json
import math
from collections.abc import Callable, Iterable
from typing import Any, SupportsFloat

from . import _core
from ._core import InputError
from .expressions import Expression, Operand, Relation, Scope, Variable, as_expression, finite
from .files import AnyPath, encoded, write_text

Document = dict[str, Any]


def truth_of(value: object, name: str) -> bool:
    try:
        return bool(value)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be True or False, but it is {value!r:.60}") from None


def check(text: str, options: Iterable[str] = ()) -> None:
    """Raises InputError if the solver's reader refuses the text of a model."""
    try:
        _core.check([*map(encoded, options), b"model"], text)
    except InputError as error:
        raise InputError(str(error).removeprefix("model: ")) from None


def json_text(document: Document, default: Callable[[Any], Any] | None = None) -> str:
    try:
        return json.dumps(document, default=default)
    except TypeError as error:
        raise InputError(f"the model cannot be written as a file: {error}") from None


def text_of(relation: Relation, scope: Scope) -> str:
    if not isinstance(relation, Relation):
        raise InputError(f"expected a constraint such as x <= 5, with a variable in it, but found {relation!r:.60}")
    return relation.text(scope)


class _Agent:
    def __init__(self, name: str, scope: Scope, names: set[str]) -> None:
        self.name, self._scope, self._names = name, scope, names
        self._block: Document = {"name": name, "variables": {}}

    def variable(self, name: str, lower: Operand | None = None, upper: Operand | None = None, *,
                 integer: bool = False) -> Variable:
        """A new variable. A bound that is None or infinite means none. Only a leader's may be `integer`."""
        def bound(end: Operand | None, none: float) -> str | float | None:
            if isinstance(end, Expression):
                return end.text(self._scope)
            is_number = isinstance(end, SupportsFloat) and getattr(end, "ndim", 0) == 0
            return None if end is None or (is_number and end == none) else finite(end)

        bounds = [bound(lower, -math.inf), bound(upper, math.inf)]
        integer = truth_of(integer, "integer")
        variable = self._declare(name)
        self._block["variables"][name] = bounds
        if integer:
            self._block.setdefault("integer", []).append(name)
        return variable

    def minimize(self, objective: Operand) -> None:
        """Sets the objective, in place of any earlier one."""
        self._block["minimize"] = as_expression(objective).text(self._scope)
        self._block.pop("maximize", None)

    def maximize(self, objective: Operand) -> None:
        """Sets the objective, in place of any earlier one."""
        self._block["maximize"] = as_expression(objective).text(self._scope)
        self._block.pop("minimize", None)

    def constrain(self, *relations: Relation | Iterable[Relation]) -> None:
        """Adds linear constraints, or lists of them."""
        texts = [text_of(relation, self._scope) for given in relations
                 for relation in (given if isinstance(given, Iterable) else [given])]
        self._block.setdefault("constraints", []).extend(texts)

    def _declare(self, name: str) -> Variable:
        if name in self._names:
            raise InputError(f"player '{self._scope.player}' and its followers have a variable '{name}' already")
        variable = Variable(name, self._scope)
        self._names.add(name)
        return variable


class Follower(_Agent):
    """Solves a convex quadratic program, given the choices of its leader and its fellow followers."""

    def price(self, name: str, relation: Relation) -> Variable:
        """Adds a constraint, and returns its multiplier as a variable that the leader may use."""
        text = text_of(relation, self._scope)
        price = self._declare(name)
        self._block.setdefault("prices", {})[name] = text
        return price


class Leader(_Agent):
    """A player. It moves before its followers, and at the same time as the other leaders."""

    def follower(self, name: str) -> Follower:
        """A new follower of this leader."""
        follower = Follower(name, self._scope, self._names)
        self._block.setdefault("followers", []).append(follower._block)
        return follower


class Game:
    """A Nash game among leaders, each of which may have followers."""

    def __init__(self, name: str = "") -> None:
        self.name = name
        self._leaders: list[Leader] = []
        self._parameters: dict[str, float] = {}
        self._markets: dict[str, str | None] = {}

    def leader(self, name: str) -> Leader:
        """A new player."""
        self._leaders.append(Leader(name, Scope(self, name), set()))
        return self._leaders[-1]

    def parameter(self, name: str, value: SupportsFloat) -> Variable:
        """A named number, which a sweep can vary."""
        if name in self._parameters:
            raise InputError(f"the game has a parameter '{name}' already")
        self._parameters[name] = finite(value)
        return Variable(name, Scope(self))

    def market(self, name: str) -> Variable:
        """The price of a new market, which the leaders take as given. `clear` says what it clears."""
        if name in self._markets:
            raise InputError(f"the game has a market '{name}' already")
        self._markets[name] = None
        return Variable(name, Scope(self, "market"))

    def clear(self, price: Variable, relation: Relation) -> None:
        """Makes a market clear in expectation: supply == demand, or supply >= demand at a price of at least 0."""
        if not (isinstance(price, Variable) and price.scope.game is self and price.scope.player == "market"):
            raise InputError(f"{price!r:.60} is not the price of one of this game's markets")
        if self._markets[price.name] is not None:
            raise InputError(f"the market '{price.name}' clears {self._markets[price.name]:.60} already")
        self._markets[price.name] = text_of(relation, Scope(self))

    def to_dict(self) -> Document:
        """The game as a game file has it."""
        for name, rule in self._markets.items():
            if rule is None:
                raise InputError(f"the market '{name}' clears nothing; call clear() with its price")
        document: Document = json.loads(json_text({
            "format": "nasp-game", "version": 1, "name": self.name, "parameters": self._parameters,
            "players": [leader._block for leader in self._leaders], "markets": self._markets}))
        return document

    def save(self, path: AnyPath) -> None:
        """Checks the game, and writes it as a file for the program."""
        document = self.to_dict()
        check(json.dumps(document))
        write_text(path, json.dumps(document, indent=1, ensure_ascii=False) + "\n")
