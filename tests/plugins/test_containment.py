"""Plugins from real distributions on the path, the broken ones included."""

import json

import pytest

import linkgame
from linkgame.registry import installed

IMPORTS = """
from dataclasses import dataclass
import numpy as np
from linkgame import Attacker, Predictor, hookimpl
"""
SOUND = (
    IMPORTS
    + '''
@dataclass(frozen=True)
class Popularity(Predictor):
    """The two degrees, each raised to an exponent, added up."""

    name = "popularity"
    exponent: float = 1.0

    def score(self, graph, pairs):
        return np.power(graph.degrees, self.exponent)[pairs].sum(axis=1)

class Busiest(Attacker):
    name = "busiest"

    def attack(self, view, budget):
        traffic = view.graph.degrees[view.removable].sum(axis=1)
        return view.removable[np.argsort(-traffic, kind="stable")][:budget]

@hookimpl
def linkgame_predictors():
    return [Popularity]

@hookimpl
def linkgame_attackers():
    return [Busiest]
'''
)
KARATE = {"network": {"builtin": "karate"}, "targets": [(0, 1)], "budgets": [1, 2]}


def offering(score="return np.ones(len(pairs))", name="odd", hook="linkgame_predictors"):
    return f"""{IMPORTS}
class Odd(Predictor):
    name = {name!r}

    def score(self, graph, pairs):
        {score}

@hookimpl
def {hook}():
    return [Odd]
"""


BROKEN = {
    "import error": ("import no_such_module", "No module named 'no_such_module'"),
    "syntax error": ("def (", "SyntaxError"),
    "exit": ("raise SystemExit(3)", "SystemExit: 3"),
    "misspelt hook": (offering(hook="linkgame_predictor"), "Did you mean 'linkgame_predictors'"),
    "no hook": ("x = 1", "offers no players"),
    "unmarked hook": (offering().replace("@hookimpl", ""), "must be marked with @hookimpl"),
    "hook with an argument": (offering().replace("ors():", "ors(config):"), "config"),
    "hook that raises": (offering().replace("return [Odd]", "raise OSError('gone')"), "gone"),
    "no return": (offering().replace("return [Odd]", "[Odd]"), "list of classes, not None"),
    "no list": (offering().replace("[Odd]", "Odd"), "must return a list of classes"),
    "an object": (offering().replace("[Odd]", "[Odd()]"), "subclasses of Predictor"),
    "wrong kind": (offering(hook="linkgame_attackers"), "subclasses of Attacker"),
    "no score": (offering().replace("def score", "def scores"), "Odd must define score"),
    "no name": (offering(name=""), "needs a name"),
    "built-in name": (offering(name="ra"), "'ra' is taken by package linkgame"),
    "plugin's name": (offering(name="busiest"), "'busiest' is taken by package a-sound"),
}


def test_a_plugin_plays_with_its_parameters_and_is_credited(site):
    site.add("a-sound", SOUND)
    squared = {"use": "popularity", "exponent": 2, "label": "squared"}
    results = linkgame.play(**KARATE, predictors=["popularity", squared], attackers=["busiest"])
    before = {played.predictor: played.before.similarity for played in results.rounds}
    assert before == {"popularity": 15 + 8, "squared": 15**2 + 8**2}
    assert results.rounds[0].removed == [("32", "33")]
    assert results.versions["a-sound"] == "1.2"


def test_a_plugin_keeps_a_name_that_a_later_built_in_player_also_has(site):
    site.add("older", offering(name="pagerank"))
    results = linkgame.play(
        **KARATE, predictors=["pagerank", "linkgame:pagerank", "linkgame:ra"], attackers=["greedy"]
    )
    assert not installed().broken
    labels = {played.predictor for played in results.rounds}
    assert labels == {"pagerank", "linkgame:pagerank", "ra"}
    assert [installed().find(name).package for name in ("pagerank", "linkgame:pagerank")] == [
        "older",
        "linkgame",
    ]


@pytest.mark.parametrize(("source", "error"), BROKEN.values(), ids=BROKEN)
def test_a_broken_plugin_is_reported_and_the_rest_work(site, source, error):
    site.add("a-sound", SOUND)
    site.add("b-broken", source)
    site.add("c-later", offering(name="later"))
    (broken,) = installed().broken
    assert broken.package == "b-broken"
    assert error in broken.error
    assert "odd" not in installed().players
    results = linkgame.play(**KARATE, predictors=["ra", "later"], attackers=["busiest"])
    assert len(results.rounds) == 4
    assert [player.package for player in results.predictors] == ["linkgame", "c-later"]


