"""A tour of a throw-away venue over real FIX. Every outcome that it prints was received."""

import signal

from sqlalchemy import select

from venue.demo.clients import Clients
from venue.demo.tour import SESSIONS, Tour, say
from venue.runtime.processes.temporary import TemporaryVenue
from venue.store.database import connect
from venue.store.tables import trades


def run_demo() -> None:
    # Importing QuickFIX makes Ctrl-C fatal, which would leave the venue's files behind.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    say("Starting a throw-away venue and its PostgreSQL...")
    with TemporaryVenue() as venue, Clients(venue.host, venue.port, SESSIONS) as clients:
        for name in SESSIONS:
            clients.wait_for_logon(name)
        say(f"{', '.join(SESSIONS)} are logged on over FIX 4.4, each a QuickFIX initiator.")
        Tour(clients).run()
        _show_trades(venue.database_url)
    say("\nThe venue has been thrown away. For one that stays: venue serve --simulate")


def _show_trades(database_url: str) -> None:
    database = connect(database_url)
    columns = ("kind", "symbol", "quantity", "price", "buy_member", "sell_member")
    with database.connect() as connection:
        rows = connection.execute(select(*trades.c[columns]).order_by(trades.c.trade_id)).all()
    database.dispose()
    say(f"\nThe {len(rows)} trades, read from PostgreSQL")
    for row in (("kind", "symbol", "quantity", "price", "buyer", "seller"), *rows):
        say("   {:<5} {:<21} {:>8} {:>6}  {:<8} {}".format(*row))
