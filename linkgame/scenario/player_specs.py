"""Turn the scenario's lists of predictors and attackers into players."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from pathlib import PurePath
from typing import Any, Generic, TypeVar

from linkgame.errors import InputError, PlayerError, suggestion
from linkgame.players.predictor import Predictor, keeps_its_fit
from linkgame.registry import KINDS, Installed, describe_error, installed
from linkgame.scenario import parameters
from linkgame.scenario.messages import located

Player = TypeVar("Player")


@dataclass(frozen=True)
class PlayerSpec(Generic[Player]):
    """A player, with the label and parameters that the scenario gives it."""

    kind: str
    label: str
    name: str
    parameters: dict[str, Any]
    assume: tuple[str, ...]
    """The labels of the predictors that an attacker plans against. If empty, each in turn."""
    source: Installed | None
    """The plugin's entry, or None for a Python object that belongs to no plugin."""
    made: Player | PlayerError
    """The player, or the error from its constructor. The error fails only this player's rounds."""
    fully_described: bool = True
    """False if it was given values that `parameters` cannot hold, such as an array or a folder."""
    retrain: bool | None = None
    """The scenario's choice, for a learned predictor that has no parameter of this name."""

    def __str__(self) -> str:
        package = f" of package {self.source.package}" if self.source else ""
        name = "" if self.name == self.label else f" ({self.name})"
        return f"{self.kind} {self.label!r}{name}{package}"

    @property
    def player(self) -> Player:
        if isinstance(self.made, PlayerError):
            raise self.made
        return self.made

    def as_table(self) -> dict[str, Any]:
        assume = list(self.assume) if len(self.assume) > 1 else "".join(self.assume)
        assumption = {"assume": assume} if assume else {}
        retrain = {} if self.retrain is None else {"retrain": self.retrain}
        return {**self.parameters, "use": self.name, "label": self.label, **assumption, **retrain}


def parse_players(
    kind: str, entries: Sequence[Any], predictors: Sequence[str] = ()
) -> tuple[PlayerSpec[Any], ...]:
    """Make the players. `predictors` lists the labels that an attacker's `assume` may name."""
    specs: dict[str, PlayerSpec[Any]] = {}
    for number, entry in enumerate(entries, start=1):
        with located(f"play.{kind}s, item {number}"):
            spec = _player_spec(kind, dict(entry) if isinstance(entry, Mapping) else {"use": entry})
            if spec.label in specs:
                raise InputError(
                    f"{spec.label!r} is listed twice. Give one of them its own label: "
                    f'{{ use = "{spec.name}", label = "{spec.label}-2" }}.'
                )
            _check_assumed(spec, predictors)
            specs[spec.label] = spec
    return tuple(specs.values())


def _check_assumed(spec: PlayerSpec[Any], predictors: Sequence[str]) -> None:
    for label in spec.assume:
        if label not in predictors:
            raise InputError(
                f"assume = {label!r} is not the label of one of play.predictors."
                + suggestion(label, predictors)
            )
    # A blind attacker looks at no predictor, and one that could not be made fails later.
    made = spec.made
    if spec.assume[1:] and not (isinstance(made, PlayerError) or made.plans_jointly or made.blind):
        raise InputError(
            f"{spec.name} can plan against only one predictor at a time, not "
            f"{', '.join(spec.assume)} together. evade can plan against several."
        )


def _labels(assume: object) -> tuple[str, ...]:
    labels = list(assume) if isinstance(assume, list | tuple) else [assume]
    if not (labels and all(isinstance(label, str) and label.strip() for label in labels)):
        raise InputError(f"assume must be text or a list of texts, not {assume!r}.")
    return tuple(dict.fromkeys(map(str, labels)))


def _player_spec(kind: str, table: dict[str, Any]) -> PlayerSpec[Any]:
    own_keys = ["label", "assume"] if kind == "attacker" else ["label"]
    if "use" not in table:
        raise InputError(f'the key "use" must name the {kind}.')
    use = table.pop("use")
    own = {key: table.pop(key) for key in own_keys if key in table}
    if "label" in own and not (isinstance(own["label"], str) and own["label"].strip()):
        raise InputError(f"label must be text, not {own['label']!r}.")
    assume = _labels(own["assume"]) if "assume" in own else ()

    if isinstance(use, str):
        use = installed().find(use, kind).player
    player_class = use if isinstance(use, type) else type(use)
    if not issubclass(player_class, KINDS[kind]):
        raise InputError(f"{use!r} is neither the name of an installed {kind} nor a {kind} object.")
    is_own_parameter = isinstance(use, type) and "retrain" in parameters.defaults(use)
    retrain = table.pop("retrain", None) if kind == "predictor" and not is_own_parameter else None
    if isinstance(use, type):
        made = _construct(use, parameters.checked(use, table, own_keys))
    elif table:
        raise InputError(f"set {', '.join(table)} on the {kind} object itself.")
    else:
        made = use

    name = str(getattr(use, "name", player_class.__name__))
    namesakes = installed().players.get(name), installed().built_in(name)
    source = next((each for each in namesakes if each and each.player is player_class), None)
    name = source.name if source else name
    values = table if isinstance(made, PlayerError) else parameters.values_of(made)
    given = [table, [values.get(key) for key in table]]  # before and after their conversion
    return PlayerSpec(
        kind=kind,
        label=own.get("label", name),
        name=name,
        parameters=parameters.plain(values),
        assume=assume,
        source=source,
        made=made,
        fully_described=_is_plain(given) if isinstance(use, type) else _holds_only(made, values),
        retrain=_checked_retrain(retrain, made, name),
    )


def _checked_retrain(retrain: object, made: object, name: str) -> bool | None:
    if not isinstance(retrain, bool | None):
        raise InputError(f"retrain must be true or false, not {retrain!r}.")
    if retrain is not None and isinstance(made, Predictor) and keeps_its_fit(made):
        raise InputError(f"{name} learns nothing in fit, so retrain does not apply to it.")
    return retrain


def _holds_only(player: object, values: dict[str, Any]) -> bool:
    """Whether these plain values are all that was set on the object."""
    state = getattr(player, "__dict__", None)
    if state is None or not _is_plain(values):
        return False
    return all(value is None or key in (*values, "name") for key, value in state.items())


def _is_plain(value: object) -> bool:
    if isinstance(value, dict | list | tuple):
        return all(map(_is_plain, value.values() if isinstance(value, dict) else value))
    if isinstance(value, str | PurePath):
        # Unlike Path.is_dir, this accepts any text.
        return not os.path.isdir(os.path.expanduser(value))  # noqa: PTH111, PTH112
    return value is None or isinstance(value, Real)


def _construct(player: type[Any], values: dict[str, Any]) -> Any:
    try:
        return player(**values)
    except (Exception, SystemExit) as error:
        if values and isinstance(error, ValueError):
            raise InputError(str(error)) from error
        return PlayerError(describe_error(error))