def test_a_plugin_that_fails_halfway_leaves_no_player_behind(site):
    site.add("half", SOUND.replace("return [Busiest]", "return [Busiest, 3]"))
    assert not {"popularity", "busiest"} & installed().players.keys()
    with pytest.raises(linkgame.InputError, match=r"No predictor is called.*package half"):
        linkgame.play(**KARATE, predictors=["popularity"], attackers=["random-del"])


def test_a_half_removed_package_stops_nothing(site):
    site.add("a-sound", SOUND)
    (site.add("remains", "import no_such_module") / "METADATA").unlink()
    assert [broken.package for broken in installed().broken] == ["remains"]
    assert "busiest" in installed().players


@pytest.mark.parametrize("blocked", ["bad-news", "other, Bad_News", "other bad_news"])
def test_a_blocked_plugin_is_never_imported(site, monkeypatch, tmp_path, blocked):
    site.add("a-sound", SOUND)
    site.add("bad-news", f"open({str(tmp_path / 'imported')!r}, 'w').close()")
    monkeypatch.setenv("LINKGAME_BLOCK", blocked)
    assert (installed().blocked, installed().broken) == (["bad_news"], [])
    assert "busiest" in installed().players
    assert not (tmp_path / "imported").exists()


def test_the_listing_shows_players_and_errors(site, command):
    site.add("a-sound", SOUND)
    site.add("b-broken", "print('hello'); raise SystemExit('no licence')")
    listing = json.loads(command("plugins", "--json").stdout)
    (popularity,) = [each for each in listing["predictors"] if each["package"] == "a-sound"]
    assert popularity["parameters"] == {"exponent": 1.0}
    assert [(each["package"], each["error"]) for each in listing["broken"]] == [
        ("b-broken", "SystemExit: no licence")
    ]
    shown = command("plugins")
    assert shown.returncode == 0
    assert "b-broken: SystemExit: no licence" in shown.stdout


def test_prints_and_failures_never_corrupt_json(site, command, tmp_path):
    noise = "print('in score'); os.write(1, b'from C'); return np.ones(len(pairs))"
    start = "import atexit, os\nprint('at import')\natexit.register(print, 'at exit')\n"
    site.add("noisy", start + offering(noise, "noisy"))
    site.add("failing", offering("return np.full(len(pairs), np.nan)", "failing"))
    (tmp_path / "game.toml").write_text(
        'network.builtin = "karate"\ntargets.random = 2\n[play]\n'
        'predictors = ["noisy", "failing"]\nattackers = ["random-del"]\nbudgets = [1]\n'
    )
    done = command("play", "game.toml", "--json")
    results = json.loads(done.stdout)
    assert [played["predictor"] for played in results["rounds"]] == ["noisy"]
    assert [failed["predictor"] for failed in results["failed"]] == ["failing"]
    assert done.returncode == 1
    assert all(text in done.stderr for text in ("at import", "in score", "from C", "at exit"))


@pytest.mark.parametrize(
    ("score", "message"),
    [
        ("return np.full(len(pairs), np.nan)", "NaN or infinite"),
        ("return np.where(pairs[:, 0] == 5, np.inf, 1)", "NaN or infinite"),
        ("return np.ones((len(pairs), 2))", "returned the shape"),
        ("pass", "array of real numbers"),
        ("graph.degrees[0] = 0", "must not write"),
        ("graph.adjacency.data *= 2", "must not write"),
        ("graph.edges[0] = 0", "must not write"),
        ("graph.labels = ()", "must not write"),
        ("pairs.sort(axis=0)", "must not write"),
        ("raise SystemExit", "SystemExit"),
    ],
)
def test_a_faulty_predictor_fails_its_own_rounds_only(site, score, message):
    site.add("faulty", offering(score))
    game = {**KARATE, "attackers": ["greedy-base"]}
    results = linkgame.play(**game, predictors=["odd", "ra"])
    assert [failed.predictor for failed in results.failed] == ["odd", "odd"]
    assert "predictor 'odd' of package faulty" in results.failed[0].error
    assert message in results.failed[0].error
    alone = linkgame.play(**game, predictors=["ra"])
    assert [played.after for played in results.rounds] == [played.after for played in alone.rounds]


@pytest.mark.parametrize(
    ("move", "message"),
    [
        ("view.removable", "over the budget"),
        ("view.targets", "not an observed edge"),
        ("view.rng.shuffle(view.removable)", "must not write"),
        ("view.weights.fill(0)", "must not write"),
    ],
)
def test_a_faulty_attacker_fails_its_own_rounds_only(site, move, message):
    site.add("faulty", SOUND.replace("traffic = ", f"return {move}\n        traffic = "))
    results = linkgame.play(**KARATE, predictors=["ra"], attackers=["busiest", "greedy-base"])
    assert [played.attacker for played in results.rounds] == ["greedy-base"] * 2
    assert "attacker 'busiest' of package faulty" in results.failed[0].error
    assert message in results.failed[0].error
