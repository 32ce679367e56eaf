"""Typer's help gives each option's Python type, so a flag seems to need a value: `<bool>`."""

from typing import Any

from typer.core import TyperGroup

_PLAIN = {"<bool>": "", "<str>": "TEXT", "<int>": "NUMBER", "<int range>": "NUMBER"}


class Commands(TyperGroup):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        _reword(self, ctx)
        return super().parse_args(ctx, args)


def _reword(command: Any, context: Any) -> None:
    for option in command.get_params(context):
        # Older Typers have no such method, and their help is already plain.
        is_typed = option.param_type_name == "option" and hasattr(option, "display_type")
        if is_typed and option.metavar is None:
            option.metavar = _PLAIN.get(option.display_type(context))
    for subcommand in getattr(command, "commands", {}).values():
        _reword(subcommand, context)
