import networkx as nx
import pytest

import linkgame


@pytest.fixture
def play():
    """Plays a small game on the karate club, with whatever a test changes."""
    defaults = {
        "network": nx.karate_club_graph(),
        "targets": [(0, 1), (32, 33), (2, 3)],
        "attackers": ["greedy-base"],
        "budgets": [4],
    }
    return lambda predictor, **keys: linkgame.play(**defaults | keys, predictors=[predictor])
