"""Runs a command's work in a process that has already imported the database's libraries.

Those imports are most of a short command's time. So the back office leaves a copy of itself
listening in the data folder, which only its owner can enter, and the copy forks for each command.
The fork takes the caller's folder, environment and output, and so does just what the caller would.
"""

import os
import pickle
import select
import signal
import socket
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from importlib import import_module
from inspect import unwrap
from pathlib import Path
from typing import Any, NamedTuple, NoReturn, ParamSpec, TypeVar

from venue.errors import VenueError
from venue.folders import resolve_directory

_Options = ParamSpec("_Options")
_Result = TypeVar("_Result")

_TAKEN = b"\1"
_JOBS = "venue.backoffice.commands"
_SOCKET = Path("data", "commands.sock")
#: After an upgrade, or from another installation, the copy's code is not the caller's.
_INSTALLATION = f"{Path(__file__).resolve()} {os.stat(__file__).st_mtime_ns}".encode()


def run(job: str, directory: Path | None, *arguments: Any) -> None:
    """Calls a function of `commands`: in a fork if the venue is running, and here if not."""
    _run(directory, _Call(_JOBS, job, (directory, *arguments), {}))


def command(function: Callable[_Options, _Result]) -> Callable[_Options, _Result]:
    """The same for a whole function of the command line, which must have a `directory`.

    One that has an `output` or is to `follow` runs here. A file is made with the caller's own
    rights and limits, and what never ends is for the caller's terminal to stop.
    """

    @wraps(function)
    def handed_over(*arguments: Any, **options: Any) -> Any:
        if options.get("output") is not None or options.get("follow"):
            return function(*arguments, **options)
        call = _Call(function.__module__, function.__name__, arguments, options)
        return _run(options["directory"], call)

    return handed_over


class _Call(NamedTuple):
    module: str
    name: str
    arguments: tuple[Any, ...]
    options: dict[str, Any]

    def make(self) -> Any:
        function = unwrap(getattr(import_module(self.module), self.name))
        return function(*self.arguments, **self.options)

    def files(self) -> list[tuple[int, int] | None]:
        """What its paths lead to. A name such as /dev/stdin means another thing in each process."""
        return [_identity(it) for it in self.options.values() if isinstance(it, Path)]


def _identity(path: Path) -> tuple[int, int] | None:
    with suppress(OSError, RuntimeError):
        found = (path := path.expanduser()).stat()
        if (path.is_file() or path.is_dir()) and os.access(path, os.R_OK):
            return found.st_dev, found.st_ino
    return None


def _run(directory: Path | None, call: _Call) -> Any:
    with socket.socket(socket.AF_UNIX) as link:
        is_taken = _hand_over(link, directory, call)
        answer = link.makefile("rb").read() if is_taken else b""
    if not is_taken:
        return call.make()
    outcome = pickle.loads(answer) if answer else VenueError("the command was cut short")
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def _hand_over(link: socket.socket, directory: Path | None, call: _Call) -> bool:
    """Whether a fork has the call. If it has not, nothing of it has been done."""
    try:
        path, files = resolve_directory(directory) / _SOCKET, call.files()
        if not (sys.stdout and sys.stderr and all(files)) or path.stat().st_uid != os.geteuid():
            return False
        request = Path.cwd(), dict(os.environ), sys.stdout.encoding, call, files
        link.connect(str(path))
        if link.recv(len(_INSTALLATION) + 1) != _INSTALLATION:
            return False
        socket.send_fds(link, [b"\0"], [sys.stdout.fileno(), sys.stderr.fileno()])
        link.sendall(pickle.dumps(request))
        return link.recv(1) == _TAKEN
    except (OSError, VenueError):
        return False


def offer(directory: Path) -> None:
    """Leaves the copy listening until this process ends. Call it before threads take locks."""
    path = directory / _SOCKET
    import_module(_JOBS)
    with socket.socket(socket.AF_UNIX) as listener:
        try:
            path.unlink(missing_ok=True)
            listener.bind(str(path))
            bound = path.stat()
        except OSError:
            # There is no data folder, or its name is too long for a socket. Commands run alone.
            return
        listener.listen()
        ended, _kept_open = os.pipe()
        if not os.fork():
            _serve(listener, ended, path, bound)
        os.close(ended)


def _serve(listener: socket.socket, ended: int, path: Path, bound: os.stat_result) -> NoReturn:
    try:
        for number in set(map(int, os.listdir("/dev/fd"))) - {0, 1, 2, listener.fileno(), ended}:
            with suppress(OSError):
                os.close(number)
        # The functions that `command` hands over are there.
        import_module("venue.cli")
        signal.signal(signal.SIGCHLD, signal.SIG_IGN)
        while ended not in select.select([listener.fileno(), ended], [], [])[0]:
            with listener.accept()[0] as link:
                if not os.fork():
                    listener.close()
                    _answer(link)
                    os._exit(0)
        # Left there, it would trouble whatever copies the folder. But it may be a standby's now.
        if os.path.samestat(path.stat(), bound):
            path.unlink()
    finally:
        os._exit(0)


def _answer(link: socket.socket) -> None:
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # Or a terminal could stop the whole back office, as a background job that writes to it.
    os.setsid()
    link.sendall(_INSTALLATION)
    streams = socket.recv_fds(link, 1, 2)[1]
    folder, environment, encoding, call, files = pickle.load(link.makefile("rb"))
    # libpq writes its own warnings, and the venue's output is not to be held open.
    os.dup2(streams[0], 1)
    os.dup2(streams[1], 2)
    sys.stdout, sys.stderr = (
        os.fdopen(it, "w", encoding=encoding, errors="backslashreplace") for it in streams
    )
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    if call.files() != files:
        return
    link.sendall(_TAKEN)
    threading.Thread(target=_stop_with_caller, args=(link,), daemon=True).start()
    try:
        with sys.stdout, sys.stderr:
            outcome = call.make()
    except OSError as error:
        outcome = error
    except VenueError as error:
        outcome = VenueError(str(error))
    except Exception:
        outcome = RuntimeError(traceback.format_exc())
    link.sendall(pickle.dumps(outcome))


def _stop_with_caller(link: socket.socket) -> None:
    link.recv(1)
    signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
