"""The tables and keys of a scenario."""

from collections.abc import Hashable, Iterable, Mapping
from math import isfinite
from numbers import Integral, Real
from os import PathLike, fspath
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, StrictBool, model_validator

from linkgame.files import PairOptions, ReadOptions, node_label

_MOST_BUDGETS = 100_000


def _name(value: object) -> str:
    if value is None or not isinstance(value, Hashable):
        raise ValueError(f"{value!r} is not the name of a node.")
    return node_label(value)


def _items(value: object) -> list[Any]:
    is_list = isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)
    return list(value) if is_list else []  # type: ignore[call-overload]


def _pair(value: object) -> tuple[str, str]:
    if len(items := _items(value)) != 2:
        raise ValueError(f'{value!r} is not a pair of nodes, such as ["Ana", "Bo"].')
    return _name(items[0]), _name(items[1])


def weighted_pair(value: object) -> tuple[str, str, float]:
    items = _items(value)
    first, second = _pair(items[:2] if len(items) == 3 else value)
    weight = items[2] if len(items) == 3 else 1.0
    is_number = isinstance(weight, Real) and not isinstance(weight, bool)
    if not (is_number and isfinite(weight) and weight > 0):
        raise ValueError(
            f"the weight of ({first!r}, {second!r}) must be a finite number above 0, "
            f"not {weight!r}."
        )
    return first, second, float(weight)


def _whole(value: object) -> int:
    if not isinstance(value, Integral) or isinstance(value, bool):
        raise ValueError(f"must be a whole number, not {value!r}.")
    return int(value)


def _path(value: object) -> str:
    if not isinstance(value, str | PathLike) or not (path := fspath(value)):
        raise ValueError(f"must be the path of a file, not {value!r}.")
    if any(character < " " for character in path):
        raise ValueError(f"{path!r} contains a control character. {BACKSLASH_ADVICE}")
    return str(path)


BACKSLASH_ADVICE = (
    "Between double quotes a backslash starts an escape: write a Windows path with "
    "forward slashes, \"C:/data/net.csv\", or in single quotes, 'C:\\data\\net.csv'."
)

Name = Annotated[str, BeforeValidator(_name)]
Pair = Annotated[tuple[str, str], BeforeValidator(_pair)]
WeightedPair = Annotated[tuple[str, str, float], BeforeValidator(weighted_pair)]
Count = Annotated[int, Field(ge=0), BeforeValidator(_whole)]
Positive = Annotated[int, Field(ge=1), BeforeValidator(_whole)]
File = Annotated[str, BeforeValidator(_path)]
Unknown = Literal["error", "skip", "add"]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    def one_of(self, *keys: str) -> str:
        given = [key for key in keys if getattr(self, key) is not None]
        if len(given) != 1:
            found = f"not {' and '.join(given)} together" if given else "but has none"
            raise ValueError(f"takes exactly one of {', '.join(keys)}, {found}.")
        return given[0]

    def only_if(self, allowed: bool, keys: Iterable[str], condition: str) -> None:
        for key in keys:
            if not allowed and getattr(self, key) is not None:
                raise ValueError(f"{key} can only be used with {condition}.")

    def needs(self, keys: Iterable[str], condition: str) -> None:
        for key in keys:
            if getattr(self, key) is None:
                raise ValueError(f"{condition} needs the key {key}.")


class NetworkTable(Section):
    file: File | None = None
    generator: Literal["scale-free"] | None = None
    builtin: Literal["karate", "les-miserables", "florentine", "davis"] | None = None

    nodes: Annotated[int, Field(ge=3), BeforeValidator(_whole)] | None = None
    gamma: Annotated[float, Field(gt=1, strict=True)] | None = None
    min_degree: Positive | None = None

    format: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    header: StrictBool | None = None
    columns: tuple[str | int, str | int] | None = None
    weight: str | int | None = None
    sheet: str | int | None = None
    layer: str | int | None = None
    two_mode: StrictBool | None = None
    largest_component: StrictBool | None = None
    features: File | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        source = self.one_of("file", "generator", "builtin")
        of_any_graph = ["two_mode", "largest_component", "features"]
        of_files = [key for key in ReadOptions.__dataclass_fields__ if key not in of_any_graph]
        self.only_if(source == "file", of_files, "file")
        self.only_if(source != "generator", ["two_mode", "features"], "file or builtin")
        self.only_if(source == "generator", ["nodes", "gamma", "min_degree"], "generator")
        if source == "generator":
            self.needs(["nodes", "gamma"], "generator")
            self.min_degree = self.min_degree or 1
            if self.min_degree >= (self.nodes or 0):
                raise ValueError("min_degree must be below nodes.")
        return self

    def read_options(self) -> ReadOptions:
        return ReadOptions(**self.model_dump(include=set(ReadOptions.__dataclass_fields__)))


