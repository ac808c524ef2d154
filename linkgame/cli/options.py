"""The arguments and options that several commands share."""

from collections.abc import Callable
from functools import wraps
from inspect import Parameter, signature
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, BadParameter, Option
from typer.core import TyperCommand

NetworkFile = Annotated[Path, Argument(metavar="NETWORK", help="A network file, in any format.")]
Json = Annotated[bool, Option("--json", help="Print JSON and nothing else.")]
Debug = Annotated[bool, Option("--debug", help="Show tracebacks.")]
Force = Annotated[bool, Option("--force", help="Replace earlier output.")]
Seed = Annotated[int | None, Option(metavar="N", min=0, help="The seed of all random choices.")]

_READING = {
    "format": Annotated[str | None, Option(metavar="NAME", help="The network file's format.")],
    "encoding": Annotated[str | None, Option(metavar="NAME", help="The file's text encoding.")],
    "delimiter": Annotated[str | None, Option(metavar="CHAR", help="The column separator.")],
    "header": Annotated[bool | None, Option(help="Whether the first row names the columns.")],
    "columns": Annotated[
        tuple[str, str] | None,
        Option(metavar="A B", help="The columns that hold each edge's ends."),
    ],
    "weight": Annotated[
        str | None, Option(metavar="COLUMN", help='The column in which 0 means no edge, or "none".')
    ],
    "sheet": Annotated[str | None, Option(metavar="NAME", help="The sheet to read.")],
    "layer": Annotated[str | None, Option(metavar="NAME", help='The layer to read, or "all".')],
    "two_mode": Annotated[
        bool | None, Option(help="Whether the two columns hold different kinds of node.")
    ],
    "largest_component": Annotated[
        bool | None, Option(help="Keep only the largest connected component.")
    ],
}


def reads_a_network(command: Callable[..., None]) -> Callable[..., None]:
    """Add the options for reading a file. The command receives the given ones as `reading`."""

    @wraps(command)
    def run(**arguments: Any) -> None:
        options = {name: arguments.pop(name) for name in _READING}
        command(**arguments, reading={k: v for k, v in options.items() if v is not None})

    own = [found for name, found in signature(command).parameters.items() if name != "reading"]
    added = [
        Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
        for name, annotation in _READING.items()
    ]
    vars(run)["__signature__"] = signature(command).replace(parameters=[*own, *added])
    run.__annotations__ = {found.name: found.annotation for found in [*own, *added]}
    return run


class TakesLinks(TyperCommand):
    """Rewrite `--link A B` as `--link A --link B`, since Typer cannot repeat a pair."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        spread, rest = [], iter(args)
        for argument in rest:
            name, equals, first = argument.partition("=")
            if name != "--link":
                spread.append(argument)
                continue
            for end in (first if equals else next(rest, "--"), next(rest, "--")):
                if end.startswith("--"):
                    raise BadParameter("it takes two nodes: --link A B", ctx, param_hint="--link")
                spread += ["--link", end]
        return super().parse_args(ctx, spread)
