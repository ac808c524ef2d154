import pickle
from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import linkgame
from linkgame import EmbeddingPredictor, Graph, InputError, NetworkxPredictor
from linkgame.study import workers
from linkgame.testing import check

GAME = {
    "network": nx.karate_club_graph(),
    "targets": [(0, 1), (2, 8), (23, 33)],
    "attackers": ["greedy-base"],
    "budgets": [3],
}


def figures(predictor, **changes):
    results = linkgame.play(**GAME | changes, predictors=[predictor])
    assert not results.failed, results.failed[0].error
    played = results.rounds[0]
    ranks = [target.rank_after for target in played.targets]
    return [played.before.auc, played.after.auc, played.after.similarity, *ranks]


def error_of(predictor):
    return linkgame.play(**GAME, predictors=[predictor]).failed[0].error


def backwards(graph, ebunch):
    return [(v, u, score) for u, v, score in nx.jaccard_coefficient(graph, ebunch[::-1])]


def ignoring_ebunch(graph, ebunch):
    return nx.jaccard_coefficient(graph)


def rows_by_text(graph):
    rows = zip(graph, nx.to_numpy_array(graph), strict=True)
    return {str(node): row for node, row in rows if row.any()}


def projected(graph, seed=None):
    return nx.to_numpy_array(graph) @ np.random.default_rng(seed).normal(size=(len(graph), 8))


SAME = [
    (NetworkxPredictor(nx.jaccard_coefficient), "jaccard"),
    (NetworkxPredictor(nx.adamic_adar_index), "aa"),
    (NetworkxPredictor(nx.resource_allocation_index), "ra"),
    (NetworkxPredictor(nx.preferential_attachment), "pa"),
    (NetworkxPredictor(backwards), "jaccard"),
    (NetworkxPredictor(ignoring_ebunch), "jaccard"),
    (EmbeddingPredictor(nx.to_numpy_array), "cn"),
    (EmbeddingPredictor(nx.adjacency_matrix, similarity="cosine"), "salton"),
    (EmbeddingPredictor(lambda graph: dict(graph.degree)), "pa"),
    (EmbeddingPredictor(rows_by_text, similarity="cosine"), "salton"),
]


@pytest.mark.parametrize(("adapted", "built_in"), SAME, ids=str)
@pytest.mark.parametrize("named", [int, "member {}".format])
def test_an_adapted_function_plays_as_the_built_in_does(adapted, built_in, named):
    game = {
        "network": nx.relabel_nodes(GAME["network"], named),
        # Hiding its only edge leaves node 11 isolated.
        "targets": [(named(u), named(v)) for u, v in [*GAME["targets"], (0, 11)]],
    }
    assert figures(adapted, **game) == pytest.approx(figures(built_in, **game))


@pytest.mark.parametrize(
    "adapted",
    [
        NetworkxPredictor(nx.jaccard_coefficient),
        EmbeddingPredictor(nx.to_numpy_array, similarity="cosine"),
        EmbeddingPredictor(rows_by_text),
        EmbeddingPredictor(projected),
    ],
    ids=str,
)
def test_adapters_conform(adapted):
    check(adapted)


@pytest.mark.parametrize(
    ("labels", "nodes"),
    [(["-1", "10", "2"], [-1, 10, 2]), (["007", "7", "8"], None), (["1", "Ana", "Bo"], None)],
)
def test_a_function_sees_the_names_of_the_nodes(labels, nodes):
    seen, nodes = [], nodes or labels
    adapted = NetworkxPredictor(lambda g, pairs: seen.append(g) or [(*p, 1) for p in pairs])
    adapted.score(Graph([(0, 1)], labels), np.array([(0, 2)]))
    assert list(seen[0]) == sorted(nodes)
    assert seen[0].has_edge(nodes[0], nodes[1])


def test_rows_by_node_id_fit_nodes_numbered_from_zero():
    def by_id(graph):
        return nx.to_numpy_array(graph, nodelist=range(len(graph)))

    assert figures(EmbeddingPredictor(by_id)) == figures("cn")


def test_each_graph_is_converted_once():
    """The graphs are the observed one, its copy for the audit, a probe and the attacked one."""
    converted = []
    figures(NetworkxPredictor(lambda g, pairs: converted.append(g) or backwards(g, pairs)))
    assert len(converted) > len(set(converted)) == 4


def test_the_seed_of_the_game_reaches_an_embedding_unless_it_has_its_own():
    free, fixed = EmbeddingPredictor(projected), EmbeddingPredictor(partial(projected, seed=4))
    assert figures(free, seed=1) == figures(free, seed=1) != figures(free, seed=2)
    assert figures(fixed, seed=1) == figures(fixed, seed=2)


