"""Format numbers for the terminal."""

import re
from math import ceil, floor

from linkgame.results.document import Estimate
from linkgame.results.rounds import Pair, Round

UNDEFINED = "-"


def number(value: float | None, form: str = ".3f") -> str:
    return UNDEFINED if value is None else f"{value:z{form}}"


def mean(estimate: Estimate | None, form: str = ".3f") -> str:
    return number(estimate.mean if estimate else None, form)


def interval(estimate: Estimate | None) -> str:
    """Show the 95% interval with two decimals, rounded outwards.

    >>> interval(Estimate(mean=0.5, low=0.478, high=0.522, trials=9))
    '0.47–0.53'
    """
    if estimate is None or estimate.low is None or estimate.high is None:
        return UNDEFINED
    low, high = floor(round(100 * estimate.low, 9)), ceil(round(100 * estimate.high, 9))
    return f"{low / 100:.2f}–{high / 100:.2f}"


def with_interval(estimate: Estimate | None, form: str = ".3f") -> str:
    """Show a mean with its 95% interval, unless both ends round to the same number.

    >>> with_interval(Estimate(mean=0.02, low=-0.01, high=0.05, trials=9))
    '0.020 [-.01,.05]'
    """
    if estimate is None or estimate.low is None or estimate.high is None:
        return mean(estimate, form)
    form = ".0%" if "%" in form else form
    low, high = (
        number(100 * end, ".0f") if "%" in form else re.sub(r"\b0\.", ".", number(end, ".2f"))
        for end in (estimate.low, estimate.high)
    )
    return mean(estimate, form) + f" [{low},{high}]" * (low != high)


def rank(value: float) -> str:
    return f"{value:,.1f}".removesuffix(".0")


def ranks(played: Round, target: int) -> tuple[str, str]:
    """Show the rank before and after. A sampled rank is imprecise, so it is shown as a range."""
    if not (sampled := played.intervals):
        found = played.targets[target]
        return rank(found.rank_before), rank(found.rank_after)
    before, after = (
        "–".join(map(_rounded, side.ranks[target])) for side in (sampled.before, sampled.after)
    )
    return before, after


def _rounded(value: float) -> str:
    """
    >>> [_rounded(value) for value in (1.0, 876.5, 12_345, 2_500_000)]
    ['1', '876', '12.3k', '2.5M']
    """
    for unit, size in (("G", 1e9), ("M", 1e6), ("k", 1e3)):
        if value >= size * 0.9995:
            return f"{value / size:.3g}{unit}"
    return f"{value:.0f}"


def pair(ends: Pair) -> str:
    return " – ".join(ends)


def count(amount: float, noun: str) -> str:
    return f"{amount:,.0f} {noun}{'s' * (round(amount) != 1)}"
