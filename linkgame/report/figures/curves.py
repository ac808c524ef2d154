"""Plots of a metric against the budget, with one panel for each predictor."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import ceil, log1p
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from linkgame.report.figures import canvas
from linkgame.report.figures.canvas import FAINT, GREY, INK, Drawing, Legend, key
from linkgame.report.figures.measures import (
    AUC,
    WORST_FOUND,
    Curve,
    Measure,
    Panel,
    bracket_panels,
    panels_of,
)
from linkgame.report.looks import Look, attacker_looks
from linkgame.results.caveats import caveats, footnotes
from linkgame.results.document import Document, Estimate
from linkgame.results.worst_cases import worst_cases_of

_FLOOR = Look(INK, "_", ":")
_WORST = Look("#bd1f01", "o", "-")
_BAND: dict[str, Any] = {"facecolor": "#f4b183", "linewidth": 0, "zorder": 0.5}
_LEFT, _RIGHT, _BOTTOM, _TITLE, _TICKS = 0.58, 0.12, 0.2, 0.24, 0.2
_WIDEST_PANEL = 2.7
_LOG_SCALE_SPAN = 50


def draw_curves(measure: Measure, document: Document) -> Drawing | None:
    return _draw_panels(panels_of(measure, document), measure, attacker_looks(document), document)


def draw_bracket(document: Document) -> Drawing | None:
    """Draw the band in which each predictor's true worst-case AUC lies."""
    panels = bracket_panels(document)
    caption = "The lowest AUC that any attack reached within each budget."
    if any(panel.floor for panel in panels):
        caption += " The true worst case lies in the band between this curve and the floor."
    notes = footnotes(caveats(document), worst_cases_of(document))
    measure = replace(AUC, caption=" ".join([caption, *notes]))
    return _draw_panels(panels, measure, {WORST_FOUND: _WORST}, document)


def _draw_panels(
    panels: Sequence[Panel], measure: Measure, looks: Mapping[str, Look], document: Document
) -> Drawing | None:
    if not panels:
        return None
    trials = len(document.trials)
    points = [point for panel in panels for point in panel.points()]
    rows = ceil(len(panels) / 4)
    columns = ceil(len(panels) / rows)
    gap = 0.16 if measure.shared_scale else 0.4
    across = min(_WIDEST_PANEL, (canvas.PAGE_WIDTH - _LEFT - _RIGHT + gap) / columns - gap)
    up = max(1.25, 0.68 * across)
    width, row_height = _LEFT + columns * (across + gap) - gap + _RIGHT, _TITLE + up + _TICKS
    legend = _legend(panels, looks, any(point.trials < trials for point in points), width)
    figure = Figure(figsize=(width, _BOTTOM + rows * row_height + legend.height))
    legend.add_to(figure)

    budgets = sorted({0, *document.budgets})
    logarithmic = len(budgets) > 2 and budgets[-1] > _LOG_SCALE_SPAN * budgets[1]
    places = {budget: log1p(budget) if logarithmic else float(budget) for budget in budgets}
    for index, panel in enumerate(panels):
        row, column = divmod(index, columns)
        left, bottom = column * (across + gap), (rows - 1 - row) * row_height
        axes = canvas.add_axes(figure, _LEFT + left, _BOTTOM + _TICKS + bottom, across, up)
        axes.set_title(canvas.fitted(panel.title, across, 8.5), size=8.5, y=1, pad=3)
        _budget_axis(axes, places, across)
        limits = _limits(points if measure.shared_scale else panel.points(), measure.ceiling)
        _value_axis(axes, limits, measure.chance, column == 0 or not measure.shared_scale)
        for order, (attacker, curve) in enumerate(panel.curves.items()):
            # Later marks are smaller, so that tied attackers stay visible.
            size = 4.6 - 1.8 * order / max(len(panel.curves) - 1, 2)
            _draw_curve(axes, curve, places, looks[attacker], size, trials)
        if panel.floor:
            floors = _columns(panel.floor, places)
            axes.plot(floors[0], floors[1], **_FLOOR._asdict(), markersize=6, zorder=4)
            if panel.band_to:
                axes.fill_between(floors[0], floors[1], _columns(panel.band_to, places)[1], **_BAND)

    height = figure.get_figheight()
    middle = (_LEFT + width - _RIGHT) / 2 / width
    scale = ", log scale" * logarithmic
    figure.text(middle, 0.05 / height, f"Budget (edges deleted at most{scale})", ha="center")
    middle = (_BOTTOM + rows * row_height / 2) / height
    figure.text(0.05 / width, middle, measure.axis, rotation=90, va="center")
    return Drawing(figure, _caption(measure, panels, trials))


