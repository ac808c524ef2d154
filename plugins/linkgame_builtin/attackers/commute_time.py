"""What the attackers on commute time share."""

from linkgame import View
from linkgame_builtin.arrays import Floats, Ints


def not_commute_time(view: View) -> str | None:
    """The reason to skip a predictor whose score is not the inverse of the commute time."""
    if view.capabilities.commute_inverse:
        return None
    return f"it needs the act formula, and {view.predictor.name} does not declare it"


def joined_targets(view: View) -> tuple[Ints, Floats]:
    """The targets whose ends are connected, and their weights. Only they have a commute time."""
    u, v = view.graph.components[view.targets].T
    return view.targets[u == v], view.weights[u == v]
