"""Run the checks on a player that is given as a name, a class or an object."""

from collections.abc import Iterable
from typing import Any, TypeAlias

from linkgame.errors import InputError
from linkgame.players.attacker import Attacker
from linkgame.players.predictor import Predictor, declared_name
from linkgame.registry import installed
from linkgame.scenario import parameters
from linkgame.testing import attackers, capabilities, claims, predictors, shortcuts
from linkgame.testing.findings import Finding, failure, findings_of
from linkgame.testing.games import AttackerTest

AnyPredictor: TypeAlias = str | Predictor | type[Predictor]
AnyPlayer: TypeAlias = AnyPredictor | Attacker | type[Attacker]


def run_checks(player: AnyPlayer, *, against: Iterable[AnyPredictor] = ()) -> list[Finding]:
    """Try a player on small invented games, and report on each check that applies to it.

    `player` is the name of an installed one, a class or an object. An attacker plays the
    built-in predictors, those of its own package, and any that are listed in `against`.

    >>> all(finding.passed for finding in run_checks("ra"))
    True
    """
    found = _looked_up(player, (Predictor, Attacker))
    opponents = [_made(_looked_up(opponent, (Predictor,))) for opponent in against]
    try:
        made = _made(found)
    except (Exception, SystemExit) as error:
        advice = "The class must work with its default parameters."
        return [failure("construction", error, advice)]
    if isinstance(made, Predictor):
        return [
            _name(made),
            *findings_of([*predictors.CHECKS, *shortcuts.CHECKS, *capabilities.CHECKS], made),
        ]
    return [
        _name(made),
        *findings_of([*attackers.CHECKS, *claims.CHECKS], AttackerTest(made, opponents)),
    ]


def check(player: AnyPlayer, *, against: Iterable[AnyPredictor] = ()) -> None:
    """For a test suite: `run_checks`, raising an `AssertionError` that lists the failures."""
    __tracebackhide__ = True
    if failed := [found for found in run_checks(player, against=against) if not found.passed]:
        name = player if isinstance(player, str) else getattr(player, "name", repr(player))
        lines = [f"- {found.check}: {found.message}" for found in failed]
        raise AssertionError("\n".join([f"{name} does not conform:", *lines]))


def _looked_up(player: Any, kinds: tuple[type, ...]) -> Any:
    found = installed().find(player).player if isinstance(player, str) else player
    if not issubclass(found if isinstance(found, type) else type(found), kinds):
        wanted = " or ".join(kind.__name__ for kind in kinds)
        raise InputError(f"{player!r} is not a {wanted}, nor the name of an installed one.")
    if isinstance(found, type):
        for key, default in parameters.defaults(found).items():
            if default is parameters.REQUIRED:
                raise InputError(
                    f"{found.__name__} has no default for {key!r}. Give it one, or check an "
                    f"object from Python: linkgame.testing.check({found.__name__}({key}=...))."
                )
    return found


def _made(player: Any) -> Any:
    return player() if isinstance(player, type) else player


def _name(player: object) -> Finding:
    if name := declared_name(player):
        return Finding("name", True, f"Scenarios call it {name!r}.")
    return Finding("name", False, 'It has no name. Set one in the class: name = "my-player".')
