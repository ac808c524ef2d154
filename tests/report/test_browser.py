"""The report as a reader's browser shows it."""

import csv
import json
from xml.etree import ElementTree

import networkx as nx
import pytest

import linkgame

NAMES = ["<script>", "=1+1", "$x^$", "[bold]x", "张伟😀", "bell\a\x1b[31m", "</svg><img src=x>"]
SHOWN = [*NAMES[:5], r"bell\x07\x1b[31m"]
TITLE = "</title><script>document.title = 1</script> {{ 7 * 7 }}"
ATTACKER, PREDICTOR = "=_<b>$a$</b>", "_<i>$\\p$"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    graph = nx.relabel_nodes(
        nx.karate_club_graph(), dict(zip([0, 1, 2, 3, 32, 33, 13], NAMES, strict=True))
    )
    (folder / "club.json").write_text(json.dumps(nx.node_link_data(graph, edges="links")))
    results = linkgame.play(
        title=TITLE,
        network=folder / "club.json",
        targets=[NAMES[0:2], NAMES[2:4], NAMES[4:6]],
        predictors=[{"use": "ra", "label": PREDICTOR}, "act"],
        attackers=[{"use": "approx-local", "label": ATTACKER}, "local-act", "random-del"],
        budgets=[3, 12],
        trials=3,
        out=folder / "out",
    )
    return results, folder / "out"


@pytest.fixture(scope="module")
def visit(browser, study):
    """The open page, what it logged, and what it asked for."""
    page, logged, requested = browser.new_page(), [], []
    page.on("console", lambda message: logged.append(message.text))
    page.on("pageerror", lambda error: logged.append(str(error)))
    page.on("request", lambda request: requested.append(request.url))
    page.goto((study[1] / "report.html").as_uri())
    return page, logged, requested


@pytest.fixture
def page(visit):
    return visit[0]


def rows(page, section):
    table = page.locator(f"{section} table").first
    return [row.locator("td").all_text_contents() for row in table.locator("tbody tr").all()]


def test_it_loads_alone_and_without_errors(visit):
    page, logged, requested = visit
    assert logged == []
    assert requested == [page.url]


def test_the_verdict_comes_first_and_gives_the_documents_numbers(page, study):
    assert [section.get_attribute("id") for section in page.locator("section").all()] == [
        *("verdict", "curves", "heatmap", "network", "targets"),
        *("comparisons", "notices", "reproduce"),
    ]
    cases = [case for case in study[0].verdict.worst_cases if case.budget == 12]
    for row, case in zip(rows(page, "#verdict"), cases, strict=True):
        after = case.auc_after
        assert row[1:5] == [
            case.predictor,
            f"{case.auc_before.mean:.3f}",
            f"{after.mean:.3f} [{after.low:.3f}, {after.high:.3f}]",
            case.attacker,
        ]
    assert f"to {cases[0].auc_after.mean:.3f}" in page.inner_text(".headline")
    assert "names the hidden links" in page.inner_text("#verdict")


def test_every_figure_is_shown_and_holds_its_text(page):
    assert page.locator("figure svg:visible").count() == 8
    assert "proven floor" in page.text_content("#figure-similarity svg")
    spilled = page.evaluate(
        """[...document.querySelectorAll("svg text")].filter(text => {
            const own = text.getBoundingClientRect();
            const all = text.ownerSVGElement.getBoundingClientRect();
            return own.left < all.left - 2 || own.right > all.right + 2
                || own.top < all.top - 2 || own.bottom > all.bottom + 2;
        }).map(text => text.textContent)"""
    )
    assert spilled == []


def test_an_attacker_has_one_colour_in_tables_and_figures(page):
    swatch = page.locator("td.attacker", has_text="random-del").locator(".swatch")
    (color,) = {found.get_attribute("style").split()[-1] for found in swatch.all()}
    for name in ["similarity", "commute-time", "auc", "precision"]:
        label = page.locator(f"#figure-{name} text", has_text="random-del")
        assert color in label.evaluate("text => text.parentNode.previousElementSibling.outerHTML")


def test_each_target_has_its_ranks(page, study):
    found = {row[0].split(" – ")[0]: row[1:3] for row in rows(page, "#targets")}
    shown = dict(zip(NAMES, SHOWN, strict=False))
    assert found == {
        shown[target.pair[0]]: [f"{target.rank_before:g}", f"{target.rank_after:g}"]
        for target in study[0].strongest_round.targets
    }


def test_names_stay_text_in_the_page(page):
    assert page.locator("script, img, b, i").count() == 0
    assert page.inner_text("h1") == TITLE
    assert page.title().startswith(TITLE)
    for name in SHOWN:
        assert name in page.inner_text("#targets table")
        assert name in page.text_content("#figure-ranks svg")
    assert {ATTACKER, PREDICTOR} <= set(page.locator("#figure-auc text").all_text_contents())


def test_names_stay_text_in_the_files(study):
    results, folder = study
    drawing = ElementTree.parse(folder / "figures" / "ranks.svg")
    assert all(name in "".join(drawing.getroot().itertext()) for name in SHOWN)
    with (folder / "results.csv").open(encoding="utf-8-sig", newline="") as file:
        table = list(csv.DictReader(file))
    assert not any(cell.startswith("=") for row in table for cell in row.values())
    removed = [[tuple(edge) for edge in json.loads(row["removed"])] for row in table]
    assert removed == [played.removed for played in results.rounds]
    assert {"<script>", "=1+1"} <= {name for edges in removed for edge in edges for name in edge}


def test_the_scenario_on_the_page_plays_the_same_study(page, study, tmp_path):
    (tmp_path / "scenario.toml").write_text(page.text_content("#scenario"), encoding="utf-8")
    assert linkgame.play(tmp_path / "scenario.toml").study == study[0].study
    assert study[0].network.sha256 in page.inner_text("#reproduce")
