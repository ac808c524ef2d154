"""The standard suite is fixed, so that the figures of two studies can be compared."""

import pytest

import linkgame
from games import play, timeless
from linkgame import InputError
from linkgame.report.reproduce import scenario_lines

SUITE = {"suite": "standard-1", "attackers": None}
MEMBERS = [
    *("evade", "evade-precision", "isolate", "approx-local", "greedy-cnd", "single-link"),
    *("greedy-katz", "local-act", "greedy-base", "random-del"),
]


def labels(results):
    return [attacker.label for attacker in results.attackers]


def test_the_members_never_change():
    results = play(**SUITE)
    assert labels(results) == MEMBERS
    spelled_out = [{"use": label} for label in MEMBERS]
    spelled_out[1] = {"use": "evade", "goal": "precision", "label": "evade-precision"}
    assert timeless(results)["rounds"] == timeless(play(attackers=spelled_out))["rounds"]


def test_members_that_cannot_aim_are_skipped_without_a_notice():
    results = play(**SUITE)
    assert {"greedy-katz", "local-act"} <= {skipped.attacker for skipped in results.skipped}
    assert not results.failed and not any("greedy-katz" in text for text in results.notices)
    assert all(played.repeatable for played in results.rounds)


def test_attackers_add_to_the_suite():
    assert labels(play(suite="standard-1", attackers=["greedy", "evade"])) == [*MEMBERS, "greedy"]


class Impostor(linkgame.Attacker):
    name = "random-del"

    def attack(self, view, budget):
        return []


@pytest.mark.parametrize("attacker", [{"use": "evade", "effort": 0.1}, Impostor()])
def test_a_member_cannot_be_changed(attacker):
    with pytest.raises(InputError, match="cannot be changed"):
        play(suite="standard-1", attackers=[attacker])


def test_the_saved_scenario_plays_the_same_suite(tmp_path):
    results = play(suite="standard-1", attackers=["greedy"])
    file = tmp_path / "again.toml"
    file.write_text("\n".join(scenario_lines(results.scenario)))
    assert timeless(linkgame.play(file)) == timeless(results)
    assert labels(linkgame.play(file, attackers=["random-del"])) == ["random-del"]


def test_a_part_of_the_suite_is_never_played(monkeypatch):
    monkeypatch.setenv("LINKGAME_BLOCK", "builtin-attackers")
    with pytest.raises(InputError, match=r"only played whole.*LINKGAME_BLOCK"):
        play(**SUITE)


@pytest.mark.parametrize(
    ("change", "message"),
    [({"suite": "standard1"}, "Did you mean 'standard-1'"), ({"attackers": []}, "no attackers")],
)
def test_bad_input_is_explained(change, message):
    with pytest.raises(InputError, match=message):
        play(**change)
