"""Files of targets and queries that hold labels, times or other columns."""

import pytest

from games import play
from linkgame import InputError
from linkgame.scenario.resolved import resolve

TIES = "source,target\na,b\na,c\nb,c\nc,d\nd,e\ne,f\nd,f\n"
LABELLED = "a,b,1\ne,f,1\na,f,0\nb,e,0\n"
TIMED = "a d 1700000000\nb d 1700000500\n"


@pytest.fixture
def resolved(saved):
    def scenario(table, content, **options):
        tables = {
            "network": {"file": saved(TIES)},
            "targets": {"pairs": [["a", "b"]]},
            "play": {"predictors": ["cn"], "attackers": ["random-del"], "budgets": [1]},
            table: {"file": saved(content, "pairs.txt"), **options},
        }
        return resolve(tables, {})

    return scenario


def targets(scenario):
    labels, (pairs, weights) = scenario.network.labels, scenario.targets
    return {labels[u] + labels[v]: w for (u, v), w in zip(pairs, weights, strict=True)}


def test_a_target_labelled_0_is_no_link(resolved):
    scenario = resolved("targets", "source,target,label\n" + LABELLED)
    assert targets(scenario) == {"ab": 1, "ef": 1}
    assert "Skipped 2 pairs" in " ".join(scenario.notices)
    assert len(targets(resolved("targets", "source,target,label\n" + LABELLED, label="none"))) == 4


def test_labels_without_a_header_need_an_option(resolved):
    with pytest.raises(InputError, match=r'lines 3, 4.*label = 3.*weight = "none"'):
        resolved("targets", LABELLED)
    assert targets(resolved("targets", LABELLED, label=3)) == {"ab": 1, "ef": 1}
    assert len(targets(resolved("targets", LABELLED, weight="none"))) == 4


@pytest.mark.parametrize("header", ["", "source,target,label\n"])
def test_a_query_counts_whatever_its_answer_was(resolved, header):
    assert len(resolved("queries", header + "a,c,1\nb,e,0\n", model="file").queried) == 2


def test_an_unnamed_column_of_weights_is_announced(resolved):
    scenario = resolved("targets", TIMED)
    assert targets(scenario) == {"ad": 1700000000, "bd": 1700000500}
    assert 'weight = "none"' in " ".join(scenario.notices)
    assert targets(resolved("targets", TIMED, weight="none")) == {"ad": 1, "bd": 1}


def test_two_weights_are_shown_with_their_lines(resolved):
    with pytest.raises(InputError, match="1700000000 on line 1 and 1700000020 on line 3"):
        resolved("targets", TIMED + "d a 1700000020")
    assert len(targets(resolved("targets", TIMED + "d a 1700000020", weight="none"))) == 2


def test_columns_and_the_delimiter_can_be_chosen(resolved):
    scenario = resolved("targets", "9:a:d:2\n8:b:d:3", delimiter=":", columns=[2, 3], weight=4)
    assert targets(scenario) == {"ad": 2, "bd": 3}


def test_options_need_a_file(saved):
    with pytest.raises(InputError, match="label can only be used with file"):
        play(network=saved(TIES), targets={"pairs": [["a", "b"]], "label": 3})
