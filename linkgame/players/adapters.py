"""Predictors made from functions that were written for networkx."""

import inspect
from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from copy import copy
from functools import partial
from typing import TYPE_CHECKING, Any, Generic, Literal, Self, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from linkgame.errors import InputError, PlayerError, suggestion
from linkgame.graph import Floats, Graph, Ints, as_pairs
from linkgame.nodes import node_label
from linkgame.players.embeddings import as_array, read_vectors
from linkgame.players.local import bounded_slices
from linkgame.players.named import default_nodes, named_graph, own_network
from linkgame.players.predictor import Predictor, declared_name

if TYPE_CHECKING:
    import networkx as nx

Prepared = TypeVar("Prepared")

_PYTHON_PAIRS = 500_000
_BATCH_CELLS = 4_000_000
_NOISE = 1e-12
"""A cosine below this is what rounding leaves of a right angle."""
_SEED_NAMES = ("seed", "random_state", "random_seed", "rng")
_WRONG_NODE_ERRORS = (LookupError, AttributeError, TypeError, ValueError)
"""What a function may raise when its nodes or attributes are not those that it expects."""
_SIMILARITIES = ("dot", "cosine")


class _Adapter(Predictor, Generic[Prepared]):
    """It takes its name from its function, seeds that function, and prepares each graph once."""

    def __init__(
        self,
        function: Callable[..., Any],
        name: str | None,
        unnamed: str,
        network: Any,
        retrain: bool | None,
    ) -> None:
        if not callable(function):
            raise InputError(
                f"{type(self).__name__} needs a function, not a {type(function).__name__}. "
                "Pass it without calling it: it is run again on each attacked graph."
            )
        if not isinstance(retrain, bool | None):
            raise InputError(f"retrain must be True or False, not {retrain!r}.")
        self.function, self.retrain, self._is_fitted = function, retrain, False
        # A subclass in a plugin has a name of its own.
        vars(self)["name"] = name or declared_name(self) or _name_of(function) or unnamed
        self._own = None if network is None else own_network(network)
        self._seed_name, self._seed = _unset_seed(function), 0
        self._prepared: WeakKeyDictionary[Graph, Prepared] = WeakKeyDictionary()

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name!r}>"

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "_prepared"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _prepared=WeakKeyDictionary())

    @property
    def keeps_fit(self) -> bool:  # type: ignore[override]
        """A function with no seed is taken for a formula, unless `retrain` says that it learns."""
        return self.retrain is None and self._seed_name is None

    def fit(self, graph: Graph, rng: np.random.Generator) -> Self:
        if self.keeps_fit or (self._is_fitted and self.retrain is False):
            return self
        fitted = copy(self)
        fitted._seed, fitted._is_fitted = int(rng.integers(2**31)), True
        fitted._learn(graph)
        return fitted

    def notices_on(self, network: Any) -> Iterator[str]:
        """Say so if the function will see other nodes than this networkx graph has."""
        if self._own is None and hasattr(network, "adj"):
            nodes = list(network)
            for own, given in zip(nodes, default_nodes(list(map(node_label, nodes))), strict=True):
                if own != given:
                    yield (
                        f"The function of {self.name} gets the node {own!r} as {given!r}. "
                        + self._advice()
                    )
                    return

    @abstractmethod
    def _prepare(self, graph: Graph) -> Prepared: ...

    def _learn(self, graph: Graph) -> None:
        """Do the work that belongs in `fit`, and not in each call of `score`."""

    def _call(self, *arguments: Any) -> Any:
        seed = np.random.default_rng(self._seed) if self._seed_name == "rng" else self._seed
        return self.function(*arguments, **{self._seed_name: seed} if self._seed_name else {})

    @contextmanager
    def _explaining_lookups(self) -> Iterator[None]:
        import networkx as nx

        try:
            yield
        except Exception as error:
            possible = isinstance(error, (*_WRONG_NODE_ERRORS, nx.NetworkXError, nx.NodeNotFound))
            if not possible or self._own is not None or isinstance(error, InputError):
                raise
            raise PlayerError(
                f"{type(error).__name__}: {str(error).rstrip('.')}. The function's graph has no "
                f"attributes, and its nodes are integers or strings. {self._advice()}"
            ) from error

    def _advice(self) -> str:
        return (
            "If it needs your own nodes or attributes, "
            f"write {type(self).__name__}(function, network=your_graph)."
        )

    def _on(self, graph: Graph) -> Prepared:
        if graph not in self._prepared:
            self._prepared[graph] = self._prepare(graph)
        return self._prepared[graph]


