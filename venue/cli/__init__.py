"""The `venue` command. Each subcommand imports what is slow only when it runs."""

import sys
from importlib import import_module
from importlib.util import find_spec

import typer

from venue.errors import VenueError

app = typer.Typer(
    help="An open options exchange that speaks FIX.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

for (
    name
) in "serve init check demo trades orders certify decode report replay password backup".split():
    if find_spec(f"venue.cli.{name}"):
        module = import_module(f"venue.cli.{name}")
        if hasattr(module, "app"):
            app.add_typer(module.app, name=name)
        else:
            app.command(name)(module.command)
        if hasattr(module, "restore_command"):
            app.command("restore")(module.restore_command)


def main() -> None:
    try:
        app(prog_name="venue")
    except VenueError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(1)