def _legend(panels: Sequence[Panel], looks: Mapping[str, Look], few: bool, width: float) -> Legend:
    entries: list[tuple[str, Artist]] = [
        (attacker, key(**look._asdict()))
        for attacker, look in looks.items()
        if any(attacker in panel.curves for panel in panels)
    ]
    if any(panel.floor for panel in panels):
        entries.append(("proven floor", key(**_FLOOR._asdict())))
    if any(panel.floor and panel.band_to for panel in panels):
        entries.append(("range of the true worst case", Patch(**_BAND)))
    if few:
        entries.append(("not all trials", key(color=GREY, marker="o", mfc="white", linestyle="")))
    return Legend(entries, width)


def _caption(measure: Measure, panels: Sequence[Panel], trials: int) -> str:
    caption, points = measure.caption, [point for panel in panels for point in panel.points()]
    if any(panel.floor for panel in panels):
        caption += " At the budgets played, no legal attack can get below the proven floor."
    if len(panels) > 1 and not measure.shared_scale:
        caption += " Each panel has its own scale."
    if trials > 1:
        caption += f" Points are means of {trials} trials, and bars are 95% intervals."
        if any(point.trials < trials for point in points):
            caption += (
                " A hollow point is a mean over only the trials in which the value is defined."
            )
    elif any(point.low != point.high for point in points):
        caption += " Bars are 95% intervals for the error of sampling the non-edges."
    return caption


def _limits(points: Sequence[Estimate], ceiling: float) -> tuple[float, float]:
    ends = [end for point in points for end in (point.low, point.high) if end is not None]
    values = [*(point.mean for point in points), *np.clip(ends, 0, ceiling)]
    low, high = min(values), max(values)
    margin = max(0.05 * (high - low), 0.002 * abs(high)) or 0.05
    return low - margin, high + margin


def _budget_axis(axes: Axes, places: Mapping[int, float], inches: float) -> None:
    """Put a tick at each budget that has room for its label."""
    largest = max(places)
    span = places[largest] or 1
    room = span * (0.07 * len(str(largest)) + 0.08) / inches
    ticks = [0]
    for budget, place in places.items():
        if place - places[ticks[-1]] >= room and (budget == largest or span - place >= room):
            ticks.append(budget)
    axes.set_xlim(-0.04 * span, 1.05 * span)
    axes.set_xticks([places[budget] for budget in ticks], [str(budget) for budget in ticks])
    axes.tick_params(length=2, width=0.6, pad=2, labelsize=7)


def _value_axis(
    axes: Axes, limits: tuple[float, float], chance: float | None, labelled: bool
) -> None:
    found = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(*limits)
    ticks = [tick for tick in found if limits[0] <= tick <= limits[1]]
    axes.set_ylim(limits)
    axes.set_yticks(ticks if labelled else [])
    axes.ticklabel_format(axis="y", useOffset=False)
    # One line with gaps draws far faster than a grid, which needs ticks on every panel.
    ends = [*axes.get_xlim(), np.nan]
    axes.plot(ends * len(ticks), np.repeat(ticks, 3), color=FAINT, linewidth=0.5, zorder=0)
    if chance is not None:
        axes.plot(ends, [chance] * 3, color=GREY, linewidth=0.6, zorder=0)


def _columns(curve: Curve, places: Mapping[int, float]) -> NDArray[np.float64]:
    """Return the rows x, mean, low, high and trials. An undefined value is NaN and leaves a gap."""
    rows = [
        (place, p.mean, p.low, p.high, p.trials) if (p := curve.get(budget)) else (None,) * 5
        for budget, place in places.items()
    ]
    return np.array(rows, dtype=float).T


def _draw_curve(
    axes: Axes, curve: Curve, places: Mapping[int, float], look: Look, size: float, trials: int
) -> None:
    x, mean, low, high, counts = _columns(curve, places)
    if (wide := low < high).any():
        ends = np.column_stack([low, high, low * np.nan])[wide].ravel()
        bar = look._replace(marker="_", linestyle="-")._asdict()
        axes.plot(np.repeat(x[wide], 3), ends, **bar, linewidth=0.6, alpha=0.7, zorder=1)
    attacked = (x > 0) | (len(x) == 1)
    axes.plot(x, mean, **look._asdict(), markersize=size, markevery=attacked.tolist())
    if (few := attacked & (counts < trials)).any():
        hollow = look._replace(linestyle="")._asdict()
        axes.plot(x[few], mean[few], **hollow, markersize=size, markerfacecolor="white")
