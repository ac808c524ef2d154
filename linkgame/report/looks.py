"""The colour, marker and dash of each attacker. They are the same in all plots."""

from itertools import count
from typing import NamedTuple

from linkgame.results.document import Document

# M. A. Petroff's ten colours for colour-blind readers, from the strongest to the most muted.
_COLORS = [
    *("#bd1f01", "#3f90da", "#ffa90e", "#832db6", "#92dadd"),
    *("#a96b59", "#e76300", "#94a4a2", "#b9ac70", "#717581"),
]
# There is one more marker than colours, so that an eleventh attacker differs from the first.
_MARKERS = "os^Dv<>*pXP"


class Look(NamedTuple):
    color: str
    marker: str
    linestyle: str


def attacker_looks(document: Document) -> dict[str, Look]:
    """Give strong colours to aimed attackers and muted colours to baselines."""
    played = {row.attacker for row in document.summary}
    places = {False: count(), True: count(-1, -1)}
    looks = {}
    for attacker in sorted(document.attackers, key=lambda player: player.label not in played):
        place = next(places[attacker.baseline])
        color, marker = _COLORS[place % len(_COLORS)], _MARKERS[place % len(_MARKERS)]
        looks[attacker.label] = Look(color, marker, "--" if attacker.baseline else "-")
    return looks
