"""The output of `--details`: every metric, attacker, budget and target."""

from operator import attrgetter

from linkgame.cli import tables
from linkgame.cli.numbers import mean, number, with_interval
from linkgame.cli.overview import show_verdict
from linkgame.cli.page import Page
from linkgame.cli.repeat import show_repeat
from linkgame.results.bracket import metric_keys
from linkgame.results.caveats import NOISE_MARK, noise_footnote
from linkgame.results.document import Document, Summary
from linkgame.results.learned import could_be_noise, with_training
from linkgame.results.metrics import described
from linkgame.results.statistics import grouped
from linkgame.results.worst_cases import worst_cases_of


def show_details(page: Page, results: Document) -> None:
    cases = worst_cases_of(results)
    show_verdict(page, results, cases)
    for key in metric_keys(cases):
        page.heading(f"The worst case of {described(key).name}")
        columns = [
            tables.metric_column("before", key, "before"),
            *[tables.FLOOR] * (key == "auc"),
            tables.metric_column("worst\nfound", key, "after"),
            tables.interval_column(key),
            tables.metric_column("drop", key, "drop"),
            tables.attacker_column("attacker", key)._replace(optional=False),
        ]
        tables.show_worst_cases(page, results, cases, columns)
    tables.show_attackers(page, results)
    for predictor, rows in grouped(results.summary, attrgetter("predictor")).items():
        _show_pairings(page, results, predictor, rows)
    if results.summary:
        page.line()
        page.line(
            "The columns above give drops, with 95% intervals in brackets if there are several "
            "trials. No legal attack reduces the similarity by more than the bound.",
            "dim",
        )
    _show_comparisons(page, results)
    _show_sampling_error(page, results)
    tables.show_strongest(page, results)
    tables.show_skipped(page, results)


def show_evaluation_details(page: Page, results: Document) -> None:
    show_details(page, results)
    show_repeat(page, results.scenario)


def _show_pairings(page: Page, results: Document, predictor: str, rows: list[Summary]) -> None:
    before = max(rows, key=attrgetter("trials")).before
    noisy = [could_be_noise(results, predictor, row.auc_drop) for row in rows]
    page.heading(
        f"{with_training(results, predictor)}: similarity {mean(before.similarity, '.4g')}, "
        f"AUC {mean(before.auc)}, "
        f"precision {mean(before.precision, '.2f')}, overall AUC {mean(before.overall_auc)}"
    )
    has_distance = before.distance is not None
    page.table(
        [
            "attacker",
            "k",
            "similarity",
            "distance" if has_distance else "bound",
            "AUC",
            "precision",
        ],
        [
            [
                row.attacker,
                str(row.budget),
                with_interval(row.similarity_reduction, ".1%"),
                _factor(row) if has_distance else mean(row.reduction_bound, ".1%"),
                with_interval(row.auc_drop) + NOISE_MARK * is_noise,
                with_interval(row.precision_drop, ".2f"),
            ]
            for row, is_noise in zip(rows, noisy, strict=True)
        ],
    )
    if any(noisy):
        page.line(f"  {NOISE_MARK} {noise_footnote(results)}", "dim")


def _factor(row: Summary) -> str:
    ratio = row.distance_ratio
    return f"×{ratio.mean:.2f}" if ratio and ratio.trials == row.trials else "cut"


def _show_comparisons(page: Page, results: Document) -> None:
    largest, rows = results.budgets[-1], []
    worst = {c.predictor: c.attacker for c in results.verdict.worst_cases if c.budget == largest}
    for compared in results.comparisons:
        best, lead = worst.get(compared.predictor), compared.auc_drop
        if compared.budget == largest and lead and best in (compared.first, compared.second):
            sign, other = (1, compared.second) if best == compared.first else (-1, compared.first)
            limits = sorted(sign * (limit or 0) for limit in (lead.low, lead.high))
            interval = " to ".join(map(number, limits)) if lead.trials > 1 else number(None)
            predictor = with_training(results, compared.predictor)
            rows.append([predictor, best, other, number(sign * lead.mean), interval])
    if rows:
        page.heading(f"The worst attacker's lead in AUC drop at k={largest}, on the same trials")
        page.table(["predictor", "attacker", "over", "lead", "95% interval"], rows, 3)


def _show_sampling_error(page: Page, results: Document) -> None:
    rows = [
        [
            with_training(results, played.predictor),
            played.attacker,
            f"{sampled.sample:,}",
            " to ".join(map(number, sampled.after.auc)),
            " to ".join(map(number, sampled.auc_drop)),
        ]
        for played in results.rounds
        if (played.trial, played.budget) == (0, results.budgets[-1])
        and (sampled := played.intervals)
        and sampled.after.auc
        and sampled.auc_drop
    ]
    if rows:
        page.heading(f"95% intervals of the sampled rankings at k={results.budgets[-1]}, trial 0")
        page.table(["predictor", "attacker", "sample", "AUC after", "AUC drop"], rows, 2)
