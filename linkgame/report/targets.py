"""Tables of each target's rank before and after an attack."""

from collections.abc import Sequence

from linkgame.report import reading
from linkgame.report.tables import Cell, HtmlTable
from linkgame.report.text import MISSING, pair_name, rank
from linkgame.results.document import Document, Escape, WorstCase
from linkgame.results.rounds import Round

_MOST_ROWS = 200


def target_tables(document: Document, cases: Sequence[WorstCase]) -> list[HtmlTable]:
    """Tabulate the strongest round, and each other predictor's worst round in the same trial."""
    if not (strongest := document.strongest_round):
        return []
    worst = (document.rounds[index] for case in cases for index in case.metrics["auc"].rounds)
    shown = {played.predictor: played for played in worst if played.trial == strongest.trial}
    others = [shown[p.label] for p in document.predictors if p.label in shown]
    others = [played for played in others if played.predictor != strongest.predictor]
    return [_table(document, played) for played in [strongest, *others]]


def _table(document: Document, played: Round) -> HtmlTable:
    escapes = {
        escape.pair: escape
        for escape in document.verdict.targets
        if (escape.trial, escape.predictor) == (played.trial, played.predictor)
    }
    top = next(trial.top for trial in document.trials if trial.trial == played.trial)
    targets = reading.ranked_targets(played)
    rows = [
        [
            Cell(pair_name(target.pair), "name"),
            Cell(rank(target.rank_before, before)),
            Cell(rank(target.rank_after, after)),
            *_escape(escapes.get(target.pair), target.link),
        ]
        for target, before, after in targets[:_MOST_ROWS]
    ]
    header = ["Target", "Rank before", "Rank after", f"Leaves the top {top} at budget", "Attacker"]
    cut = (
        f"These are the first {_MOST_ROWS} of {len(targets):,} targets. results.json has them all."
    )
    if document.trials[0].has_own_negatives:  # There is no top L.
        header, rows = header[:3], [row[:3] for row in rows]
    return HtmlTable(
        reading.round_name(document, played), header, rows, cut * (len(targets) > len(rows))
    )


def _escape(escape: Escape | None, link: bool) -> list[Cell]:
    if escape and escape.attacker is not None:
        return [Cell(str(escape.budget), "strong"), Cell(escape.attacker, "attacker")]
    if escape:
        why = "no budget played" if escape.budget is None else "was not in it"
    else:
        why = "unknown" if link else "not a link"
    return [Cell(why), Cell(MISSING, "name")]
