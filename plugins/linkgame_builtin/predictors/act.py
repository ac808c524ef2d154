"""Average commute time."""

from dataclasses import dataclass

from linkgame import ResistanceDistance


@dataclass(frozen=True)
class AverageCommuteTime(ResistanceDistance):
    """Average commute time: 1 / the steps of a random walk from one node to the other and back.

    The commute time is the volume of the pair's component times their effective resistance.
    Across components it is infinite, and the score is 0. There are no parameters.
    Source: Section 4.2 of Zhou et al. (2019).

    >>> from linkgame import Graph
    >>> path = Graph([(0, 1), (1, 2), (2, 3)], 5)
    >>> AverageCommuteTime().distance(path, [(0, 3), (0, 4)]).round(9).tolist()
    [18.0, inf]
    """

    name = "act"
