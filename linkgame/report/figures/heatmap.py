"""A heat map of attackers against predictors at the largest budget."""

from collections.abc import Mapping
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from linkgame.report import reading, text
from linkgame.report.figures import canvas
from linkgame.report.figures.canvas import INK, Drawing
from linkgame.report.looks import Look, attacker_looks
from linkgame.results.document import Document, Estimate
from linkgame.results.learned import with_training

_SHADES = LinearSegmentedColormap.from_list("drop", ["#f5f9f8", "#3fa392"])
_ROW, _NARROWEST, _WIDEST, _MARK, _TITLE = 0.26, 0.4, 0.9, 0.25, 0.28
_NAME_WIDTH, _SLANTED_WIDTH, _SLANT = 2.0, 1.5, 40


def draw_heatmap(document: Document) -> Drawing | None:
    budget = reading.largest_budget(document)
    rows = [row for row in document.summary if row.budget == budget]
    by_auc = any(row.auc_drop for row in rows)
    found = {
        (r.attacker, r.predictor): r.auc_drop if by_auc else r.similarity_reduction for r in rows
    }
    if not (drops := {cell: drop for cell, drop in found.items() if drop}):
        return None
    looks = attacker_looks(document)
    shown = {record.attacker for record in document.summary} | {f.attacker for f in document.failed}
    listed = {table["label"] for table in document.scenario["play"]["attackers"]}
    # A member of a suite that could aim at no predictor needs no row.
    attackers = [player for player in document.attackers if player.label in shown | listed]
    document = document.model_copy(update={"attackers": attackers})
    measure = "AUC drop" if by_auc else "Similarity reduction"
    figure, axes = _frame(document, looks, f"{measure} at budget {budget}")
    sampled = {(row.attacker, row.predictor) for row in rows if by_auc and not row.exact}
    _fill(axes, document, drops, sampled, budget)

    trials = len(document.trials)
    caption = f"{measure} at the largest budget" + f", as a mean of {trials} trials" * (trials > 1)
    caption += ". Darker is a larger drop, and a frame marks each predictor's worst attacker."
    if len(drops) < len(document.attackers) * len(document.predictors):
        caption += " A dash marks a pairing that was skipped or has no value."
    if any(drop.trials < trials for drop in drops.values()):
        caption += " A star marks a mean over fewer trials."
    return Drawing(figure, caption)


def _frame(document: Document, looks: Mapping[str, Look], title: str) -> tuple[Figure, Axes]:
    """Make axes in which a cell is a unit square, with the players' names around them."""
    attackers = [canvas.fitted(player.label, _NAME_WIDTH) for player in document.attackers]
    fitted = partial(canvas.fitted, width=_SLANTED_WIDTH)
    predictors = [with_training(document, player.label, fitted) for player in document.predictors]
    left = max(map(canvas.text_width, attackers)) + _MARK + 0.08
    cell = float(np.clip((canvas.PAGE_WIDTH - left - 0.05) / len(predictors), _NARROWEST, _WIDEST))
    widths = np.array([canvas.text_width(name) for name in predictors])
    slanted = bool((widths[1:] + widths[:-1] > 2 * cell - 0.1).any() or widths[-1] > cell)
    across, up = cell * len(predictors), _ROW * len(attackers)
    top, right = 0.2, 0.05
    if slanted:
        top += widths.max() * np.sin(np.radians(_SLANT))
        ends = (np.arange(len(widths)) + 0.5) * cell + widths * np.cos(np.radians(_SLANT))
        right += max(0, ends.max() - across + 0.05)
    width = max(left + across + right, canvas.text_width(title, 8.5) + 0.1)
    figure = Figure(figsize=(width, 0.05 + up + top + _TITLE))
    figure.text(0.5, 1 - 0.05 / figure.get_figheight(), title, size=8.5, ha="center", va="top")
    axes = canvas.add_axes(figure, left, 0.05, across, up)
    axes.set(xlim=(0, len(predictors)), ylim=(len(attackers), 0))
    axes.set_axis_off()
    for column, name in enumerate(predictors):
        angle, anchor = (_SLANT, "left") if slanted else (0, "center")
        axes.text(column + 0.5, -0.25, name, rotation=angle, ha=anchor, rotation_mode="anchor")
    for row, (name, player) in enumerate(zip(attackers, document.attackers, strict=True)):
        look = looks[player.label]
        axes.text(-_MARK / cell, row + 0.5, name, ha="right", va="center")
        axes.plot(-_MARK / 2 / cell, row + 0.5, **look._asdict(), markersize=5, clip_on=False)
    return figure, axes


def _fill(
    axes: Axes,
    document: Document,
    drops: Mapping[tuple[str, str], Estimate],
    sampled: set[tuple[str, str]],
    budget: int,
) -> None:
    cells = [[(a.label, p.label) for p in document.predictors] for a in document.attackers]
    means = np.array([[drops[c].mean if c in drops else np.nan for c in row] for row in cells])
    darkest = max(np.nanmax(means), 0.01)
    worst = np.nan_to_num(means, nan=-np.inf).max(axis=0)
    failed = {(f.attacker, f.predictor) for f in document.failed if f.budget == budget}
    axes.pcolormesh(means, cmap=_SHADES, vmin=0, vmax=darkest, edgecolor="white", linewidth=1)
    for (row, column), mean in np.ndenumerate(means):
        cell = cells[row][column]
        if drop := drops.get(cell):
            label = text.mean(drop, cell not in sampled, digits=2 if darkest > 0.2 else 3)
            label += "*" * (drop.trials < len(document.trials))
        else:
            label = "failed" if cell in failed else text.MISSING
        axes.text(column + 0.5, row + 0.5, label, size=7, ha="center", va="center")
        if mean > max(0, worst[column] - 1e-12):
            corner = (column + 0.03, row + 0.05)
            axes.add_artist(Rectangle(corner, 0.94, 0.9, fill=False, color=INK, linewidth=0.9))
