"""Time limits and progress for long work.

Every loop that can run long calls `checkpoint`. The deadline travels in a context variable, so
it reaches the readers, the algebra and the checker without an argument, in any thread.
"""

import gc
import math
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import chain, islice
from typing import TypeVar

from .errors import OutOfTimeError

T = TypeVar("T")

_deadline: ContextVar[tuple[float, float]] = ContextVar("deadline", default=(math.inf, 0))
_observer: ContextVar[Callable[[str], None] | None] = ContextVar("observer", default=None)


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """Make `checkpoint` raise after `seconds`; 0 and None add no limit. The earliest one holds."""
    limit = (time.monotonic() + seconds, seconds) if seconds else (math.inf, 0)
    token = _deadline.set(min(limit, _deadline.get()))
    try:
        yield
    finally:
        _deadline.reset(token)


def checkpoint() -> None:
    moment, seconds = _deadline.get()
    if time.monotonic() > moment:
        raise OutOfTimeError(f"timeout after {seconds:g} s")


def paced(items: Iterable[T], batch: int = 1024) -> Iterator[T]:
    """The same items, with a checkpoint before each batch: for loops whose body is short."""

    def batches(source: Iterator[T]) -> Iterator[list[T]]:
        while taken := list(islice(source, batch)):
            checkpoint()
            yield taken

    return chain.from_iterable(batches(iter(items)))


@contextmanager
def observed(observer: Callable[[str], None]) -> Iterator[None]:
    """Pass each announcement to `observer`, which may show it as progress."""
    token = _observer.set(observer)
    try:
        yield
    finally:
        _observer.reset(token)


def announce(activity: str) -> None:
    if observer := _observer.get():
        observer(activity)


@contextmanager
def collector_paused() -> Iterator[None]:
    """Suspend the cycle collector, whose passes over millions of tuples would outlast deadlines."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