class NetworkxPredictor(_Adapter[tuple["nx.Graph", list[Any]]]):
    """A predictor from `function(G, ebunch)`, which yields (u, v, score) for the pairs in ebunch.

    G is a frozen `networkx.Graph`. By default it has no attributes, and its nodes are the
    network's names: integers if all are whole numbers, and otherwise strings. Give your own
    networkx graph as `network`, and G has its nodes and attributes instead.

    If the function has a parameter `seed`, `random_state`, `random_seed` or `rng` that is not
    set, it gets a value from the game's seed. Beyond `affordable` pairs, a sample is ranked.

    The function is called for every graph that is scored. If it learns, say how: `retrain=True`
    if it trains on G, and `retrain=False` if it applies a model that was trained in advance.

    >>> import networkx as nx
    >>> jaccard = NetworkxPredictor(nx.jaccard_coefficient)
    >>> jaccard.name, jaccard.score(Graph([(0, 1), (1, 2), (2, 3)], 4), [(0, 2)]).tolist()
    ('jaccard_coefficient', [0.5])
    """

    def __init__(
        self,
        function: Callable[..., Iterable[tuple[Any, Any, float]]],
        *,
        name: str | None = None,
        affordable: int = _PYTHON_PAIRS,
        network: Any = None,
        retrain: bool | None = None,
    ) -> None:
        super().__init__(function, name, "networkx", network, retrain)
        if not (isinstance(affordable, int | float | np.integer) and affordable >= 1):
            raise InputError(f"affordable must be 1 or more pairs, not {affordable!r}.")
        self.affordable = affordable

    def score(self, graph: Graph, pairs: Ints) -> Floats:
        network, nodes = self._on(graph)
        asked = [(nodes[u], nodes[v]) for u, v in as_pairs(pairs).tolist()]
        # Not a generator, which networkx would use up in checking the nodes, and so score nothing.
        with self._explaining_lookups():
            answer = self._call(network, list(asked)) if asked else []
            items = list(answer) if isinstance(answer, Iterable) else [answer]
        scores = {}
        for item in items:
            try:
                u, v, scores[u, v] = item
            except (TypeError, ValueError) as error:
                raise PlayerError(
                    f"{self.name} must yield (u, v, score) for each pair, not {item!r}."
                ) from error
        try:
            found = as_array([scores[pair if pair in scores else pair[::-1]] for pair in asked])
        except KeyError as error:
            raise PlayerError(
                f"{self.name} gave no score for the pair {error.args[0][::-1]}. "
                "It must yield every pair of ebunch, also those that score 0."
            ) from error
        if found.dtype.kind not in "biuf" or found.ndim != 1:
            raise PlayerError(f"{self.name} must yield one real number as each pair's score.")
        return found.astype(float)

    def affordable_pairs(self, graph: Graph) -> int:
        return self.affordable

    def _prepare(self, graph: Graph) -> tuple["nx.Graph", list[Any]]:
        import networkx as nx

        network, nodes = named_graph(graph, self._own)
        return nx.freeze(network), nodes


