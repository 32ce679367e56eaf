"""`released_names.txt` has a line for each released module: its path, and the names it defined."""

import ast
import subprocess
import sys
from importlib import import_module
from pathlib import Path

from venue.old_paths import MOVED_MODULES, MOVED_NAMES

ROOT = Path(__file__).parents[1]


def test_every_released_module_and_name_can_be_imported():
    lines = (ROOT / "tests/released_names.txt").read_text().splitlines()
    released = {path: names for path, *names in map(str.split, lines)}

    missing = [
        f"{path}.{name}"
        for path, names in released.items()
        for module in [import_module(path)]
        for name in names
        if not hasattr(module, name)
    ]

    assert missing == []
    assert {*MOVED_MODULES, *MOVED_NAMES} <= released.keys()


def test_an_old_path_works_as_a_programs_first_import():
    program = """
from venue.engine.pixl import enter_pixl
from venue.engine import stops
from venue.throwaway import ThrowawayVenue
import venue.engine.floor, venue.engine.core.exchange, venue.engine.pixl.stop_price
assert stops is venue.engine.pixl.stop_price
assert venue.engine.floor.Floor is venue.engine.core.exchange.Exchange
"""
    subprocess.run([sys.executable, "-c", program], check=True)


def test_nothing_in_the_project_uses_an_old_path():
    gone = {path for path in MOVED_MODULES if not (ROOT / path.replace(".", "/")).is_dir()}
    gone |= {f"{path}.{name}" for path, names in MOVED_NAMES.items() for name in names}
    imported = set()
    for folder in ("venue", "tests", "benchmarks", "examples", "docker", "migrations"):
        for file in (ROOT / folder).rglob("*.py"):
            for node in ast.walk(ast.parse(file.read_bytes())):
                if isinstance(node, ast.Import):
                    imported |= {alias.name for alias in node.names}
                elif isinstance(node, ast.ImportFrom):
                    imported |= {node.module, *(f"{node.module}.{a.name}" for a in node.names)}

    assert "venue.engine" in imported
    assert imported & gone == set()
