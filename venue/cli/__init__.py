"""The `venue` command. Each subcommand imports what is slow only when it runs."""

import sys

import typer

from venue.cli import (
    backup,
    certify,
    check,
    decode,
    demo,
    init,
    orders,
    password,
    replay,
    report,
    serve,
    trades,
)
from venue.errors import VenueError

app = typer.Typer(
    help="An open options exchange that speaks FIX.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

app.command("serve")(serve.command)
app.command("init")(init.command)
app.command("check")(check.command)
app.command("password")(password.command)
app.command("demo")(demo.command)
app.command("trades")(trades.command)
app.command("orders")(orders.command)
app.command("certify")(certify.command)
app.command("decode")(decode.command)
app.command("replay")(replay.command)
app.command("backup")(backup.command)
app.command("restore")(backup.restore_command)
app.add_typer(report.app, name="report")


def main() -> None:
    try:
        app(prog_name="venue")
    except VenueError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(1)
