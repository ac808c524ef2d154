"""Marks beside a predictor's worst case, for what a reader must know to use its numbers."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from linkgame.results.document import Document, WorstCase


class Caveat(NamedTuple):
    mark: str
    footnote: str
    applies: Callable[[WorstCase], bool]


def caveats(document: Document) -> list[Caveat]:
    """List every caveat. The terminal and the report show those that apply to a row."""
    sampled = {row.predictor for row in document.unattacked if not row.exact}
    aimed_at = {r.predictor for r in document.rounds if r.planned_against == r.predictor}
    failed = {failure.predictor for failure in document.failed}
    return [
        Caveat(
            "!",
            "Some rounds failed, so the true worst case may be much lower.",
            lambda case: case.predictor in failed,
        ),
        Caveat(
            "*",
            "The AUC is estimated from a sample of the non-edges.",
            lambda case: case.predictor in sampled,
        ),
        Caveat(
            "†",
            "Every attack was planned against another predictor.",
            lambda case: case.predictor not in aimed_at,
        ),
    ]


def marks(known: Sequence[Caveat], case: WorstCase) -> str:
    return "".join(caveat.mark for caveat in known if caveat.applies(case))


def footnotes(known: Iterable[Caveat], cases: Sequence[WorstCase]) -> list[str]:
    return [f"{c.mark} {c.footnote}" for c in known if any(map(c.applies, cases))]
