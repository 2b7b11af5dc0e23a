"""Expressions of degree up to 2. An operator only links its operands, so a long sum takes linear time."""
from __future__ import annotations

import math
from numbers import Real
from typing import SupportsFloat, TypeAlias

from ._core import InputError

Operand: TypeAlias = "Expression | SupportsFloat"


def spelt(name: str) -> str:
    return name if name.isascii() and name.isidentifier() else f"`{name}`"


def finite(value: object) -> float:
    """Any real number of Python or NumPy as a float."""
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

    def __pow__(self, exponent: int) -> Expression:
        if exponent not in (1, 2):
            raise InputError(f"an exponent must be 1 or 2, but it is {exponent}")
        return self if exponent == 1 else self * self

    def __le__(self, other: Operand) -> Relation:
        return Relation(self, "<=", as_expression(other))

    def __ge__(self, other: Operand) -> Relation:
        return Relation(self, ">=", as_expression(other))

    def __eq__(self, other: Operand) -> Relation:  # type: ignore[override]
        return Relation(self, "=", as_expression(other))

    __hash__ = object.__hash__

    def __repr__(self) -> str:
        return self.text()

    def text(self, scope: Scope | None = None) -> str:
        """As a game file has it. The variables of `scope`'s player go without that player's name."""
        terms: list[str] = []
        pending = [(1.0, self)]
        while pending:
            factor, part = pending.pop()
            if name := part._term(scope):
                terms.append(("- " if factor < 0 else "+ ") + (name if abs(factor) == 1 else f"{abs(factor)!r}*{name}"))
            elif constant := factor * part._constant:
                terms.append(f"{'-' if constant < 0 else '+'} {abs(constant)!r}")
            pending += [(factor * weight, inner) for weight, inner in reversed(part._parts) if weight != 0]
        return " ".join(terms).removeprefix("+ ") or "0"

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


class _Product(Expression):
    __slots__ = ("_left", "_sign", "_right")

    def __init__(self, left: Expression, sign: str, right: Expression) -> None:
        super().__init__()
        self._left, self._sign, self._right = left, sign, right
        self._degree = left._degree + right._degree
        if sign == "/" and right._degree > 0:
            raise InputError(f"a divisor must be a number or a parameter, but it is {right.text():.60}")
        if self._degree > 2:
            raise InputError(f"the product of {left.text():.60} and {right.text():.60} has a degree above 2")

    def _term(self, scope: Scope | None) -> str:
        return self._sign.join(side._term(scope) if isinstance(side, Variable) else f"({side.text(scope)})"
                               for side in (self._left, self._right))


class Relation:
    """A constraint, which comes from comparing expressions with <=, >= or ==."""

    def __init__(self, left: Expression, sign: str, right: Expression) -> None:
        self.left, self.sign, self.right = left, sign, right

    def __bool__(self) -> bool:
        raise InputError(f"the constraint {self!r:.80} is neither true nor false; write a <= x <= b as two constraints")

    def __repr__(self) -> str:
        return self.text()

    def text(self, scope: Scope | None = None) -> str:
        """As a game file has it."""
        return f"{self.left.text(scope)} {self.sign} {self.right.text(scope)}"
