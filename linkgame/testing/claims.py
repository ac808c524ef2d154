"""The checks of an attacker's traits and bounds, which the referee trusts."""

from linkgame.attack.referee import LegalMove
from linkgame.errors import PlayerError
from linkgame.graph import Ints
from linkgame.ranking.bins import TIE
from linkgame.testing.boards import SmallBoard
from linkgame.testing.findings import Check
from linkgame.testing.games import BRUTE_FORCE_BUDGET, AttackerTest, Game, playing

_SEARCH = f"against every attack of up to {BRUTE_FORCE_BUDGET} edges"


def _nested(test: AttackerTest) -> str | None:
    if not test.attacker.nested:
        return None
    longest = {game: (budget, move) for game, budget, move in _by_budget(test)}
    for game, budget, move in _by_budget(test):
        largest, whole = longest[game]
        with playing(game):
            if _differ(move, whole, whole.edges[:budget]):
                raise PlayerError(
                    f"It plays {move.edges.tolist()} at budget {budget}, "
                    f"which is not how {whole.edges.tolist()} at budget {largest} starts."
                )
    return "Its move for a budget is a prefix of its move for a larger one."


def _blind(test: AttackerTest) -> str | None:
    if not test.attacker.blind:
        return None
    firsts: dict[tuple[SmallBoard, int], tuple[Game, LegalMove]] = {}
    for game, budget, move in _by_budget(test):
        other, first = firsts.setdefault((game.board, budget), (game, move))
        if _differ(move, first, first.edges):
            raise PlayerError(
                f"At budget {budget} it plays {first.edges.tolist()} on {other}, "
                f"but {move.edges.tolist()} on {game}."
            )
    return "Its move is the same against every predictor."


def _bound(test: AttackerTest) -> str | None:
    claims = [
        (game, budget, move.bound)
        for game, budget, move in _by_budget(test)
        if move.bound is not None
    ]
    return _require_floors(test, claims, "It claims that no attack leaves less than")


def _optimal(test: AttackerTest) -> str | None:
    claims = [
        (game, budget, game.view().similarity(move.edges))
        for game, budget, move in _by_budget(test)
        if move.optimal
    ]
    return _require_floors(test, claims, "It calls a move optimal that leaves")


def _prefix_bounds(test: AttackerTest) -> str | None:
    claims = [
        (game, budget, bound)
        for game, _, move in _by_budget(test)
        for budget, bound in enumerate(move.prefix_bounds)
    ]
    if claims and not test.attacker.nested:
        raise PlayerError("It gives prefix_bounds, which are ignored unless nested = True.")
    return _require_floors(test, claims, "Its prefix_bounds say that no attack leaves less than")


def _require_floors(
    test: AttackerTest, claims: list[tuple[Game, int, float]], text: str
) -> str | None:
    for game, budget, floor in claims:
        view, least = game.view(), game.least_similarity(budget)
        if budget > BRUTE_FORCE_BUDGET:
            own = [move.edges[:budget] for (at, _), move in test.moves.items() if at is game]
            least = min(least, *map(view.similarity, [view.removable[:budget], *own]))
        with playing(game, budget):
            if floor > least + TIE * max(abs(least), abs(game.least_similarity(0))):
                raise PlayerError(f"{text} {floor:.9g}, but a legal attack leaves {least:.9g}.")
    return f"{len(claims)} claims hold {_SEARCH}." if claims else None


def _by_budget(test: AttackerTest) -> list[tuple[Game, int, LegalMove]]:
    moves = [(game, budget, move) for (game, budget), move in test.moves.items()]
    return sorted(moves, key=lambda played: played[1])


def _differ(move: LegalMove, other: LegalMove, edges: Ints) -> bool:
    """A move that a time limit cut short may differ from anything."""
    same = sorted(move.edges.tolist()) == sorted(edges.tolist())
    return move.repeatable and other.repeatable and not same


_PREMISES = "Test the proof's premises on view.predictor, and claim nothing where they fail."

CHECKS: list[Check[AttackerTest]] = [
    Check("nested", _nested, "Return the edges in the order of choice, or set nested = False."),
    Check("blind", _blind, "Use neither view.predictor nor its scores, or set blind = False."),
    Check("bound", _bound, f"A bound must hold for all attacks, not just yours. {_PREMISES}"),
    Check("optimal", _optimal, f"Set optimal only with a proof. {_PREMISES}"),
    Check(
        "prefix_bounds",
        _prefix_bounds,
        f"Item k is the floor for budget k, counting from budget 0. {_PREMISES}",
    ),
]
