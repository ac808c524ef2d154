"""Standard suites: fixed sets of attackers, so that two studies can be compared."""

from collections.abc import Mapping, Sequence
from typing import Any

from linkgame.errors import InputError, suggestion
from linkgame.players.attacker import Attacker
from linkgame.players.hooks import PROJECT
from linkgame.registry import BLOCK_VARIABLE, installed
from linkgame.scenario.player_specs import PlayerSpec, parse_players

STANDARD = "standard-1"

TWO_MODE_PREDICTORS = ("ra3", "katz", "pa")
"""The defaults for a two-mode network, where no link has a common neighbour."""

# A released suite never changes: other members need a new name. No member may use a time limit,
# because its results would then depend on the machine.
SUITES: Mapping[str, tuple[Mapping[str, Any], ...]] = {
    STANDARD: (
        {"use": "evade"},
        {"use": "evade", "goal": "precision", "label": "evade-precision"},
        {"use": "isolate"},
        {"use": "approx-local"},
        {"use": "greedy-cnd"},
        {"use": "single-link"},
        {"use": "greedy-katz"},
        {"use": "local-act"},
        {"use": "greedy-base"},
        {"use": "random-del"},
    ),
}

Attackers = tuple[PlayerSpec[Attacker], ...]


def with_suite(
    suite: str | None, listed: Attackers, hits: Sequence[int] | None = None
) -> Attackers:
    """Return the members of the suite, followed by the listed attackers that it lacks.

    `hits` are the K of Hits@K, if the study asks for those and MRR. Each then gets an attacker.
    """
    if suite is None:
        return listed
    members = {member.label: member for member in _members(suite, hits)}
    for spec in listed:
        member = members.get(spec.label)
        if member and (spec.source, spec.as_table()) != (member.source, member.as_table()):
            raise InputError(
                f"{suite} already has an attacker with the label {spec.label!r}, and its members "
                "cannot be changed. Give your attacker another label: "
                f'{{ use = "{spec.name}", label = "my-{spec.label}" }}.'
            )
    return (*members.values(), *(spec for spec in listed if spec.label not in members))


def _members(suite: str, hits: Sequence[int] | None) -> Attackers:
    if suite not in SUITES:
        raise InputError(f"there is no suite called {suite!r}.{suggestion(suite, SUITES)}")
    registry = installed()
    if missing := sorted({m["use"] for m in SUITES[suite] if not registry.built_in(m["use"])}):
        causes = [str(plugin) for plugin in registry.broken if plugin.package == PROJECT]
        if registry.blocked:
            causes.append(f"{BLOCK_VARIABLE} blocks {', '.join(registry.blocked)}.")
        raise InputError(
            f"{suite} is only played whole, and these built-in attackers are not loaded: "
            f"{', '.join(missing)}. {' '.join(causes) or 'Install linkgame again.'}"
        )
    goals = [] if hits is None else ["mrr", *(f"hits@{cutoff}" for cutoff in hits)]
    first, *others = SUITES[suite]
    aimed = [{"use": "evade", "goal": goal, "label": f"evade-{goal}"} for goal in goals]
    members = [{**m, "use": f"{PROJECT}:{m['use']}"} for m in [first, *aimed, *others]]
    return parse_players("attacker", members)
