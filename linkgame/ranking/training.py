"""Fit a predictor on the observed graph, and again after an attack unless it is frozen."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from typing import Literal

import numpy as np

from linkgame.graph import Graph, Ints, as_pairs
from linkgame.players.deletions import DeletionModel
from linkgame.players.predictor import Predictor, capabilities, keeps_its_fit
from linkgame.ranking.bins import TIE
from linkgame.ranking.scores import fit, score

_CONTROLS = 5
_CONTROL_EDGES = 5
_EDGES_PER_CONTROL_EDGE = 100
_PROBED_PAIRS = 24
_MOST_KEPT, _KEPT_NODES = 32, 2_000_000
"""The latest models are kept for reuse: fewer on a large graph, where each is large."""


class Training:
    """One predictor on one observed graph. The referee and the attackers share its models.

    `rng(purpose)` gives equal generators for equal purposes. `retrain` overrules what the
    predictor's own `fit` does after an attack.
    """

    def __init__(
        self,
        predictor: Predictor,
        graph: Graph,
        targets: Ints,
        rng: Callable[[str], np.random.Generator],
        label: str = "",
        retrain: bool | None = None,
    ) -> None:
        self._predictor, self._graph, self._targets = predictor, graph, targets
        self._rng, self._label, self._retrain = rng, label, retrain
        self._kept: dict[bytes, Predictor] = {}
        self.fitted = fit(predictor, graph, rng(f"fit/{label}"))

    @cached_property
    def mode(self) -> Literal["frozen", "retrained"] | None:
        """What happens to the predictor after an attack, or None if it learns nothing."""
        if keeps_its_fit(self._predictor) and keeps_its_fit(self.fitted):
            return None
        if self._retrain is None:
            # A `fit` that fails was at work. Its error is reported with the rounds that meet it.
            with suppress(Exception, SystemExit):
                if self._first_control[0] is self.fitted:
                    return "frozen"
        return "frozen" if self._retrain is False else "retrained"

    def after(self, removed: Ints) -> Predictor:
        """The predictor that is judged once these edges are deleted."""
        if not len(removed):
            return self.fitted
        key = np.sort(self._graph.edge_numbers(removed)).tobytes()
        model = self._kept.pop(key, None)
        if model is None:
            model = self._refit(self._graph.without(removed), f"fit/{self._label}")
        self._kept[key] = model
        if len(self._kept) > np.clip(_KEPT_NODES // len(self._graph), 1, _MOST_KEPT):
            del self._kept[next(iter(self._kept))]
        return model

    def controls(self) -> Iterator[tuple[Predictor, Graph]]:
        """Models that were retrained with no real attack, each with its graph.

        Each has another seed, and lacks a few edges far from the targets. Both are needed: a
        model may ignore the seed, and one that uses it may hardly notice the edges.
        """
        yield self._first_control
        yield from map(self._control, range(1, _CONTROLS))

    @cached_property
    def responds(self) -> bool:
        """Whether deleting edges changes the fitted predictor's scores, before any retraining."""
        can, graph = capabilities(self.fitted), self._graph
        if can.has_formula or can.deletion_model:
            return True
        # Targets may score 0 already, so pairs with a common neighbour are tried as well.
        middles = np.argsort(-graph.degrees, kind="stable")[:_PROBED_PAIRS]
        near = [graph.neighbors(node)[:2] for node in middles if graph.degrees[node] > 1]
        pairs = np.vstack([self._targets[:_PROBED_PAIRS], as_pairs(near)])
        at_ends = graph.edges[np.isin(graph.edges, pairs).any(axis=1)]
        with suppress(Exception, SystemExit):  # An error is a response.
            before, after = (score(self.fitted, g, pairs) for g in (graph, graph.without(at_ends)))
            return not (len(near) and np.allclose(before, after, rtol=TIE, atol=0))
        return True

    def _refit(self, graph: Graph, purpose: str) -> Predictor:
        if self._retrain is False:
            return self.fitted
        model = fit(self.fitted, graph, self._rng(purpose))
        if self._retrain and model is self.fitted:
            return fit(self._predictor, graph, self._rng(purpose))
        return model

    @cached_property
    def _first_control(self) -> tuple[Predictor, Graph]:
        return self._control(0)

    def _control(self, number: int) -> tuple[Predictor, Graph]:
        far, rng = self._far_edges, self._rng(f"control/{number}")
        count = np.clip(len(self._graph.edges) // _EDGES_PER_CONTROL_EDGE, 1, _CONTROL_EDGES)
        graph = self._graph.without(rng.permutation(far)[:count])
        return self._refit(graph, f"control/{number}/{self._label}"), graph

    @cached_property
    def _far_edges(self) -> Ints:
        """The quarter of the edges farthest from the targets, sparing the nodes' last edges."""
        graph = self._graph
        spare = graph.edges[graph.degrees[graph.edges].min(axis=1) > 1]
        edges = spare if len(spare) else graph.edges
        order = DeletionModel(self.fitted.score, graph, self._targets, edges).nearest_first()
        return edges[order[3 * len(order) // 4 :]]
