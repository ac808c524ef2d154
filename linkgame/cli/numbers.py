"""Metrics as the terminal shows them."""

from linkgame.results.document import Estimate
from linkgame.results.rounds import Pair, Round

UNDEFINED = "-"


def number(value: float | None, form: str = ".3f") -> str:
    return UNDEFINED if value is None else f"{value:z{form}}"


def mean(figure: Estimate | None, form: str = ".3f") -> str:
    return number(figure.mean if figure else None, form)


def with_margin(figure: Estimate | None, form: str = ".3f") -> str:
    """
    >>> with_margin(Estimate(mean=0.5, low=0.48, high=0.52, trials=9))
    '0.500 ±.020'
    """
    if figure is None or figure.high is None:
        return mean(figure, form)
    margin = number(figure.high - figure.mean, form)
    return f"{mean(figure, form)} ±{margin[1:] if margin.startswith('0.') else margin}"


def rank(value: float) -> str:
    return f"{value:,.1f}".removesuffix(".0")


def ranks(played: Round, target: int) -> tuple[str, str]:
    """Before and after. A sample gives a range, since its best guess can be far out."""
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
