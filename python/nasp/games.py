"""Games written in Python. They become the document of a game file, which the solver's own reader checks."""
from __future__ import annotations

import json
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, SupportsFloat, TypeAlias, TypeVar, overload

from . import _core
from ._core import InputError
from .arrays import Array, is_array, named
from .comparisons import Comparisons
from .expressions import Definition, Expression, Operand, Relation, Scope, Variable, as_expression, finite
from .files import AnyPath, encoded, write_text

Document = dict[str, Any]
Declared = TypeVar("Declared", Variable, Definition)
Bounds: TypeAlias = "Operand | Array | Sequence[Operand | None] | None"
Constraints: TypeAlias = "Relation | Array | Iterable[Constraints]"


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


def json_of(document: Document) -> str:
    def as_python(value: Any) -> Any:
        if not hasattr(value, "tolist"):
            raise InputError(f"a model holds numbers, text, lists and dicts, but this one has a {type(value).__name__}")
        return value.tolist()

    text = json_text(document, as_python)
    if "Infinity" not in text:
        return text
    # The formats take 1e20 and more for no bound. NaN stays, and is refused.
    return json.dumps(json.loads(text, parse_constant=lambda word: float(word.replace("Infinity", "1e30"))))


def text_of(relation: Relation, scope: Scope) -> str:
    if not isinstance(relation, Relation):
        raise InputError(f"expected a constraint such as x <= 5, with a variable in it, but found {relation!r:.60}")
    return relation.text(scope)


def flattened(given: Any) -> Iterator[Any]:
    """The entries of nested lists and arrays. An array of truth values stays whole."""
    if is_array(given):
        import numpy

        is_nullable_truth = getattr(getattr(given, "dtype", None), "name", "") == "boolean"
        entries: Any = given.to_numpy(dtype=bool, na_value=False) if is_nullable_truth else numpy.asarray(given)
        yield from [entries] if entries.dtype == bool else entries.flat
    elif isinstance(given, Iterable) and not isinstance(given, str):
        for part in given:
            yield from flattened(part)
    else:
        yield given


def constraint_texts(relations: Iterable[Constraints], scope: Scope, holder: object) -> list[str]:
    """The constraints that an agent or the game is given, with those that arrays of truth values stand for."""
    texts = []
    for given in flattened(relations):
        if not is_array(given):
            texts.append(text_of(given, scope))
        elif not given.all():
            raise InputError("an array of constraints has an entry that is false: a value is missing there, or "
                             "neither side has a variable")
        elif given.size > 0:
            texts += [relation.text(scope) for relation in scope.game._comparisons.claim(holder, given.size)]
    return texts


class _Agent:
    def __init__(self, name: str, scope: Scope, names: set[str]) -> None:
        self.name, self._scope, self._names = name, scope, names
        self._block: Document = {"name": name, "variables": {}}

    def variable(self, name: str, lower: Operand | None = None, upper: Operand | None = None, *,
                 integer: bool = False) -> Variable:
        """A new variable. A bound that is None or infinite means none. An `integer` one is whole."""
        bounds = [self._bound(name, lower, -math.inf), self._bound(name, upper, math.inf)]
        integer = truth_of(integer, "integer")
        variable = self._declare(Variable(name, self._scope))
        self._block["variables"][name] = bounds
        if integer:
            self._block.setdefault("integer", []).append(name)
        return variable

    def variables(self, name: str, lower: Bounds = None, upper: Bounds = None, *, index: Iterable[object] | None = None,
                  integer: bool = False) -> Any:
        """A new variable `name[label]` for each entry of the bounds, or for each label of `index`.

        They come as a Series, a data frame or an array, like the bounds. With `index` they are a Series.
        """
        return named(name, lambda *entry: self.variable(*entry, integer=integer), lower, upper, index=index)

    def minimize(self, objective: Operand) -> None:
        """Sets the objective, in place of any earlier one."""
        self._block["minimize"] = as_expression(objective).text(self._scope)
        self._block.pop("maximize", None)

    def maximize(self, objective: Operand) -> None:
        """Sets the objective, in place of any earlier one."""
        self._block["maximize"] = as_expression(objective).text(self._scope)
        self._block.pop("minimize", None)

    def constrain(self, *relations: Constraints) -> None:
        """Adds linear constraints, or lists, arrays, Series or data frames of them."""
        texts = constraint_texts(relations, self._scope, self)
        self._block.setdefault("constraints", []).extend(texts)

    def _bound(self, name: str, end: Operand | None, none: float) -> str | float | None:
        if isinstance(end, Expression):
            return end.text(self._scope)
        try:
            is_number = hasattr(end, "__float__") and not is_array(end)
            return None if end is None or (is_number and end == none) else finite(end)
        except InputError as error:
            advice = "; variables() takes arrays" if is_array(end) else ""
            raise InputError(f"a bound of '{name}': {error}{advice}") from None

    def _declare(self, variable: Declared) -> Declared:
        if variable.name in self._names:
            if self in self._scope.game._followers:
                raise InputError(f"common follower '{self.name}' has a variable or price '{variable.name}' already")
            raise InputError(f"player '{self._scope.player}' and its followers have a variable or definition "
                             f"'{variable.name}' already")
        self._names.add(variable.name)
        return variable


