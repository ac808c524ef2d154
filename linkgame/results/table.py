"""The rounds as a tidy table, with one row for each round."""

import csv
import io
import json
from itertools import chain
from typing import Any

from linkgame.files import spreadsheet_text
from linkgame.results.rounds import Metrics, Round

_KEYS = ["trial", "attacker", "predictor", "budget", "planned_against"]
_EFFECTS = ["similarity_reduction", "auc_drop", "precision_drop"]
_FIGURES = [figure for figure in Metrics.model_fields if figure not in ("mrr", "hits")]
_SIDES = [(figure, side) for figure in _FIGURES for side in ("before", "after")]
COLUMNS = [
    *_KEYS,
    *(f"{figure}_{side}" for figure, side in _SIDES),
    *_EFFECTS,
    *("bound", "optimal", "exact", "auc_drop_low", "auc_drop_high", "repeatable"),
    *("edges_removed", "removed", "seconds_attack", "seconds_ranking"),
    *("mrr_before", "mrr_after"),
    *("retrained", "within_noise"),
]
"""Columns such as `hits@10_before` and `hits@10_after` follow, for each K of the study."""


def record(played: Round) -> dict[str, Any]:
    bound, intervals = played.bound, played.intervals
    values = [
        *(getattr(played, key) for key in _KEYS),
        *(getattr(getattr(played, side), figure) for figure, side in _SIDES),
        *(getattr(played, effect) for effect in _EFFECTS),
        *((bound.similarity, bound.optimal) if bound else (None, None)),
        played.exact,
        *((intervals and intervals.auc_drop) or (None, None)),
        played.repeatable,
        len(played.removed),
        json.dumps(played.removed, ensure_ascii=False),
        played.seconds.attack,
        played.seconds.ranking,
        played.before.mrr,
        played.after.mrr,
        played.retrained,
        played.within_noise,
    ]
    hits = {
        f"hits@{cutoff}_{side}": getattr(played, side).hits[cutoff]
        for cutoff in played.before.hits or ()
        for side in ("before", "after")
    }
    return dict(zip(COLUMNS, values, strict=True)) | hits


def as_csv(rounds: list[Round]) -> str:
    text = io.StringIO()
    rows = list(map(record, rounds))
    writer = csv.DictWriter(text, list(dict.fromkeys(chain(COLUMNS, *rows))))
    writer.writeheader()
    for row in rows:
        writer.writerow(
            {k: spreadsheet_text(v) if isinstance(v, str) else v for k, v in row.items()}
        )
    return text.getvalue()
