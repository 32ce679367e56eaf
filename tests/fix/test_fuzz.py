"""No message crashes or hangs the FIX application, or makes it send anything invalid."""

import gc
import subprocess
import sys
from pathlib import Path

from tests.fix.market import CALL
from venue.fix.decode.lookalikes import _HABITS_MAX


def test_mangled_messages_under_a_cap_on_memory():
    command = [sys.executable, "-m", "tests.fix.fuzz", "1", "8000"]
    root = Path(__file__).parents[2]
    result = subprocess.run(command, cwd=root, capture_output=True, text=True, timeout=150)

    assert result.returncode == 0, result.stderr
    outcomes = dict(pair.split("=") for pair in result.stdout.split())
    assert min(int(outcomes[kind]) for kind in ("command", "request", "refusal")) > 300


def test_what_decoding_remembers_does_not_grow(offline):
    def blocks_after(numbers):
        for number in numbers:
            offline.decode("BROKER44", "D", f"11={number}|{CALL}|54=1|38=5|40=2|44=1.05|1={number}")
            offline.decode("BROKER44", "D", f"11={number}|{CALL}|54={number}x|38=x{number}")
        gc.collect()
        return sys.getallocatedblocks()

    before = blocks_after(range(100))

    assert blocks_after(range(100, 100 + 3 * _HABITS_MAX)) - before < 300
