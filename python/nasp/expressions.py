"""Expressions of degree up to 2. An operator only links its operands, so a long sum takes linear time."""
from __future__ import annotations

import math
from collections import Counter
from numbers import Real
from typing import Any, NoReturn, SupportsFloat, TypeAlias

from ._core import InputError

Operand: TypeAlias = "Expression | SupportsFloat"
FOR_MAX = "For max(a, b), add a variable z with z >= a and z >= b, and let the objective keep z small; likewise for min"


def spelt(name: str) -> str:
    return name if name.isascii() and name.isidentifier() else f"`{name}`"


def finite(value: object) -> float:
    """Any real number of Python or NumPy as a float."""
    if getattr(value, "ndim", 0) > 0:
        raise InputError("an expression cannot take a whole array; go through it, as in [c * x for c in costs]")
    if not (isinstance(value, Real) or getattr(value, "shape", None) == ()) or not isinstance(value, SupportsFloat):
        raise InputError(f"expected a number or an expression, but found {type(value).__name__} {value!r:.60}")
    if not math.isfinite(number := float(value)):
        raise InputError(f"a number in an expression must be finite, but it is {number}")
    return number


def as_expression(value: Operand) -> Expression:
    return value if isinstance(value, Expression) else _Sum(constant=finite(value))


class Expression:
    """A polynomial in variables, prices and parameters. Combine them with + - * / **, sum(), and <= >= ==."""

    __slots__ = ("_parts", "_constant", "_degree")
    __array_priority__ = 100  # NumPy's numbers leave the operators to this class.

    def __init__(self, *parts: tuple[float, Expression], constant: float = 0) -> None:
        self._parts, self._constant = parts, constant
        self._degree: int = max((part._degree for _, part in parts), default=0)

    def __add__(self, other: Operand) -> Expression:
        return _Sum((1, self), (1, as_expression(other)))

    def __sub__(self, other: Operand) -> Expression:
        return _Sum((1, self), (-1, as_expression(other)))

    def __rsub__(self, other: Operand) -> Expression:
        return as_expression(other) - self

    def __neg__(self) -> Expression:
        return _Sum((-1, self))

    def __pos__(self) -> Expression:
        return self

    def __mul__(self, other: Operand) -> Expression:
        return _Product(self, "*", other) if isinstance(other, Expression) else _Sum((finite(other), self))

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, other: Operand) -> Expression:
        return _Product(self, "/", as_expression(other))

    def __rtruediv__(self, other: Operand) -> Expression:
        return as_expression(other) / self

    def __pow__(self, exponent: float) -> Expression:
        if self._degree == 0:
            return _Product(self, "^", as_expression(exponent))
        if exponent not in (1, 2):
            raise InputError(f"the exponent of a variable must be 1 or 2, but it is {exponent}")
        return self if exponent == 1 else self * self

    def __le__(self, other: Operand) -> Relation:
        return Relation(self, "<=", as_expression(other))

    def __ge__(self, other: Operand) -> Relation:
        return Relation(self, ">=", as_expression(other))

    def __eq__(self, other: Operand) -> Relation:  # type: ignore[override]
        return Relation(self, "=", as_expression(other))

    def __ne__(self, other: object) -> NoReturn:
        raise InputError("a constraint cannot say !=; write <= or >=, with a binary variable to choose the side")

    def __lt__(self, other: object) -> NoReturn:
        raise InputError(f"a constraint cannot be strict; write <= or >= in place of < or >. {FOR_MAX}")

    __gt__ = __lt__

    def __abs__(self) -> NoReturn:
        raise InputError(f"abs({self.text():.60}) is not linear. For abs(x), add a variable z with z >= x and z >= -x, "
                         "and let the objective keep z small")

    def __bool__(self) -> bool:
        raise InputError(f"{self.text():.60} is neither true nor false, as the solver has yet to choose it. For "
                         "`20 if build else 0`, write 20 * build, with a leader's integer variable between 0 and 1")

    __hash__ = object.__hash__

    def __repr__(self) -> str:
        return self.text()

    def text(self, scope: Scope | None = None) -> str:
        """As a game file has it. The variables of `scope`'s player go without that player's name."""
        terms: list[str] = []
        for factor, part in self._weighted_parts():
            if name := part._term(scope):
                terms.append(("- " if factor < 0 else "+ ") + (name if abs(factor) == 1 else f"{abs(factor)!r}*{name}"))
            elif constant := factor * part._constant:
                terms.append(f"{'-' if constant < 0 else '+'} {abs(constant)!r}")
        return " ".join(terms).removeprefix("+ ") or "0"

    def _weighted_parts(self) -> list[tuple[float, Expression]]:
        """Each part once, with its total factor. A recurrence reaches its parts along exponentially many paths."""
        parts: dict[int, Expression] = {}
        uses: Counter[int] = Counter()
        pending = [self]
        while pending:
            part = pending.pop()
            uses[id(part)] += 1
            if id(part) not in parts:
                parts[id(part)] = part
                pending += [inner for _, inner in reversed(part._parts)]
        factors = dict.fromkeys(parts, 0.0) | {id(self): 1.0}
        pending = [self]
        while pending:
            part = pending.pop()
            for weight, inner in part._parts:
                factors[id(inner)] += weight * factors[id(part)]
                uses[id(inner)] -= 1
                if uses[id(inner)] == 0:
                    pending.append(inner)
        return [(factors[key], part) for key, part in parts.items() if factors[key] != 0]

    def _term(self, scope: Scope | None) -> str:
        return ""


