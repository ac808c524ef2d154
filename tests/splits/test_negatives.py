"""Each kind of negatives, against plain loops over dense scores."""

import csv
import os
from itertools import combinations
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score
from typer.testing import CliRunner

import linkgame
from commands import invoke_json
from games import AnyEdges, Opaque, play, timeless
from linkgame import Attacker, InputError, Predictor
from linkgame.cli import app
from linkgame_builtin.predictors.local import Jaccard
from oracles import dense_scores
from split_games import KINDS, expected_ranks, negatives_of, split_game

PREDICTORS = ["cn", "ra", "jaccard", "pa", {"use": "katz", "beta": 0.05}, "ra3", "pagerank"]
TARGETS = [(32, 33), (0, 1), (2, 3)]
LISTS = np.array([[(32, 1), (32, 3)], [(0, 33), (0, 30)], [(2, 33), (3, 20)]])


@pytest.mark.parametrize("two_mode", [False, True])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(2))
def test_the_figures_are_those_of_plain_loops(kind, two_mode, seed):
    game = split_game(seed, kind, two_mode)
    results = linkgame.play(
        **game, predictors=PREDICTORS, attackers=[AnyEdges()], budgets=[4], hits=[1, 3]
    )
    assert len(results.rounds) == len(PREDICTORS)
    for played in results.rounds:
        for side, removed in (("before", []), ("after", played.removed)):
            ranks = expected_ranks(game, played.predictor, removed)
            sizes = np.array([len(pairs) for pairs in negatives_of(game)])
            found = {
                frozenset(map(int, t.pair)): getattr(t, f"rank_{side}") for t in played.targets
            }
            assert [found[frozenset(pair)] for pair in game["targets"]] == ranks.tolist()
            figures = getattr(played, side)
            assert figures.auc == pytest.approx(1 - np.mean((ranks - 1) / sizes))
            assert figures.mrr == pytest.approx(np.mean(1 / ranks))
            assert figures.hits == {"1": np.mean(ranks <= 1), "3": np.mean(ranks <= 3)}
            assert (figures.precision is None) == (kind in ("own list", "endpoints"))


def test_the_auc_of_one_list_is_scikit_learns():
    game = split_game(5, "list")
    observed = nx.restricted_view(game["network"], [], game["targets"])
    scores = dense_scores("aa", nx.to_numpy_array(observed, range(len(observed))))
    pairs = np.array([*game["targets"], *game["negatives"]])
    is_link = np.arange(len(pairs)) < len(game["targets"])
    (played,) = play(**game, predictors=["aa"]).rounds
    expected = roc_auc_score(is_link, scores[tuple(pairs.T)].round(12))
    assert played.before.auc == pytest.approx(expected)


@pytest.mark.parametrize("kind", KINDS)
def test_an_attacker_can_compute_the_ranks_that_are_judged(kind):
    seen = []

    class Looks(Attacker):
        name = "looks"

        def attack(self, view, budget):
            edges = view.removable[:budget]
            graph = view.graph.without(edges)
            scores = view.predictor.score(graph, view.targets)
            seen.append(view.rivals.link_ranks(scores, graph).tolist())
            last = view.rivals.of_links(np.array([2])).link_ranks(scores[2:3], graph)
            assert last.tolist() == seen[-1][2:3]
            pooled = view.predictor.score(graph, view.rivals.all_pairs())
            assert len(pooled) == len(view.rivals)
            assert (
                view.rivals.ranks([0.0], graph) == 1 + np.sign(pooled).sum() / 2 + len(pooled) / 2
            )
            return edges

    predictors = ["ra", "pa", Opaque(Jaccard())]
    results = play(**split_game(3, kind), predictors=predictors, attackers=[Looks()])
    assert not results.failed
    assert seen == [[target.rank_after for target in r.targets] for r in results.rounds]


def test_only_the_listed_pairs_are_scored():
    asked = []

    class Counts(Predictor):
        def score(self, graph, pairs):
            asked.append(len(pairs))
            return graph.degrees[pairs].sum(axis=1)

    negatives = [(0, node) for node in range(5, 105)]
    (played,) = play(
        network=nx.path_graph(20_000),
        targets=[(0, 2)],
        negatives=negatives,
        predictors=[Counts()],
        attackers=["random-del"],
    ).rounds
    assert played.exact
    assert sum(asked) < 1000


