"""Ask a predictor for scores, and refuse what cannot be ranked."""

from typing import Any

import numpy as np

from linkgame.board.negatives import ListedPairs
from linkgame.errors import PlayerError
from linkgame.graph import Bools, Floats, Graph, Ints, read_only
from linkgame.players.embeddings import as_array
from linkgame.players.predictor import Predictor, capabilities

BLOCK_CELLS = 1_000_000


def fit(predictor: Predictor, graph: Graph, rng: np.random.Generator) -> Predictor:
    fitted = predictor.fit(graph, rng)
    if not isinstance(fitted, Predictor):
        raise PlayerError(f"fit must return a predictor, such as self, not {fitted!r}.")
    return fitted


def score(predictor: Predictor, graph: Graph, pairs: Ints) -> Floats:
    if not len(pairs):
        return np.zeros(0)
    scores = predictor.score(graph, read_only(pairs))
    return finite(shaped(scores, (len(pairs),), "score"), "score")


def listed_scores(predictor: Predictor, graph: Graph, listed: ListedPairs) -> Floats:
    """The score of each listed pair. One that is listed twice is scored once."""
    pairs, rows = listed.without_repeats
    blocks = np.split(pairs, range(BLOCK_CELLS, len(pairs), BLOCK_CELLS))
    return np.concatenate([score(predictor, graph, block) for block in blocks])[rows]


def row_scores(predictor: Predictor, graph: Graph, rows: Ints, mask: Bools) -> Floats:
    """The scores of the marked cells in whole rows, in reading order."""
    score_rows = capabilities(predictor).score_rows
    if (block := score_rows(graph, read_only(rows)) if score_rows else None) is not None:
        return finite(shaped(block, mask.shape, "score_rows")[mask], "score_rows")
    places, v = np.nonzero(mask)
    u = rows[places]
    return score(predictor, graph, np.column_stack([np.minimum(u, v), np.maximum(u, v)]))


def shaped(values: Any, shape: tuple[int, ...], method: str) -> Floats:
    """A copy as floats, since a predictor may use its own array again."""
    array = np.asarray(None) if values is None else as_array(values)
    if array.dtype.kind not in "biuf":
        kind = array.dtype if array.ndim else type(values).__name__
        raise PlayerError(f"{method} must return an array of real numbers, not of {kind}.")
    if array.shape != shape:
        raise PlayerError(f"{method} returned the shape {array.shape}, but {shape} is needed.")
    return array.astype(float)


def finite(values: Floats, method: str) -> Floats:
    if not np.isfinite(values).all():
        raise PlayerError(
            f"{method} gave NaN or infinite scores. Every score must be finite: "
            "look for a division by zero, as at an isolated node."
        )
    return values
