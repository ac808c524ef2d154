"""The graph autoencoder as a predictor."""

import math
from dataclasses import dataclass
from functools import partial
from numbers import Integral, Real
from typing import NoReturn

import numpy as np

from linkgame import Capabilities, Graph, InputError, Predictor
from linkgame_torch.arrays import Floats, Ints


@dataclass(frozen=True)
class Gae(Predictor):
    """A graph autoencoder: two graph convolutions embed the nodes, and a pair scores their product.

    It uses the node features if the graph has them. The layers have `hidden` and `dimensions`
    units. With `retrain` it is trained again after each attack, and otherwise its weights are
    frozen. Source: Kipf and Welling (2016).
    """

    name = "gae"
    retrain: bool = True
    hidden: int = 64
    dimensions: int = 32
    epochs: int = 100
    learning_rate: float = 0.01

    def __post_init__(self) -> None:
        for key in ("hidden", "dimensions", "epochs"):
            if not (isinstance(value := getattr(self, key), Integral) and int(value) >= 1):
                raise InputError(f"gae's {key} must be a whole number from 1 up, not {value!r}.")
        if not (isinstance(rate := self.learning_rate, Real) and 0 < rate < math.inf):
            raise InputError(f"gae's learning_rate must be a finite number above 0, not {rate!r}.")

    def fit(self, graph: Graph, rng: np.random.Generator) -> Predictor:
        from linkgame_torch.adapter import TorchPredictor
        from linkgame_torch.autoencoder import Encoder, train

        return TorchPredictor(
            partial(Encoder, hidden=self.hidden, dimensions=self.dimensions),
            partial(train, epochs=self.epochs, learning_rate=self.learning_rate),
            retrain=self.retrain,
            name=self.name,
            sparse_features=True,
            compact=True,
        ).fit(graph, rng)

    def score(self, graph: Graph, pairs: Ints) -> Floats:
        _untrained()

    def declare_capabilities(self) -> Capabilities:
        return Capabilities(edge_gradients=_untrained)


def _untrained(*arguments: object) -> NoReturn:
    raise InputError(
        "gae has not been trained. Score with the predictor that Gae().fit(graph, rng) returns."
    )
