"""Plays a recorded script, to say on which line of its log it goes wrong."""

import re
from pathlib import Path

from venue.cert.language.parser import ScriptError, parse
from venue.cert.language.script import Script
from venue.cert.language.setup import Setup
from venue.cert.recording.writer import Recording
from venue.cert.runner.venues import Runner
from venue.model.text import printable


def obstacle(recording: Recording, log: Path, setup: Setup, runner: Runner) -> str | None:
    """Why the script does not pass, if it does not."""
    try:
        failure = runner.run(
            parse(recording.text, Script(Path("script"), "", setup.copy()))
        ).failure
    except ScriptError as error:
        found = re.match(r"script:([0-9]+): (.*)", str(error))
        number, reason = (int(found[1]), found[2]) if found else (0, str(error))
    else:
        if failure is None:
            return None
        number, reason = failure.line.number if failure.line else 0, failure.reason
    source = recording.sources[number - 1] if number else None
    place = f"{log}:{source}" if source else str(log)
    where = f"line {number} of the script" if number else "the script"
    return printable(
        f"{place}: this cannot be brought about as it was logged. At {where}, {reason}"
    )
