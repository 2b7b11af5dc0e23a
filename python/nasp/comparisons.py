"""Constraints that NumPy or pandas turn into truth values.

`A @ x <= b` compares entry by entry, and keeps only the truth of each comparison. No class of entries can change that.
So such a constraint says that it is true, and waits in its game until `constrain` is given the truth values. Those do
not tell which constraints they stand for. Hence all that wait at one time must go to one agent, and none may be left.
"""
from __future__ import annotations

import dis
import sys
from types import FrameType
from typing import Generic, TypeVar

from ._core import InputError

Item = TypeVar("Item")
PANDAS_OPERATORS = ("pandas.core.ops", "pandas.core.computation", "pandas.core.arrays.masked")
ADVICE = ("Pass each comparison of arrays to constrain(), whole and once, before you make one for another leader or "
          "follower. To keep or select constraints, make a list such as [a <= b for a, b in zip(left, right)]")


def compares_arrays(frame: FrameType) -> bool:
    """Whether the code that asks for a truth value is in the midst of a comparison, unlike that of `if` or max()."""
    if frame.f_globals.get("__name__", "").startswith(PANDAS_OPERATORS):
        return True
    operation, argument = frame.f_code.co_code[frame.f_lasti:frame.f_lasti + 2]
    # From Python 3.13 on, the comparison after an `if` has a flag that makes it ask for the truth value itself.
    return operation == dis.opmap["COMPARE_OP"] and not (sys.version_info >= (3, 13) and argument & 16)


class Comparisons(Generic[Item]):
    """The constraints of one game that wait."""

    def __init__(self) -> None:
        self._waiting: list[Item] = []
        self._claimed = 0
        self._claimant: object = None

    def add(self, constraint: Item) -> None:
        self._waiting.append(constraint)

    def claim(self, agent: object, count: int) -> list[Item]:
        """Returns the constraints once the agent has been given as many truth values as there are."""
        if self._claimed + count > len(self._waiting):
            raise InputError("expected constraints with a variable in each, but found an array of truth values that "
                             f"stand for none. {ADVICE}")
        if self._claimed > 0 and agent is not self._claimant:
            raise InputError(f"it is unclear whose constraint {self._waiting[0]!r:.60} is. {ADVICE}")
        self._claimed, self._claimant = self._claimed + count, agent
        if self._claimed < len(self._waiting):
            return []
        constraints, self._waiting, self._claimed = self._waiting, [], 0
        return constraints

    def require_none(self) -> None:
        if self._waiting:
            raise InputError(f"of {len(self._waiting)} comparisons in arrays, starting with {self._waiting[0]!r:.60}, "
                             f"constrain() was given {self._claimed}. They are neither true nor false. {ADVICE}")
