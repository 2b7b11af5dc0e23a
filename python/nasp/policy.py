"""Policy games on PyPSA networks."""
from __future__ import annotations

import json
import os
from collections.abc import Mapping
from numbers import Real
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _core
from ._core import InputError
from .files import AnyPath, Scratch, path_text, write_text
from .games import Document, json_of
from .results import warn

if TYPE_CHECKING:
    from pandas import DataFrame

Choice: TypeAlias = "float | Mapping[float, float]"


class PolicyGame:
    """Governments that set carbon prices and firms that set markups, who all foresee one power market.

    `network` is a PyPSA Network, or the folder of its `export_to_csv_folder`. It is read at once, so later changes
    to it do not count. `policy` has the keys of a policy file: `demand`, `leaders` and, if wanted, `offer_rise`
    and `name`.
    """

    def __init__(self, network: Any, policy: Mapping[str, Any]) -> None:
        if not isinstance(policy, Mapping):
            raise InputError(f"the policy must be a dict, but it is a {type(policy).__name__}")
        scratch = None
        if hasattr(network, "export_to_csv_folder"):
            scratch = Scratch()
            network.export_to_csv_folder(str(scratch.path))
        elif not isinstance(network, (str, bytes, os.PathLike)):
            raise InputError(f"the network must be a PyPSA Network or a folder, but it is a {type(network).__name__}")
        folder = str(scratch.path) if scratch else os.path.abspath(path_text(network))
        self.name = str(policy.get("name", "policy"))
        self._read = _core.PolicyModel(json_of({"format": "nasp-policy", "version": 1, **policy, "network": folder}))
        for warning in self._read.warnings:
            warn(warning)

    def __getstate__(self) -> tuple[str, str]:
        return self.name, self._read.text

    def __setstate__(self, state: tuple[str, str]) -> None:
        self.name, self._read = state[0], _core.PolicyModel(state[1])

    def to_dict(self) -> Document:
        """The policy file, with the text of the network's files inside."""
        return dict(json.loads(self._read.text))

    def save(self, path: AnyPath) -> None:
        """Writes that file for the program."""
        write_text(path, self._read.text)

    def outcome(self, choices: Mapping[str, Choice]) -> DataFrame:
        """Each leader's `objective`, `tonnes` and `mean_price`, when each plays a number or a {value: probability}.

        The frame's `attrs["tonnes"]` has the tonnes of all generators, also those without a leader.
        """
        import pandas

        rows, tonnes = self._read.outcome(self._strategies(choices))
        frame = pandas.DataFrame(rows, pandas.Index(self._read.leaders, name="player"),
                                 ["objective", "tonnes", "mean_price"])
        frame.attrs["tonnes"] = tonnes
        return frame

    def curve(self, leader: str, others: Mapping[str, Choice]) -> DataFrame:
        """The leader's exact expected payoff over its whole range, against the others' choices.

        Each row is a piece that goes from `value` to `end`. At a distance d from `value`, the payoff is
        `payoff + slope * d + bend * d**2`. The last row has the payoff at the end of the range.
        """
        import pandas

        strategies = self._strategies({**others, leader: 0})
        pieces = self._read.curve(self._read.leaders.index(leader), strategies)
        start, end, payoff, slope, bend = pieces[-1]
        step = end - start
        if step > 0:
            pieces.append([end, end, payoff + step * (slope + step * bend), slope + 2 * step * bend, bend])
        return pandas.DataFrame(pieces, columns=["value", "end", "payoff", "slope", "bend"])

    def _strategies(self, choices: Mapping[str, Choice]) -> list[list[tuple[float, float]]]:
        leaders = self._read.leaders
        if unknown := [name for name in choices.keys() if name not in leaders]:
            raise InputError(f"the game has no leader {unknown[0]!r}; it has {', '.join(leaders)}")
        strategies = []
        for name in leaders:
            if name not in choices:
                raise InputError(f"expected a value for {name!r}")
            choice = choices[name]
            points = list(choice.items()) if isinstance(choice, Mapping) else [(choice, 1.0)]
            if not all(isinstance(number, Real) for point in points for number in point):
                raise InputError(f"the choice of {name!r} must be a number, or a dict of values and probabilities")
            strategies.append([(float(value), float(probability)) for value, probability in points])
        return strategies
