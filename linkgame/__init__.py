"""Test how robust link prediction is against an attacker who deletes edges."""

from importlib import import_module
from typing import TYPE_CHECKING

from linkgame.errors import InputError, LinkgameError, PlayerError
from linkgame.version import __version__

if TYPE_CHECKING:
    from linkgame.api.evaluate import evaluate
    from linkgame.api.hide import hide
    from linkgame.api.play import play
    from linkgame.api.results import Results, load
    from linkgame.graph import Graph
    from linkgame.highs import quiet_solver
    from linkgame.players.adapters import EmbeddingPredictor, NetworkxPredictor
    from linkgame.players.attacker import Attacker, Move, View
    from linkgame.players.capabilities import Capabilities
    from linkgame.players.deletions import DeletionModel
    from linkgame.players.hooks import hookimpl
    from linkgame.players.linear import LinearKernel, ResistanceDistance
    from linkgame.players.local import (
        CommonNeighborDegree,
        EndpointDegrees,
        WeightedCommonNeighbor,
    )
    from linkgame.players.predictor import Predictor, capabilities

__all__ = [
    "Attacker",
    "Capabilities",
    "CommonNeighborDegree",
    "DeletionModel",
    "EmbeddingPredictor",
    "EndpointDegrees",
    "Graph",
    "InputError",
    "LinearKernel",
    "LinkgameError",
    "Move",
    "NetworkxPredictor",
    "PlayerError",
    "Predictor",
    "ResistanceDistance",
    "Results",
    "View",
    "WeightedCommonNeighbor",
    "__version__",
    "capabilities",
    "evaluate",
    "hide",
    "hookimpl",
    "load",
    "play",
    "quiet_solver",
]

# Loaded on first use, so that `linkgame --help` does not wait for NumPy and SciPy.
_MODULES = {
    "Attacker": "players.attacker",
    "Capabilities": "players.capabilities",
    "CommonNeighborDegree": "players.local",
    "DeletionModel": "players.deletions",
    "EmbeddingPredictor": "players.adapters",
    "EndpointDegrees": "players.local",
    "Graph": "graph",
    "LinearKernel": "players.linear",
    "Move": "players.attacker",
    "NetworkxPredictor": "players.adapters",
    "Predictor": "players.predictor",
    "ResistanceDistance": "players.linear",
    "Results": "api.results",
    "View": "players.attacker",
    "WeightedCommonNeighbor": "players.local",
    "capabilities": "players.predictor",
    "evaluate": "api.evaluate",
    "hide": "api.hide",
    "hookimpl": "players.hooks",
    "load": "api.results",
    "play": "api.play",
    "quiet_solver": "highs",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "testing":
            return import_module("linkgame.testing")
        if name not in _MODULES:
            raise AttributeError(f"module 'linkgame' has no attribute {name!r}")
        return getattr(import_module(f"linkgame.{_MODULES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