class EmbeddingPredictor(_Adapter[Floats]):
    """A predictor from `function(G)`, which embeds the nodes: a pair scores its vectors' product.

    G, `network` and the seed are as for `NetworkxPredictor`, but the function may change G.
    It returns an array or a tensor with a row for each node, in the order of `G.nodes`. Or it
    returns rows that carry the nodes' names: a dict, a DataFrame, a Series or gensim's vectors.
    An isolated node may have no vector, and then scores 0.

    The function runs in `fit`: on the observed graph and, with `retrain`, on each attacked graph
    that is judged. In between, `score` looks the vectors up. With `inductive`, it runs on every
    graph that an attacker tries, which suits a trained encoder or any function that is fast.

    >>> import networkx as nx
    >>> common = EmbeddingPredictor(nx.to_numpy_array, similarity="dot", name="common")
    >>> common.score(Graph([(0, 1), (1, 2), (2, 3)], 4), [(0, 2), (0, 3)]).tolist()
    [1.0, 0.0]
    """

    def __init__(
        self,
        function: Callable[..., Any],
        *,
        similarity: Literal["dot", "cosine"] = "dot",
        name: str | None = None,
        network: Any = None,
        retrain: bool = True,
        inductive: bool = False,
    ) -> None:
        super().__init__(function, name, "embedding", network, retrain)
        if similarity not in _SIMILARITIES:
            hint = suggestion(str(similarity), _SIMILARITIES)
            raise InputError(f"There is no similarity {similarity!r}.{hint}")
        self.similarity, self.inductive = similarity, inductive
        self._learned: tuple[tuple[str, ...], Floats] | None = None

    def score(self, graph: Graph, pairs: Ints) -> Floats:
        vectors, pairs = self._vectors(graph), as_pairs(pairs)
        scores = np.empty(len(pairs))
        for batch in bounded_slices(np.full(len(pairs), vectors.shape[1]), _BATCH_CELLS):
            u, v = vectors[pairs[batch, 0]], vectors[pairs[batch, 1]]
            scores[batch] = _flushed(np.vecdot(u, v), _lengths(u) * _lengths(v))
        return scores

    def score_rows(self, graph: Graph, rows: Ints) -> Floats:
        vectors = self._vectors(graph)
        lengths = _lengths(vectors)
        return _flushed(vectors[rows] @ vectors.T, np.outer(lengths[rows], lengths))

    def _learn(self, graph: Graph) -> None:
        if not self.inductive:
            self._learned = graph.labels, self._prepare(graph)

    def _vectors(self, graph: Graph) -> Floats:
        if self._learned and (graph.labels is self._learned[0] or graph.labels == self._learned[0]):
            return self._learned[1]
        return self._on(graph)

    def _prepare(self, graph: Graph) -> Floats:
        network, nodes = named_graph(graph, self._own)
        order, numbers = list(network), {node: number for number, node in enumerate(nodes)}
        listed = np.array([numbers[node] for node in order])
        with self._explaining_lookups():
            answer = self._call(network)
        try:
            vectors = read_vectors(answer, order, graph.degrees[listed] == 0)[np.argsort(listed)]
        except PlayerError as error:
            raise PlayerError(f"{self.name} {error}") from error
        if self.similarity == "cosine":
            lengths = _lengths(vectors)
            # Scaled up, the rounding noise in a zero vector would pass for a direction.
            vectors /= np.where(lengths > _NOISE * lengths.max(), lengths, np.inf)[:, None]
        return vectors


def _name_of(function: Callable[..., Any]) -> str | None:
    if isinstance(function, partial):
        return _name_of(function.func)
    name = getattr(function, "__name__", type(function).__name__)
    return name if name.isidentifier() else None


def _unset_seed(function: Callable[..., Any]) -> str | None:
    """The name of the parameter through which the function expects a seed, if it has one."""
    with suppress(TypeError, ValueError):  # compiled functions have no signature
        parameters = inspect.signature(function).parameters
        for name in _SEED_NAMES:
            found = parameters.get(name)
            if found and (found.default is None or found.default is found.empty):
                return name
    return None


def _lengths(vectors: Floats) -> Floats:
    lengths: Floats = np.sqrt(np.vecdot(vectors, vectors))
    return lengths


def _flushed(products: Floats, lengths: Floats) -> Floats:
    products[abs(products) <= _NOISE * lengths] = 0
    return products
