"""Expressions of degree up to 2. An operator only links its operands, so a long sum takes linear time."""
from __future__ import annotations

import math
import sys
from numbers import Real
from typing import TYPE_CHECKING, Any, NoReturn, SupportsFloat, TypeAlias, overload

from ._core import InputError
from .arrays import Array, each, is_array
from .comparisons import compares_arrays

if TYPE_CHECKING:
    from .games import Game

Operand: TypeAlias = "Expression | SupportsFloat"
FOR_MAX = "For max(a, b), add a variable z with z >= a and z >= b, and let the objective keep z small; likewise for min"


def spelt(name: str) -> str:
    return name if name.isascii() and name.isidentifier() else f"`{name}`"


def finite(value: object) -> float:
    """Any real number of Python or NumPy as a float."""
    if isinstance(value, (float, int)) and math.isfinite(value):
        return float(value)
    if is_array(value):
        raise InputError("expected one number or expression, but found a whole array; take an entry or its .sum()")
    if not (isinstance(value, Real) or getattr(value, "shape", None) == ()) or not isinstance(value, SupportsFloat):
        raise InputError(f"expected a number or an expression, but found {type(value).__name__} {value!r:.60}")
    if not math.isfinite(number := float(value)):
        cause = "; pandas puts that where a value is missing or labels do not match" if math.isnan(number) else ""
        raise InputError(f"a number in an expression must be finite, but it is {number}{cause}")
    return number


def as_expression(value: Operand) -> Expression:
    return value if isinstance(value, Expression) else _Sum(constant=finite(value))


class Expression:
    """A polynomial in variables, prices and parameters. Combine them with + - * / **, sum(), and <= >= ==."""

    __slots__ = ("_parts", "_constant", "_degree")
    __array_priority__ = 100  # NumPy leaves the operators to this class.
    __pandas_priority__ = 5000  # So does pandas, from 2.1 on.

    def __init__(self, *parts: tuple[float, Expression], constant: float = 0) -> None:
        self._parts, self._constant = parts, constant
        self._degree: int = 0
        for _, part in parts:
            if part._degree > self._degree:
                self._degree = part._degree

    @overload
    def __add__(self, other: Array) -> Any: ...
    @overload
    def __add__(self, other: Operand) -> Expression: ...

    def __add__(self, other: Any) -> Any:
        return each(self.__add__, other) if is_array(other) else _Sum((1, self), (1, as_expression(other)))

    @overload
    def __sub__(self, other: Array) -> Any: ...
    @overload
    def __sub__(self, other: Operand) -> Expression: ...

    def __sub__(self, other: Any) -> Any:
        return each(self.__sub__, other) if is_array(other) else _Sum((1, self), (-1, as_expression(other)))

    @overload
    def __rsub__(self, other: Array) -> Any: ...
    @overload
    def __rsub__(self, other: Operand) -> Expression: ...

    def __rsub__(self, other: Any) -> Any:
        return each(self.__rsub__, other) if is_array(other) else as_expression(other) - self

    def __neg__(self) -> Expression:
        return _Sum((-1, self))

    def __pos__(self) -> Expression:
        return self

    @overload
    def __mul__(self, other: Array) -> Any: ...
    @overload
    def __mul__(self, other: Operand) -> Expression: ...

    def __mul__(self, other: Any) -> Any:
        if isinstance(other, Expression):
            return _Product(self, "*", other)
        return each(self.__mul__, other) if is_array(other) else _Sum((finite(other), self))

    __radd__, __rmul__ = __add__, __mul__

    @overload
    def __truediv__(self, other: Array) -> Any: ...
    @overload
    def __truediv__(self, other: Operand) -> Expression: ...

    def __truediv__(self, other: Any) -> Any:
        return each(self.__truediv__, other) if is_array(other) else _Product(self, "/", as_expression(other))

    @overload
    def __rtruediv__(self, other: Array) -> Any: ...
    @overload
    def __rtruediv__(self, other: Operand) -> Expression: ...

    def __rtruediv__(self, other: Any) -> Any:
        return each(self.__rtruediv__, other) if is_array(other) else as_expression(other) / self

    def __pow__(self, exponent: float) -> Expression:
        if self._degree == 0:
            return _Product(self, "^", as_expression(exponent))
        if exponent not in (1, 2):
            raise InputError(f"the exponent of a variable must be 1 or 2, but it is {exponent}")
        return self if exponent == 1 else self * self

    @overload
    def __le__(self, other: Array) -> Any: ...
    @overload
    def __le__(self, other: Operand) -> Relation: ...

    def __le__(self, other: Any) -> Any:
        return each(self.__le__, other) if is_array(other) else Relation(self, "<=", as_expression(other))

    @overload
    def __ge__(self, other: Array) -> Any: ...
    @overload
    def __ge__(self, other: Operand) -> Relation: ...

    def __ge__(self, other: Any) -> Any:
        return each(self.__ge__, other) if is_array(other) else Relation(self, ">=", as_expression(other))

    @overload  # type: ignore[override]
    def __eq__(self, other: Array) -> Any: ...
    @overload
    def __eq__(self, other: Operand) -> Relation: ...

    def __eq__(self, other: Any) -> Any:
        return each(self.__eq__, other) if is_array(other) else Relation(self, "=", as_expression(other))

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
                         "`20 if build else 0`, write 20 * build, with an integer variable between 0 and 1")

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
        uses: dict[int, int] = {}
        pending = [self]
        while pending:
            part = pending.pop()
            if (key := id(part)) in parts:
                uses[key] += 1
                continue
            parts[key], uses[key] = part, 1
            for _, inner in reversed(part._parts):
                pending.append(inner)
        factors = dict.fromkeys(parts, 0.0) | {id(self): 1.0}
        pending = [self]
        while pending:
            part = pending.pop()
            for weight, inner in part._parts:
                key = id(inner)
                factors[key] += weight * factors[id(part)]
                uses[key] -= 1
                if uses[key] == 0:
                    pending.append(inner)
        return [(factors[key], part) for key, part in parts.items() if factors[key] != 0]

    def _term(self, scope: Scope | None) -> str:
        return ""

    def _operands(self) -> list[Expression]:
        return [part for _, part in self._parts]

    def _value(self, operands: list[float]) -> float:
        """Given the values of its operands."""
        return sum((factor * value for (factor, _), value in zip(self._parts, operands)), float(self._constant))


