"""The user that root runs PostgreSQL as, with the system's accounts stood in for."""

import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

from venue.store.postgres import embedded


def test_first_starts_at_the_same_moment_add_the_user_once(monkeypatch, tmp_path):
    added, looked, both_looked = [], set(), threading.Barrier(2, timeout=10)

    def getpwnam(name):
        known = list(added)
        if threading.get_ident() not in looked:
            looked.add(threading.get_ident())
            both_looked.wait()
        if not known:
            raise KeyError(name)
        return known[-1]

    def useradd(command, **_):
        added.append(SimpleNamespace(pw_uid=999 - len(added)))

    monkeypatch.setattr(embedded, "os", SimpleNamespace(geteuid=lambda: 0))
    monkeypatch.setattr(embedded, "pwd", SimpleNamespace(getpwnam=getpwnam))
    monkeypatch.setattr(embedded, "subprocess", SimpleNamespace(run=useradd))
    monkeypatch.setattr(embedded, "_USERADD_LOCK", tmp_path / "lock")
    with ThreadPoolExecutor(2) as pool:
        starts = [pool.submit(embedded._system_user) for _ in range(2)]
    assert [start.result().pw_uid for start in starts] == [999, 999]
    assert len(added) == 1
