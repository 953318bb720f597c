"""What the operating system knows of this computer, and of the processes below this one."""

import ctypes
import os
import platform
import re
import resource
import sys
from contextlib import suppress
from functools import cache
from multiprocessing.process import BaseProcess
from pathlib import Path

import psutil

_MEGABYTE = 1 << 20
_PR_SET_CHILD_SUBREAPER = 36


def adopt_orphans() -> None:
    """On Linux, keep a process among our descendants even after its parent has died."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def kill_descendants(child: BaseProcess) -> None:
    """Kill and reap `child` and all others, looking again in case one forked meanwhile."""
    while descendants := psutil.Process().children(recursive=True):
        for process in descendants:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        child.join()
        with suppress(ChildProcessError):
            os.waitpid(-1, os.WNOHANG)


def resident_megabytes() -> float:
    """Of all descendants. Address space is no measure, as the BDD library reserves gigabytes."""
    total = 0
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            total += process.memory_info().rss
    return total / _MEGABYTE


def peak_megabytes() -> float:
    """The most that this process or one finished child has held, even between two samples."""
    unit = 1 if sys.platform == "darwin" else 1024
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return max(usage.ru_maxrss for usage in usages) * unit / _MEGABYTE


@cache
def hardware() -> str:
    processor = platform.machine()
    with suppress(OSError):
        if model := re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text()):
            processor = model[1].strip()
    gigabytes = psutil.virtual_memory().total / (1 << 30)
    system = f"{platform.system()}, Python {platform.python_version()}"
    return f"{processor}, {os.cpu_count()} CPUs, {gigabytes:.0f} GB, {system}"
