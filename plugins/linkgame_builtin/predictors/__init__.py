"""The built-in predictors."""

from linkgame import Predictor, hookimpl
from linkgame_builtin.predictors import local
from linkgame_builtin.predictors.act import AverageCommuteTime
from linkgame_builtin.predictors.katz import Katz
from linkgame_builtin.predictors.pagerank import RootedPageRank
from linkgame_builtin.predictors.simrank import SimRank
from linkgame_builtin.predictors.stacked import Stacked
from linkgame_builtin.predictors.three_steps import ThreeStepAllocation


@hookimpl
def linkgame_predictors() -> list[type[Predictor]]:
    return [
        local.CommonNeighbors,
        local.AdamicAdar,
        local.ResourceAllocation,
        local.Jaccard,
        local.Sorensen,
        local.Salton,
        local.HubPromoted,
        local.HubDepressed,
        local.LeichtHolmeNewman,
        Katz,
        AverageCommuteTime,
        local.PreferentialAttachment,
        Stacked,
        RootedPageRank,
        SimRank,
        ThreeStepAllocation,
    ]
