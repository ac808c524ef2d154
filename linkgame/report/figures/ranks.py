"""Each target's rank before and after the strongest round."""

from math import ceil, log10
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from linkgame.report import reading
from linkgame.report.figures import canvas
from linkgame.report.figures.canvas import FAINT, INK, Drawing, Legend, key
from linkgame.report.looks import attacker_looks
from linkgame.results.document import Document
from linkgame.results.learned import with_training

_MOST_TARGETS = 30
_NAME_WIDTH, _ROW, _BOTTOM, _RIGHT = 1.1, 0.17, 0.42, 0.3
_MOST_TICKS = 6


def draw_ranks(document: Document) -> Drawing | None:
    if not (played := document.strongest_round):
        return None
    shown = reading.ranked_targets(played)[:_MOST_TARGETS]
    names = [
        " – ".join(canvas.fitted(end, _NAME_WIDTH) for end in target.pair)
        + ("" if target.link else " (not a link)")
        for target, _, _ in shown
    ]
    look = attacker_looks(document)[played.attacker]._replace(linestyle="")
    before: dict[str, Any] = {
        "color": INK,
        "marker": "o",
        "mfc": "white",
        "linestyle": "",
        "markersize": 5.5,
    }
    after = {**look._asdict(), "markersize": 4}
    error: dict[str, Any] = {"linewidth": 0.6, "marker": "|", "markersize": 3}
    entries = [("before", key(**before)), (f"after {played.attacker}", key(**after))]
    if played.intervals:
        entries.append(("95% interval of an estimate", key(color=INK, **error)))

    width, up = canvas.PAGE_WIDTH, _ROW * len(shown) * (1.5 if played.intervals else 1)
    legend = Legend(entries, width)
    figure = Figure(figsize=(width, _BOTTOM + up + legend.height))
    legend.add_to(figure)
    left = max(map(canvas.text_width, names)) + 0.15
    axes = canvas.add_axes(figure, left, _BOTTOM, width - left - _RIGHT, up)

    def spans(ends: object, offset: float = 0) -> tuple[ArrayLike, ...]:
        """Return a line in each row, from one rank to another."""
        gaps = np.full((len(shown), 1), np.nan)
        return np.hstack([np.log10(np.array(ends)), gaps]).ravel(), np.repeat(rows, 3) + offset

    rows = np.arange(len(shown))
    ranks = np.array([(target.rank_before, target.rank_after) for target, _, _ in shown])
    axes.plot(*spans(ranks), color=look.color, alpha=0.55, linewidth=1.6)
    if played.intervals:
        axes.plot(*spans([ranked.before for ranked in shown], -0.25), color=INK, **error)
        axes.plot(*spans([ranked.after for ranked in shown], 0.25), color=look.color, **error)
    axes.plot(np.log10(ranks[:, 0]), rows, **before)
    axes.plot(np.log10(ranks[:, 1]), rows, **after)
    for row, name in enumerate(names):
        axes.text(-0.01, row, name, ha="right", va="center", transform=axes.get_yaxis_transform())

    last = 1 + next(trial.non_edges for trial in document.trials if trial.trial == played.trial)
    decades = max(1, log10(last))
    powers = range(0, int(decades) + 1, ceil(decades / _MOST_TICKS))
    axes.set(xlim=(-0.02 * decades, 1.02 * decades), ylim=(len(shown) - 0.5, -0.5), yticks=[])
    axes.set_xticks(powers, [f"{10**power:,}" for power in powers])
    predictor = with_training(document, played.predictor, lambda label: canvas.fitted(label, 1.5))
    axes.set_xlabel(f"Rank under {predictor} (log scale; 1 is found first)")
    axes.grid(axis="x", color=FAINT, linewidth=0.5)
    axes.spines.left.set_visible(False)

    caption = f"The strongest attack: {reading.round_name(document, played)}. "
    caption += f"Further right is better hidden. The last possible rank is {last:,}."
    if len(shown) < len(played.targets):
        caption += f" These are the {len(shown)} best ranked of {len(played.targets):,} targets."
    return Drawing(figure, caption)
