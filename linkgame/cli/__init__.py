"""The command line. It parses arguments, calls the API and shows the results."""

from linkgame.cli.commands import app


def main() -> None:
    app(prog_name="linkgame")