def test_rounding_does_not_split_the_ties_of_orthogonal_vectors():
    turn = np.linalg.qr(np.random.default_rng(0).normal(size=(34, 34)))[0]
    turned = EmbeddingPredictor(lambda graph: nx.to_numpy_array(graph) @ turn)
    game = {"targets": [(0, 1), (0, 31), (2, 9)]}
    assert figures(turned, **game) == pytest.approx(figures("cn", **game))


def test_a_slow_function_ranks_a_sample():
    adapted = NetworkxPredictor(nx.jaccard_coefficient, affordable=100)
    (played,) = linkgame.play(**GAME, predictors=[adapted]).rounds
    assert (played.exact, played.intervals.sample) == (False, 100)


def test_names():
    class Packaged(NetworkxPredictor):
        name = "packaged"

    adapted = [
        NetworkxPredictor(nx.jaccard_coefficient),
        NetworkxPredictor(partial(nx.common_neighbor_centrality, alpha=1)),
        NetworkxPredictor(lambda graph, pairs: backwards(graph, pairs)),
        EmbeddingPredictor(lambda graph: nx.to_numpy_array(graph)),
        EmbeddingPredictor(projected, name="mine"),
        Packaged(backwards),
    ]
    assert [player.label for player in linkgame.play(**GAME, predictors=adapted).predictors] == [
        "jaccard_coefficient",
        "common_neighbor_centrality",
        "networkx",
        "embedding",
        "mine",
        "packaged",
    ]


def test_adapters_reach_worker_processes_without_their_caches(monkeypatch):
    monkeypatch.setattr(workers, "_SURELY_LONG", 0)
    adapted = [
        NetworkxPredictor(nx.jaccard_coefficient),
        EmbeddingPredictor(lambda graph, seed: nx.spring_layout(graph, seed=seed, iterations=3)),
    ]
    here, there = (linkgame.play(**GAME, predictors=adapted, trials=2, jobs=n) for n in (1, 2))
    assert len(there.rounds) == 4
    assert [played.after for played in here.rounds] == [played.after for played in there.rounds]
    graph, unused = Graph([(0, 1)], 3), pickle.dumps(adapted[0])
    adapted[0].score(graph, np.array([(0, 2)]))
    assert pickle.dumps(adapted[0]) == unused


@pytest.mark.parametrize(
    ("adapted", "message"),
    [
        (NetworkxPredictor(lambda g, pairs: []), "gave no score for the pair (0, 1)"),
        (NetworkxPredictor(lambda g, pairs: None), "must yield (u, v, score)"),
        (NetworkxPredictor(lambda g, pairs: [1.0 for _ in pairs]), "must yield (u, v, score)"),
        (NetworkxPredictor(lambda g, pairs: [(*p, None) for p in pairs]), "NaN"),
        (NetworkxPredictor(lambda g, pairs: g.add_edges_from(pairs)), "Frozen"),
        (EmbeddingPredictor(lambda g: np.ones((2, len(g)))), "shape (2, 34)"),
        (EmbeddingPredictor(lambda g: None), "not NoneType"),
        (EmbeddingPredictor(lambda g: {0: [1]}), "no vector for the node '1'"),
        (EmbeddingPredictor(lambda g: {node: list(g[node]) for node in g}), "one length"),
        (EmbeddingPredictor(lambda g: np.full((len(g), 2), np.nan)), "NaN"),
    ],
)
def test_a_function_that_answers_wrongly_is_told_how(adapted, message):
    assert message in error_of(adapted)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: EmbeddingPredictor(np.ones((34, 2))), "without calling it"),
        (lambda: EmbeddingPredictor(projected, similarity="cos"), "'cosine'"),
        (lambda: NetworkxPredictor(backwards, affordable=0), "1 or more"),
    ],
)
def test_bad_arguments_are_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()


class Tensor:
    """Behaves like a PyTorch tensor that requires gradients."""

    def __init__(self, values, attached=True):
        self._values, self._attached = np.asarray(values), attached

    def detach(self):
        return Tensor(self._values, attached=False)

    def cpu(self):
        return self

    def numpy(self, *ignored, **also_ignored):
        if self._attached:
            raise RuntimeError("Can't call numpy() on Tensor that requires grad.")
        return self._values

    __array__ = numpy


class WordVectors:
    """Behaves like a gensim model, whose `wv` lists the words by frequency."""

    def __init__(self, table):
        self.wv, self._rows = self, {str(node): row for node, row in table.iterrows() if row.any()}
        self.index_to_key = list(self._rows)

    def __getitem__(self, word):
        return self._rows[word].to_numpy()


def shuffled(graph):
    """Adjacency rows with one more column, in an order that is not the graph's."""
    rows = np.pad(nx.to_numpy_array(graph, weight=None), [(0, 0), (0, 1)])
    return pd.DataFrame(rows, index=list(graph)).sample(frac=1, random_state=0)


def linked(graph):
    return shuffled(graph).loc[lambda table: table.any(axis=1)]


def as_dict(table):
    return {node: row.to_numpy() for node, row in table.iterrows()}


