"""Draw a picture in docs/images again, and print the numbers that docs/paper.md quotes.

Usage:
    python docs/make_images.py report
    python docs/make_images.py local|katz|act PATH/TO/1684.edges
"""

import io
import sys
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

import linkgame
from linkgame.report.figures import FIGURES
from linkgame.report.figures.canvas import own_style
from linkgame.report.text import with_interval

IMAGES = Path(__file__).parent / "images"
EFFECTS = ["similarity_reduction", "auc_drop", "distance_ratio"]
QUOTED_BUDGETS = [10, 20, 60]


def rendered(figure: Figure) -> Image.Image:
    png = io.BytesIO()
    figure.savefig(png, dpi=125)
    return Image.open(png)


def plot(name: str, results: linkgame.Results, title: str = "") -> Image.Image:
    with own_style():
        drawing = FIGURES[name](results)
        assert drawing
        heading = Figure(figsize=(drawing.figure.get_figwidth(), 0.25 if title else 0.05))
        heading.text(0.5, 0.4, title, ha="center", va="center", size=9, weight="bold")
        return joined([rendered(heading), rendered(drawing.figure)], stacked=True)


def joined(parts: list[Image.Image], stacked: bool) -> Image.Image:
    widths, heights = [part.width for part in parts], [part.height for part in parts]
    width, height = (max(widths), sum(heights)) if stacked else (sum(widths), max(heights))
    whole = Image.new("RGB", (width, height), "white")
    for index, part in enumerate(parts):
        below = ((width - part.width) // 2, sum(heights[:index]))
        whole.paste(part, below if stacked else (sum(widths[:index]), height - part.height))
    return whole


def save(name: str, parts: list[Image.Image], stacked: bool) -> None:
    joined(parts, stacked).save(IMAGES / f"{name}.png", optimize=True)


def print_numbers(title: str, results: linkgame.Results) -> None:
    print(f"\n{title}: AUC before {with_interval(results.summary[0].before.auc)}")
    print("predictor, attacker, budget:", *EFFECTS, sep=" | ")
    rows = [(row, row.attacker) for row in results.summary]
    leads = [(row, f"{row.first} minus {row.second}") for row in results.comparisons]
    for row, attacker in [*rows, *leads]:
        if row.budget in QUOTED_BUDGETS:
            values = (with_interval(getattr(row, e), trials=len(results.trials)) for e in EFFECTS)
            print(f"{row.predictor}, {attacker}, {row.budget}:", *values, sep=" | ")
    if gaps := [
        (played.after.similarity - played.bound.similarity) / played.before.similarity
        for played in results.rounds
        if played.bound
    ]:
        print(f"Largest gap to the floor in {len(gaps)} rounds: {max(gaps):.1%}")


def paper(study: str, facebook: str) -> None:
    networks: dict[str, object] = {
        f"Scale-free, {nodes:,} nodes": {"nodes": nodes}
        for nodes in ([1000] if study == "local" else [1000, 2000])
    }
    parts = []
    for title, network in (networks | {"Facebook": facebook}).items():
        results = linkgame.play(f"paper/{study}", network=network)
        print_numbers(title, results)
        parts.append(plot("commute-time" if study == "act" else "similarity", results, title))
    save(f"paper-{study}", parts, stacked=study == "local")


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["report"]:
            gang = linkgame.play("gang")
            save("report", [plot("bracket", gang), plot("network", gang)], stacked=True)
        case ["local" | "katz" | "act" as study, facebook]:
            paper(study, facebook)
        case _:
            sys.exit(__doc__)