class Scope:
    """Where an expression is written: in a game, and there in one of its players or common followers, or in none."""

    def __init__(self, game: Game, player: str | None = None) -> None:
        self.game, self.player = game, player


class Named(Expression):
    """Its kinds do not derive from each other, for the reason that `_Sum` gives."""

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


class Variable(Named):
    """A variable, a price or a parameter. The methods of `Game`, `Leader` and `Follower` make them."""

    __slots__ = ()

    def _value(self, operands: list[float]) -> float:
        """Of a parameter. Any other has its value in a result."""
        return self.scope.game._parameters[self.name]


class Definition(Named):
    """A name for a linear expression. `Leader.define` makes one."""

    __slots__ = ("expression",)

    def __init__(self, name: str, scope: Scope, expression: Expression) -> None:
        super().__init__(name, scope)
        self.expression, self._degree = expression, expression._degree
        if self._degree > 1:
            raise InputError(f"a definition must be linear, but '{name}' is {expression.text():.60}")

    def _term(self, scope: Scope | None) -> str:
        # One without variables may stand in a bound, where a file takes only parameters.
        return super()._term(scope) if self._degree > 0 else f"({self.expression.text(scope)})"

    def _operands(self) -> list[Expression]:
        return [self.expression]

    def _value(self, operands: list[float]) -> float:
        return operands[0]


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
        return self._sign.join(side._term(scope) if isinstance(side, Named) else f"({side.text(scope)})"
                               for side in (self._left, self._right))

    def _operands(self) -> list[Expression]:
        return [self._left, self._right]

    def _value(self, operands: list[float]) -> float:
        left, right = operands
        try:
            return left * right if self._sign == "*" else left / right if self._sign == "/" else math.pow(left, right)
        except (ArithmeticError, ValueError):
            raise InputError(f"{self.text():.60} is not a finite number") from None


class Relation:
    """A constraint, which comes from comparing expressions with <=, >= or ==."""

    def __init__(self, left: Expression, sign: str, right: Expression) -> None:
        # Python turns `5 == x` into `x == 5`. A parameter must do likewise, as the sides decide the sign of a price.
        if sign == "=" and left._degree == 0:
            left, right = right, left
        self.left, self.sign, self.right = left, sign, right

    def __bool__(self) -> bool:
        if compares_arrays(sys._getframe(1)) and (game := self._game()) is not None:
            game._comparisons.add(self)
            return True
        raise InputError(f"the constraint {self!r:.80} is neither true nor false; write a <= x <= b as two "
                         f"constraints. {FOR_MAX}")

    def _game(self) -> Game | None:
        pending = [self.left, self.right]
        while pending:
            if isinstance(part := pending.pop(), Named):
                return part.scope.game
            pending += part._operands()
        return None

    def __repr__(self) -> str:
        return self.text()

    def text(self, scope: Scope | None = None) -> str:
        """As a game file has it."""
        return f"{self.left.text(scope)} {self.sign} {self.right.text(scope)}"
