"""The tables of predictors and attackers, which the overview and the details share."""

from collections.abc import Callable, Iterable, Sequence
from operator import attrgetter
from statistics import fmean
from typing import NamedTuple

from linkgame.cli.numbers import UNDEFINED, count, interval, mean, pair, ranks
from linkgame.cli.page import Page
from linkgame.results.bracket import rounded_down
from linkgame.results.caveats import caveats, footnotes, marks
from linkgame.results.document import Document, Escape, Estimate, WorstCase
from linkgame.results.learned import with_training
from linkgame.results.metrics import described, is_benchmark
from linkgame.results.rounds import Round
from linkgame.results.statistics import difference, distance_ratio, estimate, grouped

Name = Callable[[str], str]
"""Turns a player's label into the text that is shown."""


class TerminalColumn(NamedTuple):
    header: str
    cell: Callable[[WorstCase], str]
    optional: bool = False
    """Optional columns are left out, from the right, until the table fits the terminal."""


def metric_column(header: str, key: str, part: str, optional: bool = False) -> TerminalColumn:
    """Show the value "before" or "after" the worst attack on a metric, or its "drop"."""
    form = f".{described(key).digits}f"
    return TerminalColumn(
        header, lambda c: mean(getattr(c.metrics.get(key), part, None), form), optional
    )


def interval_column(key: str) -> TerminalColumn:
    return TerminalColumn(
        "95%\ninterval", lambda c: interval(getattr(c.metrics.get(key), "after", None)), True
    )


def attacker_column(header: str, key: str, name: Name = str) -> TerminalColumn:
    return TerminalColumn(
        header, lambda c: name(getattr(c.metrics.get(key), "attacker", None) or UNDEFINED), True
    )


FLOOR = TerminalColumn(
    "proven\nfloor", lambda c: rounded_down(c.auc_floor.mean) if c.auc_floor else UNDEFINED
)
SIMILARITY = TerminalColumn(
    "similarity\nreduction", lambda case: mean(case.similarity_reduction, ".0%")
)


def setting(results: Document) -> str:
    def typical(field: str, noun: str) -> str:
        values = [getattr(trial, field) for trial in results.trials]
        return "~" * (len(set(values)) > 1) + count(fmean(values), noun)

    against = {
        "cross non-edges": f" among {typical('non_edges', 'cross-side non-edge')}",
        "list": f" among {typical('non_edges', 'listed negative')}",
        "own list": f", each with {typical('non_edges', 'negative')}",
        "endpoints": " among non-edges at their ends",
    }.get(results.trials[0].ranked_against, f" among {typical('non_edges', 'non-edge')}")
    return (
        f"{typical('nodes', 'node')}, {typical('observed_edges', 'observed edge')}; "
        f"{typical('target_links', 'target link')}{against}."
    )


def show_worst_cases(
    page: Page,
    results: Document,
    cases: Sequence[WorstCase],
    columns: Iterable[TerminalColumn],
    name: Name = str,
) -> None:
    """Write one row for each case, most robust predictor first. Empty columns are left out."""
    by_predictor = grouped(cases, attrgetter("predictor")).values()
    in_order = sorted(by_predictor, key=lambda own: (-own[-1].budget, own[-1].rank))
    cases = [case for own in in_order for case in own]
    known = caveats(results)
    labels = TerminalColumn(
        "predictor", lambda c: with_training(results, c.predictor, name) + marks(known, c)
    )
    budgets = TerminalColumn("k", lambda case: str(case.budget))
    cells = {column: list(map(column.cell, cases)) for column in [labels, budgets, *columns]}
    cells = {c: texts for c, texts in cells.items() if c is labels or set(texts) != {UNDEFINED}}
    for column in [column for column in reversed(cells) if column.optional]:
        if not page.fits([c.header for c in cells], zip(*cells.values(), strict=True)):
            del cells[column]
    page.table([column.header for column in cells], zip(*cells.values(), strict=True))
    for footnote in footnotes(known, cases):
        page.line(f"  {footnote}", "dim")


