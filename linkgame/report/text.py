"""Format names and numbers for the report."""

import re

from linkgame.results.document import Estimate
from linkgame.results.rounds import Interval, Pair

MISSING = "–"
UNSHOWABLE = re.compile(
    "[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufeff\ufffe\uffff]"
)
"""Characters that XML forbids, that cannot be seen, or that reorder the text after them."""


def visible(text: str) -> str:
    r"""
    >>> print(visible("Zoë\a\n"))
    Zoë\x07\n
    """
    return UNSHOWABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def pair_name(pair: Pair) -> str:
    return " – ".join(pair)


def decimal(value: float, digits: int = 3) -> str:
    return f"{value:z.{digits}f}".replace("-", "−")


def mean(estimate: Estimate | None, exact: bool = True, digits: int = 3) -> str:
    return ("" if exact else "≈") + decimal(estimate.mean, digits) if estimate else MISSING


def with_interval(estimate: Estimate | None, exact: bool = True, trials: int = 0) -> str:
    """Show a mean with its interval, and its number of trials if that is below `trials`.

    >>> with_interval(Estimate(mean=0.5, low=0.4, high=0.6, trials=2), exact=False, trials=3)
    '≈0.500 [0.400, 0.600] (2 trials)'
    """
    text = mean(estimate, exact)
    if estimate and estimate.low is not None and estimate.high is not None:
        text += f" [{decimal(estimate.low)}, {decimal(estimate.high)}]"
    if estimate and estimate.trials < trials:
        text += f" ({counted(estimate.trials, 'trial')})"
    return text


def rank(value: float, interval: Interval | None = None) -> str:
    """
    >>> rank(1234.5), rank(3.0), rank(20.4, (10.2, 31.7))
    ('1,234.5', '3', '≈20 [10, 32]')
    """
    if interval:
        return f"≈{value:,.0f} [{interval[0]:,.0f}, {interval[1]:,.0f}]"
    return f"{value:,.1f}".removesuffix(".0")