ANSWERS = {
    "index": shuffled,
    "index as text": lambda g: shuffled(g).rename(index=str),
    "isolated left out": linked,
    "isolated as NaN": lambda g: linked(g).reindex(list(g)[::-1]),
    "isolated as NA": lambda g: linked(g).astype("Float64").reindex(list(g)[::-1]),
    "isolated as None": lambda g: dict.fromkeys(g) | as_dict(linked(g)),
    "isolated masked": lambda g: np.ma.masked_invalid(linked(g).reindex(list(g)).to_numpy()),
    "header": lambda g: shuffled(g).T,
    "header from a dict": lambda g: pd.DataFrame(as_dict(shuffled(g).loc[list(g)])),
    "a column of names": lambda g: shuffled(g).reset_index(),
    "no names": lambda g: pd.DataFrame(nx.to_numpy_array(g)),
    "series of vectors": lambda g: pd.Series(as_dict(linked(g))).reindex(list(g)[::-1]),
    "pairs": lambda g: list(as_dict(shuffled(g)).items()),
    "gensim": lambda g: WordVectors(shuffled(g)),
    "tensor": lambda g: Tensor(nx.to_numpy_array(g)),
    "dict of tensors": lambda g: {n: Tensor(row) for n, row in as_dict(shuffled(g)).items()},
}


@pytest.mark.parametrize("form", ANSWERS)
@pytest.mark.parametrize("named", [int, (1).__add__, "member {}".format])
def test_rows_are_matched_to_their_nodes(form, named):
    game = {
        "network": nx.relabel_nodes(GAME["network"], named),
        "targets": [(named(u), named(v)) for u, v in [*GAME["targets"], (0, 11)]],
    }
    assert figures(EmbeddingPredictor(ANSWERS[form]), **game) == figures("cn", **game)


@pytest.mark.parametrize("function", [nx.degree, lambda g: pd.Series(dict(g.degree)).sort_values()])
def test_one_named_number_for_each_node(function):
    assert figures(EmbeddingPredictor(function)) == figures("pa")


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda g: shuffled(g).to_numpy().T, "return the transpose"),
        (lambda g: shuffled(g).drop(index=5), "no vector for the node '5'"),
        (lambda g: shuffled(g).drop(index=5).reindex(list(g)), "that of '5' has missing"),
        (lambda g: shuffled(g).rename(index="n{}".format), "names start with ['n"),
        (lambda g: pd.concat([shuffled(g)] * 2), "two vectors for the node"),
        (lambda g: np.ma.masked_equal(nx.to_numpy_array(g), 0), "missing"),
    ],
)
def test_rows_that_cannot_be_matched_are_refused(function, message):
    assert message in error_of(EmbeddingPredictor(function))


def test_default_row_numbers_are_refused_if_they_could_mean_either_order():
    adapted = EmbeddingPredictor(ANSWERS["no names"], network=range(33, -1, -1))
    assert "another order" in error_of(adapted)


@pytest.mark.parametrize(
    "adapted",
    [
        EmbeddingPredictor(lambda g, random_state=None: projected(g, random_state)),
        EmbeddingPredictor(lambda g, *, random_seed: projected(g, random_seed)),
        EmbeddingPredictor(lambda g, rng: rng.normal(size=(len(g), 3))),
        NetworkxPredictor(
            lambda g, pairs, seed=None: [(u, v, (u * v + seed) % 7) for u, v in pairs]
        ),
    ],
)
def test_the_usual_names_for_a_seed_get_one(adapted):
    assert figures(adapted, seed=1) == figures(adapted, seed=1) != figures(adapted, seed=2)


@pytest.mark.parametrize("named", [str, lambda node: (node, "a")])
def test_a_function_can_have_the_callers_nodes_and_attributes(named):
    network = nx.relabel_nodes(GAME["network"], named)
    game = {"network": network, "targets": [(named(u), named(v)) for u, v in GAME["targets"]]}
    clubs, seen = dict(network.nodes(data="club")), []

    def same_club(graph, pairs):
        seen.append(graph)
        return [(u, v, clubs[u] == graph.nodes[v]["club"]) for u, v in pairs]

    unaware = linkgame.play(**GAME | game, predictors=[NetworkxPredictor(same_club)])
    assert "KeyError" in unaware.failed[0].error and "network=your_graph" in unaware.failed[0].error

    before = figures(NetworkxPredictor(same_club, network=network), **game)[0]
    alike = np.mean([clubs[u] == clubs[v] for u, v in nx.non_edges(network)])
    assert before == pytest.approx(1 - alike / 2)
    assert list(seen[-1]) == list(network) and len(seen[-1].edges) == 78 - 3 - 3
    assert all(data == network.edges[u, v] for u, v, data in seen[-1].edges(data=True))


def test_an_adapter_with_another_network_is_refused():
    assert "has no node" in error_of(EmbeddingPredictor(projected, network=nx.path_graph(3)))
