import subprocess
import sys

import matplotlib as mpl
import networkx as nx
import numpy as np
import pytest

from linkgame.report import report_files
from linkgame.report.figures import canvas, measures
from linkgame.report.figures.curves import draw_bracket, draw_curves
from linkgame.report.figures.heatmap import draw_heatmap
from linkgame.report.figures.layout import place_names, place_nodes
from linkgame.report.figures.network import draw_network
from linkgame.report.figures.ranks import draw_ranks
from linkgame.report.looks import attacker_looks
from linkgame.results.document import Player
from linkgame.results.rounds import Certificate
from linkgame.results.worst_cases import worst_cases

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(autouse=True)
def style():
    with canvas.own_style():
        yield


def lines(drawing, **style):
    axes = drawing.figure.axes[0]
    return [
        line for line in axes.lines if all(mpl.artist.getp(line, k) == v for k, v in style.items())
    ]


def test_the_curves_are_the_means_of_the_rounds(karate):
    results = karate(targets=4, trials=3)
    drawing = draw_curves(measures.SIMILARITY, results)

    def shares(attacker, budget, part="after"):
        rounds = [r for r in results.rounds if (r.attacker, r.budget) == (attacker, budget)]
        return [getattr(r, part).similarity / r.before.similarity for r in rounds]

    for attacker, look in attacker_looks(results).items():
        (curve,) = lines(drawing, color=look.color, marker=look.marker)
        expected = [[0, 1], *([k, np.mean(shares(attacker, k))] for k in (2, 6))]
        assert curve.get_xydata() == pytest.approx(np.array(expected))
        (bars,) = lines(drawing, color=look.color, marker="_")
        margin = 4.302653 * np.std(shares(attacker, 6), ddof=1) / 3**0.5
        mean = expected[-1][1]
        assert bars.get_ydata()[-3:-1] == pytest.approx([max(0, mean - margin), mean + margin])
    (floor,) = lines(drawing, linestyle=":")
    assert floor.get_ydata()[-1] == pytest.approx(np.mean(shares("approx-local", 6, "bound")))


def test_a_target_cut_apart_leaves_a_gap_in_the_commute_time(karate):
    game = {"network": nx.cycle_graph(4), "targets": [(0, 2)], "budgets": [1, 2]}
    results = karate(**game, predictors=["act"], attackers=["greedy-base"])
    (curve,) = lines(draw_curves(measures.COMMUTE_TIME, results), linestyle="--")
    # Resistance rises from 1 to 2 while the volume falls from 8 to 6.
    assert curve.get_ydata() == pytest.approx([1, 1.5, np.nan], nan_ok=True)


def test_the_heat_map_puts_each_drop_in_its_cell(karate):
    results = karate(predictors=["ra", "katz"])
    texts = {t.get_position(): t.get_text() for t in draw_heatmap(results).figure.axes[0].texts}
    drops = {(r.attacker, r.predictor): r.auc_drop for r in results.rounds if r.budget == 6}
    assert texts[1.5, 0.5] == "–"
    for place, cell in [((0.5, 0.5), ("approx-local", "ra")), ((1.5, 1.5), ("random-del", "katz"))]:
        assert float(texts[place].replace("−", "-")) == pytest.approx(drops[cell], abs=0.005)


def test_a_large_network_says_what_was_left_out(karate):
    results = karate(network=nx.powerlaw_cluster_graph(600, 4, 0.6, seed=1), targets=120)
    played, nodes = results.strongest_round, set(results.neighborhood.nodes)
    within = sum(set(target.pair) <= nodes for target in played.targets)
    drawing = draw_network(results)
    assert within < 120
    assert f"{within} of 120 targets" in drawing.caption
    assert len(lines(drawing, color=canvas.INK, linewidth=1.2)[0].get_xdata()) == 3 * within
    assert "30 best ranked of 120" in draw_ranks(results).caption


