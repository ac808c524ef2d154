"""A predictor made from a user's PyTorch module and training function."""

from collections.abc import Callable
from copy import copy
from typing import Self
from weakref import WeakSet

import numpy as np
import torch
from torch.nn import Module
from torch_geometric.data import Data

from linkgame import Capabilities, Graph, InputError, PlayerError, Predictor
from linkgame_torch.arrays import Floats, Ints
from linkgame_torch.resetting import untrained_copy
from linkgame_torch.seeding import seeded, thread_limit
from linkgame_torch.tensors import as_data, node_rows
from linkgame_torch.trained import TrainedModel, placed

_DECODED_PAIRS = 1_000_000
_built: WeakSet[Module] = WeakSet()


class TorchPredictor(Predictor):
    """A predictor from a module that embeds the nodes, and a function that trains it.

    `model` is a `torch.nn.Module`, or a function that builds one from `data`. A module is copied
    and reset for each training, so yours is never changed and nothing that it learned is used.
    `train(model, data)` trains it in place. `data` is a `torch_geometric.data.Data` with the
    observed `edge_index`, `num_nodes`, and the features `x` or None. It is on the model's device.
    `x` is dense unless `sparse_features` is set. The nodes are numbered as in your own arrays.
    `compact` closes any gaps in those numbers, and `data.n_id` then has the original ones.

    `model(x, edge_index)`, or `model.encode` if there is one, returns a vector for each node.
    A pair scores the product of its vectors or, if there is one, `model.decode(z, pairs)` averaged
    over both directions. A model that uses the argument `edge_weight` has gradients for `pgd`.

    With `retrain`, a new model is trained on each attacked graph. Without it, the weights are
    frozen and only the graph that they are applied to changes. With more than one of `threads`,
    two runs may differ by rounding.
    """

    def __init__(
        self,
        model: Module | Callable[[Data], Module],
        train: Callable[[Module, Data], object],
        *,
        retrain: bool = True,
        name: str | None = None,
        sparse_features: bool = False,
        compact: bool = False,
        threads: int = 1,
    ) -> None:
        if not callable(model):
            raise InputError(
                "model must be a torch.nn.Module, or a function that builds one from the data, "
                f"not a {type(model).__name__}."
            )
        if not callable(train) or isinstance(train, Module):
            raise InputError(
                f"train must be a function train(model, data), not a {type(train).__name__}. "
                "Pass it without calling it."
            )
        if not isinstance(retrain, bool):
            raise InputError(f"retrain must be True or False, not {retrain!r}.")
        if not (isinstance(threads, int) and threads >= 1):
            raise InputError(f"threads must be a whole number from 1 up, not {threads!r}.")
        self.model, self.train, self.retrain = model, train, retrain
        self.sparse_features, self.compact, self.threads = sparse_features, compact, threads
        self._trained: TrainedModel | None = None
        own = getattr(model, "__name__", type(model).__name__)
        # A subclass in a plugin has a name of its own.
        packaged = vars(type(self)).get("name")
        vars(self)["name"] = name or packaged or (own if own.isidentifier() else "torch")

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name!r}>"

    def fit(self, graph: Graph, rng: np.random.Generator) -> Self:
        if self._trained and not self.retrain:
            return self
        fitted, rows = copy(self), node_rows(graph, self.compact)
        with seeded(int(rng.integers(2**31))), thread_limit(self.threads), torch.enable_grad():
            data = as_data(graph, rows, self.sparse_features)
            model = self._new_model(data)
            data = data.apply(lambda tensor: placed(tensor, model))
            # The function may change its data, as in splitting off edges for validation.
            result = self.train(model.train(), data.clone())
            model = result if isinstance(result, Module) else model
            data = data.apply(lambda tensor: placed(tensor, model))
            fitted._trained = TrainedModel(model, data, graph, rows)
        return fitted

    def score(self, graph: Graph, pairs: Ints) -> Floats:
        with thread_limit(self.threads):
            return self._ready.score(graph, np.asarray(pairs, dtype=np.int64).reshape(-1, 2))

    def score_rows(self, graph: Graph, rows: Ints) -> Floats | None:
        with thread_limit(self.threads):
            return self._ready.score_rows(graph, rows) if self._ready.scores_by_product else None

    def affordable_pairs(self, graph: Graph) -> int:
        if self._trained and not self._trained.scores_by_product:
            return _DECODED_PAIRS
        return super().affordable_pairs(graph)

    def declare_capabilities(self) -> Capabilities:
        if self._trained and not self._trained.has_gradients:
            return Capabilities()
        return Capabilities(edge_gradients=self._edge_gradients)

    def _edge_gradients(
        self, graph: Graph, weights: Floats, pairs: Ints
    ) -> tuple[Floats, Callable[[Floats], Floats]]:
        limited = thread_limit(self.threads)
        scores, backward = limited(self._ready.edge_gradients)(graph, weights, pairs)
        return scores, limited(backward)

    def _new_model(self, data: Data) -> Module:
        if isinstance(self.model, Module):
            return untrained_copy(self.model, data.num_edges // 2)
        model: object = self.model(data.clone())
        if not isinstance(model, Module):
            raise PlayerError(
                "the function that builds the model must return a torch.nn.Module, "
                f"not a {type(model).__name__}."
            )
        # A module that is shared between trainings keeps what each of them taught it.
        if model in _built:
            raise PlayerError(
                "the function that builds the model returned the same module twice. "
                "Build a new one in each call, or pass the module itself."
            )
        _built.add(model)
        return model

    @property
    def _ready(self) -> TrainedModel:
        if self._trained is None:
            raise InputError(
                f"{self.name} has not been trained. Score with the predictor that "
                "fit(graph, rng) returns."
            )
        return self._trained
