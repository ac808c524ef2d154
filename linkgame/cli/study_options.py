"""The options of the commands that run a study: `play` and `evaluate`."""

from itertools import islice
from pathlib import Path
from typing import Annotated, Any

from typer import Option
from typer.core import TyperCommand

Details = Annotated[
    bool, Option("--details", help="Show every metric, attacker, budget and target.")
]
StudyOut = Annotated[
    Path | None,
    Option(metavar="DIR", help="Save the results and a report in DIR, or resume a run there."),
]
Jobs = Annotated[int, Option(metavar="N", help="The number of processes, or -1 for all cores.")]
Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="Run on the Dask cluster at this address.")
]
Predictors = Annotated[
    list[str] | None,
    Option(
        "--predictor",
        "-p",
        metavar="NAME...",
        help="The predictors to test. Default: cn ra jaccard, or ra3 katz pa if two-mode.",
    ),
]
Budgets = Annotated[
    list[int] | None,
    Option(
        "--budget",
        "-k",
        metavar="K...",
        min=0,
        help="The most edges that an attack may delete. "
        "Default: 20 40 60, or less with few edges or targets.",
    ),
]
Targets = Annotated[
    str | None,
    Option(
        "--targets",
        "-n",
        metavar="N|FILE",
        help="The number of random edges to hide, or a file of links. "
        "Default: 20, or fewer on a small network.",
    ),
]
Trials = Annotated[
    int | None,
    Option(
        "--trials",
        "-t",
        metavar="N",
        min=1,
        help="How many times to draw the targets. Default: 5, or fewer on a large network.",
    ),
]
Negatives = Annotated[
    str | None,
    Option(
        metavar="FILE",
        help="What the links are ranked against: a file of pairs, a .npy array with a list for "
        'each link, or "endpoints". Default: all non-edges.',
    ),
]
Unknown = Annotated[
    str | None,
    Option(
        metavar="add|skip",
        help="What to do with the nodes of targets and negatives that the network lacks.",
    ),
]
Hits = Annotated[
    list[int] | None, Option(metavar="K...", min=1, help="The K of Hits@K. Default: 10.")
]
Features = Annotated[
    Path | None,
    Option(metavar="FILE", help="The nodes' features: a table by name, or an array by row."),
]
Retrain = Annotated[
    bool | None,
    Option(
        "--retrain/--frozen",
        help="Train the learned predictors again after each attack, or keep their weights. "
        "Default: each predictor's own choice.",
        show_default=False,
    ),
]


def count_or_file(targets: str | None) -> int | str | None:
    return int(targets) if targets and targets.removeprefix("-").isdecimal() else targets


class TakesLists(TyperCommand):
    """After the network, accept `-p cn ra` for `-p cn -p ra`. Typer knows only the latter."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        options = {flag: option for option in self.params for flag in option.opts}
        spread: list[str] = []
        list_flag: list[str] = []
        rest, has_argument = iter(args), False
        for argument in rest:
            if not argument.startswith("-"):
                spread += [*list_flag, argument]
                has_argument = True
                continue
            flag, equals, _ = argument.partition("=")
            option = options.get(flag)
            values = option.nargs if option and not getattr(option, "is_flag", False) else 0
            spread += [argument, *islice(rest, max(0, values - len(equals)))]
            list_flag = [flag] if option and option.multiple and has_argument else []
        return super().parse_args(ctx, spread)
