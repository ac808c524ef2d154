"""The commands. Each imports what it needs when it runs, so that `--help` is quick."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Context, Exit, Option, Typer, echo

from linkgame.cli.options import Debug, Force, Json, NetworkFile, Seed, TakesLinks, reads_a_network
from linkgame.version import __version__

app = Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(wanted: bool) -> None:
    if wanted:
        echo(f"linkgame {__version__}")
        raise Exit


@app.callback()
def _linkgame(
    context: Context,
    version: Annotated[
        bool, Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
    debug: Debug = False,
) -> None:
    """Test how robust link prediction is against an attacker who deletes edges.

    Start with: linkgame play gang
    """
    if debug:
        context.default_map = {context.invoked_subcommand or "": {"debug": True}}


@app.command()
@reads_a_network
def play(
    scenario: Annotated[
        str, Argument(metavar="SCENARIO", help="A scenario file, or a bundled one such as gang.")
    ],
    details: Annotated[bool, Option("--details", help="Show every pairing and target.")] = False,
    as_json: Json = False,
    out: Annotated[
        Path | None,
        Option(metavar="DIR", help="Save results and a report there; go on from a stopped run."),
    ] = None,
    force: Force = False,
    seed: Seed = None,
    trials: Annotated[int | None, Option(metavar="N", help="The number of trials.")] = None,
    network: Annotated[
        Path | None, Option(metavar="FILE", help="Play on this network instead.")
    ] = None,
    jobs: Annotated[int, Option(metavar="N", help="Worker processes; -1 for all cores.")] = 1,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Play on this Dask cluster.")
    ] = None,
    debug: Debug = False,
    *,
    reading: dict[str, Any],
) -> None:
    """Play a scenario: every attacker against every predictor."""
    from linkgame.cli.terminal import Terminal

    with Terminal(debug) as terminal:
        from linkgame.api.play import play
        from linkgame.cli.details import show_details
        from linkgame.cli.overview import show_overview

        with terminal.progress() as progress:
            results = play(
                scenario,
                network=({"file": network} if network else {}) | reading or None,
                seed=seed,
                trials=trials,
                jobs=jobs,
                scheduler=scheduler,
                out=out,
                force=force,
                progress=progress,
            )
        terminal.conclude(results, as_json, show_details if details else show_overview, out)


@app.command(cls=TakesLinks)
@reads_a_network
def hide(
    network: NetworkFile,
    link: Annotated[list[str], Option(metavar="A B", help="A link to hide. Repeat for more.")],
    budget: Annotated[int, Option(metavar="K", min=0, help="The most edges to drop.")],
    predictor: Annotated[str, Option(metavar="NAME", help="The predictor to hide from.")] = "ra",
    attacker: Annotated[str, Option(metavar="NAME", help="The attack to use.")] = "evade",
    own_edges: Annotated[
        bool, Option("--own-edges", help="Drop only edges at the links' own ends.")
    ] = False,
    others: Annotated[
        bool, Option("--others/--no-others", help="Rank by the other built-in predictors too.")
    ] = True,
    as_json: Json = False,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Save results and the attacked network there.")
    ] = None,
    force: Force = False,
    seed: Seed = None,
    debug: Debug = False,
    *,
    reading: dict[str, Any],
) -> None:
    """Find the edges to drop so that some links stay hidden."""
    from linkgame.cli.terminal import Terminal

    with Terminal(debug) as terminal:
        from linkgame.api.hide import hide
        from linkgame.cli.advice import show_advice

        with terminal.progress() as progress:
            results = hide(
                {"file": network, **reading},
                list(zip(link[::2], link[1::2], strict=True)),
                budget,
                predictor=predictor,
                attacker=attacker,
                own_edges=own_edges,
                others=others,
                seed=seed,
                out=out,
                force=force,
                progress=progress,
            )
        terminal.conclude(results, as_json, show_advice, out)


@app.command()
@reads_a_network
def inspect(
    network: NetworkFile,
    as_json: Json = False,
    debug: Debug = False,
    *,
    reading: dict[str, Any],
) -> None:
    """Show what was read from a network file, and what was assumed."""
    from linkgame.cli.terminal import Terminal

    with Terminal(debug) as terminal:
        from linkgame.api.inspection import describe_network
        from linkgame.cli.listings import show_network

        terminal.show(describe_network(network, reading), as_json, show_network)


@app.command()
@reads_a_network
def init(
    network: NetworkFile,
    out: Annotated[
        Path | None,
        Option(metavar="FILE", help="Where to write it. By default: the network's name, here."),
    ] = None,
    force: Force = False,
    debug: Debug = False,
    *,
    reading: dict[str, Any],
) -> None:
    """Write a commented scenario for a network file, and show it."""
    from linkgame.cli.terminal import Terminal, quoted

    with Terminal(debug) as terminal:
        from linkgame.api.starter import write_starter

        path, text, notices = write_starter(network, reading, out, force)
        terminal.write(text)
        terminal.note(*notices, f"Wrote {path}. Play it with: linkgame play {quoted(path)}")


@app.command()
def report(
    folder: Annotated[Path, Argument(metavar="DIR", help="A folder that holds results.json.")],
    debug: Debug = False,
) -> None:
    """Draw the report and the figures again from saved results."""
    from linkgame.cli.terminal import Terminal

    with Terminal(debug) as terminal:
        from linkgame.api.results import redraw

        terminal.out.line(str(redraw(folder)), wrap=False)


@app.command()
def plugins(as_json: Json = False, debug: Debug = False) -> None:
    """List the installed predictors and attackers."""
    from linkgame.cli.terminal import Terminal

    with Terminal(debug) as terminal:
        from linkgame.api.inspection import describe_plugins
        from linkgame.cli.listings import show_plugins

        terminal.show(describe_plugins(), as_json, show_plugins)


@app.command()
def check(
    names: Annotated[list[str], Argument(metavar="NAME...", help="Installed players.")],
    debug: Debug = False,
) -> None:
    """Run the conformance checks on predictors and attackers."""
    from linkgame.cli.terminal import Terminal

    with Terminal(debug) as terminal:
        from linkgame.cli.listings import show_findings
        from linkgame.registry import installed
        from linkgame.testing import run_checks

        for player in [installed().find(name) for name in names]:
            findings = run_checks(player.name)
            show_findings(terminal.out, player.name, findings)
            terminal.failed |= not all(finding.passed for finding in findings)


@app.command()
def new_plugin(
    folder: Annotated[Path, Argument(metavar="DIR", help="A new or empty folder.")],
    debug: Debug = False,
) -> None:
    """Write a working plugin package, with tests."""
    from linkgame.cli.terminal import Terminal

    with Terminal(debug) as terminal:
        from linkgame.scaffold import write_plugin

        for path in write_plugin(folder):
            terminal.out.line(str(path), wrap=False)
        terminal.note(f"{folder / 'README.md'} says how to install it and play it.")
