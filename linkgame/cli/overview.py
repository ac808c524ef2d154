"""The results of `linkgame play`, on about one screen."""

from collections.abc import Sequence
from operator import attrgetter
from statistics import fmean

from linkgame.cli.numbers import UNDEFINED, count, mean, pair, ranks, with_margin
from linkgame.cli.page import Page
from linkgame.results.document import Document, Escape, Estimate
from linkgame.results.rounds import Round
from linkgame.results.statistics import distance_ratio, estimate, grouped, means

_MOST_EDGES = 12
_MOST_TARGETS = 8
_NARROWEST_COLUMN = 5


def show_overview(page: Page, results: Document) -> None:
    show_setting(page, results)
    show_predictors(page, results)
    _show_attackers(page, results)
    show_strongest(page, results, _MOST_EDGES, _MOST_TARGETS)
    if results.rounds:
        page.line("More: --details for every pairing and target, --out DIR for a report.", "dim")
    else:
        show_skipped(page, results)


def show_setting(page: Page, results: Document) -> None:
    def typical(field: str, noun: str) -> str:
        values = [getattr(trial, field) for trial in results.trials]
        return "~" * (len(set(values)) > 1) + count(fmean(values), noun)

    page.line(results.title, "bold")
    page.line(
        f"{typical('nodes', 'node')}, {typical('observed_edges', 'observed edge')}; "
        f"{typical('target_links', 'target link')} among {typical('non_edges', 'non-edge')}."
    )
    if len(results.trials) > 1:
        page.line(f"Means of {len(results.trials)} trials; ± gives the 95% interval.")


def show_predictors(page: Page, results: Document) -> None:
    *smaller, largest = results.budgets
    smaller = smaller[-(page.console.width // _NARROWEST_COLUMN) :]
    worst = {(case.predictor, case.budget): case for case in results.verdict.worst_cases}
    unattacked = grouped(results.unattacked, attrgetter("predictor"))
    survivors = [label for label, budget in worst if budget == largest]
    rows = []
    for label in dict.fromkeys([*survivors, *unattacked]):
        before = means([row.figures for row in unattacked[label]])
        last = worst.get((label, largest))
        rows.append(
            [
                label + "*" * (not all(row.exact for row in unattacked[label])),
                last.attacker if last else UNDEFINED,
                with_margin(before.auc),
                *(mean(c.auc_after if (c := worst.get((label, k))) else None) for k in smaller),
                with_margin(last.auc_after if last else None),
                mean(before.precision, ".2f"),
                mean(last.precision_after if last else None, ".2f"),
            ]
        )
    page.heading("Predictors, before and after the worst attack of budget k; most robust first")
    budgets = [f"k={k}" for k in [*smaller, largest]]
    headers = ["predictor", "worst attacker", "AUC", *budgets, "precision", budgets[-1]]
    for _ in smaller:  # they give way, smallest first, where the screen is too narrow
        if not page.fits(headers, rows):
            for row in (headers, *rows):
                del row[3]
    page.table(headers, rows, 2)
    if not all(row.exact for row in results.unattacked):
        page.line("  * Sampled: --details gives the intervals.", "dim")


def _show_attackers(page: Page, results: Document) -> None:
    largest = results.budgets[-1]
    by_attacker = grouped(
        (r for r in results.rounds if r.budget == largest), attrgetter("attacker")
    )
    rows = []
    for attacker in results.attackers:
        if rounds := by_attacker.get(attacker.label):
            aimed = list(dict.fromkeys(played.predictor for played in rounds))
            rows.append(
                [
                    attacker.label,
                    aimed[0] if len(aimed) == 1 else f"{len(aimed)} of {len(results.predictors)}",
                    _lengthening(rounds)
                    + with_margin(_over_predictors(rounds, "similarity_reduction"), ".0%"),
                    with_margin(_over_predictors(rounds, "auc_drop")),
                    with_margin(_over_predictors(rounds, "precision_drop"), ".2f"),
                ]
            )
        elif results.rounds:
            failed = any(failure.attacker == attacker.label for failure in results.failed)
            rows.append([attacker.label, "failed" if failed else "skipped", *[UNDEFINED] * 3])
    if rows:
        page.heading(f"Attackers at k={largest}: the mean drop over the predictors each can aim at")
        page.table(["attacker", "predictors", "similarity", "AUC", "precision"], rows, 2)


def _lengthening(rounds: Sequence[Round]) -> str:
    """An attack on a distance aims at that, and may hardly move the similarity."""
    ratio = estimate(map(distance_ratio, rounds))
    return f"(distance ×{ratio.mean:.1f}) " if ratio and ratio.trials == len(rounds) else ""


def _over_predictors(rounds: Sequence[Round], figure: str) -> Estimate | None:
    trials = grouped(rounds, attrgetter("trial")).values()
    each = (estimate(map(attrgetter(figure), trial)) for trial in trials)
    return estimate(found.mean for found in each if found)


def show_strongest(
    page: Page, results: Document, most_edges: int | None, most_targets: int | None
) -> None:
    if not (played := results.strongest_round):
        return
    trial = f", trial {played.trial}" * (len(results.trials) > 1)
    page.heading(
        f"Strongest attack: {played.attacker} against {played.predictor} at k={played.budget}"
        f"{trial}, deleting {count(len(played.removed), 'edge')}"
    )
    if edges := [pair(edge) for edge in played.removed[:most_edges]]:
        page.items(edges + _more(len(played.removed) - len(edges)))

    escapes = {
        escape.pair: escape
        for escape in results.verdict.targets
        if (escape.trial, escape.predictor) == (played.trial, played.predictor)
    }
    links = [index for index, target in enumerate(played.targets) if target.link]
    links.sort(key=lambda index: played.targets[index].rank_before)
    rows = [
        [pair(ends), *ranks(played, index), _escape(escapes.get(ends))]
        for index in links[:most_targets]
        for ends in [played.targets[index].pair]
    ]
    if rows:
        top = results.trials[played.trial].top
        rows += [[text] for text in _more(len(links) - len(rows))]
        page.table(["target link", "rank before", "after", f"out of the top {top}"], rows)
        if len(links) > 1:
            page.line(
                "  Out: by any attacker. Unlike a rank, the top also counts the other links.", "dim"
            )


def _more(left_out: int) -> list[str]:
    return [f"and {left_out} more"] if left_out else []


def _escape(escape: Escape | None) -> str:
    if escape is None:
        return UNDEFINED
    return {None: "never", 0: "already"}.get(escape.budget, f"at k={escape.budget}")


def show_skipped(page: Page, results: Document) -> None:
    if results.skipped:
        page.heading("Skipped")
        alike = grouped(results.skipped, attrgetter("attacker", "reason"))
        rows = [
            [attacker, ", ".join(skipped.predictor for skipped in same), reason]
            for (attacker, reason), same in alike.items()
        ]
        page.table(["attacker", "predictors", "reason"], rows, 3)
