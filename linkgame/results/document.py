"""The results document: the records of play, with their setting and their conclusions."""

from typing import Any

from pydantic import Field

from linkgame.results.rounds import (
    Certificate,
    Failed,
    Pair,
    Record,
    Round,
    Skipped,
    Trial,
    Unattacked,
    Uncertified,
)

FORMAT = 1


class Estimate(Record):
    """A mean over the trials on which a figure is defined, and its 95% interval if several."""

    mean: float
    low: float | None
    high: float | None
    trials: int


class Means(Record):
    similarity: Estimate | None
    distance: Estimate | None
    auc: Estimate | None
    precision: Estimate | None
    average_precision: Estimate | None
    overall_auc: Estimate | None
    overall_precision: Estimate | None


class Summary(Record):
    """One attacker against one predictor at one budget, over all trials."""

    attacker: str
    predictor: str
    budget: int
    trials: int
    before: Means
    after: Means
    similarity_reduction: Estimate | None
    auc_drop: Estimate | None
    precision_drop: Estimate | None
    distance_ratio: Estimate | None
    """The distance after over the distance before."""
    reduction_bound: Estimate | None
    """No legal attack reaches a larger similarity reduction. Null unless every trial has one."""
    exact: bool


class Comparison(Record):
    """The first attacker's figures less the second's, on the trials that both played."""

    first: str
    second: str
    predictor: str
    budget: int
    similarity_reduction: Estimate | None
    auc_drop: Estimate | None
    precision_drop: Estimate | None
    distance_ratio: Estimate | None


class WorstCase(Record):
    """What survives the attackers with the largest mean drop in AUC, and in precision."""

    predictor: str
    budget: int
    rank: int
    """Among the predictors at this budget: 1 keeps the highest AUC."""
    attacker: str
    auc_before: Estimate
    auc_after: Estimate
    auc_drop: Estimate
    precision_attacker: str | None
    precision_before: Estimate | None
    precision_after: Estimate | None


class Escape(Record):
    """The smallest budget played that left a target link out of the top L."""

    trial: int
    predictor: str
    pair: Pair
    budget: int | None
    """0 if it was out before any attack, and null if no attack took it out."""
    attacker: str | None


class Verdict(Record):
    worst_cases: list[WorstCase]
    targets: list[Escape]
    warnings: list[str]
    """Reasons not to trust the evaluation. They are among the notices too."""
    strongest_round: int | None
    """The index of the first round of the attack with the largest mean drop in AUC."""


class Neighborhood(Record):
    """The observed graph around the targets of the strongest round, for drawing."""

    trial: int
    nodes: list[str]
    degrees: list[int]
    edges: list[tuple[int, int]]
    """Positions in `nodes`."""
    whole: bool


class Player(Record):
    label: str
    name: str
    package: str | None
    baseline: bool = False
    aims_at_rank: bool = False
    uses_weights: bool = True


class NetworkIdentity(Record):
    name: str
    sha256: str | None
    """Of the labels and edges as read, so alike for every format. Null for a generator."""


class SmallerBudget(Record):
    budget: int
    removed: list[Pair]
    ranks: list[float]
    """In the order of the rounds' targets."""


class Advice(Record):
    """What `linkgame hide` found by playing smaller budgets against the chosen predictor."""

    tried: list[SmallerBudget]
    enough: int | None
    """The smallest of them that leaves every link ranked at least as low."""


class Document(Record):
    format: int
    versions: dict[str, str]
    study: str
    """A digest of all that decides the results."""
    scenario: dict[str, Any]
    network: NetworkIdentity
    predictors: list[Player]
    attackers: list[Player]
    trials: list[Trial]
    unattacked: list[Unattacked]
    rounds: list[Round]
    skipped: list[Skipped]
    failed: list[Failed]
    notices: list[str]
    summary: list[Summary]
    comparisons: list[Comparison]
    verdict: Verdict
    neighborhood: Neighborhood | None
    advice: Advice | None = None
    certificates: list[Certificate] = Field(default_factory=list)
    uncertified: list[Uncertified] = Field(default_factory=list)

    @property
    def title(self) -> str:
        return str(self.scenario.get("title") or self.network.name)

    @property
    def budgets(self) -> list[int]:
        return list(self.scenario["play"]["budgets"])

    @property
    def strongest_round(self) -> Round | None:
        index = self.verdict.strongest_round
        return None if index is None else self.rounds[index]
