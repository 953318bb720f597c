"""The process in which tasks run, forked from a keeper that has run none."""

import multiprocessing
import os
import pickle
import signal
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from multiprocessing.connection import Connection
from typing import NamedTuple

from ...solver.errors import LcmgenError
from .processes import kill_descendants, peak_megabytes
from .records import FailureKind


class Ending(NamedTuple):
    """A task's last message. Each earlier one is a pickled value that it has yielded."""

    kind: FailureKind | None = None
    detail: str = ""
    peak_mb: float = 0


class Worker:
    """The keeper's end of it. Its temporary files are in a folder that goes when it goes."""

    def __init__(self, function: bytes, inherited: Connection) -> None:
        self._scratch = tempfile.TemporaryDirectory(prefix="lcmgen-", ignore_cleanup_errors=True)
        self.connection, theirs = multiprocessing.Pipe()
        self._process = multiprocessing.get_context("fork").Process(
            target=_work, args=(function, theirs, self._scratch.name, [inherited, self.connection])
        )
        with theirs:
            self._process.start()

    def is_alive(self) -> bool:
        return self._process.is_alive()

    def begin(self, task: bytes) -> None:
        with suppress(ConnectionError):  # `receive` tells how it died.
            self.connection.send_bytes(task)

    def receive(self) -> bytes | Ending:
        with suppress(EOFError, OSError):
            if self.connection.poll():
                message: bytes | Ending = self.connection.recv()
                return message
        self._process.join(1)
        status = self._process.exitcode or 0
        if status < 0:
            return Ending("crash", f"ended by signal {-status} ({signal.strsignal(-status)})")
        return Ending("crash", f"exited with status {status}")

    def stop(self) -> None:
        kill_descendants(self._process)
        self.connection.close()
        self._scratch.cleanup()


def _work(function: bytes, keeper: Connection, scratch: str, foreign: list[Connection]) -> None:
    for connection in foreign:  # Held open here, they would hide that the keeper has died.
        connection.close()
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    os.environ["TMPDIR"] = tempfile.tempdir = scratch
    with suppress(EOFError, ConnectionError):
        while True:
            ending = _perform(function, keeper.recv_bytes(), keeper)
            keeper.send(ending._replace(peak_mb=peak_megabytes()))


def _perform(function: bytes, task: bytes, keeper: Connection) -> Ending:
    try:
        for value in _loaded(function)(pickle.loads(task)):
            keeper.send(pickle.dumps(value))
    except MemoryError:
        return Ending("memout", "out of memory")
    except LcmgenError as error:
        return Ending("crash", str(error))
    except BaseException as error:
        return Ending("crash", f"{type(error).__name__}: {error}")
    return Ending()


@cache
def _loaded(pickled: bytes) -> Callable[[object], Iterator[object]]:
    function: Callable[[object], Iterator[object]] = pickle.loads(pickled)
    return function
