"""Each target's rank before and after, as tables."""

from linkgame.report import reading
from linkgame.report.tables import Cell, HtmlTable
from linkgame.report.text import MISSING, pair_name, rank
from linkgame.results.document import Document, Escape
from linkgame.results.rounds import Round

_MOST_ROWS = 200


def target_tables(document: Document) -> list[HtmlTable]:
    """The strongest round, then each other predictor's worst case in the same trial."""
    if not (strongest := document.strongest_round):
        return []
    rounds = {
        (played.attacker, played.predictor, played.budget): played
        for played in document.rounds
        if played.trial == strongest.trial
    }
    shown = {}
    for case in document.verdict.worst_cases:
        if played := rounds.get((case.attacker, case.predictor, case.budget)):
            shown[case.predictor] = played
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
    header = ["Target", "Rank before", "Rank after", f"Least budget to leave the top {top}", "With"]
    cut = f"The first {_MOST_ROWS} of {len(targets):,} targets; results.json has them all."
    return HtmlTable(
        reading.round_name(document, played), header, rows, cut * (len(targets) > len(rows))
    )


def _escape(escape: Escape | None, link: bool) -> list[Cell]:
    if escape and escape.attacker is not None:
        return [Cell(str(escape.budget), "clear"), Cell(escape.attacker, "attacker")]
    if escape:
        why = "none played" if escape.budget is None else "out before any attack"
    else:
        why = "unknown" if link else "not a link"
    return [Cell(why), Cell(MISSING, "name")]