@pytest.mark.parametrize("kind", ["list", "own list", "endpoints"])
def test_a_sample_of_the_negatives_brackets_the_exact_auc(kind):
    game = split_game(1, kind) | {"attackers": [AnyEdges()], "predictors": ["pa"]}
    (exact,), (sampled,) = play(**game).rounds, play(**game, ranking="sampled", sample=8000).rounds
    assert (sampled.before.mrr, sampled.before.hits) == (None, None)
    for (low, high), value in [
        (sampled.intervals.before.auc, exact.before.auc),
        (sampled.intervals.auc_drop, exact.auc_drop),
    ]:
        assert low <= value <= high < low + 0.05
    ranks = [[target.rank_before for target in played.targets] for played in (sampled, exact)]
    assert ranks[0] == pytest.approx(ranks[1], abs=0.6)


def test_edges_targets_and_repeats_stay_in_the_list_with_a_notice():
    results = play(negatives=[(0, 1), (0, 2), (5, 20), (20, 5), (7, 7)])
    assert results.trials[0].non_edges == 4
    notices = " ".join(results.notices)
    assert "Dropped 1 negative pair of a node with itself" in notices
    assert "targets: 1" in notices
    assert "other edges: 1" in notices
    assert "repeats: 1" in notices


def test_every_form_of_one_list_gives_the_same_game(tmp_path):
    pairs = [pair for pair in combinations(range(0, 34, 5), 2) if pair != (0, 5)]
    np.savetxt(tmp_path / "pairs.txt", pairs, "%d")
    np.save(tmp_path / "pairs.npy", np.array(pairs, dtype=float))
    np.savez(tmp_path / "pairs.npz", edge_neg=pairs)
    rows = [(*pair, 0) for pair in pairs] + [(*pair, 1) for pair in TARGETS]
    frame = pd.DataFrame(rows, columns=["source", "target", "label"])
    frame.to_csv(tmp_path / "labelled.csv", index=False)
    forms = [np.array(pairs).T, frame, set(pairs), nx.Graph(pairs), *tmp_path.iterdir()]
    expected = timeless(play(negatives=pairs))["rounds"]
    for form in forms:
        assert timeless(play(negatives=form))["rounds"] == expected, form


def test_lists_follow_their_targets_past_repeats_and_skips():
    targets = [(32, 33), (0, 99), (0, 1), (33, 32), (2, 3)]
    lists = LISTS[[0, 2, 1, 1, 2]]
    results = play(targets=targets, negatives=lists, unknown="skip")
    assert timeless(results)["rounds"] == timeless(play(targets=TARGETS, negatives=LISTS))["rounds"]


def test_lists_in_another_order_are_noticed():
    lists = np.array([[(u, 20), (u, 25)] for u, _ in TARGETS])
    for order, noticed in (([0, 1, 2], False), ([1, 2, 0], True)):
        notices = play(targets=TARGETS, negatives=lists[order]).notices
        assert any("targets' order" in notice for notice in notices) == noticed


@pytest.mark.parametrize(
    ("keywords", "clue"),
    [
        ({"negatives": LISTS[:2]}, "lists for 2 links, but the targets list 3"),
        ({"negatives": LISTS, "targets": 3}, "needs targets that are listed"),
        ({"negatives": np.zeros((3, 5), int)}, r"shape \(m, 2\).*not \(3, 5\)"),
        ({"negatives": LISTS / 7}, "whole numbers"),
        ({"negatives": LISTS - 1}, "padding"),
        ({"negatives": [[(0, 9)], [(0, 9), (1, 9)], [(2, 5)]]}, "same length"),
        ({"negatives": [(0, None)]}, "missing"),
        ({"negatives": []}, "shape"),
        ({"negatives": 7}, "must be a path"),
        ({"negatives": [(4, 4)]}, "no negative is left"),
        ({"negatives": [(0, 99)]}, "no node '99'"),
        ({"negatives": "absent.txt"}, "absent.txt"),
        ({"negatives": {}}, "needs the key file"),
        ({"negatives": {"model": "endpoint"}}, "Did you mean 'endpoints'"),
        ({"negatives": {"model": "endpoints", "file": "x"}}, "file can only"),
        ({"negatives": "endpoints", "network": nx.complete_graph(34)}, "have no non-edge"),
        ({"hits": [0]}, "hits"),
    ],
)
def test_a_refusal_names_the_cause(keywords, clue):
    with pytest.raises(InputError, match=clue):
        play(**keywords)


