"""Ask the predictor how a loss responds to the deletion of each removable edge."""

import numpy as np

from linkgame import View
from linkgame_torch.arrays import Floats, Ints
from linkgame_torch.losses import Loss, score_slopes

_RIVALS = 500


class Gradients:
    """`view` has only links as its targets. The losses compare them with one sample of rivals."""

    def __init__(self, view: View) -> None:
        self._view, self._places = view, view.graph.edge_numbers(view.removable)
        self._pairs = with_rivals(view, _RIVALS)

    def __call__(self, loss: Loss, chances: Floats) -> tuple[Floats, Floats]:
        """The scores of the links and rivals, and how fast the loss falls with each chance."""
        view, kept = self._view, np.ones(len(self._view.graph.edges))
        assert view.capabilities.edge_gradients
        kept[self._places] = 1 - chances
        scores, backward = view.capabilities.edge_gradients(view.graph, kept, self._pairs)
        # A layer without self-loops may divide by the degree 0 of a node that is cut off.
        scores = np.nan_to_num(scores)
        gains = backward(score_slopes(loss, scores, view.weights))[self._places]
        return scores, np.nan_to_num(gains, posinf=0, neginf=0)


def with_rivals(view: View, count: int) -> Ints:
    """The links, followed by a sample of their rivals."""
    return np.vstack([view.targets, view.rivals.sample(count, view.rng)])


def wins(scores: Floats, weights: Floats) -> Floats:
    """For each link, its weight times the rivals that it beats. A tie counts as half."""
    links, rivals = scores[: len(weights)], np.sort(scores[len(weights) :])
    return weights * (rivals.searchsorted(links, "left") + rivals.searchsorted(links, "right")) / 2
