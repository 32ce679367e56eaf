from pathlib import Path

from venue.cert.language.parser import parse
from venue.cert.language.script import Script


def read(text, setup, broker=None):
    return parse(text, Script(Path("my.script"), "my.script", setup.copy()), broker)
