"""A possible reading of a table, the evidence for it, and the rule that chooses among several.

Evidence is counted in points, and docs/tables.md lists them. A reading is fully described by
options, so the user can ask for any reading that a message offers.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from linkgame.errors import InputError
from linkgame.files.options import spelled

CLEAR_LEAD = 2
DECISIVE = 20
HINT = 1  # A reading with so few points is offered in a refusal, but causes none.
_MOST_OFFERED = 4


@dataclass
class Reading:
    """`is_usual` marks a reading that users expect, so that it needs no notice.

    `doubt` is a notice about what the table cannot settle. It is shown if the reading is taken.
    """

    description: str
    options: dict[str, Any]
    is_usual: bool = False
    evidence: list[tuple[float, str]] = field(default_factory=list)
    doubt: str = ""

    def add(self, points: float, reason: str, holds: object = True) -> "Reading":
        """Count evidence if it `holds`. Negative points speak against the reading."""
        if holds and points:
            self.evidence.append((points, reason))
        return self

    def limit(self, most: float, reason: str, holds: object = True) -> "Reading":
        """Count evidence that leaves at most these points, whatever spoke for the reading."""
        return self.add(most - self.score, reason, holds and self.score > most)

    @property
    def score(self) -> float:
        return sum(points for points, _ in self.evidence)

    def __str__(self) -> str:
        pros = " and ".join([why for points, why in sorted(self.evidence)[::-1] if points > 0][:2])
        cons = " and ".join([why for points, why in sorted(self.evidence) if points < 0][:2])
        reasons = ", but ".join(filter(None, [pros, cons]))
        return self.description + f" ({reasons})" * bool(reasons)


class UnclearError(InputError):
    """No reading is a clear winner. `weighing` tries each of `readings` and offers it."""

    def __init__(self, readings: Sequence[Reading]) -> None:
        self.is_poor = all(reading.evidence and reading.score < CLEAR_LEAD for reading in readings)
        super().__init__(
            "no reading of the table fits well."
            if self.is_poor
            else "the table has more than one possible reading."
        )
        self.readings = readings


def choose(readings: Sequence[Reading], notices: list[str]) -> dict[str, Any]:
    """The options of the reading that clearly leads both its rivals and zero."""
    ranked = sorted(readings, key=lambda reading: -reading.score)
    best, *rivals = [r for r in ranked if r.score > 0 or r.is_usual] or ranked
    lead = best.score - max([0, *(rival.score for rival in rivals if rival.score > HINT)])
    if lead < CLEAR_LEAD:
        usual_first = sorted(rivals, key=lambda rival: not rival.is_usual)
        raise UnclearError([best, *usual_first][:_MOST_OFFERED])
    rivals = [rival for rival in rivals if rival.score >= CLEAR_LEAD or rival.is_usual]
    if not best.is_usual or (rivals and lead < 2 * CLEAR_LEAD):
        advice = [f" For {rival.description}, set {spelled(rival.options)}." for rival in rivals]
        notices.append(f"Read as {best}." + "".join(advice[:1]))
    if best.doubt:
        notices.append(best.doubt)
    return best.options