class Follower(_Agent):
    """Solves a convex quadratic program, given the choices of its leader, or of all leaders, and of its fellows."""

    def price(self, name: str, relation: Relation) -> Variable:
        """Adds a constraint, and returns its multiplier as a variable that its leaders may use."""
        text = text_of(relation, self._scope)
        price = self._declare(Variable(name, self._scope))
        self._block.setdefault("prices", {})[name] = text
        return price


class Leader(_Agent):
    """A player. It moves before its followers, and at the same time as the other leaders."""

    def follower(self, name: str) -> Follower:
        """A new follower of this leader."""
        follower = Follower(name, self._scope, self._names)
        self._block.setdefault("followers", []).append(follower._block)
        return follower

    @overload
    def define(self, name: str, expression: Array) -> Any: ...
    @overload
    def define(self, name: str, expression: Operand) -> Expression: ...

    def define(self, name: str, expression: Any) -> Any:
        """Names a linear expression in the variables of this leader and its followers.

        What it returns means the same, but a file holds it once, and results give its mean. An array or a Series
        gets a definition `name[label]` for each entry.
        """
        if is_array(expression):
            return named(name, self.define, expression)
        definition = Definition(name, self._scope, as_expression(expression))
        text = definition.expression.text(self._scope)
        self._declare(definition)
        self._block.setdefault("definitions", {})[name] = text
        return definition


class Game:
    """A Nash game among leaders, who may have followers of their own, and share followers and constraints."""

    def __init__(self, name: str = "") -> None:
        self.name = name
        self._leaders: list[Leader] = []
        self._followers: list[Follower] = []
        self._constraints: list[str] = []
        self._parameters: dict[str, float] = {}
        self._markets: dict[str, str | None] = {}
        self._comparisons: Comparisons[Relation] = Comparisons()

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle of an earlier release lacks some attributes."""
        vars(self).update(vars(Game()) | state)

    def leader(self, name: str) -> Leader:
        """A new player."""
        self._leaders.append(Leader(name, Scope(self, name), set()))
        return self._leaders[-1]

    def follower(self, name: str) -> Follower:
        """A new common follower, who reacts to all leaders. No player may have its name."""
        self._followers.append(Follower(name, Scope(self, name), set()))
        return self._followers[-1]

    def constrain(self, *relations: Constraints) -> None:
        """Adds linear constraints that bind every leader, or lists, arrays, Series or data frames of them."""
        self._constraints += constraint_texts(relations, Scope(self), self)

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
        self._comparisons.require_none()
        for name, rule in self._markets.items():
            if rule is None:
                raise InputError(f"the market '{name}' clears nothing; call clear() with its price")
        commons = {"followers": [follower._block for follower in self._followers], "constraints": self._constraints}
        document: Document = json.loads(json_text({
            "format": "nasp-game", "version": 1, "name": self.name, "parameters": self._parameters,
            "players": [leader._block for leader in self._leaders], "markets": self._markets,
            **{key: entries for key, entries in commons.items() if entries}}))
        return document

    def save(self, path: AnyPath) -> None:
        """Checks the game, and writes it as a file for the program."""
        document = self.to_dict()
        check(json.dumps(document))
        write_text(path, json.dumps(document, indent=1, ensure_ascii=False) + "\n")
