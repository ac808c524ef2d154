"""What the page says about unusual studies."""

import html
import re
import tomllib

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import linkgame
from linkgame.report import figures, notebook_table, report_files, reproduce, tables, verdict
from linkgame.report.targets import target_tables

pytestmark = pytest.mark.filterwarnings("error")
FIGURES = [
    "bracket",
    "similarity",
    "commute-time",
    "auc",
    "precision",
    "mrr",
    "heatmap",
    "network",
    "ranks",
]


class Crash(linkgame.Attacker):
    name = "crash"

    def attack(self, view, budget):
        raise RuntimeError("<oops>")


@pytest.fixture
def read(monkeypatch):
    """The page's text. Plots are laid out but not exported, which is the slow part."""
    monkeypatch.setattr(figures, "export", lambda figure: (b"<svg></svg>", b""))

    def text(results):
        page = report_files(results)["report.html"].decode().partition("<body>")[2]
        found = " ".join(html.unescape(re.sub("<[^>]*>", " ", page)).split())
        assert not re.search(r"\b(nan|None[^.])", found)
        return found

    return text


def test_with_no_rounds_there_are_still_all_files_and_the_errors(karate):
    files = report_files(karate(attackers=[Crash(), "greedy-katz"]))
    names = {f"figures/{name}.{kind}" for name in FIGURES for kind in ("svg", "pdf")}
    assert set(files) == {"report.html", *names}
    page = files["report.html"].decode()
    for words in ["No round was played", "2 rounds failed", "&lt;oops&gt;", "1 skipped pairing"]:
        assert words in page
    assert "linkgame.play again: crash." in page


@pytest.mark.parametrize(
    ("game", "words"),
    [
        ({"budgets": [0]}, "no attack played lowered the AUC of ra"),
        ({"budgets": [1, 10, 10**12]}, "at most 1,000,000,000,000 deletions"),
        ({"network": nx.complete_graph(4), "targets": [(0, 1)]}, "AUC is undefined"),
        ({"network": nx.path_graph(2), "targets": [(0, 1)]}, "Nothing to draw"),
        ({"targets": {"group": [14, 15, 18]}}, "not a link"),
        ({"attackers": ["random-del"]}, "Reasons not to trust this evaluation Only baseline"),
        (
            {"predictors": ["ra", "pa"], "attackers": ["approx-local"]},
            "no result at this budget for pa",
        ),
        ({"predictors": ["jaccard", "sorensen"], "budgets": [0]}, "left with the same AUC"),
        ({"predictors": ["ra", "act"], "targets": 3, "trials": 2}, "The lead is uncertain"),
    ],
)
def test_it_says_what_is_unusual(karate, read, game, words):
    assert words in read(karate(**game))


def test_an_attack_aimed_at_another_predictor_says_so(karate, read):
    attacker = {"use": "approx-local", "assume": "ra"}
    text = read(karate(predictors=["ra", "katz"], attackers=[attacker]))
    assert "katz†" in text and "planned against another predictor" in text
    assert "approx-local (aimed at ra) against katz" in text


def test_sampled_figures_are_shown_as_estimates(karate, read):
    results = karate(ranking="sampled", sample=100, attackers=["approx-local"], budgets=[6])
    (played,) = results.rounds
    text = read(results)
    low, high = played.intervals.after.auc
    assert f"≈{played.after.auc:.3f} [{low:.3f}, {high:.3f}]" in text
    for target, (low, high) in zip(played.targets, played.intervals.after.ranks, strict=True):
        assert f"≈{target.rank_after:.0f} [{low:.0f}, {high:.0f}] unknown" in text
    assert "Precision Nothing to draw" in text


def test_a_target_has_the_smallest_budget_that_hid_it(karate):
    results = karate(targets=[(0, 1)], top=3, attackers=["approx-local"], budgets=range(8))
    least = min(played.budget for played in results.rounds if played.targets[0].rank_after > 3)
    ((*_, budget, attacker),) = target_tables(results, [])[0].rows
    assert 0 < least < 7
    assert (budget.text, attacker.text) == (str(least), "approx-local")


def test_only_a_clear_difference_between_attackers_stands_out(karate):
    twin = {"use": "approx-local", "label": "twin"}
    results = karate(attackers=["approx-local", twin, "random-del"], targets=4, trials=6)
    (table,) = tables.comparison_tables(results)
    column = table.header.index("Similarity reduction")
    assert [row[column].kind for row in table.rows] == ["number", "strong", "strong"]


def test_the_notebook_table_is_short_and_escaped(karate):
    results = karate(predictors=[{"use": "cn", "label": "<script>"}], budgets=range(15))
    table = notebook_table(results)
    assert "&lt;script&gt;" in table and "<script>" not in table
    assert table.count("<tr>") == 21
    assert "of 30" in table


def test_a_network_from_python_must_be_supplied_again(karate):
    results = karate()
    assert "--network FILE" in reproduce.command(results)
    assert verdict.setting(results).startswith("network: 34 nodes, 78 edges · 3 hidden links")


_scalars = (
    st.text() | st.booleans() | st.integers() | st.floats(allow_nan=False, allow_infinity=False)
)
_values = st.recursive(
    _scalars, lambda inner: st.lists(inner) | st.dictionaries(st.text(), inner), max_leaves=5
)


@settings(max_examples=30)
@given(st.text(), st.dictionaries(st.text(), _values, min_size=1, max_size=3))
def test_any_scenario_reads_back_from_its_toml(title, table):
    scenario = {"play": table, "title": title}
    assert tomllib.loads("\n".join(reproduce.scenario_lines(scenario))) == scenario