class PairFile(Section):
    """A table that may name a file of pairs, with the options for reading it."""

    file: File | None = None
    encoding: str | None = None
    delimiter: str | None = None
    header: StrictBool | None = None
    columns: tuple[str | int, str | int] | None = None
    weight: str | int | None = None
    label: str | int | None = None
    sheet: str | int | None = None

    @model_validator(mode="after")
    def _options_need_a_file(self) -> Self:
        self.only_if(self.file is not None, PairFile.model_fields, "file")
        return self

    def read_options(self) -> PairOptions:
        return PairOptions(**self.model_dump(include=PairFile.model_fields.keys() - {"file"}))


class QueriesTable(PairFile):
    model: Literal["edges", "pairs", "nodes", "file"] = "edges"
    fraction: Annotated[float, Field(ge=0, le=1, strict=True)] | None = None
    watched: Annotated[list[Name], Field(min_length=1)] | None = None

    @model_validator(mode="after")
    def _keys_of_the_model(self) -> Self:
        self.only_if(self.model in ("edges", "pairs"), ["fraction"], 'model = "edges" or "pairs"')
        self.only_if(self.model == "nodes", ["watched"], 'model = "nodes"')
        self.only_if(self.model == "file", ["file"], 'model = "file"')
        if self.model == "edges" and self.fraction is None:
            self.fraction = 1.0
        key = {"nodes": "watched", "file": "file"}.get(self.model, "fraction")
        self.needs([key], f'model = "{self.model}"')
        return self


class TargetsTable(PairFile):
    group: list[Name] | None = None
    pairs: Annotated[list[WeightedPair], Field(min_length=1)] | None = None
    random: Positive | None = None
    min_common_neighbors: Count | None = None
    unknown: Unknown | None = None

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        way = self.one_of("group", "pairs", "file", "random")
        self.only_if(way == "random", ["min_common_neighbors"], "random")
        self.only_if(way in ("pairs", "file"), ["unknown"], "file or pairs")
        if way == "random":
            self.min_common_neighbors = self.min_common_neighbors or 0
        if self.group is not None and len(set(self.group)) < 2:
            raise ValueError("a group needs at least two different members.")
        return self


class NegativesTable(PairFile):
    model: Literal["list", "endpoints"] = "list"
    unknown: Unknown | None = None

    @model_validator(mode="after")
    def _keys_of_the_model(self) -> Self:
        self.only_if(self.model == "list", ["file", "unknown"], 'model = "list"')
        if self.weight is not None:
            raise ValueError("negatives have no weights. Leave the key weight out.")
        return self


class RulesTable(Section):
    controlled: list[Name] | None = None
    protected: list[Pair] = []
    min_degree: Count | None = None


class PlayTable(Section):
    predictors: Annotated[list[Any], Field(min_length=1)]
    suite: str | None = None
    attackers: list[Any] = []
    budgets: Annotated[list[Count], Field(min_length=1, max_length=_MOST_BUDGETS)]
    trials: Positive = 1
    seed: Count = 0
    top: Positive | None = None
    hits: list[Positive] | None = None
    ranking: Literal["auto", "exact", "sampled"] = "auto"
    sample: Positive | None = None
    certify: StrictBool = False

    @property
    def cutoffs(self) -> tuple[int, ...]:
        """The K of Hits@K."""
        return (10,) if self.hits is None else tuple(self.hits)

    @model_validator(mode="after")
    def _has_attackers(self) -> Self:
        if not self.attackers and self.suite is None:
            raise ValueError('has no attackers. List some, or set suite = "standard-1".')
        return self

    @model_validator(mode="after")
    def _sort_lists(self) -> Self:
        self.budgets = sorted(set(self.budgets))
        self.hits = self.hits and sorted(set(self.hits))
        return self


class Tables(Section):
    title: str = ""
    network: NetworkTable | None = None
    queries: QueriesTable = Field(default_factory=QueriesTable)
    targets: TargetsTable
    negatives: NegativesTable | None = None
    rules: RulesTable = Field(default_factory=RulesTable)
    play: PlayTable
