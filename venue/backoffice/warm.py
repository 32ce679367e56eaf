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
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any, NoReturn

from venue.errors import VenueError
from venue.folders import resolve_directory

_JOBS = "venue.backoffice.commands"
_SOCKET = Path("data", "commands.sock")
#: After an upgrade, or from another installation, the copy's code is not the caller's.
_INSTALLATION = f"{Path(__file__).resolve()} {os.stat(__file__).st_mtime_ns}".encode()


def run(job: str, directory: Path | None, *arguments: Any) -> None:
    """Calls a function of `commands`: in a fork if the venue is running, and here if not."""
    call = job, directory, *arguments
    with socket.socket(socket.AF_UNIX) as link:
        is_taken = _hand_over(link, resolve_directory(directory) / _SOCKET, call)
        answer = link.makefile("rb").read() if is_taken else b""
    if not is_taken:
        _call(job, directory, *arguments)
    elif error := pickle.loads(answer) if answer else VenueError("the command was cut short"):
        raise error


def _hand_over(link: socket.socket, path: Path, call: tuple[Any, ...]) -> bool:
    """Whether a fork has the call. If it has not, nothing of it has been done."""
    try:
        if not (sys.stdout and sys.stderr) or path.stat().st_uid != os.geteuid():
            return False
        request = Path.cwd(), dict(os.environ), sys.stdout.encoding, call
        link.connect(str(path))
        if link.recv(len(_INSTALLATION) + 1) != _INSTALLATION:
            return False
        socket.send_fds(link, [b"\0"], [sys.stdout.fileno(), sys.stderr.fileno()])
        link.sendall(pickle.dumps(request))
    except OSError:
        return False
    return True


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


def _call(job: str, *arguments: Any) -> None:
    getattr(import_module(_JOBS), job)(*arguments)


def _serve(listener: socket.socket, ended: int, path: Path, bound: os.stat_result) -> NoReturn:
    try:
        for number in set(map(int, os.listdir("/dev/fd"))) - {0, 1, 2, listener.fileno(), ended}:
            with suppress(OSError):
                os.close(number)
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
    folder, environment, encoding, call = pickle.load(link.makefile("rb"))
    # libpq writes its own warnings, and the venue's output is not to be held open.
    os.dup2(streams[0], 1)
    os.dup2(streams[1], 2)
    sys.stdout, sys.stderr = (
        os.fdopen(it, "w", encoding=encoding, errors="backslashreplace") for it in streams
    )
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    threading.Thread(target=_stop_with_caller, args=(link,), daemon=True).start()
    problem: Exception | None = None
    try:
        with sys.stdout, sys.stderr:
            _call(*call)
    except OSError as error:
        problem = error
    except VenueError as error:
        problem = VenueError(str(error))
    except Exception:
        problem = RuntimeError(traceback.format_exc())
    link.sendall(pickle.dumps(problem))


def _stop_with_caller(link: socket.socket) -> None:
    link.recv(1)
    signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
