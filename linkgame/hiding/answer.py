"""Draw the answer of `hide` from the rounds that were played."""

from collections.abc import Sequence

import numpy as np

from linkgame.board.setup import Board
from linkgame.graph import Graph, Ints
from linkgame.results import advice_text
from linkgame.results.advice import Advice, EndSigns, SmallerBudget, best_ranks
from linkgame.results.document import Document
from linkgame.results.rounds import Pair
from linkgame.scenario.names import Names
from linkgame.scenario.resolved import Scenario


def advise(
    results: Document,
    scenario: Scenario,
    board: Board,
    smaller: list[SmallerBudget],
    left_out: list[str],
) -> Advice | None:
    """None if the attacker or an assumed predictor failed, since the answer would be partial."""
    assumed = scenario.attackers[0].assume
    planned = [played for played in results.rounds if played.predictor in assumed]
    if len(planned) < len(assumed):
        return None
    chosen, links = SmallerBudget.of(planned), best_ranks(planned)
    as_good = [tried.budget for tried in smaller if tried.does_as_well_as(chosen)]
    enough = min([len(chosen.removed), *as_good])

    observed, published = board.observed, published_network(board, chosen.removed)
    ends = _end_signs(board.truth, published, board.targets)
    only_edge, isolated = (
        [observed.labels[node] for node in np.flatnonzero((old.degrees > 0) & (new.degrees == 0))]
        for old, new in [(board.truth, observed), (observed, published)]
    )
    unplanned = [played for played in results.rounds if played.predictor not in assumed]
    return Advice(
        tried=smaller,
        enough=enough if enough < chosen.budget else None,
        assumed=list(assumed),
        left_out=left_out,
        removed=chosen.removed,
        links=links,
        ends=ends,
        warnings=[
            *advice_text.scope_warnings(left_out, links, planned, unplanned),
            *advice_text.trace_warnings(ends, only_edge, isolated),
        ],
    )


def published_network(board: Board, removed: Sequence[Pair]) -> Graph:
    """The network without the links and the removed edges."""
    return board.observed.without(Names(board.observed.labels).pairs(removed))


def _end_signs(original: Graph, published: Graph, links: Ints) -> list[EndSigns]:
    losses, degrees = original.degrees - published.degrees, published.degrees
    before, after = (np.bincount(g.components)[g.components] for g in (original, published))
    return [
        EndSigns(
            node=original.labels[end],
            degree_before=int(original.degrees[end]),
            degree_after=int(degrees[end]),
            others_losing_as_many=int((losses >= losses[end]).sum()) - 1,
            others_with_as_few=int((degrees <= degrees[end]).sum()) - 1,
            component_before=int(before[end]),
            component_after=int(after[end]),
        )
        for end in dict.fromkeys(links.ravel().tolist())
    ]
