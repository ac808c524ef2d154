import os
import re
import subprocess
import sys
from itertools import combinations
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import torch
from linkgame_torch import Gae, Pgd
from linkgame_torch.autoencoder import Encoder
from linkgame_torch.descent import project
from scipy.optimize import minimize
from torch_geometric.data import Data
from typer.testing import CliRunner

import linkgame
from linkgame.cli.commands import app
from linkgame.testing import check

PAGE = Path(__file__).parents[3] / "docs" / "learned.md"
SOURCE = Path(__file__).parents[1] / "src" / "linkgame_torch"
FROZEN = Gae(retrain=False, epochs=30)


def test_loading_the_plugin_does_not_import_torch():
    script = (
        "import sys, linkgame, linkgame_torch; linkgame.play('gang', budgets=[1], "
        "predictors=['ra'], attackers=['pgd']); assert 'torch' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_the_plugin_uses_only_the_public_api():
    sources = "".join(path.read_text("utf-8") for path in SOURCE.glob("*.py"))
    assert set(re.findall(r"(?:from|import) (linkgame[\w.]*)", sources)) - {"linkgame"} <= {
        f"linkgame_torch.{path.stem}" for path in SOURCE.glob("*.py")
    }


@pytest.mark.parametrize("retrain", [True, False])
def test_gae_conforms(retrain):
    check(Gae(retrain=retrain, epochs=2))


def test_pgd_conforms(monkeypatch):
    monkeypatch.setattr(Gae.__init__, "__defaults__", (False, 16, 8, 2, 0.01))
    check(Pgd(steps=3, roundings=2))


def test_the_encoder_is_the_dense_formula():
    network = nx.gnp_random_graph(9, 0.3, seed=1)
    x, edges = torch.rand(9, 4), torch.tensor(list(network.to_directed().edges)).T
    data = Data(x=x.to_sparse(), edge_index=edges, num_nodes=9)
    model = Encoder(data, hidden=6, dimensions=3)
    loops = torch.tensor(nx.to_numpy_array(network), dtype=torch.float32) + torch.eye(9)
    spread = loops / torch.outer(loops.sum(0), loops.sum(0)).sqrt()
    expected = spread @ (spread @ (x / x.amax(0)) @ model.first).relu() @ model.second
    assert torch.allclose(model(data.x, edges), expected, atol=1e-6)


def test_gae_uses_features(play):
    """The invented network has too few edges to show its groups, which the features give away."""
    network = nx.planted_partition_graph(8, 25, 0.06, 0, seed=0)
    game = {"network": network, "targets": 30, "budgets": [0]}
    features = np.eye(8).repeat(25, axis=0)
    without, given = (play(FROZEN, **game, features=x).rounds[0] for x in (None, features))
    assert given.before.auc > max(0.9, without.before.auc + 0.1)


def test_gae_on_cora(play):
    if not (cora := Path(os.environ.get("LINKGAME_DATA", "no data"), "cora.npz")).exists():
        pytest.skip("LINKGAME_DATA has no cora.npz")
    assert (
        play(Gae(retrain=False), network=cora, targets=100, budgets=[0]).rounds[0].before.auc > 0.9
    )


@pytest.mark.parametrize("budget", [1, 2.5, 9])
def test_the_projection_is_the_nearest_point(budget):
    values = np.random.default_rng(0).normal(0.5, 1, 8)
    nearest = minimize(
        lambda point: ((point - values) ** 2).sum(),
        np.zeros(8),
        bounds=[(0, 1)] * 8,
        constraints={"type": "ineq", "fun": lambda point: budget - point.sum()},
    )
    assert project(values, budget) == pytest.approx(nearest.x, abs=1e-4)


class BruteForce(linkgame.Attacker):
    def attack(self, view, budget):
        attacks = combinations(view.removable.tolist(), budget)
        return max(attacks, key=lambda edges: view.ranks_after(edges).sum())


def test_pgd_keeps_the_rules_and_comes_close_to_brute_force(play):
    rules = {"controlled": [1, 2], "protected": [(1, 7)]}
    found, best = play(FROZEN, attackers=["pgd", BruteForce()], rules=rules, budgets=[2]).rounds
    assert all({"1", "2"} & set(edge) and edge != ("1", "7") for edge in found.removed)
    assert found.auc_drop >= 0.9 * best.auc_drop > 0


def test_evaluate_adds_pgd_only_for_gradients_and_lists_it_apart(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    nx.write_edgelist(nx.florentine_families_graph(), "families.txt", data=False)
    command = ["evaluate", "families.txt", "-k", "1", "-t", "1", "-p"]
    learned, plain = (
        CliRunner().invoke(app, [*command, *more], env={"COLUMNS": "200"}).stdout
        for more in (["gae", "--frozen"], ["ra"])
    )
    assert "gae (frozen)" in learned and "gradients by pgd, apart from standard-1" in learned
    assert "standard-1" in plain and "pgd" not in plain


def test_the_code_of_the_manual(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for block in re.findall(r"^```python\n(.*?)^```", PAGE.read_text("utf-8"), re.S | re.M):
        exec(block, names)
        results = names["results"]
        assert results.rounds and not results.failed
    assert Path("verdict/report.html").exists()
