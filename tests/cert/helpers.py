import subprocess
import sys
from pathlib import Path

from venue.cert.language.parser import parse
from venue.cert.language.script import Script

VENUE = [sys.executable, "-m", "venue"]


def read(text, setup, broker=None):
    return parse(text, Script(Path("my.script"), "my.script", setup.copy()), broker)


def run_venue(*arguments, **options):
    command = [*VENUE, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)
