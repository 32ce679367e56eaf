"""Whole trading days on the pure engine, audited after every command.

    python -m tests.simulation.run --seed 1 --commands 1000000

An odd seed runs on the XNYS calendar, an even one around the clock.
"""

import argparse
import hashlib
from dataclasses import replace
from datetime import UTC, datetime

from tests.simulation import full_flow
from tests.simulation.audit import Audit
from tests.simulation.flow import Flow, market
from tests.simulation.violation import require
from venue.engine import Engine
from venue.model.commands import Interrupt, Timer
from venue.model.events import QuoteRemoved
from venue.model.state import Counters, EngineState
from venue.nos import SimulatedNos
from venue.runtime.hours import Schedule

SECOND_NS = 10**9
#: Two days before a monthly expiry, and a weekend that is followed by a holiday.
START_NS = int(datetime(2027, 1, 13, 15, tzinfo=UTC).timestamp()) * SECOND_NS
COMMANDS_A_DAY = 1200
TWIN_COMMANDS = 150


class Simulation:
    def __init__(self, seed, rules=(), fingerprint=False):
        """`rules` are those of `full_flow.RULES` that the flow is to reach."""
        self.seed, hours = seed, "XNYS" if seed % 2 else "always"
        self.market = full_flow.market(hours, rules) if rules else market(hours)
        first_ids = Counters(*[seed % 3 * 10**13] * 5)
        self.engine = Engine(self.market, SimulatedNos(), EngineState(first_ids))
        self.schedule = Schedule.of(self.market)
        self.flow = full_flow.FullFlow(seed, self.market, rules) if rules else Flow(seed)
        self.audit = Audit(self.market)
        self.now_ns, self.count = START_NS, 0
        self.twin, self.twin_until = None, 0
        self.digest = hashlib.sha256() if fingerprint else None

    def run(self, commands):
        try:
            while self.count < commands:
                self.pass_time()
                self.apply(self.flow.next_command(self.engine, self.now_ns))
        except Exception as error:
            error.add_note(f"seed {self.seed}, command {self.count}: {self.command}")
            raise
        return self

    def pass_time(self):
        random, engine = self.flow.random, self.engine
        until_ns = self.now_ns + random.randint(1, SECOND_NS // 12)
        if self.count and (random.random() < (1 / COMMANDS_A_DAY if engine.day.is_open else 0.05)):
            next_ns = self.schedule.next_ns(self.now_ns, engine.day) or 0
            until_ns = max(until_ns, next_ns - 4 * SECOND_NS)
        while (timer_ns := engine.next_timer_ns) is not None and timer_ns <= until_ns:
            self.now_ns = timer_ns
            self.apply(Timer())
        self.now_ns = until_ns
        for command in self.schedule.due(self.now_ns, engine.day):
            self.apply(command)

    def apply(self, command):
        self.command, self.count = command, self.count + 1
        if isinstance(command, Interrupt):
            self.start_twin()
        events = self.engine.apply(command, self.now_ns)
        self.audit.check(command, events, self.engine, self.now_ns)
        self.flow.observe(self.engine, events)
        if self.digest:
            self.digest.update(repr(events).encode())
        if self.count <= self.twin_until:
            if isinstance(command, Interrupt):
                events = [event for event in events if not isinstance(event, QuoteRemoved)]
            theirs = self.twin.apply(command, self.now_ns)
            require(repr(theirs) == repr(events), "restore", "{} against {}", theirs, events)

    def start_twin(self):
        """An engine restored from what a database would hold must agree from here on."""
        state = self.engine.state()
        orders = [order for order in state.orders if order.kind != "quote"]
        self.twin = Engine(self.engine.market, SimulatedNos(), replace(state, orders=orders))
        self.twin_until = self.count + TWIN_COMMANDS


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--commands", type=int, default=100_000)
    parser.add_argument(
        "--rules",
        nargs="*",
        choices=full_flow.RULES,
        default=full_flow.RULES,
        help="the rules to reach besides those of plain orders and auctions (default: all)",
    )
    parser.add_argument("--fingerprint", action="store_true", help="print a hash of all events")
    options = parser.parse_args()
    simulation = Simulation(options.seed, options.rules, options.fingerprint).run(options.commands)
    for (name, detail), count in sorted(simulation.audit.seen.items(), key=str):
        print(f"{count:>10,} {name} {detail or ''}")
    print(f"{simulation.count:,} commands up to {simulation.engine.day.trade_date}: no violation")
    if simulation.digest:
        print(simulation.digest.hexdigest())


if __name__ == "__main__":
    main()
