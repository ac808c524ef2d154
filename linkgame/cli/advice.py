"""The results of `linkgame hide`."""

from collections.abc import Iterator
from contextlib import contextmanager

from linkgame.cli.numbers import count, number, pair, ranks
from linkgame.cli.page import Page
from linkgame.errors import InputError
from linkgame.results import advice_text
from linkgame.results.advice_text import STILL_HIGH, TextTable
from linkgame.results.document import Document
from linkgame.results.learned import with_training
from linkgame.results.rounds import Round

_FLAGS = {
    "links": "--link",
    "predictor": "--predictor",
    "attacker": "--attacker",
    "until_rank": "--until-rank",
    "budget or until_rank": "--budget or --until-rank",
}


@contextmanager
def naming_flags() -> Iterator[None]:
    """An error of `linkgame.hide` starts with the name of an argument. Name the flag instead."""
    try:
        yield
    except InputError as error:
        argument, colon, problem = str(error).partition(": ")
        raise InputError(_FLAGS.get(argument, argument) + colon + problem) from error


def show_advice(page: Page, results: Document) -> None:
    if not (advice := results.advice):
        return
    trial = results.trials[0]
    page.line(
        f"Hiding {count(trial.targets, 'link')} in {results.network.name}, which has "
        f"{count(trial.nodes, 'node')} and {count(trial.observed_edges, 'other edge')}."
    )
    page.line(advice_text.scope(advice, trial.non_edges))
    page.heading(advice_text.headline(advice))
    if advice.removed:
        page.table([""], [[pair(edge)] for edge in advice.removed])
    if advice.until:
        page.line(advice_text.until_sentence(advice.until, len(advice.removed)))
    _show(page, advice_text.links_table(advice))
    if advice.removed:
        _show(page, advice_text.budgets_table(advice))
    _show(page, advice_text.ends_table(advice))
    page.line()
    page.line(advice_text.LIMITS)


def show_advice_in_detail(page: Page, results: Document) -> None:
    """Add each link's score and rank under every predictor."""
    show_advice(page, results)
    if not (advice := results.advice):
        return
    for index, link in enumerate(advice.links):
        page.heading(pair(link.pair))
        page.table(
            ["predictor", "score before", "after", "rank before", "after", ""],
            [
                _row(results, played, index, played.predictor in advice.assumed)
                for played in results.rounds
            ],
        )


def _show(page: Page, table: TextTable) -> None:
    page.heading(table.title)
    page.table(table.header, table.rows)
    if table.note:
        page.line(f"  {table.note}")


def _row(results: Document, played: Round, index: int, is_assumed: bool) -> list[str]:
    target = played.targets[index]
    remarks = {
        "sampled": not played.exact,
        "easier to find": target.rank_after < target.rank_before,
        f"still in the top {STILL_HIGH}": target.rank_after <= STILL_HIGH,
        "not planned for": not is_assumed,
    }
    return [
        with_training(results, played.predictor),
        number(target.score_before, ".3g"),
        number(target.score_after, ".3g"),
        *ranks(played, index),
        next((remark for remark, applies in remarks.items() if applies), ""),
    ]
