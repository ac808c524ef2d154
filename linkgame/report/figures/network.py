"""The network around the targets of the strongest round."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from linkgame.report import reading
from linkgame.report.figures import canvas
from linkgame.report.figures.canvas import GREY, INK, Drawing, Legend, key
from linkgame.report.figures.layout import Points, place_names, place_nodes
from linkgame.report.looks import attacker_looks
from linkgame.report.text import counted
from linkgame.results.document import Document, Neighborhood
from linkgame.results.rounds import Pair, Round

Edge = tuple[int, int]

_NAME_WIDTH, _NAME_SIZE, _NAME_HEIGHT = 1.0, 6.5, 0.11
_MOST_NAMES = 50
_STRETCH = 2.0
_BEND, _ARC_POINTS = 0.3, 13


@dataclass(frozen=True)
class Scene:
    """The pairs that have both ends in the neighbourhood."""

    names: list[str]
    kept: list[Edge]
    deleted: list[Edge]
    links: list[Edge]
    other_targets: list[Edge]

    @classmethod
    def of(cls, around: Neighborhood, played: Round) -> Self:
        numbers = {name: number for number, name in enumerate(around.nodes)}

        def shown(pairs: Iterable[Pair]) -> list[Edge]:
            return [(numbers[a], numbers[b]) for a, b in pairs if a in numbers and b in numbers]

        deleted = shown(played.removed)
        gone = set(map(frozenset, deleted))
        return cls(
            names=around.nodes,
            kept=[edge for edge in around.edges if frozenset(edge) not in gone],
            deleted=deleted,
            links=shown(target.pair for target in played.targets if target.link),
            other_targets=shown(target.pair for target in played.targets if not target.link),
        )

    @property
    def targets(self) -> list[Edge]:
        return self.links + self.other_targets

    def lengths(self) -> Points:
        """Make the edges at targets and deletions longer, so that this part is easier to read."""
        marked = set(_ends(self.targets + self.deleted))
        stretch = _STRETCH * (1 - len(marked) / len(self.names)) ** 2
        lengths = np.zeros((len(self.names), len(self.names)))
        for edge in self.kept + self.deleted + self.targets:
            lengths[edge] = 1 + stretch * len(marked.intersection(edge)) ** 2 / 2
        return lengths

    def named(self) -> list[int]:
        """Choose the nodes to name: all, the ends of targets and deletions, or of targets only."""
        marked = _ends(self.targets + self.deleted)
        if len(self.names) <= _MOST_NAMES:
            return marked + [node for node in range(len(self.names)) if node not in marked]
        return marked if len(marked) <= _MOST_NAMES else _ends(self.targets)


def _ends(edges: Iterable[Edge]) -> list[int]:
    return list(dict.fromkeys(node for edge in edges for node in edge))


def draw_network(document: Document) -> Drawing | None:
    around, played = document.neighborhood, document.strongest_round
    if not around or not played:
        return None
    scene = Scene.of(around, played)
    color = attacker_looks(document)[played.attacker].color
    deleted = "edge to drop" if document.advice else f"deleted by {played.attacker}"
    opacity = np.clip(250 / (1 + len(scene.kept)), 0.22, 0.6)
    layers: list[tuple[str, list[Edge], dict[str, Any]]] = [
        ("observed edge", scene.kept, {"color": GREY, "lw": 0.5, "alpha": opacity}),
        (deleted, scene.deleted, {"color": color, "lw": 1.1}),
        ("hidden link", scene.links, {"color": INK, "lw": 1.2, "ls": (0, (3, 1.5))}),
        ("target that is not a link", scene.other_targets, {"color": INK, "lw": 0.8, "ls": ":"}),
    ]

    width = min(canvas.PAGE_WIDTH, 3 + 0.5 * len(scene.names) ** 0.5)
    height = 0.7 * width
    legend = Legend([(name, key(**style)) for name, edges, style in layers if edges], width)
    figure = Figure(figsize=(width, height + legend.height))
    legend.add_to(figure)
    axes = canvas.add_axes(figure, 0, 0, width, height)
    axes.set(xlim=(-width / 2, width / 2), ylim=(-height / 2, height / 2))
    axes.set_axis_off()

    points = place_nodes(scene.lengths(), (width - 0.7, height - 0.4))
    for _, edges, style in layers:
        axes.plot(*_path(points, edges, bent=edges is scene.deleted).T, **style)
    dot: dict[str, Any] = {"marker": "o", "linestyle": "", "mec": "white", "mew": 0.3}
    axes.plot(*points.T, color=GREY, markersize=3, **dot)
    axes.plot(*points[_ends(scene.deleted)].T, color=color, markersize=4, **dot)
    axes.plot(*points[_ends(scene.targets)].T, color=INK, markersize=5.5, **dot)
    named = scene.named()
    _name(axes, points[named], [scene.names[node] for node in named])

    attack = f"The strongest attack: {reading.round_name(document, played)}. "
    caption = "" if document.advice else attack
    caption += "Black nodes are the targets' ends. Names are shown where they fit."
    if not around.whole:
        caption += (
            f" This is only a part of the network: {counted(len(points), 'node')} "
            f"near the targets, with {len(scene.targets):,} of "
            f"{counted(len(played.targets), 'target')} and {len(scene.deleted):,} of "
            f"{counted(len(played.removed), 'deleted edge')}."
        )
    return Drawing(figure, caption)


def _path(points: Points, edges: Sequence[Edge], bent: bool) -> Points:
    """One line with gaps is far smaller and faster than a line for each edge.

    A straight edge that happens to cross a node looks like two edges, and a bent one does not.
    """
    starts, stops = points[np.array(edges, dtype=int).reshape(-1, 2).T][:, :, None]
    shares = np.append(np.linspace(0, 1, _ARC_POINTS if bent else 2), np.nan)[:, None]
    sideways = (stops - starts)[..., ::-1] * [1, -1] * _BEND * shares * (1 - shares)
    path: Points = (starts + (stops - starts) * shares + sideways).reshape(-1, 2)
    return path


def _name(axes: Axes, anchors: Points, labels: Sequence[str]) -> None:
    names = [canvas.fitted(label, _NAME_WIDTH, _NAME_SIZE) for label in labels]
    sizes = [(canvas.text_width(name, _NAME_SIZE) + 0.02, _NAME_HEIGHT) for name in names]
    backing = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 0.5}
    for index, (x, y) in place_names(anchors, sizes, axes.get_xlim()[1]).items():
        axes.text(x, y, names[index], size=_NAME_SIZE, ha="center", va="center", bbox=backing)
