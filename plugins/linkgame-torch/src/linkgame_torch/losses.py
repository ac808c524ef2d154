"""The losses that `pgd` lowers, as derivatives by the scores of the links and of their rivals."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from scipy.special import expit

from linkgame_torch.arrays import Floats

Loss: TypeAlias = Callable[[Floats], Floats]
"""From the leads of links over rivals, in standard deviations, to the loss's slope at each."""


def soft_auc(width: float) -> Loss:
    """AUC with a sigmoid of this width in place of each comparison."""

    def slopes(leads: Floats) -> Floats:
        wins: Floats = expit(leads / width)
        return wins * (1 - wins)

    return slopes


def margin(leads: Floats) -> Floats:
    """The sum of the leads. It still has a slope for a link that is far ahead."""
    return np.ones_like(leads)


def score_slopes(loss: Loss, scores: Floats, weights: Floats) -> Floats:
    """`scores` holds one link for each of the `weights`, and then the rivals."""
    links, rivals = np.split(scores, [len(weights)])
    slopes = weights[:, None] * loss((links[:, None] - rivals) / (rivals.std() or 1))
    return np.concatenate([slopes.sum(axis=1), -slopes.sum(axis=0)])
