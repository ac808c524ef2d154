"""The examples of the plugin tutorial and of the API page, run as printed."""

import doctest
import re
import shlex
import tomllib
from importlib import import_module
from pathlib import Path

import pytest
from typer.testing import CliRunner

import linkgame
import linkgame.testing
from linkgame.cli.commands import app

DOCS = Path(__file__).parents[2] / "docs"


def text(page):
    return (DOCS / page).read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text(page), re.DOTALL | re.MULTILINE)


def test_the_api_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    source = "\n".join(blocks("api.md", "pycon"))
    examples = doctest.DocTestParser().get_doctest(source, {"__name__": "api"}, "api.md", None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert (failed, attempted) == (0, text("api.md").count(">>> "))


def test_the_api_page_names_the_whole_api():
    names = {*linkgame.__all__, *linkgame.testing.__all__} - {"__version__"}
    assert [name for name in names if not re.search(rf"[`.]{name}\b", text("api.md"))] == []


def test_the_tutorial_commands(site, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (script,) = blocks("plugins.md", "sh")
    for program, *arguments in map(shlex.split, script.splitlines()):
        if program == "linkgame":
            done = CliRunner().invoke(app, arguments)
            assert done.exit_code == 0, done.output
        else:
            site.add_project(tmp_path / arguments[-1].removesuffix("[test]"))
    assert "linkgame-walks against the built-in players" in done.stdout


def test_the_tutorial_players(site):
    (table,) = map(tomllib.loads, blocks("plugins.md", "toml"))
    ((package, module),) = table["project"]["entry-points"]["linkgame"].items()
    site.add(package, "\n".join(blocks("plugins.md", "python")))
    results = linkgame.play("gang", predictors=["overlap"], attackers=["best-singles"], budgets=[3])
    assert results.rounds[0].after.similarity < results.rounds[0].before.similarity

    plugin = import_module(module)
    plugin.test_conformance()
    for name in ("RootAllocation", "Harmonic", "SmallerDegree", "Forest", "Conductance", "OneSide"):
        linkgame.testing.check(getattr(plugin, name))


def test_the_examples_of_capabilities():
    players = {}
    exec("\n".join(blocks("capabilities.md", "python")), players)
    linkgame.testing.check(players["DegreeSum"])
    attackers = [players["Steepest"](), "greedy"]
    results = linkgame.play("gang", predictors=["ra"], attackers=attackers, budgets=[1])
    steepest, greedy = (played.after.similarity for played in results.rounds)
    assert steepest == pytest.approx(greedy)
