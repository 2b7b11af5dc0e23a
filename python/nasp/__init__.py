"""Exact equilibria of Nash games among Stackelberg players.

Write a game with `Game`, an energy market with `market`, or a game on a PyPSA network with `PolicyGame`. Then `solve`
it, `sweep` it over scenarios, and `open` the stored run later. Bad input raises `InputError`.
"""
from . import _build  # noqa: F401 (it has to come before the compiled module)
from ._core import InputError
from ._core import version as __version__
from .expressions import Expression, Relation, Variable
from .games import Follower, Game, Leader
from .markets import market
from .policy import PolicyGame
from .results import PlayerResult, Response, Result, Run, SupportPoint
from .results import open_run as open
from .solving import solve, sweep

__all__ = ["Expression", "Follower", "Game", "InputError", "Leader", "PlayerResult", "PolicyGame", "Relation",
           "Response", "Result", "Run", "SupportPoint", "Variable", "__version__", "market", "open", "solve", "sweep"]
