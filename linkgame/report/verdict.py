"""The verdict in plain words."""

from collections.abc import Iterator, Sequence

from linkgame.report import reading
from linkgame.report.text import counted, mean
from linkgame.results.bracket import (
    at_largest_budget,
    bracket,
    leading_case,
    missing_floors,
    no_verdict,
)
from linkgame.results.document import Document, WorstCase
from linkgame.results.learned import with_training

_MOST_NAMED = 3


def setting(document: Document) -> str:
    """Describe the study in one line."""

    def span(field: str, noun: str) -> str:
        values = [getattr(trial, field) for trial in document.trials] or [0]
        least, most = min(values), max(values)
        return ("" if least == most else f"{least:,} to ") + counted(most, noun)

    against = {
        "cross non-edges": " among the non-edges across the two sides",
        "list": f" among {span('non_edges', 'listed negative')}",
        "own list": f", each among {span('non_edges', 'listed negative')}",
        "endpoints": ", each among the non-edges at its ends",
    }.get(document.trials[0].ranked_against if document.trials else "", "")
    return " · ".join(
        [
            f"{document.network.name}: {span('nodes', 'node')}, {span('edges', 'edge')}",
            span("target_links", "hidden link") + against,
            counted(len(document.predictors), "predictor"),
            counted(len(document.attackers), "attacker"),
            counted(len(document.trials), "trial"),
        ]
    )


def sentences(document: Document, cases: Sequence[WorstCase]) -> Iterator[str]:
    """State the verdict. The first sentence is the headline."""
    if not cases:
        yield no_verdict(document)
    else:
        yield bracket(document, leading_case(cases))
        largest = at_largest_budget(cases)
        if len(tested := [case for case in largest if case.tested]) > 1:
            yield _most_robust(document, tested)
        judged = {case.predictor for case in largest}
        if others := [p.label for p in document.predictors if p.label not in judged]:
            yield f"There is no result at this budget for {', '.join(others)}."
        yield from missing_floors(document)
    if document.advice and document.advice.enough is not None:
        yield (
            f"Against the chosen predictor, a budget of {document.advice.enough} already leaves "
            "every link ranked at least as low."
        )


def _most_robust(document: Document, cases: Sequence[WorstCase]) -> str:
    def auc(case: WorstCase) -> str:
        return mean(case.auc_after, reading.is_exact(document, case))

    best = [case for case in cases if case.rank == 1]
    if not (rest := cases[len(best) :]):
        return f"Every predictor is left with the same AUC, {auc(best[0])}."
    names = " and ".join(with_training(document, case.predictor) for case in best)
    subject = names if len(best) <= _MOST_NAMED else counted(len(best), "predictor")
    verb = "keeps" if len(best) == 1 else "keep"
    text = (
        f"Under the worst attack found, {subject} {verb} the highest AUC, {auc(best[0])}, and "
        f"{with_training(document, rest[-1].predictor)} the lowest, {auc(rest[-1])}."
    )
    first, second = (reading.worst_auc(document, case) for case in (best[0], rest[0]))
    if first and second and first.low is not None and first.low <= (second.high or 0):
        text += f" The lead is uncertain: its interval overlaps that of {rest[0].predictor}."
    return text
