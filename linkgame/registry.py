"""Find the installed players, and skip the plugins that fail to load."""

import inspect
import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from time import time
from typing import Any

import pluggy

from linkgame.errors import InputError, PlayerError, suggestion
from linkgame.players import hooks
from linkgame.players.attacker import Attacker
from linkgame.players.predictor import Predictor, declared_name

BLOCK_VARIABLE = "LINKGAME_BLOCK"
KINDS: dict[str, type] = {"predictor": Predictor, "attacker": Attacker}
_HOOKS = {f"linkgame_{kind}s": kind for kind in KINDS}

# No plugin may change what these names mean. The list never grows: a plugin that is older than a
# built-in player of the same name must keep working.
_RESERVED = {
    *("cn", "aa", "ra", "jaccard", "sorensen", "salton", "hpi", "hdi", "lhn", "pa"),
    *("katz", "act", "stacked", "evade", "greedy", "optimal", "approx-local", "greedy-cnd"),
    *("single-link", "greedy-katz", "greedy-act", "local-act", "greedy-base", "random-del"),
}


@dataclass(frozen=True)
class Installed:
    kind: str
    name: str
    player: type[Any]
    package: str
    version: str


@dataclass(frozen=True)
class Broken:
    plugin: str
    package: str
    error: str

    def __str__(self) -> str:
        return f"Skipped plugin {self.plugin!r} of package {self.package}: {self.error}"


@dataclass
class Registry:
    players: dict[str, Installed] = field(default_factory=dict)
    broken: list[Broken] = field(default_factory=list)
    blocked: list[str] = field(default_factory=list)
    loaded_at: float = field(default_factory=time)
    """A source file that changed after this time may differ from the code that runs."""

    def of_kind(self, kind: str) -> list[Installed]:
        return [player for player in self.players.values() if player.kind == kind]

    def built_in(self, name: str) -> Installed | None:
        """Our own player of this name, also if a plugin has taken the name."""
        found = self.players.get(f"{hooks.PROJECT}:{name}") or self.players.get(name)
        return found if found and found.package == hooks.PROJECT else None

    def find(self, name: str, kind: str | None = None) -> Installed:
        found = self.players.get(name) or self.built_in(name.removeprefix(f"{hooks.PROJECT}:"))
        if found and kind in (None, found.kind):
            return found
        if found:
            raise InputError(f"{name!r} is among the {found.kind}s, not the {kind}s.")
        names = [player.name for player in self.players.values() if kind in (None, player.kind)]
        broken = "".join(f" {plugin}" for plugin in self.broken)
        raise InputError(
            f"No {kind or 'player'} is called {name!r}.{suggestion(name, names)}{broken}"
        )

    def add(self, player: Installed) -> None:
        """If a built-in player has the same name, it is renamed to `linkgame:NAME`."""
        if ours := self.players.get(player.name):
            name = f"{hooks.PROJECT}:{ours.name}"
            self.players[name] = replace(ours, name=name)
        self.players[player.name] = player


def installed() -> Registry:
    """The players of this environment, loaded on first use."""
    return _installed(os.environ.get(BLOCK_VARIABLE, ""))


@cache
def _installed(blocked: str) -> Registry:
    return load_plugins(entry_points(group=hooks.PROJECT), blocked.replace(",", " ").split())


def load_plugins(points: Iterable[EntryPoint], blocked: Iterable[str] = ()) -> Registry:
    registry = Registry()
    blocked = {_canonical(name) for name in blocked}
    # Our own package goes first, so that no plugin can change what a name such as "ra" means.
    for point in sorted(points, key=lambda p: (_package(p) != hooks.PROJECT, _package(p), p.name)):
        if blocked & {_canonical(point.name), _canonical(_package(point))}:
            registry.blocked.append(point.name)
            continue
        try:
            taken = {
                name: player
                for name, player in registry.players.items()
                if name in _RESERVED or player.package != hooks.PROJECT
            }
            for player in _players_of(point, taken).values():
                registry.add(player)
        except (Exception, SystemExit) as error:
            registry.broken.append(Broken(point.name, _package(point), describe_error(error)))
    return registry


def describe_error(error: BaseException) -> str:
    if isinstance(error, PlayerError):
        return str(error)
    return f"{type(error).__name__}: {error}".removesuffix(": ")


def _players_of(point: EntryPoint, taken: dict[str, Installed]) -> dict[str, Installed]:
    # A manager for each plugin: one that fails halfway leaves nothing behind.
    manager = pluggy.PluginManager(hooks.PROJECT)
    manager.add_hookspecs(hooks)
    plugin = point.load()
    manager.register(plugin)
    _check_hook_names(manager, plugin)
    version = _metadata(point, "Version") or "unknown"
    players: dict[str, Installed] = {}
    for hook, kind in _HOOKS.items():
        caller = getattr(manager.hook, hook)
        # pluggy drops an answer of None, which is a forgotten `return`.
        for offered in (caller() or [None]) if caller.get_hookimpls() else ():
            if not isinstance(offered, Iterable) or isinstance(offered, str):
                raise PlayerError(f"{hook} must return a list of classes, not {offered!r}.")
            for player in offered:
                name = _checked_name(player, kind)
                if owner := taken.get(name) or players.get(name):
                    raise PlayerError(f"the name {name!r} is taken by package {owner.package}.")
                players[name] = Installed(kind, name, player, _package(point), version)
    if not players:
        raise PlayerError(
            f"it offers no players. Mark {' or '.join(_HOOKS)} with @hookimpl, "
            "and return a list of classes from it."
        )
    return players


def _check_hook_names(manager: pluggy.PluginManager, plugin: object) -> None:
    marked = {caller.name for caller in manager.get_hookcallers(plugin) or ()}
    for name in sorted(marked - _HOOKS.keys()):
        if not all(impl.optionalhook for impl in getattr(manager.hook, name).get_hookimpls()):
            raise PlayerError(f"{name!r} is not a hook.{suggestion(name, _HOOKS)}")
    for name in _HOOKS:
        if hasattr(plugin, name) and name not in marked:
            raise PlayerError(f"{name} must be marked with @hookimpl.")


def _checked_name(player: Any, kind: str) -> str:
    base = KINDS[kind]
    if not (isinstance(player, type) and issubclass(player, base)):
        raise PlayerError(f"linkgame_{kind}s must list subclasses of {base.__name__}: {player!r}.")
    if inspect.isabstract(player):
        missing = ", ".join(sorted(vars(player)["__abstractmethods__"]))
        raise PlayerError(f"{player.__name__} must define {missing}.")
    if not (name := declared_name(player)):
        raise PlayerError(f'{player.__name__} needs a name, such as: name = "my-{kind}".')
    return name


def _package(point: EntryPoint) -> str:
    return _metadata(point, "Name") or point.value


def _metadata(point: EntryPoint, key: str) -> str | None:
    """None if it is missing, as in a package that was only half removed."""
    with suppress(OSError, ValueError, TypeError):
        if point.dist and key in point.dist.metadata:
            return point.dist.metadata[key]
    return None


def _canonical(name: str) -> str:
    return name.lower().replace("_", "-")