class Scope:
    """Where an expression is written: in a game, and there in one of its players or in none."""

    def __init__(self, game: object, player: str | None = None) -> None:
        self.game, self.player = game, player


class Variable(Expression):
    """A variable, a price or a parameter. The methods of `Game`, `Leader` and `Follower` make them."""

    __slots__ = ("name", "scope")

    def __init__(self, name: str, scope: Scope) -> None:
        super().__init__()
        if not isinstance(name, str):
            raise InputError(f"a name must be text, but it is {name!r:.60}")
        self.name, self.scope = name, scope
        self._degree = 0 if scope.player is None else 1

    def _term(self, scope: Scope | None) -> str:
        if scope is not None and scope.game is not self.scope.game:
            raise InputError(f"{self} belongs to another game")
        if self.scope.player is None or (scope is not None and scope.player == self.scope.player):
            return spelt(self.name)
        return f"{spelt(self.scope.player)}.{spelt(self.name)}"


class _Sum(Expression):
    """Not the base class itself, or Python would swap the sides of `a + b == c`, and with them the sign of a price."""

    __slots__ = ()

    def __reduce__(self) -> tuple[Any, ...]:
        """A sum is as deep as it is long, and pickle would recurse through it."""
        terms = [(factor, part) for factor, part in self._weighted_parts() if not part._parts]
        return (_flat_sum, (terms, 0, self._degree)) if self._parts else (_flat_sum, ([], self._constant, 0))


def _flat_sum(terms: list[tuple[float, Expression]], constant: float, degree: int) -> _Sum:
    total = _Sum(*terms, constant=constant)
    total._degree = degree
    return total


class _Product(Expression):
    __slots__ = ("_left", "_sign", "_right")

    def __init__(self, left: Expression, sign: str, right: Expression) -> None:
        super().__init__()
        self._left, self._sign, self._right = left, sign, right
        self._degree = left._degree + right._degree
        if sign == "/" and right._degree > 0:
            raise InputError(f"a divisor must be a number or a parameter, but it is {right.text():.60}")
        if self._degree > 2:
            raise InputError(f"the product of {left.text():.60} and {right.text():.60} has a degree above 2; "
                             "multiply at most two variables or prices")

    def _term(self, scope: Scope | None) -> str:
        return self._sign.join(side._term(scope) if isinstance(side, Variable) else f"({side.text(scope)})"
                               for side in (self._left, self._right))


class Relation:
    """A constraint, which comes from comparing expressions with <=, >= or ==."""

    def __init__(self, left: Expression, sign: str, right: Expression) -> None:
        # Python turns `5 == x` into `x == 5`. A parameter must do likewise, as the sides decide the sign of a price.
        if sign == "=" and left._degree == 0:
            left, right = right, left
        self.left, self.sign, self.right = left, sign, right

    def __bool__(self) -> bool:
        raise InputError(f"the constraint {self!r:.80} is neither true nor false; write a <= x <= b as two "
                         f"constraints, and compare arrays entry by entry. {FOR_MAX}")

    def __repr__(self) -> str:
        return self.text()

    def text(self, scope: Scope | None = None) -> str:
        """As a game file has it."""
        return f"{self.left.text(scope)} {self.sign} {self.right.text(scope)}"
