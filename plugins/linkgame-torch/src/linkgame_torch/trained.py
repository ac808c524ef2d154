"""Score pairs with a trained module, on any graph with the nodes that it was trained on."""

import inspect
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np
import torch
from torch import Tensor
from torch.nn import Module
from torch_geometric.data import Data

from linkgame import Graph, PlayerError
from linkgame_torch.arrays import Floats, Ints
from linkgame_torch.resetting import stop_caching
from linkgame_torch.tensors import edge_index

_BATCH = 2048


def placed(tensor: Tensor, model: Module) -> Tensor:
    """The tensor on the model's device and, if it holds real numbers, in the model's precision."""
    for own in (*model.parameters(), *model.buffers()):
        if own.is_floating_point():
            return tensor.to(own.device, own.dtype if tensor.is_floating_point() else None)
    return tensor


class TrainedModel:
    """Nodes are linkgame's numbers outside this class, and `rows` inside the module."""

    def __init__(self, model: Module, data: Data, graph: Graph, rows: Ints) -> None:
        stop_caching(model.eval())
        self._model, self._x, self._nodes, self._rows = model, data.x, data.num_nodes, rows
        self._encoder: Callable[..., object] = getattr(model, "encode", model)
        self._decoder = _decoder_of(model)
        self._latest_edges: tuple[Graph, Tensor, Ints] | None = None
        self._latest_vectors: tuple[Graph, Tensor] | None = None

        # Only a try can tell: GraphSAGE and GAT accept `edge_weight`, and then ignore it.
        self._takes_weights = self.has_gradients = False
        with suppress(Exception), torch.enable_grad():
            weights = torch.ones(len(graph.edges), requires_grad=True)
            vectors = self._encode(graph, weights)
            self._takes_weights = True
            probe = torch.linspace(1, 2, vectors.numel()).reshape(vectors.shape).to(vectors)
            self.has_gradients = bool(torch.autograd.grad(vectors, weights, probe)[0].any())

    @property
    def scores_by_product(self) -> bool:
        return self._decoder is None

    @torch.no_grad()
    def score(self, graph: Graph, pairs: Ints) -> Floats:
        vectors, scores = self._vectors(graph), np.empty(len(pairs))
        for start in range(0, len(pairs), _BATCH):
            batch = np.sort(self._rows[pairs[start : start + _BATCH]])
            # A decoder's rounding can depend on the size of its batch, so all have one size.
            asked = np.resize(batch, (_BATCH, 2)) if self._decoder else batch
            scores[start : start + _BATCH] = _as_floats(self._decode(vectors, asked))[: len(batch)]
        return scores

    @torch.no_grad()
    def score_rows(self, graph: Graph, rows: Ints) -> Floats:
        vectors = self._vectors(graph).numpy()[self._rows]
        scores: Floats = vectors[rows] @ vectors.T
        return scores

    def edge_gradients(
        self, graph: Graph, weights: Floats, pairs: Ints
    ) -> tuple[Floats, Callable[[Floats], Floats]]:
        leaf = torch.tensor(weights, requires_grad=True)
        with torch.enable_grad():
            scores = self._decode(self._encode(graph, leaf), self._rows[pairs])

        def backward(slopes: Floats) -> Floats:
            return _as_floats(torch.autograd.grad(scores, leaf, torch.tensor(slopes).to(scores))[0])

        return _as_floats(scores), backward

    def _vectors(self, graph: Graph) -> Tensor:
        if not self._latest_vectors or self._latest_vectors[0] is not graph:
            ones = torch.ones(len(graph.edges)) if self._takes_weights else None
            vectors = self._encode(graph, ones).detach()
            # In double precision, a pair's product is the same in `score` and in `score_rows`.
            self._latest_vectors = graph, vectors if self._decoder else vectors.cpu().double()
        return self._latest_vectors[1]

    def _encode(self, graph: Graph, weights: Tensor | None) -> Tensor:
        if not self._latest_edges or self._latest_edges[0] is not graph:
            index, numbers = edge_index(graph, self._rows)
            self._latest_edges = graph, placed(index, self._model), numbers
        _, index, numbers = self._latest_edges
        if weights is None:
            vectors = self._encoder(self._x, index)
        else:
            each_way = placed(weights[torch.from_numpy(numbers)], self._model)
            vectors = self._encoder(self._x, index, edge_weight=each_way)
        if not (isinstance(vectors, Tensor) and vectors.ndim == 2 and len(vectors) >= self._nodes):
            found = tuple(vectors.shape) if isinstance(vectors, Tensor) else type(vectors).__name__
            raise PlayerError(
                "model(x, edge_index) must return a tensor with a row for each of the "
                f"{self._nodes} nodes, not {found}."
            )
        return vectors

    def _decode(self, vectors: Tensor, rows: Ints) -> Tensor:
        index = torch.from_numpy(rows.T.astype(np.int64)).to(vectors.device)
        if self._decoder is None:
            return (vectors.index_select(0, index[0]) * vectors.index_select(0, index[1])).sum(1)
        forward, backward = (self._decoder(vectors, way) for way in (index, index.flip(0)))
        if forward.numel() != len(rows):
            raise PlayerError(
                f"model.decode(z, pairs) must return one score for each of the {len(rows)} columns "
                f"of pairs, not the shape {tuple(forward.shape)}."
            )
        return (forward + backward).flatten() / 2


def _decoder_of(model: Module) -> Callable[[Tensor, Tensor], Tensor] | None:
    """The model's own way to score pairs. None stands for the product of their vectors."""
    decode = getattr(model, "decode", None)
    if decode is None:
        return None
    # The autoencoders of PyTorch Geometric end in a sigmoid, which makes high scores tie at 1.
    inner = getattr(getattr(model, "decoder", None), "forward", decode)
    own, inner_own = (inspect.signature(each).parameters for each in (decode, inner))
    if "sigmoid" in own or ("kwargs" in own and "sigmoid" in inner_own):
        return partial(decode, sigmoid=False)
    return partial(decode)


def _as_floats(tensor: Tensor) -> Floats:
    return tensor.detach().cpu().double().numpy()
