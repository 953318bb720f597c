"""What a POSIX system knows of this computer, and of the processes below this one."""

import ctypes
import os
import platform
import re
import resource
import signal
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil

_MEGABYTE = 1 << 20
_PR_SET_PDEATHSIG = 1
_PR_SET_CHILD_SUBREAPER = 36
# The largest single mapping that is made for us: a library, or a thread's stack and heap.
_LARGEST_MAPPING = 160 * _MEGABYTE


def adopt_orphans() -> None:
    """On Linux, keep a process among our descendants even after its parent has died."""
    _prctl(_PR_SET_CHILD_SUBREAPER, 1)


def die_with_parent() -> None:
    """On Linux, be killed when the parent ends. Elsewhere a worker ends at its next message."""
    _prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


def _prctl(option: int, value: int) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(option, value, 0, 0, 0)


def kill_tree(pid: int) -> None:
    """Kill a child of this process, and its descendants."""
    os.kill(pid, signal.SIGSTOP)  # It starts no more, and keeps the orphans that it has adopted.
    for process in _tree(pid)[1:]:
        with suppress(psutil.Error):
            process.kill()
    os.kill(pid, signal.SIGKILL)


def kill_descendants() -> None:
    """Kill and reap them all, looking again in case one forked meanwhile."""
    while descendants := psutil.Process().children(recursive=True):
        for process in descendants:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        with suppress(ChildProcessError):
            os.waitpid(-1, os.WNOHANG)


def megabytes_of_tree(pid: int) -> float:
    """The resident size of a process and its descendants.

    Address space is no measure, as libraries reserve far more than they use.
    """
    total = 0
    for process in _tree(pid):
        with suppress(psutil.Error):
            total += process.memory_info().rss
    return total / _MEGABYTE


def _tree(pid: int) -> list[psutil.Process]:
    try:
        root = psutil.Process(pid)
        return [root, *root.children(recursive=True)]
    except psutil.Error:
        return []


def peak_megabytes() -> float:
    """The most that this process or one finished child has held, even between two samples."""
    unit = 1 if sys.platform == "darwin" else 1024
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return max(usage.ru_maxrss for usage in usages) * unit / _MEGABYTE


def address_limit() -> int | None:
    """The bytes that `ulimit -v` or `ulimit -d` allows, if either is set."""
    limits = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    return min((limit for limit in limits if limit != resource.RLIM_INFINITY), default=None)


def is_cramped(pid: int | None = None) -> bool:
    """Whether one more mapping could take a process, or this one, past `address_limit`."""
    limit = address_limit()
    with suppress(psutil.Error):
        return (
            limit is not None and psutil.Process(pid).memory_info().vms + _LARGEST_MAPPING > limit
        )
    return False


@cache
def hardware() -> str:
    processor = platform.machine()
    with suppress(OSError):
        if model := re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text()):
            processor = model[1].strip()
    gigabytes = psutil.virtual_memory().total / (1 << 30)
    system = f"{platform.system()}, Python {platform.python_version()}"
    return f"{processor}, {os.cpu_count()} CPUs, {gigabytes:.0f} GB, {system}"
