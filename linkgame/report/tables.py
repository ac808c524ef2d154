"""The report's tables of means."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter

from linkgame.report import reading
from linkgame.report.text import MISSING, mean, with_interval
from linkgame.results.document import Comparison, Document, Estimate, Summary
from linkgame.results.statistics import grouped

_EFFECTS = {
    "auc_drop": "AUC drop",
    "precision_drop": "Precision drop",
    "similarity_reduction": "Similarity reduction",
    "distance_ratio": "Commute time ratio",
}


@dataclass(frozen=True)
class Cell:
    text: str
    kind: str = "number"
    """Or "name", "attacker" (shown with its colour), or "clear" (a number that stands out)."""


@dataclass(frozen=True)
class HtmlTable:
    title: str
    header: list[str]
    rows: list[list[Cell]]
    note: str = ""


def ranking_tables(document: Document) -> list[HtmlTable]:
    """The predictors by the AUC that survives their worst case. The largest budget is first."""
    header = ["Place", "Predictor", "AUC before", "AUC after", "Worst attacker"]
    header += ["Precision before", "Precision after", "Worst for precision"]
    trials = len(document.trials)
    tables = []
    for budget, cases in grouped(reading.worst_cases(document), lambda c: c[0].budget).items():
        lines = []
        for case, row in cases:
            before, after = case.precision_before, case.precision_after
            lowered = before and after and after.mean < before.mean
            lines.append(
                [
                    Cell(str(case.rank)),
                    Cell(case.predictor, "name"),
                    Cell(mean(row.before.auc, row.exact)),
                    Cell(with_interval(row.after.auc, row.exact, trials), "clear"),
                    _attacker(case.attacker if case.auc_drop.mean > 0 else None),
                    Cell(mean(before)),
                    Cell(with_interval(after, trials=trials)),
                    _attacker(case.precision_attacker if lowered else None),
                ]
            )
        tables.append(HtmlTable(f"Budget {budget}", header, lines))
    return tables[::-1]


def _attacker(label: str | None) -> Cell:
    return Cell(MISSING, "name") if label is None else Cell(label, "attacker")


def summary_table(document: Document, rows: Sequence[Summary]) -> HtmlTable:
    effects, trials = _defined_effects(rows), len(document.trials)
    lines = [
        [
            Cell(row.predictor, "name"),
            Cell(row.attacker, "attacker"),
            Cell(str(row.budget)),
            Cell(mean(row.before.auc, row.exact)),
            *(
                Cell(with_interval(getattr(row, name), row.exact or name != "auc_drop", trials))
                for name in effects
            ),
        ]
        for row in rows
    ]
    header = ["Predictor", "Attacker", "Budget", "AUC before", *effects.values()]
    return HtmlTable("Every attacker, predictor and budget", header, lines)


def comparison_tables(document: Document) -> list[HtmlTable]:
    """For each predictor, every two attackers at the largest budget."""
    budget, trials = reading.largest_budget(document), len(document.trials)
    compared = [row for row in document.comparisons if row.budget == budget]
    tables = []
    for predictor, rows in grouped(compared, attrgetter("predictor")).items():
        effects = _defined_effects(rows)
        lines = [
            [
                Cell(row.first, "attacker"),
                Cell(row.second, "attacker"),
                *(_difference(getattr(row, name), trials) for name in effects),
            ]
            for row in rows
        ]
        tables.append(HtmlTable(predictor, ["First", "Second", *effects.values()], lines))
    return tables


def _defined_effects(rows: Sequence[Summary | Comparison]) -> dict[str, str]:
    return {name: title for name, title in _EFFECTS.items() if any(map(attrgetter(name), rows))}


def _difference(figure: Estimate | None, trials: int) -> Cell:
    noise = 1e-9
    clear = figure and ((figure.low or 0) > noise or (figure.high or 0) < -noise)
    return Cell(with_interval(figure, trials=trials), "clear" if clear else "number")
