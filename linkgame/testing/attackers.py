"""The checks of what every attacker must do."""

from functools import partial

from linkgame.errors import PlayerError
from linkgame.testing.boards import DISCONNECTED, PLAIN, RULES, small_boards
from linkgame.testing.findings import COPY_FIRST, INPUTS_LEFT_ALONE, Check
from linkgame.testing.games import BRUTE_FORCE_BUDGET, LARGE_BUDGET, AttackerTest, playing

_BUDGETS = {
    PLAIN: (1, 2, BRUTE_FORCE_BUDGET, LARGE_BUDGET),
    RULES: (2, LARGE_BUDGET),
    DISCONNECTED: (2, LARGE_BUDGET),
}
_REPLAYS = 50


def _aim(test: AttackerTest) -> str:
    if not any(len(game.board.removable) for game in test.games):
        reason = "".join(f" (first because {reason})" for reason in test.refusals[:1])
        raise PlayerError(f"It refused all of the test games{reason}, so nothing could be checked.")
    return f"It aims at {len(test.games)} of {len(test.games) + len(test.refusals)} games."


def _legal(test: AttackerTest, setting: str, held: str) -> str | None:
    games = [game for game in test.games if game.board.setting == setting]
    for game in games:
        for budget in _BUDGETS[setting]:
            test.move(game, budget)
    return held if games else None


def _budget_zero(test: AttackerTest) -> str:
    for game in test.games:
        if len(game.board.removable):
            test.move(game, 0)
    return "It deletes nothing at budget 0."


def _inputs_left_alone(test: AttackerTest) -> str:
    for used, new in zip(test.boards, small_boards(), strict=True):
        if used.contents() != new.contents():
            raise PlayerError("It changed the graph or an array of the view.")
    return "It changes nothing in the view."


def _determinism(test: AttackerTest) -> str | None:
    # A new order reveals any state that one game leaves behind for the next.
    played = [(game, budget) for game, budget in reversed(test.moves) if budget == 2]
    compared = 0
    for game, budget in played[:: 1 + len(played) // _REPLAYS]:
        first, second = test.move(game, budget), test.play(game, budget)
        if first.repeatable and second.repeatable:
            compared += 1
            edges = first.edges.tolist(), second.edges.tolist()
            with playing(game, budget):
                if edges[0] != edges[1]:
                    raise PlayerError("With one seed it played {} and then {}.".format(*edges))
    return "The same seed gives the same move." if compared else None


CHECKS: list[Check[AttackerTest]] = [
    Check(
        "aim",
        _aim,
        "cannot_aim must return None where the attacker can play. If it needs a predictor from "
        "another package, name that: linkgame.testing.check(attacker, against=[predictor]).",
        essential=True,
    ),
    Check(
        "legal moves",
        partial(_legal, setting=PLAIN, held="Its moves are observed edges within the budget."),
        "Return at most budget different rows of view.removable, and let cannot_aim give a "
        "reason for any predictor or targets that the attacker cannot handle.",
        essential=True,
    ),
    Check(
        "budget 0",
        _budget_zero,
        "Return no edges at budget 0. Note that the slice [-0:] takes everything.",
    ),
    Check(
        "rules",
        partial(_legal, setting=RULES, held="It deletes only edges that the rules allow."),
        "Choose from view.removable, which may be empty, and not from view.graph.edges.",
    ),
    Check(
        "disconnected graphs",
        partial(
            _legal, setting=DISCONNECTED, held="It plays on isolated nodes and across components."
        ),
        "A target's ends may have no neighbours, or lie in different components. "
        "Return fewer edges, or none, if there is nothing to gain.",
    ),
    Check(INPUTS_LEFT_ALONE, _inputs_left_alone, COPY_FIRST, essential=True),
    Check(
        "determinism",
        _determinism,
        "Draw only from view.rng and keep nothing on self between calls. "
        "If a time limit ends the search, return Move(edges, repeatable=False).",
        essential=True,
    ),
]
