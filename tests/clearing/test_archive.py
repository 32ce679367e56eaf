"""Old days go to a file and come back, while the venue runs."""

import signal
import subprocess
import sys
import zipfile

import pytest

from tests.backoffice.office import items, office
from tests.clearing.business import CALL, trade
from tests.support.wire import series
from venue.errors import VenueError
from venue.store.copies import archive
from venue.store.copies.backup import back_up

TABLES = [move.table.name for move in archive._MOVES]


def contents(site):
    return {name: sorted(map(str, site.query(f"SELECT * FROM {name}"))) for name in TABLES}


def today(site):
    return site.query("SELECT trade_date FROM partitions")[0][0]


@pytest.fixture
def days(site):
    """A first day with a trade, an auction, a reject and a GTC order. Then BROKER1 resets its
    numbers, and BROKER2 does not."""
    site.venue = site.serve()
    one, two = site.clients = site.wire("BROKER1").ready(), site.wire("BROKER2").ready()
    first = today(site)
    trade(one, two, "old", 1, 10, "1.00")
    one.order("lasting", 1, 5, "0.50", "59=1|50=DESK")
    one.order("bad", 1, 5, "3.01")
    one.order("pixl", 1, 60, "2.00", "9373=P|20001=i|20002=1|20004=2.00", series(strike=45))
    one.sync()
    site.operate("next_day")
    for client in (one, two):
        client.sync()
    one.log_out()
    one.ready(reset=True)
    trade(one, two, "new", 1, 2, "1.00")
    return first, today(site)


def test_what_goes_comes_back_and_what_is_needed_stays(site, days, tmp_path):
    (one, two), file = site.clients, tmp_path / "old.zip"
    before = contents(site)
    with office(site.url) as http:
        positions = items(http, "positions")
        moved = site.run("archive", "--before", str(days[1]), file)
        assert "4 rows of orders" in moved.stdout, moved
        assert items(http, "positions") == positions
        assert len(items(http, "trades")) == 3
        assert [it["clordid"] for it in items(http, "orders")] == ["lasting", "new", "new"]
        assert "archived" in http.get("/api/orders/1").json()["detail"]
        assert [http.get(page).status_code for page in ("/", "/trades/1")] == [200, 200]
    assert not site.query("SELECT FROM auctions UNION ALL SELECT FROM rejects")
    assert site.run("replay", "--date", str(days[1])).returncode == 0
    assert str(file) in site.run("replay", "--date", str(days[0])).stderr
    with pytest.raises(VenueError, match="archived"):
        site.operate("bust", target=1, reason="late")

    assert site.run("archive", "--restore", file).returncode == 0
    after = contents(site)
    assert all(set(before[name]) <= set(after[name]) for name in TABLES)
    assert site.run("replay", "--date", str(days[0])).returncode == 0
    assert "back already" in site.run("archive", "--restore", file).stderr

    site.run("archive", "--before", str(days[1]), tmp_path / "again.zip").check_returncode()
    site.venue.kill()
    site.serve()
    two.ready().send("2", "7=1|16=0")
    assert [it[11] for it in two.sync("8")] == ["old", "old", "new", "new"]
    one.ready().send("AD", f"568=all|569=1|580=2|75={days[0]:%Y%m%d}|75={days[1]:%Y%m%d}")
    assert [one.expect("AE")[32] for _ in range(4)] == ["10", "60", "60", "2"]
    two.send("D", f"11=hit|55={CALL}|54=2|38=5|40=2|44=0.50")
    fill = one.expect("8")
    assert (fill[11], fill[57]) == ("lasting", "DESK")


def test_nothing_is_deleted_that_was_not_read_back(site, days, tmp_path, monkeypatch):
    write, file, before = archive._write, tmp_path / "old.zip", contents(site)

    def on_a_bad_disk(connection, day, path):
        first = write(connection, day, path)
        with zipfile.ZipFile(path) as written:
            at = written.getinfo("executions.tsv").header_offset + 100
        data = bytearray(path.read_bytes())
        data[at] ^= 0xFF
        path.write_bytes(data)
        return first

    monkeypatch.setattr(archive, "_write", on_a_bad_disk)
    with pytest.raises(VenueError):
        archive.archive(site.url, days[1], file)
    assert (contents(site), site.query("SELECT FROM archives")) == (before, [])
    assert not list(tmp_path.glob("old.zip*"))

    for words, why in [
        (("--before", days[1], site.directory / "venue.toml"), "exists"),
        (("--before", "2099-01-01", tmp_path / "new.zip"), "cannot be archived yet"),
        (("--restore", site.directory / "venue.toml"), "not an archive"),
    ]:
        assert why in site.run("archive", *map(str, words)).stderr


def run_after(site, prelude, *words):
    program = f"{prelude}\nfrom venue.cli import main; main()"
    command = [sys.executable, "-c", program, *map(str, words), "--dir", site.directory]
    return subprocess.run(command, env=site.environment(), capture_output=True, text=True)


def test_a_killed_run_can_be_run_again_and_no_restore_comes_between(
    site, days, tmp_path, monkeypatch
):
    def killed_after(module, function, *words):
        prelude = (
            f"import os; from venue.store.copies import {module} as it; real = it.{function}\n"
            f"it.{function} = lambda *a, **k: (real(*a, **k), os.kill(os.getpid(), 9))"
        )
        assert run_after(site, prelude, *words).returncode == -signal.SIGKILL

    file, backup, before = tmp_path / "old.zip", tmp_path / "backup", contents(site)
    killed_after("backup", "_run", "backup", backup)
    killed_after("archive", "_copy", "archive", "--before", days[1], file)
    assert not (file.exists() or backup.exists())
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))"
    assert "File size limit exceeded" in run_after(site, limit, "backup", backup).stderr
    back_up(site.url, backup)
    killed_after("archive", "_delete", "archive", "--before", days[1], file)
    assert sorted(it.name for it in tmp_path.iterdir()) == ["backup", "old.zip"]

    delete_all = archive._delete_all

    def with_a_restore_meanwhile(*arguments):
        with pytest.raises(VenueError, match="another `venue archive` is at work"):
            archive.bring_back(site.url, file)
        return delete_all(*arguments)

    monkeypatch.setattr(archive, "_delete_all", with_a_restore_meanwhile)
    assert archive.archive(site.url, days[1], file)["orders"] == 4
    assert archive.bring_back(site.url, file)["orders"] == 4
    after = contents(site)
    assert all(set(before[name]) <= set(after[name]) for name in TABLES)
