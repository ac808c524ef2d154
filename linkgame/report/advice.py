"""The part of the report that gives the answer of `hide`."""

from dataclasses import dataclass

from linkgame.report.tables import Cell, HtmlTable
from linkgame.report.text import pair_name, rank
from linkgame.results import advice_text
from linkgame.results.advice_text import TextTable
from linkgame.results.document import Document
from linkgame.results.learned import with_training
from linkgame.results.rounds import Round


@dataclass(frozen=True)
class Answer:
    headline: str
    sentences: list[str]
    limits: str
    links: HtmlTable
    budgets: HtmlTable
    ends: HtmlTable
    details: list[HtmlTable]


def answer(document: Document) -> Answer | None:
    """None unless the results are from `hide`. Those of version 0.1.0 get the usual report."""
    if not ((advice := document.advice) and advice.links):
        return None
    until = [advice_text.until_sentence(advice.until, len(advice.removed))] if advice.until else []
    return Answer(
        headline=advice_text.headline(advice),
        sentences=[*until, advice_text.scope(advice, document.trials[0].non_edges)],
        limits=advice_text.LIMITS,
        links=_html(advice_text.links_table(advice)),
        budgets=_html(advice_text.budgets_table(advice)),
        ends=_html(advice_text.ends_table(advice)),
        details=[
            HtmlTable(
                pair_name(link.pair),
                ["Predictor", "Rank before", "Rank after"],
                [_ranks(document, played, index) for played in document.rounds],
            )
            for index, link in enumerate(advice.links)
        ],
    )


def _html(table: TextTable) -> HtmlTable:
    rows = [[Cell(first, "name"), *map(Cell, rest)] for first, *rest in table.rows]
    header = [title.replace("\n", " ").capitalize() for title in table.header]
    return HtmlTable(table.title, header, rows, table.note)


def _ranks(document: Document, played: Round, index: int) -> list[Cell]:
    target, sampled = played.targets[index], played.intervals
    return [
        Cell(with_training(document, played.predictor), "name"),
        Cell(rank(target.rank_before, sampled.before.ranks[index] if sampled else None)),
        Cell(rank(target.rank_after, sampled.after.ranks[index] if sampled else None)),
    ]
