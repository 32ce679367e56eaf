"""A recorded day at full speed, against the same quotes over FIX: `python -m benchmarks.play`.

An argument gives another number of rows than a million.
"""

import random
import shutil
import sys
import tempfile
import time
from contextlib import closing
from datetime import date, datetime, timedelta
from pathlib import Path

import psutil

from benchmarks.driver import Driver, Message
from venue.bundled_files import bundled
from venue.model.instruments import monthly_series
from venue.operations.asking import insist
from venue.runtime.processes.temporary import TemporaryVenue
from venue.sim import Recording

DAY = date(2026, 3, 2)
SYMBOLS = [it.symbol for it in monthly_series("XYZ", range(40_000, 60_001, 5_000), DAY)]
#: The two venues take turns, so that both meet the same noise.
TURNS = 10


def quotes(dice, count):
    for _ in range(count):
        sizes = dice.randrange(1, 100), dice.randrange(1, 100)
        bid, ask = f"0.{dice.randrange(80, 95)}", f"1.{dice.randrange(10, 25)}"
        yield dice.choice(SYMBOLS), bid, sizes[0], ask, sizes[1]


def time_of(row):
    return datetime(2026, 3, 2, 9, 30) + timedelta(milliseconds=row)


def memory_mb(venue):
    return psutil.Process(venue.process.pid).memory_info().rss / 1e6


def cpu_s(venue):
    return sum(psutil.Process(venue.process.pid).cpu_times()[:2])


def main(rows, folder):
    with (day := folder / "day.csv").open("w") as file:
        file.write("time,symbol,bid,bid_size,ask,ask_size,last\n")
        for row, quote in enumerate(quotes(random.Random(1), rows), 1):
            print(time_of(row), *quote, "", sep=",", file=file)
    shutil.copy(bundled("venue.toml"), folder)
    sessions = bundled("sessions.cfg").read_text()
    unthrottled = sessions.replace("#MaxMessagesPerSecond=20000", "MaxMessagesPerSecond=0")
    (folder / "sessions.cfg").write_text(unthrottled)

    began = time.perf_counter()
    Recording(day)
    checked_s = time.perf_counter() - began
    with (
        TemporaryVenue(folder, play=day, speed="0") as playing,
        TemporaryVenue(folder, first_date=DAY) as plain,
    ):
        each, dice, played_s, sent_s, memory = rows // TURNS, random.Random(1), 0, 0, []
        playing_s, plain_s = cpu_s(playing), cpu_s(plain)
        with closing(Driver(plain.port, "MM1")) as maker:
            for turn in range(1, TURNS + 1):
                began, until = time.perf_counter(), {"target": time_of(turn * each)}
                done = insist(playing.database, "benchmark", "play_until", until)
                played_s += time.perf_counter() - began
                assert done.rows_played == turn * each
                memory.append(memory_mb(playing))
                form = "117=q|55={}|132={}|134={}|133={}|135={}|"
                messages = (Message("S", form.format(*it)) for it in quotes(dice, each))
                sent_s += each / maker.flood(messages)
        cpu = (cpu_s(plain) - plain_s) / (cpu_s(playing) - playing_s)
    print(f"{rows:,} rows: checked in {checked_s:.1f} s, played at {rows / played_s:,.0f} a second")
    print(f"that is {sent_s / played_s:.2f} times the rate over FIX, {rows / sent_s:,.0f} a second")
    print(f"by the venue's processor time it is {cpu:.2f} times")
    print(f"memory: {memory[0]:.0f} MB after a tenth of them, and {memory[-1]:.0f} MB at the end")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(int(sys.argv[1]) if sys.argv[1:] else 1_000_000, Path(scratch))
