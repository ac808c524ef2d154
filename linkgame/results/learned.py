"""What the results say about learned predictors: frozen or retrained, and how noisy."""

from collections.abc import Callable
from math import sqrt
from statistics import fmean

from linkgame.results.document import Document, Estimate
from linkgame.results.statistics import is_within_noise


def with_training(document: Document, predictor: str, shown: Callable[[str], str] = str) -> str:
    """The label, followed by "(frozen)" or "(retrained)" if the predictor learns."""
    modes = (row.training for row in document.unattacked if row.predictor == predictor)
    mode, label = next(filter(None, modes), None), shown(predictor)
    return f"{label} ({mode})" if mode and mode not in label else label


def pooled_noise(document: Document, predictor: str) -> float | None:
    """The standard deviation of AUC over retrainings, pooled over the trials."""
    noises = (row.retraining_noise for row in document.unattacked if row.predictor == predictor)
    variances = [noise**2 for noise in noises if noise is not None]
    return sqrt(fmean(variances)) if variances else None


def could_be_noise(document: Document, predictor: str, auc_drop: Estimate | None) -> bool:
    """Whether a mean drop is within the noise of one trial.

    More trials do not narrow the limit, because the worst of several noisy attacks is biased.
    """
    return bool(auc_drop and is_within_noise(auc_drop.mean, pooled_noise(document, predictor)))
