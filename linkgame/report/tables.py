"""The report's tables of means."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter

from linkgame.report import reading
from linkgame.report.text import MISSING, mean, with_interval
from linkgame.results.bracket import evenly_spaced, metric_keys, rounded_down
from linkgame.results.caveats import NOISE_MARK, caveats, footnotes, marks, noise_footnote
from linkgame.results.document import Comparison, Document, Estimate, Summary, WorstCase
from linkgame.results.learned import could_be_noise, with_training
from linkgame.results.metrics import described, headline_keys
from linkgame.results.statistics import grouped

_MOST_BUDGETS = 20
_MOST_ROWS = 2000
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
    """One of "number", "strong" (a bold number), "name" and "attacker" (with its colour)."""


@dataclass(frozen=True)
class HtmlTable:
    title: str
    header: list[str]
    rows: list[list[Cell]]
    note: str = ""


def ranking_tables(document: Document, cases: Sequence[WorstCase]) -> list[HtmlTable]:
    """Rank the predictors by their worst-case AUC, in one table for each budget, largest first."""
    by_budget = grouped(cases, attrgetter("budget"))
    known, tables = caveats(document), []
    for budget in sorted(evenly_spaced(sorted(by_budget), _MOST_BUDGETS), reverse=True):
        own = by_budget[budget]
        keys = headline_keys(document.scenario, metric_keys(own))
        columns = 3 if len(keys) == 1 else 2  # Several metrics leave no room for their attackers.
        rows = [
            {
                "Place": Cell(str(case.rank)),
                "Predictor": Cell(
                    with_training(document, case.predictor) + marks(known, case), "name"
                ),
                **_auc_cells(document, case, any(other.auc_floor for other in own)),
                **dict(cell for key in keys for cell in _cells(document, case, key)[:columns]),
            }
            for case in own
        ]
        lines = [list(row.values()) for row in rows]
        note = " ".join(footnotes(known, own))
        tables.append(HtmlTable(f"Budget {budget}", list(rows[0]), lines, note))
    return tables


def _auc_cells(document: Document, case: WorstCase, with_floor: bool) -> dict[str, Cell]:
    exact, trials = reading.is_exact(document, case), len(document.trials)
    floor = rounded_down(case.auc_floor.mean) if case.auc_floor else MISSING
    worst = with_interval(reading.worst_auc(document, case), exact, trials)
    return {
        "AUC before": Cell(mean(case.auc_before, exact)),
        **({"Proven floor": Cell(floor, "strong")} if with_floor else {}),
        "Worst AUC found": Cell(worst, "strong"),
        "Worst for AUC": _attacker(case.metrics["auc"].attacker),
    }


def _cells(document: Document, case: WorstCase, key: str) -> list[tuple[str, Cell]]:
    name, worst = described(key).name, case.metrics.get(key)
    after = with_interval(worst.after if worst else None, trials=len(document.trials))
    return [
        (f"{name[0].upper()}{name[1:]} before", Cell(mean(worst.before if worst else None))),
        (f"Worst {name} found", Cell(after)),
        (f"Worst for {name}", _attacker(worst.attacker if worst else None)),
    ]


def _attacker(label: str | None) -> Cell:
    return Cell(MISSING, "name") if label is None else Cell(label, "attacker")


def summary_table(document: Document, rows: Sequence[Summary]) -> HtmlTable:
    effects, trials = _defined_effects(rows), len(document.trials)
    shown = rows[:_MOST_ROWS]
    noisy = [could_be_noise(document, row.predictor, row.auc_drop) for row in shown]
    lines = [
        [
            Cell(with_training(document, row.predictor) + NOISE_MARK * is_noise, "name"),
            Cell(row.attacker, "attacker"),
            Cell(str(row.budget)),
            Cell(mean(row.before.auc, row.exact)),
            *(
                Cell(with_interval(getattr(row, name), row.exact or name != "auc_drop", trials))
                for name in effects
            ),
        ]
        for row, is_noise in zip(shown, noisy, strict=True)
    ]
    cut = f"These are the first {_MOST_ROWS:,} of {len(rows):,} rows. results.json has them all."
    header = ["Predictor", "Attacker", "Budget", "AUC before", *effects.values()]
    notes = [f"{NOISE_MARK} {noise_footnote(document)}"] * any(noisy)
    notes += [cut] * (len(rows) > len(lines))
    return HtmlTable("Every attacker, predictor and budget", header, lines, " ".join(notes))


def comparison_tables(document: Document) -> list[HtmlTable]:
    """Compare every two attackers at the largest budget, in one table for each predictor."""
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
        tables.append(
            HtmlTable(
                with_training(document, predictor), ["First", "Second", *effects.values()], lines
            )
        )
    return tables


def _defined_effects(rows: Sequence[Summary | Comparison]) -> dict[str, str]:
    return {name: title for name, title in _EFFECTS.items() if any(map(attrgetter(name), rows))}


def _difference(estimate: Estimate | None, trials: int) -> Cell:
    noise = 1e-9
    excludes_0 = estimate and ((estimate.low or 0) > noise or (estimate.high or 0) < -noise)
    return Cell(with_interval(estimate, trials=trials), "strong" if excludes_0 else "number")
