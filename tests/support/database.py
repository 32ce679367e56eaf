"""Real rows from the real engine, with a made-up clock and no FIX."""

from urllib.parse import quote

from psycopg.rows import namedtuple_row

from venue.engine import Engine
from venue.nos import SimulatedNos
from venue.runtime.recovery.journal import dump_command, kind_of
from venue.store.database import connect, open_connection, parameters
from venue.store.partitions.lease import Lease
from venue.store.reading.recovery import load_partition, load_without_clordids
from venue.store.reading.used_clordids import load_clordids
from venue.store.writing import batch
from venue.store.writing.recorder import Recorder


def query(url, statement, *values):
    with open_connection(url, autocommit=True, row_factory=namedtuple_row) as connection:
        cursor = connection.execute(statement, values or None)
        return cursor.fetchall() if cursor.description is not None else []


def configure(url, **defaults):
    """Changes a database's defaults for the connections to come, as its administrator might."""
    name = parameters(url)["dbname"]
    changes = (f"ALTER DATABASE {name} SET {key} = '{value}'" for key, value in defaults.items())
    query(url, ";".join(changes))


def in_schema(url, schema):
    return f"{url}&options={quote(f'-csearch_path={schema}')}"


class Scene:
    def __init__(self, url, market, partition="main"):
        self._lease = Lease(url, partition)
        assert self._lease.try_acquire()
        number = self._lease.partition
        database = connect(url)
        with database.connect() as connection:
            state = load_without_clordids(connection, number, market.classes)
            state.brief_clordids = load_clordids(connection, number)
            self._recorder = Recorder(number, load_partition(connection, number).journal_id)
        database.dispose()
        self._recorder.resume(state.day)
        self._recorder.writes += [(batch.CLASS, (name, number, None)) for name in market.classes]
        self.engine = Engine(market, SimulatedNos(), state)

    def apply(self, command, now_ns):
        events = self.engine.apply(command, now_ns)
        kind = kind_of(command)
        self._recorder.record(now_ns, "scene", kind, None, dump_command(command), events)
        return events

    def commit(self):
        self._lease.commit(self._recorder.journal_id, self.engine.counters, self._recorder.take())

    def close(self):
        self._lease.close()

    __del__ = close