def show_attackers(
    page: Page, results: Document, most: int | None = None, name: Name = str
) -> None:
    """Write each attacker's effect at the largest budget, averaged over its predictors."""
    largest = results.budgets[-1]
    by_attacker = grouped(
        (played for played in results.rounds if played.budget == largest), attrgetter("attacker")
    )
    failed = {failure.attacker for failure in results.failed}
    listed = {table["label"] for table in results.scenario["play"]["attackers"]}
    rows, second = [], "mrr" if is_benchmark(results.scenario) else "precision"
    for label in (attacker.label for attacker in results.attackers):
        if rounds := by_attacker.get(label):
            aimed = list(dict.fromkeys(played.predictor for played in rounds))
            share = f"{len(aimed)} of {len(results.predictors)}"
            rows.append(
                [
                    name(label),
                    with_training(results, aimed[0], name) if len(aimed) == 1 else share,
                    mean(_over_predictors(rounds, "auc")),
                    mean(_over_predictors(rounds, second), f".{described(second).digits}f"),
                    _distance_factor(rounds) + mean(_over_predictors(rounds, "similarity"), ".0%"),
                ]
            )
        elif label in failed | listed:  # a member of a suite that cannot aim needs no row
            rows.append([name(label), "failed" if label in failed else "skipped"])
    if by_attacker:
        page.line()
        headers = [f"attacker, k={largest}", "predictors", "AUC drop"]
        headers.append(f"{described(second).name} drop")
        page.table([*headers, "similarity reduction"], _first(rows, most), 2)


def _distance_factor(rounds: Sequence[Round]) -> str:
    """An attack that raises a distance can leave the similarity almost unchanged."""
    ratio = estimate(map(distance_ratio, rounds))
    return f"(distance ×{ratio.mean:.1f}) " if ratio and ratio.trials == len(rounds) else ""


def _over_predictors(rounds: Sequence[Round], metric: str) -> Estimate | None:
    def fall(played: Round) -> float | None:
        if metric == "similarity":
            return played.similarity_reduction
        return difference(getattr(played.before, metric), getattr(played.after, metric))

    trials = grouped(rounds, attrgetter("trial")).values()
    each = (estimate(map(fall, trial)) for trial in trials)
    return estimate(found.mean for found in each if found)


def show_strongest(page: Page, results: Document, most: int | None = None) -> None:
    """Write the edges that the strongest attack deleted, and its effect on each target link."""
    if not (played := results.strongest_round):
        return
    predictor = with_training(results, played.predictor)
    trial = f", trial {played.trial}" * (len(results.trials) > 1)
    page.heading(
        f"Strongest attack: {played.attacker} against {predictor} at k={played.budget}"
        f"{trial}, deleting {count(len(played.removed), 'edge')}"
    )
    if edges := [pair(edge) for edge in played.removed[:most]]:
        page.items(edges + more(len(played.removed) - len(edges)))

    escapes = {
        escape.pair: escape
        for escape in results.verdict.targets
        if (escape.trial, escape.predictor) == (played.trial, played.predictor)
    }
    links = [index for index, target in enumerate(played.targets) if target.link]
    links.sort(key=lambda index: played.targets[index].rank_before)
    rows = [
        [pair(ends), *ranks(played, index), _escape(escapes.get(ends))]
        for index in links[:most]
        for ends in [played.targets[index].pair]
    ]
    if rows:
        top = results.trials[played.trial].top
        rows += [[text] for text in more(len(links) - len(rows))]
        leaves = f"leaves the top {top} (any attack)"
        headers = ["target link", "rank before", "after", *[leaves] * bool(escapes)]
        page.table(headers, [row[: len(headers)] for row in rows])


def _first(rows: list[list[str]], most: int | None) -> list[list[str]]:
    return rows[:most] + [[text] for text in more(len(rows) - len(rows[:most]))]


def more(left_out: int) -> list[str]:
    return [f"and {left_out:,} more"] if left_out else []


def _escape(escape: Escape | None) -> str:
    if escape is None:
        return UNDEFINED
    return {None: "at no k played", 0: "was not in it"}.get(escape.budget, f"at k={escape.budget}")


def show_skipped(page: Page, results: Document, most: int | None = None) -> None:
    if results.skipped:
        page.heading("Skipped")
        alike = grouped(results.skipped, attrgetter("attacker", "reason"))
        rows = [
            [attacker, ", ".join(skipped.predictor for skipped in same), reason]
            for (attacker, reason), same in alike.items()
        ]
        page.table(["attacker", "predictors", "reason"], _first(rows, most), 3)
