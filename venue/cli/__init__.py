"""The `venue` command. Each subcommand imports what is slow only when it runs."""

import sys
from typing import Annotated

import typer

from venue.cli import (
    archive,
    backup,
    certify,
    check,
    decode,
    demo,
    execute,
    init,
    lists,
    log,
    operate,
    orders,
    password,
    reconcile,
    reload,
    replay,
    report,
    serve,
    sql,
    trades,
)
from venue.cli.help import Commands
from venue.cli.output import escape_missing_letters
from venue.collector import collect_seldom
from venue.errors import VenueError

_RECORDS = "The back office"

app = typer.Typer(
    cls=Commands,
    help="An open options exchange that speaks FIX.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"venue {version('venue')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    pass


app.command("serve")(serve.command)
app.command("exec", context_settings=execute.SETTINGS)(execute.command)
app.command("init")(init.command)
app.command("check")(check.command)
app.command("reload")(reload.command)
app.command("password")(password.command)
app.command("operate", context_settings=operate.SETTINGS)(operate.command)
app.command("log")(log.command)
app.command("demo")(demo.command)
app.command("trades", rich_help_panel=_RECORDS)(trades.command)
app.command("orders", rich_help_panel=_RECORDS)(orders.command)
for _name in lists.LISTS:
    app.command(_name, rich_help_panel=_RECORDS)(lists.command_for(_name))
app.command("reconcile", rich_help_panel=_RECORDS)(reconcile.command)
app.command("sql", rich_help_panel=_RECORDS)(sql.command)
app.command("certify")(certify.command)
app.command("decode")(decode.command)
app.command("replay")(replay.command)
app.command("backup")(backup.command)
app.command("restore")(backup.restore_command)
app.command("archive")(archive.command)
app.add_typer(report.app, name="report", rich_help_panel=_RECORDS)


def main() -> None:
    collect_seldom()
    escape_missing_letters()
    try:
        app(prog_name="venue")
    except (VenueError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(1)
