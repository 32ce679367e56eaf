"""A PostgreSQL server of the venue's own, run from a data folder.

It listens on a Unix socket alone, in a folder that only its owner can enter. Every process that
uses it holds a shared lock, and the last to leave stops it; the system drops a killed one's lock.
"""

import errno
import fcntl
import hashlib
import os
import pwd
import shutil
import socket
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import IO, Self
from urllib.parse import quote

from venue.errors import VenueError
from venue.store.postgres.passage import let_through
from venue.store.postgres.programs import Build, server_build

#: PostgreSQL will not run as root, so root runs it as this user.
SYSTEM_USER = "pgserver"
_USERADD_LOCK = Path("/run/venue-useradd.lock")
_SOCKET = ".s.PGSQL.5432"
_SOCKET_PATH_MAX = 100
_SETTINGS = """
listen_addresses = ''
jit = off
max_wal_size = 2GB
timezone = 'UTC'
"""
#: These also reach a data folder that was made without them. Filling each new 16 MB file of the
#: log with zeros would hold up every commit for as long as that takes.
_AT_EACH_START = "-c wal_init_zero=off"


class EmbeddedServer:
    def __init__(self, folder: Path, is_durable: bool = True) -> None:
        """One that is not durable never waits for the disk."""
        self._is_durable = is_durable
        self.folder = folder.resolve()
        self.cluster = self.folder / "postgres"
        self.sockets = self.folder
        if len(os.fsencode(self.folder / _SOCKET)) > _SOCKET_PATH_MAX or any(
            character in str(self.folder) for character in ",'\"\\$`"
        ):
            digest = hashlib.sha256(os.fsencode(self.folder)).hexdigest()[:16]
            self.sockets = Path("/tmp") / f"venue-{digest}"
        self.url = f"postgresql://postgres@/postgres?host={quote(str(self.sockets))}"
        self._in_use: IO[str] | None = None

    @cached_property
    def build(self) -> Build:
        build = server_build(self.cluster)
        _let_owner_through(build.folder, *build.folder.parents)
        return build

    def __enter__(self) -> Self:
        try:
            self.make_private(self.folder)
            with self._turn():
                self._in_use = (self.folder / "users.lock").open("a")
                fcntl.flock(self._in_use, fcntl.LOCK_SH)
            self.ensure_running()
        except OSError as error:
            raise VenueError(f"cannot keep the database in {self.folder}: {error}") from None
        return self

    def __exit__(self, *_: object) -> None:
        assert self._in_use is not None
        with self._in_use:
            if not self.folder.exists():
                return
            with self._turn():
                try:
                    fcntl.flock(self._in_use, fcntl.LOCK_EX | fcntl.LOCK_NB)
                except BlockingIOError:
                    self._in_use.close()
                    return
                self._control("stop", "--mode=fast" if self._is_durable else "--mode=immediate")

    def ensure_running(self) -> None:
        with self._turn():
            if not (self.cluster / "PG_VERSION").exists():
                self._create()
            if (self.cluster / "postmaster.pid").exists() and self._answers():
                return
            self.make_private(self.sockets)
            log = self.folder / "postgres.log"
            options = f'-k "{self.sockets}" {_AT_EACH_START}'
            if not self._is_durable:
                options += " -c fsync=off -c full_page_writes=off"
            elif sys.platform == "darwin":
                # There, the default leaves a commit in the drive's cache.
                options += " -c wal_sync_method=fsync_writethrough"
            if self._control("start", f"--log={log.name}", "-o", options).returncode:
                last_lines = log.read_text(errors="replace").splitlines()[-3:]
                raise VenueError("\n".join([f"PostgreSQL did not start; see {log}", *last_lines]))

    def run(self, name: str, *arguments: str) -> subprocess.CompletedProcess[str]:
        """Runs a PostgreSQL program as the cluster's owner, out of reach of the user's Ctrl-C."""
        owner = _system_user()
        environment = {key: value for key, value in os.environ.items() if not key.startswith("PG")}
        return subprocess.run(
            [self.build.folder / name, *arguments],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            # pg_ctl passes its arguments through a shell, so the folder's name stays out of them.
            cwd=self.folder,
            env=environment | {"PGDATA": str(self.cluster)},
            user=owner and owner.pw_uid,
            group=owner and owner.pw_gid,
            extra_groups=[] if owner else None,
            start_new_session=True,
        )

    def make_private(self, folder: Path) -> None:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        owner = _system_user()
        allowed = {os.geteuid(), owner.pw_uid} if owner else {os.geteuid()}
        if folder.lstat().st_uid not in allowed:
            raise VenueError(f"{folder} belongs to another user; run the venue as that user")
        folder.chmod(0o700)
        if owner:
            os.chown(folder, owner.pw_uid, owner.pw_gid)
            _let_owner_through(*folder.parents)

    def _create(self) -> None:
        # Built aside and renamed, so that a start that is cut short leaves no half cluster.
        draft = self.folder / "postgres.new"
        shutil.rmtree(draft, ignore_errors=True)
        options = ("--auth=trust", "--encoding=UTF8", "--locale=C", "--username=postgres")
        haste = () if self._is_durable else ("--no-sync",)
        done = self.run("initdb", *options, *haste, str(draft))
        if done.returncode:
            raise VenueError(f"cannot create the database in {self.folder}: {done.stderr.strip()}")
        with (draft / "postgresql.conf").open("a") as settings:
            settings.write(_SETTINGS)
        draft.rename(self.cluster)

    def _answers(self) -> bool:
        # After a reboot, the process ID in the cluster's lock file may be some other program's.
        with socket.socket(socket.AF_UNIX) as link:
            link.setblocking(False)
            return link.connect_ex(str(self.sockets / _SOCKET)) in (0, errno.EAGAIN)

    def _control(self, *arguments: str) -> subprocess.CompletedProcess[str]:
        return self.run("pg_ctl", "--wait", *arguments)

    @contextmanager
    def _turn(self) -> Iterator[None]:
        with (self.folder / "control.lock").open("a") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield


def _let_owner_through(*folders: Path) -> None:
    if owner := _system_user():
        for above in folders:
            try:
                let_through(above, owner.pw_uid)
            except OSError as error:
                raise VenueError(
                    f"cannot let the database's user, {SYSTEM_USER}, through {above}: "
                    f"{error.strerror}. Use a folder outside it, or run as an ordinary user"
                ) from None


def _system_user() -> pwd.struct_passwd | None:
    if os.geteuid() != 0:
        return None
    with suppress(KeyError):
        return pwd.getpwnam(SYSTEM_USER)
    # Two useradds at once both succeed, and the second renumbers the user that the first made.
    with _USERADD_LOCK.open("a") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        with suppress(KeyError):
            return pwd.getpwnam(SYSTEM_USER)
        subprocess.run(["useradd", "--system", SYSTEM_USER], capture_output=True)
    try:
        return pwd.getpwnam(SYSTEM_USER)
    except KeyError:
        raise VenueError(f"cannot add the user {SYSTEM_USER}; run as an ordinary user") from None
