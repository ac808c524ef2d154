"""Graph neural networks and gradient attacks for linkgame.

linkgame loads this module whenever it starts, so PyTorch is imported only when a model is used.
"""

from typing import TYPE_CHECKING

from linkgame import Attacker, Predictor, hookimpl
from linkgame_torch.gae import Gae
from linkgame_torch.pgd import Pgd

if TYPE_CHECKING:
    from linkgame_torch.adapter import TorchPredictor

__all__ = ["Gae", "Pgd", "TorchPredictor"]


@hookimpl
def linkgame_predictors() -> list[type[Predictor]]:
    return [Gae]


@hookimpl
def linkgame_attackers() -> list[type[Attacker]]:
    return [Pgd]


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name != "TorchPredictor":
            raise AttributeError(f"module 'linkgame_torch' has no attribute {name!r}")
        from linkgame_torch.adapter import TorchPredictor

        return TorchPredictor
