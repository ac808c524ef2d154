"""Agreement with published results, on real networks."""

import pytest

import linkgame

# Zhang & Chen, Link Prediction Based on Graph Neural Networks, NeurIPS 2018, Table 1.
KATZ = {"use": "katz", "beta": 0.001}
PREDICTORS = ["cn", "jaccard", "pa", "aa", "ra", KATZ, "pagerank", "simrank"]
PUBLISHED = {
    "USAir.mat": [93.80, 89.79, 88.84, 95.06, 95.77, 92.88, 94.67, 78.89],
    "NS.mat": [94.42, 94.43, 68.65, 94.45, 94.45, 94.85, 94.89, 94.79],
    "Celegans.mat": [85.13, 80.19, 74.79, 86.95, 87.49, 86.34, 90.32, 77.07],
}


@pytest.mark.parametrize("file", PUBLISHED)
def test_overall_auc_is_within_two_points_of_the_published_table(data, file):
    results = linkgame.play(
        network=data / file,
        targets=1,
        queries={"fraction": 0.9},
        predictors=PREDICTORS,
        attackers=["random-del"],
        budgets=[0],
        trials=10,
    )
    ours = [100 * row.before.overall_auc.mean for row in results.summary]
    assert ours == pytest.approx(PUBLISHED[file], abs=2)


@pytest.mark.parametrize(
    ("attacker", "predictor"),
    [
        ("approx-local", "ra"),
        ("approx-local", "sorensen"),
        ("greedy-katz", "katz"),
        ("local-act", "act"),
    ],
)
def test_the_papers_attackers_beat_the_baselines_on_facebook(data, attacker, predictor):
    results = linkgame.play(
        network=data / "1684.edges",
        targets=20,
        predictors=[predictor],
        attackers=[attacker, "greedy-base", "random-del"],
        budgets=[60],
        trials=10,
    )
    objective = "distance_ratio" if predictor == "act" else "similarity_reduction"
    aimed, *baselines = (getattr(row, objective).mean for row in results.summary)
    assert aimed > max(baselines)
