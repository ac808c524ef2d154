"""The default output leads with the verdict, and fits 30 lines of 80 columns."""

import io
import re
from decimal import Decimal

import pytest

from commands import invoke
from games import AnyEdges, Scripted, play
from linkgame.cli.details import show_details
from linkgame.cli.overview import show_play
from linkgame.cli.page import Page
from linkgame.results.rounds import Certificate
from linkgame.results.worst_cases import worst_cases


def shown(results, view=show_play):
    text = io.StringIO()
    view(Page(text, width=80), results)
    return text.getvalue()


def fits(text):
    return len(text.splitlines()) <= 30 and max(map(len, text.splitlines())) <= 80


def with_floors(results, floors):
    certificates = [
        Certificate(trial=trial, predictor="ra", budget=3, auc_floor=floor, targets=[])
        for trial, floor in enumerate(floors)
    ]
    cases = worst_cases(results.rounds, certificates)
    verdict = results.verdict.model_copy(update={"worst_cases": cases})
    return results.model_copy(update={"verdict": verdict, "certificates": certificates})


def test_the_verdict_is_a_bracket_whose_floor_is_rounded_down():
    results = with_floors(play(), [0.12399])
    (played,) = results.rounds
    assert " ".join(shown(results).split()).startswith(
        "No attack of 3 deletions takes the AUC of ra below 0.123, and approx-local reaches "
        f"{played.after.auc:.3f} (from {played.before.auc:.3f})."
    )


def test_a_floor_is_shown_only_if_every_trial_has_one():
    results = play(targets=3, trials=2)
    assert "mean AUC of ra below 0.375" in shown(with_floors(results, [0.25, 0.5]))
    assert "floor" not in shown(with_floors(results, [0.25]))


def test_the_drops_stand_beside_the_similarity_reduction():
    results = play()
    (played,) = results.rounds
    drops = f"{played.auc_drop:.3f} +{played.precision_drop:.2f} +{played.similarity_reduction:.0%}"
    assert re.search(f"^  ra .*{drops}", shown(results), re.MULTILINE)


def test_a_predictor_that_no_attack_aimed_at_is_marked():
    output = shown(play(predictors=["ra", "cn"], attackers=[{"use": "evade", "assume": "ra"}]))
    assert "cn†" in output and "ra†" not in output and "against another predictor" in output


def test_a_predictor_whose_rounds_failed_is_marked():
    illegal = Scripted(((0, 9),))
    output = shown(play(attackers=["random-del", illegal]))
    assert "ra!" in output and "Some rounds failed" in output


LONG = "a very long label " * 9
CROWDS = {
    "budgets": {"budgets": range(300)},
    "targets": {"targets": {"group": list(range(30))}},
    "predictors": {"predictors": [{"use": "cn", "label": f"cn-{n}"} for n in range(40)]},
    "attackers": {"attackers": [{"use": "random-del", "label": f"r-{n}"} for n in range(40)]},
    "labels": {
        "title": LONG,
        "predictors": [{"use": "cn", "label": f"{LONG}{n}"} for n in range(12)],
        "attackers": [{"use": AnyEdges(), "label": LONG}],
        "targets": 3,
        "trials": 2,
    },
    "skips": {"attackers": [{"use": "local-act", "label": f"act-{n}"} for n in range(40)]},
}


@pytest.mark.parametrize("crowd", CROWDS)
def test_large_studies_fit_too(crowd):
    assert fits(shown(play(**CROWDS[crowd])))


def test_details_have_every_budget_and_target():
    output = shown(play(budgets=range(1, 41), targets=20), show_details)
    assert all(re.search(f"^  ra +{k} ", output, re.MULTILINE) for k in range(1, 41))
    assert len(re.findall(r"^  \d+ – \d+  ", output, re.MULTILINE)) == 20


def test_intervals_on_the_screen_stay_between_0_and_1():
    output = invoke("play", "surveillance", "--trials", 2).stdout
    ends = re.findall(r"(-?\d\.\d\d)–(\d\.\d\d)", output)
    assert ends and all(0 <= Decimal(low) <= Decimal(high) <= 1 for low, high in ends)
