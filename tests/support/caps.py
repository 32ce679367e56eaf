"""Holds a process to so much more memory and processor time while it is given too much."""

import resource
from contextlib import contextmanager, suppress

import psutil


@contextmanager
def capped(pid=None, megabytes=128, cpu_s=10):
    """Past the cap on memory, the process can allocate no more."""
    process = psutil.Process(pid)
    soft, hard = process.rlimit(resource.RLIMIT_DATA)
    process.rlimit(resource.RLIMIT_DATA, (process.memory_info().data + megabytes * 2**20, hard))
    before_s = sum(process.cpu_times()[:2])
    try:
        yield
    finally:
        process.rlimit(resource.RLIMIT_DATA, (soft, hard))
    assert sum(process.cpu_times()[:2]) - before_s < cpu_s


def listener_on(port):
    """The ID of the process, among those that this one started, that listens there."""
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            ends = child.net_connections("tcp")
            if any(it.status == psutil.CONN_LISTEN and it.laddr.port == port for it in ends):
                return child.pid
    raise AssertionError(f"no child listens on {port}")
