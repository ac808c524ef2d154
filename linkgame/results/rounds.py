"""The records of what was played."""

from typing import Any, Literal, TypeAlias

from pydantic import BaseModel, ConfigDict, Field

Pair: TypeAlias = tuple[str, str]
Interval: TypeAlias = tuple[float, float]


class Record(BaseModel):
    """A part of the results document. A field added later needs a default, so old files open."""

    model_config = ConfigDict(frozen=True, extra="allow", allow_inf_nan=False, defer_build=True)


class Trial(Record):
    trial: int
    nodes: int
    edges: int
    observed_edges: int
    ranked_pairs: int
    non_edges: int
    removable_edges: int
    targets: int
    target_links: int
    top: int
    degree_auc: float | None
    """The AUC of the product of degrees before any attack, whichever predictors were played."""
    ranked_against: str = "non-edges"
    """Or "cross non-edges" in a two-mode network, or "list", "own list" or "endpoints".

    `non_edges` counts these negatives. If each target has its own, it is the most that one has.
    """
    two_mode: bool = False
    features: int = 0
    """How many features each node has."""

    @property
    def has_own_negatives(self) -> bool:
        return self.ranked_against in ("own list", "endpoints")


class Metrics(Record):
    similarity: float
    distance: float | None
    auc: float | None
    precision: float | None
    average_precision: float | None
    overall_auc: float | None
    overall_precision: float | None
    mrr: float | None = None
    hits: dict[str, float] | None = None
    """For each K, the share of the target links whose rank is K or better."""


class Unattacked(Record):
    """A predictor before any attack. It is recorded even if no attacker can aim at it."""

    trial: int
    predictor: str
    parameters: dict[str, Any]
    """The values after fitting, such as the one that Katz's default beta took in this trial."""
    figures: Metrics
    exact: bool
    training: Literal["frozen", "retrained"] | None = None
    """What happens to a learned predictor after an attack. Null for one that learns nothing."""
    retraining_noise: float | None = None
    """The standard deviation of AUC over retrainings with no real attack."""
    responds: bool = True
    """False if deleting edges changes no score until the predictor is retrained."""


class Target(Record):
    pair: Pair
    weight: float
    link: bool
    score_before: float
    score_after: float
    rank_before: float
    rank_after: float
    top_before: float | None
    """A link's chance of being in the top L. It is 0 or 1, unless it is tied at position L."""
    top_after: float | None


class Bound(Record):
    similarity: float
    optimal: bool


class PrecisionRange(Record):
    """The lowest and the highest precision, depending on how ties are broken."""

    before: Interval
    after: Interval


class MetricIntervals(Record):
    auc: Interval | None
    overall_auc: Interval | None
    ranks: list[Interval]
    """In the order of the round's targets."""


class Intervals(Record):
    """95% intervals for the error of ranking a sample of the non-edges."""

    sample: int
    """How many non-edges were scored."""
    before: MetricIntervals
    after: MetricIntervals
    auc_drop: Interval | None
    columns: int | None = None
    """The number of sampled nodes, if the non-edges were drawn by their ends and not one by one."""


class Seconds(Record):
    attack: float
    ranking: float
    """A predictor's first round in a trial also includes the ranking before the attack."""


class Round(Record):
    trial: int
    attacker: str
    predictor: str
    budget: int
    planned_against: str
    removed: list[Pair]
    before: Metrics
    after: Metrics
    similarity_reduction: float | None
    auc_drop: float | None
    precision_drop: float | None
    precision_range: PrecisionRange | None
    targets: list[Target]
    bound: Bound | None
    exact: bool
    intervals: Intervals | None
    repeatable: bool
    """False if another run may differ: a time limit ended the attack, or a player is unseeded."""
    seconds: Seconds
    retrained: bool | None = None
    """Whether the predictor was fitted again after the attack. Null in older results."""
    within_noise: bool | None = None
    """Whether retraining alone could explain the change in AUC. Null if nothing is retrained."""


class Skipped(Record):
    attacker: str
    predictor: str
    reason: str
    trials: list[int]


class Failed(Record):
    trial: int
    attacker: str
    predictor: str
    budget: int
    error: str
    traceback: str = Field(default="", exclude=True, repr=False)
    """This is never saved, because it contains paths from the machine that ran the study."""


class Defect(Record):
    """Something wrong with a player, which the referee found but which does not stop the game."""

    kind: str
    label: str
    problem: str
    """A sentence without its subject, such as "is not repeatable"."""
    repeatable: bool


class RankCeiling(Record):
    pair: Pair
    rank_ceiling: float
    """No legal attack within the budget gives this target a larger rank."""


class Certificate(Record):
    """What is proven about every legal attack of at most `budget` deletions."""

    trial: int
    predictor: str
    budget: int
    auc_floor: float
    """No such attack takes the AUC below this."""
    targets: list[RankCeiling]
    """In the order of a round's targets."""
    stopped_by: Literal["work limit", "time limit"] | None = None
    """What cut the proof short. The floor is valid, but a longer proof might raise it.

    A work limit gives the same floor in every run. A time limit may not.
    """
    seconds: float = 0


class Uncertified(Record):
    """A predictor that has no certificate at this trial and budget."""

    trial: int
    predictor: str
    budget: int
    reason: str
    """A whole sentence that does not name the predictor."""
    withdrawn: bool = False
    """True if the proof failed or an attack contradicted it, which is a fault in linkgame."""


class Played(Record):
    """The records of some part of a study."""

    trials: list[Trial] = Field(default_factory=list)
    unattacked: list[Unattacked] = Field(default_factory=list)
    rounds: list[Round] = Field(default_factory=list)
    skipped: list[Skipped] = Field(default_factory=list)
    failed: list[Failed] = Field(default_factory=list)
    notices: list[str] = Field(default_factory=list)
    certificates: list[Certificate] = Field(default_factory=list)
    uncertified: list[Uncertified] = Field(default_factory=list)
    defects: list[Defect] = Field(default_factory=list)
