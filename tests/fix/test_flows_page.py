"""The messages in docs/reference/fix-flows.md are what the venue really sends.

To write the venue's side of the page again: REWRITE_FLOWS=1 pytest tests/fix/test_flows_page.py
"""

import os
import re
from pathlib import Path

from tests.fix.offline import OfflineVenue
from venue.store.reading.busts import load_bust

PAGE = Path(__file__).parents[2] / "docs/reference/fix-flows.md"
BLOCK = re.compile(r"(?<=```text\n).*?(?=```)", re.DOTALL)
LINE = re.compile(r"(\w+) +([<>]) 35=(\w+)\|(.*)")


def play(offline, block):
    """The block, with the replies that each of its steps now brings to the sessions it names."""
    sessions = dict.fromkeys(match[1] for match in LINE.finditer(block))
    lines = []
    for line in block.splitlines():
        offline.sent.clear()
        if line == "(the auction ends)":
            offline.run_next_timer()
        elif line == "(an operator busts the last trade)":
            last = offline.engine.counters.trade_id
            offline.apply(
                offline.look_up(lambda db, last=last: load_bust(db, last, "ops", "bad price"))
            )
        elif (match := LINE.fullmatch(line))[2] == ">":
            offline.sent[match[1]] = offline.send(match[1], match[3], match[4])
        else:
            continue
        lines.append(line)
        lines += (f"{name:8} < {reply!r}"[:-1] for name in sessions for reply in offline.take(name))
    return "\n".join(lines) + "\n"


def without_sentences(page):
    """A code is stable, and the sentence after it is not."""
    return re.sub(r"(\|58=[A-Z_0-9]+): [^|\n]*", r"\1", page).splitlines()


def test_the_page_shows_real_messages(database_url):
    offline = OfflineVenue(database_url, expiry="20270319")
    page = PAGE.read_text()

    played = BLOCK.sub(lambda block: play(offline, block[0]), page)

    if os.environ.get("REWRITE_FLOWS"):
        PAGE.write_text(page := played)
    assert without_sentences(page) == without_sentences(played)
    assert played.count(" < 35=") > 50
