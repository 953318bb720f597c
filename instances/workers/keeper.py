"""The process that enforces the limits. It runs no task itself, so no task can stall it.

It lives as long as its connection to the caller. However the caller ends, even by `kill -9`, the
connection closes, and the keeper kills every process below it.
"""

import pickle
import signal
import sys
import time
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection, wait
from pkgutil import walk_packages

from .processes import adopt_orphans, hardware, resident_megabytes
from .records import Failure, FailureKind, Measurement, Terms
from .worker import Ending, Worker

_SAMPLE_SECONDS = 0.05


class _Watch:
    """One task's clock and memory."""

    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self.began = time.monotonic()
        self.value: bytes | None = None
        self.peak_mb = 0.0

    def next_stage(self, value: bytes) -> None:
        self.value, self.began = value, time.monotonic()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.began

    def failure(self, kind: FailureKind, detail: str) -> Failure:
        return Failure(kind, detail, self.seconds)

    def over_time(self) -> Failure | None:
        if self.terms.timeout and self.seconds > self.terms.timeout:
            return self.failure("timeout", f"killed after {self.terms.timeout:g} s")
        return None

    def over_memory(self, megabytes: float) -> Failure | None:
        self.peak_mb = max(self.peak_mb, megabytes)
        if self.terms.megabytes and self.peak_mb > self.terms.megabytes:
            return self.failure("memout", f"over the limit of {self.terms.megabytes} MB")
        return None


def serve(caller: Connection) -> None:
    function, terms = caller.recv()
    _warm_up(function, terms)
    worker = None
    try:
        while True:
            task = caller.recv_bytes()
            worker = worker or Worker(function, inherited=caller)
            watch = _Watch(terms)
            failure = _supervise(worker, task, watch, caller)
            measurement = Measurement(
                value=watch.value,
                failure=failure,
                seconds=watch.seconds,
                peak_mb=watch.peak_mb or None,
                hardware=hardware(),
            )
            if failure or terms.fresh:
                worker.stop()
                worker = None
            caller.send(measurement)
    finally:
        if worker:
            worker.stop()


def _warm_up(function: bytes, terms: Terms) -> None:
    """Import once what every worker needs. What fails here fails again there, and is reported."""
    with suppress(Exception):
        pickle.loads(function)
        for name in terms.preload:
            for inner in walk_packages(getattr(import_module(name), "__path__", []), f"{name}."):
                import_module(inner.name)


def _supervise(worker: Worker, task: bytes, watch: _Watch, caller: Connection) -> Failure | None:
    worker.begin(task)
    while True:
        ready = wait([caller, worker.connection], _SAMPLE_SECONDS)
        if caller in ready:  # It sends nothing while a task runs, so it has hung up.
            raise EOFError
        if not ready and worker.is_alive():
            sample = resident_megabytes() if watch.terms.megabytes or watch.terms.fresh else 0
            if failure := watch.over_memory(sample) or watch.over_time():
                return failure
        elif isinstance(message := worker.receive(), Ending):
            if message.kind:
                return watch.over_memory(message.peak_mb) or watch.failure(
                    message.kind, message.detail
                )
            return watch.over_memory(message.peak_mb)
        else:
            watch.next_stage(message)


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    adopt_orphans()
    with suppress(EOFError, ConnectionError, KeyboardInterrupt):
        serve(Connection(int(sys.argv[1])))
