"""A learned predictor: logistic regression over the local similarity scores."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from numbers import Integral

import numpy as np

from linkgame import Graph, InputError, Predictor
from linkgame_builtin.arrays import Floats, Ints
from linkgame_builtin.predictors import local

_CND = (local.ResourceAllocation(), local.AdamicAdar(), local.CommonNeighbors())
_WCN = (
    local.Jaccard(),
    local.Sorensen(),
    local.Salton(),
    local.HubPromoted(),
    local.HubDepressed(),
    local.LeichtHolmeNewman(),
)
# The intercept, then the weights of pa, the CND metrics and the WCN metrics.
_RA_ALONE = (0.0, 0.0, 1.0, *[0.0] * 8)

_EXAMPLES = 10_000  # of each kind, at most
_PENALTY = 10.0
_BATCH_NEIGHBORS = 2_000_000
_AFFORDABLE_PAIRS = 50_000_000


@dataclass(frozen=True)
class Stacked(Predictor):
    """Logistic regression over the nine local metrics and pa, trained on the graph itself.

    The edges are split into `folds` parts. Each part in turn is held out, and the model learns
    to tell it from non-edges by their scores on the rest. A pair scores −ln(1 − p) for the
    model's probability p, which keeps the likeliest pairs apart where p would round to 1.
    With `retrain` it is trained again after each attack, and otherwise its weights are frozen.
    Source: a small version of the stacked models of Ghasemian et al. (2020).

    >>> ring = Graph([(i, (i + step) % 30) for i in range(30) for step in (1, 2, 3)], 30)
    >>> near, far = Stacked().fit(ring, np.random.default_rng(0)).score(ring, [(0, 4), (0, 15)])
    >>> bool(near > far)
    True
    """

    name = "stacked"
    folds: int = 10
    retrain: bool = True
    _coefficients: tuple[float, ...] | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if not (isinstance(self.folds, Integral) and 2 <= self.folds <= 100):
            raise InputError(
                f"stacked's folds must be a whole number from 2 to 100, not {self.folds!r}."
            )

    def fit(self, graph: Graph, rng: np.random.Generator) -> "Stacked":
        if self._coefficients is not None and not self.retrain:
            return self
        features, labels = zip(*_examples(graph, self.folds, rng), strict=True)
        learned = _regress(np.hstack(features).T, np.concatenate(labels))
        return replace(self, _coefficients=learned)

    def score(self, graph: Graph, pairs: Ints) -> Floats:
        pairs = np.asarray(pairs, dtype=np.int64).reshape(-1, 2)
        return self._combine(_features_of(graph, pairs))

    def score_rows(self, graph: Graph, rows: Ints) -> Floats:
        degrees, adjacency = graph.degrees, graph.adjacency
        # With no common neighbour only pa is left, and few degrees differ.
        levels, level = np.unique(degrees, return_inverse=True)
        scores = self._combine(np.log1p(np.outer(degrees[rows], levels))[None])[:, level]
        sums, near = [], adjacency[rows]
        for metric in _CND:
            near.data = metric.weights_at(np.maximum(degrees, 2))[near.indices]
            product = near @ adjacency
            sums.append(product.data)
        row, column = np.repeat(np.arange(len(rows)), np.diff(product.indptr)), product.indices
        features = _features(degrees[rows][row], degrees[column], np.array(sums))
        scores[row, column] = self._combine(features)
        return scores

    def affordable_pairs(self, graph: Graph) -> int:
        return _AFFORDABLE_PAIRS

    def _combine(self, features: Floats) -> Floats:
        """The score from the leading features, the others being 0."""
        if self._coefficients is None:
            raise InputError(
                "stacked has not been trained. Score with the predictor that "
                "Stacked().fit(graph, rng) returns."
            )
        # A matrix product would round differently in batches of different sizes.
        logits = np.full(features.shape[1:], self._coefficients[0])
        for coefficient, feature in zip(self._coefficients[1:], features, strict=False):
            logits += coefficient * feature
        scores: Floats = np.logaddexp(0, logits)
        return scores


def _features(degree_u: Ints, degree_v: Ints, sums: Floats) -> Floats:
    """A row for each metric, from the CND scores `sums`. Logs and roots shorten the tails."""
    features = np.zeros((1 + len(_CND) + len(_WCN), len(degree_u)))
    features[0] = np.log1p(degree_u * degree_v)
    shared = np.flatnonzero(sums[-1])
    a, b, sums = degree_u[shared].astype(float), degree_v[shared].astype(float), sums[:, shared]
    ratios = [sums[-1] / metric.denominator(a, b, sums[-1]) for metric in _WCN]
    features[1:, shared] = np.log1p(np.sqrt([*sums, *ratios]))
    return features


def _features_of(graph: Graph, pairs: Ints) -> Floats:
    degrees = graph.degrees[pairs]
    weights = np.column_stack([metric.weights_at(graph.degrees) for metric in _CND])
    batches = np.array_split(pairs, 1 + degrees.sum() // _BATCH_NEIGHBORS)
    sums = np.vstack([graph.common_neighbors(batch) @ weights for batch in batches])
    return _features(degrees[:, 0], degrees[:, 1], sums.T)


def _examples(
    graph: Graph, folds: int, rng: np.random.Generator
) -> Iterator[tuple[Floats, Floats]]:
    """For each fold, the features and labels of its edges and of some non-edges."""
    # An edge's fold depends only on its two nodes. After an attack the other edges therefore
    # keep their folds, and the model changes because of the attack and not by chance.
    keys = rng.uniform(1, 1000, len(graph))
    positions = keys[graph.edges].prod(axis=1) % 1 * folds
    drawn = (rng.random((folds, _EXAMPLES // folds, 2)) * len(graph)).astype(np.int64)
    for fold, pairs in enumerate(drawn):
        held_out = np.flatnonzero(positions.astype(int) == fold)
        links = graph.edges[held_out[np.argsort(positions[held_out])[: len(pairs)]]]
        others = pairs[(pairs[:, 0] != pairs[:, 1]) & (graph.edge_numbers(pairs) < 0)]
        if graph.sides is not None:  # Only pairs across the sides are ranked.
            others = others[graph.sides[others].sum(axis=1) == 1]
        features = _features_of(graph.without(graph.edges[held_out]), np.vstack([links, others]))
        yield features, np.repeat([1.0, 0.0], [len(links), len(others)])


def _regress(features: Floats, labels: Floats) -> tuple[float, ...]:
    links = labels.sum()
    if links in (0, len(labels)):
        return _RA_ALONE
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.linear_model import LogisticRegression

    spread = np.maximum(features.std(axis=0), 1e-3)
    # The non-edges together weigh as much as the links, which are all the evidence there is.
    weights = np.where(labels, 1, links / (len(labels) - links))
    model = LogisticRegression(solver="newton-cholesky")
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        # Lighter examples mean a heavier penalty, however a release of scikit-learn names it.
        model.fit(features / spread, labels, sample_weight=weights / _PENALTY)
    return (float(model.intercept_[0]), *(model.coef_[0] / spread).tolist())