@pytest.mark.parametrize("graph", [nx.empty_graph(2), nx.path_graph(2), nx.star_graph(9)])
def test_nodes_are_apart_and_in_the_box(graph):
    points = place_nodes(nx.to_numpy_array(graph), (4, 2))
    assert (np.abs(points) <= [2.001, 1.001]).all()
    assert len(np.unique(points.round(1), axis=0)) == len(graph)


def test_names_never_overlap():
    anchors = np.random.default_rng(0).uniform(-0.5, 0.5, (60, 2))
    centers = np.array(list(place_names(anchors, [(0.3, 0.1)] * 60, edge=0.6).values()))
    overlaps = (np.abs(centers[:, None] - centers) < [0.299, 0.099]).all(axis=2)
    assert overlaps.sum() == len(centers) > 5
    assert np.abs(centers[:, 0]).max() <= 0.45


def test_a_long_name_keeps_both_ends():
    name = canvas.fitted("katz" + "-" * 5000 + "0.01", 1)
    assert name.startswith("katz") and name.endswith("0.01")
    assert canvas.text_width(name) <= 1


def test_ten_attackers_differ_in_colour_and_marker(karate):
    players = [Player(label=str(n), name="x", package=None, baseline=n % 4 == 0) for n in range(10)]
    looks = attacker_looks(karate().model_copy(update={"attackers": players})).values()
    assert len({look.color for look in looks}) == len({look.marker for look in looks}) == 10


def test_an_installed_font_supplies_missing_glyphs(monkeypatch):
    def outline():
        with canvas.own_style():
            figure = canvas.Figure()
            figure.text(0, 0, "𝒜")
            return canvas.export(figure)[1]

    without = outline()
    monkeypatch.setattr(canvas, "_WIDE_FONTS", ["STIXGeneral", "No Such Font"])
    assert outline() != without


def test_the_bytes_depend_on_the_results_alone(karate, tmp_path):
    results = karate()
    (tmp_path / "results.json").write_text(results.to_json())
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\nfont.size: 30\nbackend: QtAgg\n")
    script = """if True:
        import sys, warnings, linkgame
        # Old versions of Matplotlib call deprecated functions of pyparsing.
        warnings.filterwarnings("ignore", category=DeprecationWarning, module="matplotlib")
        results = linkgame.load(".")
        results._repr_html_()
        assert "matplotlib" not in sys.modules
        results.save("again")
        assert "matplotlib.pyplot" not in sys.modules
        assert sys.modules["matplotlib"].rcParams["font.size"] == 30
    """
    subprocess.run([sys.executable, "-W", "error", "-c", script], cwd=tmp_path, check=True)
    for name, content in report_files(results).items():
        assert (tmp_path / "again" / name).read_bytes() == content, name


def test_the_band_lies_between_the_floor_and_the_worst_attack(karate):
    results = karate()
    floors = {2: 0.5, 6: 0.25}
    certificates = [
        Certificate(trial=0, predictor="ra", budget=k, auc_floor=floor, targets=[])
        for k, floor in floors.items()
    ]
    cases = worst_cases(results.rounds, certificates)
    verdict = results.verdict.model_copy(update={"worst_cases": cases})
    (band,) = (
        draw_bracket(results.model_copy(update={"verdict": verdict})).figure.axes[0].collections
    )
    found = {(k, min(r.after.auc for r in results.rounds if r.budget <= k)) for k in floors}
    corners = {(0, results.rounds[0].before.auc), *floors.items(), *found}
    assert set(map(tuple, band.get_paths()[0].vertices)) == corners
    assert not draw_bracket(results).figure.axes[0].collections


def test_a_member_of_the_suite_that_never_played_has_no_row(karate):
    results = karate(suite="standard-1", attackers=["greedy-katz"], budgets=[2])
    names = {text.get_text() for text in draw_heatmap(results).figure.axes[0].texts}
    assert {"evade", "greedy-katz"} <= names and "local-act" not in names
