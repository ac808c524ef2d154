"""The results document: what was played, under which settings, and what follows from it."""

from typing import Any

from pydantic import Field

from linkgame.results.advice import Advice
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
    """A mean over the trials in which a value is defined. Two or more give a 95% interval."""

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
    mrr: Estimate | None = None
    hits: dict[str, Estimate | None] | None = None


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
    """The distance after the attack, divided by the distance before it."""
    reduction_bound: Estimate | None
    """No legal attack reaches a larger similarity reduction. Null unless every trial has one."""
    exact: bool


class Comparison(Record):
    """The first attacker's effects minus the second's, over the trials that both played."""

    first: str
    second: str
    predictor: str
    budget: int
    similarity_reduction: Estimate | None
    auc_drop: Estimate | None
    precision_drop: Estimate | None
    distance_ratio: Estimate | None


class Worst(Record):
    """The lowest value of one metric in each trial, over all attacks within the budget."""

    attacker: str | None
    """The attacker that was worst in the most trials, or null if none lowered the metric."""
    before: Estimate
    after: Estimate
    drop: Estimate
    rounds: list[int]
    """The index of the worst round of each trial."""


class WorstCase(Record):
    """The worst that the attacks did to one predictor. Each metric has its own worst attack."""

    predictor: str
    budget: int
    rank: int
    """The place among the predictors at this budget. Place 1 keeps the highest AUC."""
    attacker: str
    auc_before: Estimate
    auc_after: Estimate
    auc_drop: Estimate
    precision_attacker: str | None
    precision_before: Estimate | None
    precision_after: Estimate | None
    metrics: dict[str, Worst] = Field(default_factory=dict)
    """Every ranking metric that is defined. The fields above repeat AUC and precision."""
    auc_floor: Estimate | None = None
    """The mean of the proven floors. It is null unless every trial has one."""
    similarity_reduction: Estimate | None = None
    """The largest reduction that any attack reached."""
    tested: bool = True
    """False if no deletion can change the predictor's scores. It is then placed last."""


class Escape(Record):
    """The smallest budget played at which an attack removed a target link from the top L."""

    trial: int
    predictor: str
    pair: Pair
    budget: int | None
    """It is 0 if the link was never in the top L, and null if no attack removed it."""
    attacker: str | None


class Verdict(Record):
    worst_cases: list[WorstCase]
    targets: list[Escape]
    warnings: list[str]
    """Reasons not to trust the evaluation. They are also listed in `notices`."""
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
    uses_gradients: bool = False


class NetworkIdentity(Record):
    name: str
    sha256: str | None
    """A digest of the labels and edges, equal in every file format. Null for a generator."""


class Document(Record):
    format: int
    versions: dict[str, str]
    study: str
    """A digest of everything that determines the results."""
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
    def notes(self) -> list[str]:
        """The notices that are not warnings."""
        warnings = {*self.verdict.warnings, *(self.advice.warnings if self.advice else [])}
        return [notice for notice in self.notices if notice not in warnings]

    @property
    def strongest_round(self) -> Round | None:
        index = self.verdict.strongest_round
        return None if index is None else self.rounds[index]
