"""Follow the scores of some rivals during a search, where each link has its own."""

import numpy as np

from linkgame import View
from linkgame_builtin.arrays import Floats, Ints
from linkgame_builtin.evasion.rank_table import RankTable, tie_range

_FOLLOWED = 3000
_MOST_LISTED = 2_000_000


class FollowedRivals:
    """For each link, rivals at spread-out ranks, each of which stands for those around it.

    Hard negatives share an end with their link, so a deletion there often lowers them as much as
    the link. The rank table misses that. These rivals correct it by how they themselves move.
    If a link has few rivals, all are followed and the ranks are exact.
    """

    def __init__(self, view: View, table: RankTable) -> None:
        sizes = view.rivals.sizes
        assert sizes is not None
        listed, most = view.rivals.all_pairs(), max(_FOLLOWED // len(sizes), 1)
        scores = np.array(view.predictor.score(view.graph, listed), dtype=float)
        shape = len(sizes), min(most, int(sizes.max()))
        chosen, self._shares = np.zeros(shape, dtype=np.int64), np.zeros(shape)
        for link, (start, size) in enumerate(zip(np.cumsum(sizes) - sizes, sizes, strict=True)):
            order = start + np.argsort(-scores[start : start + size], kind="stable")
            bounds = _bounds(size, most)
            chosen[link, : len(bounds) - 1] = order[(bounds[:-1] + bounds[1:]) // 2]
            self._shares[link, : len(bounds) - 1] = np.diff(bounds)
        self.pairs, places = np.unique(listed[chosen.ravel()], axis=0, return_inverse=True)
        self._places, self._before = places.reshape(shape), scores[chosen]
        self._table, self._sizes = table, sizes

    @staticmethod
    def can_follow(view: View) -> bool:
        rivals = view.rivals
        return rivals.sizes is not None and not rivals.sample_size and len(rivals) <= _MOST_LISTED

    def ranks(self, scores: Floats, followed: Floats) -> Floats:
        """From the scores of the links and of `pairs`, each with a row for each plan."""
        now = self._passing(scores, followed[:, self._places])
        if self._shares.max() == 1:
            return 1 + now
        ranks = self._table(scores) + now - self._passing(scores, self._before)
        return np.clip(ranks, 1, 1 + self._sizes)

    def _passing(self, scores: Floats, rivals: Floats) -> Floats:
        low, high = tie_range(scores[..., None])
        halves = (rivals >= low).astype(np.int8) + (rivals >= high)
        passing: Floats = np.einsum("plr,lr->pl", halves, self._shares) / 2
        return passing


def _bounds(size: int, most: int) -> Ints:
    """Cut the ranks into at most `most` runs. They are shortest at the top, which decides MRR."""
    if size <= most:
        return np.arange(size + 1)
    steps = np.arange(most + 1)
    return steps + ((size - most) * (steps / most) ** 3).round().astype(np.int64)
