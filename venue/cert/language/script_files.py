"""Finds and reads scripts: the user's files and folders, and the bundled suite."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from venue.cert.language.parser import ScriptError, load
from venue.cert.language.script import BrokenScript, Script
from venue.cert.language.setup import Setup
from venue.fix.notation.words import unknown

BUNDLED = Path(__file__).parents[1] / "scripts"
SUFFIX = ".script"


def bundled_scripts() -> dict[str, Path]:
    paths = sorted(BUNDLED.rglob(f"*{SUFFIX}"))
    return {path.relative_to(BUNDLED).with_suffix("").as_posix(): path for path in paths}


def read_each(given: Sequence[str], own: Setup, sandbox: Setup) -> list[Script | BrokenScript]:
    """Reads the files and folders given, or the bundled scripts so named, or all of those."""
    scripts: list[Script | BrokenScript] = []
    found = (each for name in given for each in _find(name)) if given else bundled_scripts().items()
    for name, path in dict(found).items():
        bundled = path.resolve().is_relative_to(BUNDLED.resolve())
        try:
            script = load(path, sandbox if bundled else own, name=name)
            scripts.append(replace(script, bundled=bundled))
        except ScriptError as error:
            scripts.append(BrokenScript(path, name, str(error)))
    return scripts


def all_sound(scripts: Sequence[Script | BrokenScript]) -> list[Script]:
    """Raises ScriptError, with the mistakes of them all, if any script is broken."""
    if mistakes := [each.mistakes for each in scripts if isinstance(each, BrokenScript)]:
        raise ScriptError("\n".join(mistakes))
    return [each for each in scripts if isinstance(each, Script)]


def _find(name: str) -> Iterator[tuple[str, Path]]:
    path, bundled = Path(name), bundled_scripts()
    prefix = name.removesuffix(SUFFIX).rstrip("/")
    own = sorted(path.rglob(f"*{SUFFIX}")) if path.is_dir() else [path] if path.exists() else []
    ours = {key: each for key, each in bundled.items() if f"{key}/".startswith(f"{prefix}/")}
    if not own and not ours:
        if path.is_dir():
            raise ScriptError(f"{name}: this folder has no {SUFFIX} files")
        near = [str(each) for each in path.parent.glob("*") if each.is_file()]
        groups = {key.partition("/")[0] for key in bundled}
        mistake = unknown("a file, a folder or a bundled script", name, [*near, *groups, *bundled])
        raise ScriptError(str(mistake))
    yield from ((str(each), each) for each in own) if own else ours.items()
