"""The default output of `play` and `evaluate`. It starts with the verdict and fits one screen."""

from collections.abc import Callable, Sequence
from functools import partial

from linkgame.cli import tables
from linkgame.cli.messages import show_messages
from linkgame.cli.numbers import count
from linkgame.cli.page import Page, shortened
from linkgame.cli.repeat import show_repeat
from linkgame.cli.tables import Name, TerminalColumn, metric_column
from linkgame.results.bracket import bracket, evenly_spaced, leading_case, metric_keys, no_verdict
from linkgame.results.document import Document, WorstCase
from linkgame.results.metrics import described, headline_keys
from linkgame.results.worst_cases import worst_cases_of

SCREEN_LINES = 30
_MOST_ROWS = 12
_MOST_BUDGETS = 4
_HEAD_ITEMS = range(SCREEN_LINES, 0, -1)
_SECTION_ITEMS = range(12, 2, -1)

View = Callable[[Page], None]


def show_play(page: Page, results: Document) -> None:
    cases = worst_cases_of(results)
    drops = [
        metric_column(f"{described(key).name}\ndrop", key, "drop", optional=place > 1)
        for place, key in enumerate(_headline_metrics(results, cases))
    ]
    sections = [
        lambda page, most: tables.show_attackers(page, results, most, shortened),
        lambda page, most: tables.show_strongest(page, results, most),
    ]
    _show_screen(page, results, cases, [*drops, tables.SIMILARITY], sections, _show_hint)


def show_evaluation(page: Page, results: Document) -> None:
    cases = worst_cases_of(results)
    columns = [
        metric_column(f"{described(key).name}\n{title}", key, part, optional=place > 0)
        for place, key in enumerate(_headline_metrics(results, cases)[1:])
        for title, part in (("before", "before"), ("worst", "after"))
    ]

    def show_ending(page: Page) -> None:
        _show_hint(page)
        show_repeat(page, results.scenario)

    _show_screen(page, results, cases, columns, [], show_ending)


def show_verdict(
    page: Page, results: Document, cases: Sequence[WorstCase], name: Name = str
) -> None:
    page.line(bracket(results, leading_case(cases), name) if cases else no_verdict(results), "bold")
    page.line()
    trials = len(results.trials)
    means = f" (means of {count(trials, 'trial')})" * (trials > 1)
    page.line((results.title if name is str else shortened(results.title, 56)) + means)
    page.line(tables.setting(results))


def _show_screen(
    page: Page,
    results: Document,
    cases: Sequence[WorstCase],
    columns: Sequence[TerminalColumn],
    sections: Sequence[Callable[[Page, int], None]],
    footer: View,
) -> None:
    """Write the verdict and the worst cases, and then the sections for which there is room."""
    room = SCREEN_LINES - page.height_of(footer)
    head = partial(_show_head, results=results, cases=cases, columns=columns)
    shown = _largest_that_fits(page, head, room, _HEAD_ITEMS) or partial(head, most=1)
    shown(page)
    room -= page.height_of(shown) + page.height_of(partial(show_messages, results=results))
    for section in sections:
        if fitting := _largest_that_fits(page, section, room, _SECTION_ITEMS):
            fitting(page)
            room -= page.height_of(fitting)
    footer(page)


def _largest_that_fits(
    page: Page, show: Callable[..., None], room: int, sizes: range
) -> View | None:
    views = (partial(show, most=items) for items in sizes)
    return next((view for view in views if page.height_of(view) <= room), None)


def _show_head(
    page: Page,
    results: Document,
    cases: Sequence[WorstCase],
    columns: Sequence[TerminalColumn],
    most: int,
) -> None:
    show_verdict(page, results, cases, shortened)
    if not results.rounds:
        tables.show_skipped(page, results, most)
    if not cases:
        return
    largest = {case.predictor: case for case in cases}
    ranked = sorted(largest.values(), key=lambda case: (-case.budget, case.rank))
    kept = {case.predictor for case in ranked[:most]}
    budgets = evenly_spaced(
        sorted({case.budget for case in cases}), min(_MOST_BUDGETS, _MOST_ROWS // len(ranked))
    )
    rows = [
        case
        for case in cases
        if case.predictor in kept and (case.budget in budgets or case is largest[case.predictor])
    ]
    bracket_columns = [
        metric_column("AUC\nbefore", "auc", "before"),
        tables.FLOOR,
        metric_column("worst\nfound", "auc", "after"),
        tables.interval_column("auc"),
    ]
    attacker = tables.attacker_column("worst\nfor AUC", "auc", shortened)
    tables.show_worst_cases(page, results, rows, [*bracket_columns, *columns, attacker], shortened)
    for text in tables.more(len(ranked) - len(kept)):
        last = ranked[-1]
        page.line(f"  {text}, down to {shortened(last.predictor)} at {last.auc_after.mean:.3f}")
    if unjudged := [p.label for p in results.predictors if p.label not in largest]:
        names = [*map(shortened, unjudged[:most]), *tables.more(len(unjudged[most:]))]
        page.line(f"  No attack was played against: {', '.join(names)}.")


def _headline_metrics(results: Document, cases: Sequence[WorstCase]) -> list[str]:
    return ["auc", *headline_keys(results.scenario, metric_keys(cases))]


def _show_hint(page: Page) -> None:
    page.line("Add --details for every attacker and target, or --out DIR for a report.", "dim")
