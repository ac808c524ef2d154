"""The commands. Each one imports its modules only when it runs, so that `--help` is quick."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Context, Exit, Option, Typer, echo

from linkgame.cli.options import Debug, Force, Json, NetworkFile, Seed, TakesLinks, reads_a_network
from linkgame.cli.study_options import (
    Budgets,
    Details,
    Features,
    Hits,
    Jobs,
    Negatives,
    Predictors,
    Retrain,
    Scheduler,
    StudyOut,
    TakesLists,
    Targets,
    Trials,
    Unknown,
    count_or_file,
)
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
        str,
        Argument(
            metavar="SCENARIO", help="A scenario file, or the name of an example, such as gang."
        ),
    ],
    details: Details = False,
    as_json: Json = False,
    out: StudyOut = None,
    force: Force = False,
    seed: Seed = None,
    trials: Annotated[int | None, Option(metavar="N", help="The number of trials.")] = None,
    network: Annotated[
        Path | None, Option(metavar="FILE", help="Use this network instead of the scenario's.")
    ] = None,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    debug: Debug = False,
    *,
    reading: dict[str, Any],
) -> None:
    """Play a scenario: every attacker against every predictor."""
    from linkgame.cli.terminal import Terminal

    with Terminal(debug) as terminal:
        from linkgame.api.play import play
        from linkgame.cli.details import show_details
        from linkgame.cli.overview import show_play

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
        terminal.conclude(results, as_json, show_details if details else show_play, out)


@app.command(cls=TakesLists)
@reads_a_network
def evaluate(
    network: NetworkFile,
    predictors: Predictors = None,
    budgets: Budgets = None,
    targets: Targets = None,
    negatives: Negatives = None,
    unknown: Unknown = None,
    hits: Hits = None,
    features: Features = None,
    trials: Trials = None,
    seed: Seed = None,
    retrain: Retrain = None,
    details: Details = False,
    as_json: Json = False,
    out: StudyOut = None,
    force: Force = False,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    debug: Debug = False,
    *,
    reading: dict[str, Any],
) -> None:
    """Find each predictor's worst case, with proven floors.

    This plays the attacker suite standard-1 and proves a floor under the AUC. For example:

    linkgame evaluate network.csv --predictor ra katz --budget 20 60
    """
    from linkgame.cli.terminal import Terminal

    with Terminal(debug) as terminal:
        from linkgame.api.evaluate import evaluate
        from linkgame.cli.details import show_evaluation_details
        from linkgame.cli.overview import show_evaluation

        with terminal.progress() as progress:
            results = evaluate(
                {"file": network, **reading},
                predictors,
                budgets=budgets,
                targets=count_or_file(targets),
                negatives=negatives,
                unknown=unknown,
                hits=hits,
                features=features,
                trials=trials,
                seed=seed,
                retrain=retrain,
                jobs=jobs,
                scheduler=scheduler,
                out=out,
                force=force,
                progress=progress,
            )
        view = show_evaluation_details if details else show_evaluation
        terminal.conclude(results, as_json, view, out)


@app.command(cls=TakesLinks)
@reads_a_network
def hide(
    network: NetworkFile,
    link: Annotated[list[str], Option(metavar="A B", help="A link to hide. Repeat for more.")],
    budget: Annotated[
        int | None, Option(metavar="K", min=0, help="The most edges to delete.")
    ] = None,
    until_rank: Annotated[
        float | None,
        Option(
            metavar="R", min=1, help="In place of --budget: delete until every link is past rank R."
        ),
    ] = None,
    predictor: Annotated[
        list[str] | None,
        Option(
            metavar="NAME",
            help="A predictor to hide from, in place of the default twelve. Repeat for more.",
        ),
    ] = None,
    attacker: Annotated[str, Option(metavar="NAME", help="The attack to use.")] = "evade",
    own_edges: Annotated[
        bool, Option("--own-edges", help="Delete only edges that touch an end of a link.")
    ] = False,
    others: Annotated[
        bool,
        Option(
            "--others/--no-others",
            help="Use the other built-in predictors too. Without them, the default is ra alone.",
        ),
    ] = True,
    allow_isolated: Annotated[
        bool, Option("--allow-isolated", help="Let a node lose its last edge.")
    ] = False,
    details: Annotated[
        bool, Option("--details", help="Show each link's rank under every predictor.")
    ] = False,
    as_json: Json = False,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Save the results and the attacked network in DIR.")
    ] = None,
    force: Force = False,
    seed: Seed = None,
    debug: Debug = False,
    *,
    reading: dict[str, Any],
) -> None:
    """Find which edges to delete so that some links stay hidden."""
    from linkgame.cli.terminal import Terminal

    with Terminal(debug) as terminal:
        from linkgame.api.hide import hide
        from linkgame.cli.advice import naming_flags, show_advice, show_advice_in_detail

        with terminal.progress() as progress, naming_flags():
            results = hide(
                {"file": network, **reading},
                list(zip(link[::2], link[1::2], strict=True)),
                budget,
                until_rank=until_rank,
                predictor=predictor or None,
                attacker=attacker,
                own_edges=own_edges,
                others=others,
                allow_isolated=allow_isolated,
                seed=seed,
                out=out,
                force=force,
                progress=progress,
            )
        terminal.conclude(results, as_json, show_advice_in_detail if details else show_advice, out)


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
        Option(metavar="FILE", help="The file to write. Default: the network's name with .toml."),
    ] = None,
    force: Force = False,
    debug: Debug = False,
    *,
    reading: dict[str, Any],
) -> None:
    """Write a commented scenario for a network file, and show it."""
    from linkgame.cli.repeat import quoted
    from linkgame.cli.terminal import Terminal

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
    """Write the report and its plots again from saved results."""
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
    names: Annotated[
        list[str], Argument(metavar="NAME...", help="Installed predictors or attackers.")
    ],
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
        terminal.note(f"{folder / 'README.md'} explains how to install and use the plugin.")