def test_mrr_and_hits_reach_the_worst_case_the_table_and_the_report(tmp_path):
    attackers = ["approx-local", AnyEdges()]
    results = play(negatives="endpoints", hits=[3, 1], attackers=attackers, out=tmp_path)
    (case,) = results.verdict.worst_cases
    assert case.metrics["mrr"].after.mean == min(r.after.mrr for r in results.rounds)
    assert case.metrics["hits@3"].after.mean == min(r.after.hits["3"] for r in results.rounds)
    first = next(csv.DictReader((tmp_path / "results.csv").open(encoding="utf-8-sig")))
    assert float(first["mrr_after"]) == results.rounds[0].after.mrr
    assert float(first["hits@1_before"]) == results.rounds[0].before.hits["1"]
    page = (tmp_path / "report.html").read_text()
    assert "Worst MRR found" in page
    assert "Worst Hits@3 found" in page
    assert linkgame.load(tmp_path).to_dict() == results.to_dict()


def test_other_negatives_are_another_study():
    others = [None, "endpoints", LISTS, LISTS[:, :1], LISTS[::-1], LISTS.reshape(-1, 2)]
    assert len({play(negatives=negatives).study for negatives in others}) == len(others)


@pytest.mark.parametrize("keyword", ["negatives", "features"])
def test_an_input_in_the_output_folder_is_never_replaced(tmp_path, keyword):
    path = tmp_path / "results.csv"
    path.write_text(content := "".join(f"{node},{(node + 9) % 34}\n" for node in range(34)))
    with pytest.raises(InputError, match="reads that file"):
        play(network=nx.karate_club_graph(), **{keyword: path}, out=tmp_path, force=True)
    assert path.read_text() == content


def test_the_citeseer_split_gives_the_values_of_plain_scipy():
    folder = Path(os.environ.get("LINKGAME_DATA", "absent")) / "citeseer-split"
    if not folder.is_dir():
        pytest.skip("LINKGAME_DATA does not hold citeseer-split.")

    def figures(negatives):
        results = play(
            network=folder / "train_pos.txt",
            targets=folder / "test_pos.txt",
            unknown="add",
            negatives=folder / negatives,
            predictors=["cn", "aa", "ra"],
            attackers=["random-del"],
            budgets=[0],
        )
        return [row.figures for row in results.unattacked]

    hard, plain = figures("heart_test_samples.npy"), figures("test_neg.txt")
    assert [round(100 * each.mrr, 2) for each in hard] == [8.42, 10.82, 10.84]
    assert [round(100 * each.hits["10"], 2) for each in hard] == [18.68, 22.20, 22.86]
    assert [round(100 * each.mrr, 2) for each in plain] == [28.34, 29.37, 27.61]


def test_evaluate_plays_a_split_and_prints_the_command_that_repeats_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savetxt("train.txt", [e for e in nx.karate_club_graph().edges if 30 not in e], "%d")
    np.savetxt("test.txt", TARGETS, "%d")
    np.save("lists.npy", LISTS)
    np.save("x.npy", np.eye(34))
    command = "evaluate train.txt -n test.txt --negatives lists.npy --unknown add --hits 1 2"
    arguments = [
        *command.split(),
        "--features",
        "x.npy",
        "--largest-component",
        "-p",
        "cn",
        "-k",
        2,
    ]
    screen = CliRunner().invoke(app, list(map(str, arguments))).stdout
    assert "3 target links, each with 2 negatives" in screen
    assert "MRR" in screen
    repeated = screen[screen.index("linkgame evaluate") :].replace("\\", "").split()[1:]
    assert timeless(invoke_json(*repeated)) == timeless(invoke_json(*arguments))
