"""The nine local metrics and the degree null model.

In the formulas c is the number of common neighbours, and a and b are the pair's degrees.
None of these predictors has parameters.
"""

import numpy as np

from linkgame import CommonNeighborDegree, EndpointDegrees, Graph, Predictor, WeightedCommonNeighbor
from linkgame_builtin.arrays import Floats


def _example(predictor: Predictor) -> float:
    """The score of a pair with a = 3, b = 2 and c = 2. Its common neighbours have degree 2."""
    graph = Graph([(0, 2), (0, 3), (0, 4), (1, 2), (1, 3)], 5)
    return round(float(predictor.score(graph, np.array([[0, 1]]))[0]), 4)


class CommonNeighbors(CommonNeighborDegree):
    """Common neighbours: c.

    Source: Newman (2001); Section 3.1 of Zhou et al. (2019).

    >>> _example(CommonNeighbors())
    2.0
    """

    name = "cn"

    def weight(self, degree: Floats) -> Floats:
        return np.ones_like(degree)


class AdamicAdar(CommonNeighborDegree):
    """Adamic-Adar: the sum of 1 / ln(degree) over the common neighbours.

    Source: Adamic and Adar (2003); Section 3.1 of Zhou et al. (2019).

    >>> _example(AdamicAdar())
    2.8854
    """

    name = "aa"

    def weight(self, degree: Floats) -> Floats:
        return 1 / np.log(degree)


class ResourceAllocation(CommonNeighborDegree):
    """Resource allocation: the sum of 1 / degree over the common neighbours.

    Source: Zhou, Lü and Zhang (2009); Section 3.1 of Zhou et al. (2019).

    >>> _example(ResourceAllocation())
    1.0
    """

    name = "ra"

    def weight(self, degree: Floats) -> Floats:
        return 1 / degree


class Jaccard(WeightedCommonNeighbor):
    """Jaccard: c / (a + b − c).

    Source: Jaccard (1901); Section 3.1 of Zhou et al. (2019).

    >>> _example(Jaccard())
    0.6667
    """

    name = "jaccard"
    always_monotone = True

    def denominator(self, degree_u: Floats, degree_v: Floats, common: Floats) -> Floats:
        return degree_u + degree_v - common


class Sorensen(WeightedCommonNeighbor):
    """Sørensen: 2c / (a + b).

    Source: Sørensen (1948); Section 3.1 of Zhou et al. (2019).

    >>> _example(Sorensen())
    0.8
    """

    name = "sorensen"
    always_monotone = True

    def denominator(self, degree_u: Floats, degree_v: Floats, common: Floats) -> Floats:
        return (degree_u + degree_v) / 2


class Salton(WeightedCommonNeighbor):
    """Salton, or cosine: c / √(ab).

    Source: Salton and McGill (1983); Section 3.1 of Zhou et al. (2019).

    >>> _example(Salton())
    0.8165
    """

    name = "salton"
    always_monotone = True

    def denominator(self, degree_u: Floats, degree_v: Floats, common: Floats) -> Floats:
        return np.sqrt(degree_u * degree_v)


class HubPromoted(WeightedCommonNeighbor):
    """Hub promoted: c / min(a, b).

    Source: Ravasz et al. (2002); Section 3.1 of Zhou et al. (2019).

    >>> _example(HubPromoted())
    1.0
    """

    name = "hpi"
    always_monotone = True

    def denominator(self, degree_u: Floats, degree_v: Floats, common: Floats) -> Floats:
        return np.minimum(degree_u, degree_v)


class HubDepressed(WeightedCommonNeighbor):
    """Hub depressed: c / max(a, b).

    Source: Zhou, Lü and Zhang (2009); Section 3.1 of Zhou et al. (2019).

    >>> _example(HubDepressed())
    0.6667
    """

    name = "hdi"
    always_monotone = True

    def denominator(self, degree_u: Floats, degree_v: Floats, common: Floats) -> Floats:
        return np.maximum(degree_u, degree_v)


class LeichtHolmeNewman(WeightedCommonNeighbor):
    """Leicht-Holme-Newman: c / (ab).

    Source: Leicht, Holme and Newman (2006); Section 3.1 of Zhou et al. (2019).

    >>> _example(LeichtHolmeNewman())
    0.3333
    """

    name = "lhn"
    always_monotone = True

    def denominator(self, degree_u: Floats, degree_v: Floats, common: Floats) -> Floats:
        return degree_u * degree_v


class PreferentialAttachment(EndpointDegrees):
    """Preferential attachment: ab. It shows how much of an AUC comes from degrees alone.

    Source: Barabási et al. (2002).

    >>> _example(PreferentialAttachment())
    6.0
    """

    name = "pa"

    def combine(self, degree_u: Floats, degree_v: Floats) -> Floats:
        return degree_u * degree_v
