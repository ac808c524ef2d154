"""The answer of `hide` in words, which the terminal and the report share."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from linkgame.results.advice import Advice, BestRank, EndSigns, UntilRank, best_ranks
from linkgame.results.rounds import Pair, Round

LIMITS = (
    "This does not protect against other predictors, or against someone who has an earlier copy "
    "of the network or knows more than its edges."
)
STILL_HIGH = 10

_MOST_NAMES = 5


class TextTable(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[str]]
    note: str = ""


def headline(advice: Advice) -> str:
    subject = "the link" if len(advice.links) == 1 else "the most exposed link"
    before = min(link.rank_before for link in advice.links)
    if not advice.removed:
        return f"Drop no other edge: {subject} stays at rank {_rank(before)}."
    return (
        f"Drop {_counted(len(advice.removed), 'edge')} to move {subject} from rank "
        f"{_rank(before)} to rank {_rank(advice.best_rank)}."
    )


def scope(advice: Advice, non_edges: int) -> str:
    return (
        f"Rank 1 is the first guess among {_counted(non_edges, 'unconnected pair')}. "
        f"The plan is made against {_listed(advice.assumed, len(advice.assumed))}."
    )


def until_sentence(until: UntilRank, edges: int) -> str:
    goal = f"every link past rank {_rank(until.rank)}"
    if until.impossible:
        return f"No budget can put {goal}; this is proven. The plan shown is the best one found."
    if not until.reached:
        return (
            f"No budget was found that puts {goal}, up to {until.largest_budget_tried:,}, where "
            "more deletions stopped helping. The plan shown is the best one found."
        )
    if not edges:
        return f"Every link is already past rank {_rank(until.rank)}."
    proof = (
        f" It is proven that no fewer than {until.at_least:,} can do it." if until.at_least else ""
    )
    return f"The fewest deletions found that put {goal}: {edges:,}.{proof}"


def links_table(advice: Advice) -> TextTable:
    rows = [
        [
            _pair(link.pair),
            f"{_rank(link.rank_before)} ({link.predictor_before})",
            f"{_rank(link.rank_after)} ({link.predictor_after})",
        ]
        for link in advice.links
    ]
    title = "Each link's best rank, and the predictor that gives it"
    return TextTable(title, ["link", "before", "after"], rows)


def budgets_table(advice: Advice) -> TextTable:
    """A budget is left out if a smaller one does better, since that plan fits it too."""
    rows, best = [], 0.0
    for tried in advice.tried:
        if tried.best_rank >= best:
            best, predictor = min(zip(tried.ranks, tried.predictors, strict=True))
            rows.append([f"{tried.budget:,}", _rank(best), predictor])
    if advice.enough is None:
        note = "No smaller budget that was tried does as well."
    else:
        note = f"A smaller budget, {advice.enough:,}, does as well."
    return TextTable(
        "What a smaller budget would buy", ["budget", "best rank", "under"], rows, note
    )


def ends_table(advice: Advice) -> TextTable:
    rows = [
        [
            end.node,
            f"{end.degree_before:,}",
            f"{end.degree_after:,}",
            f"{end.others_losing_as_many:,}",
            f"{end.others_with_as_few:,}",
        ]
        for end in advice.ends
    ]
    header = ["node", "edges\nbefore", "edges\nafter", "others that\nlose as many"]
    return TextTable(
        "How far each end stands out",
        [*header, "others left\nwith as few"],
        rows,
        "The fewer others are like it, the easier an end is to notice.",
    )


def scope_warnings(
    left_out: Sequence[str],
    links: Sequence[BestRank],
    planned: Sequence[Round],
    unplanned: Sequence[Round],
) -> Iterator[str]:
    """Where the plan falls short. The rounds are split by whether their predictor was assumed."""
    if left_out:
        yield f"The network is too large, so the plan leaves out {_listed(left_out)}."
    if sampled := [played.predictor for played in planned if not played.exact]:
        yield f"The ranks under {_listed(sampled)} are rough estimates from a sample."
    if high := [_pair(link.pair) for link in links if link.rank_after <= STILL_HIGH]:
        yield f"Still among a predictor's first {STILL_HIGH} guesses: {_listed(high)}."
    if exact := [played for played in unplanned if played.exact]:
        found = min(best_ranks(exact), key=lambda link: link.rank_after)
        if found.rank_after < min(link.rank_after for link in links):
            yield (
                f"{found.predictor_after}, which the plan was not made against, finds "
                f"{_pair(found.pair)} sooner: at rank {_rank(found.rank_after)}."
            )


def trace_warnings(
    ends: Sequence[EndSigns], only_edge: Sequence[str], isolated: Sequence[str]
) -> Iterator[str]:
    """What may point at a link in the published network.

    `only_edge` names the ends that have no edge but the links, and `isolated` the nodes whose
    last edge is dropped.
    """
    missing = "The published files leave such a node out, and its absence may be noticed."
    if only_edge:
        yield f"A hidden link is the only edge of {_listed(only_edge)}. {missing}"
    if isolated:
        yield f"The plan drops the last edge of {_listed(isolated)}. {missing}"
    if cut_off := [e.node for e in ends if 1 < e.component_after < e.component_before / 2]:
        yield (
            f"The published network has {_listed(cut_off)} in a small part that is cut off from "
            "the rest, which may be noticed."
        )


def _listed(names: Sequence[str], most: int = _MOST_NAMES) -> str:
    """
    >>> _listed("a"), _listed("abc"), _listed("abcd", most=2)
    ('a', 'a, b and c', 'a, b and 2 more')
    """
    *first, last = [*names[:most], *[f"{len(names) - most:,} more"] * (len(names) > most)]
    return f"{', '.join(first)} and {last}" if first else last


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _pair(pair: Pair) -> str:
    return " – ".join(pair)


def _rank(rank: float) -> str:
    return f"{rank:,.1f}".removesuffix(".0")
