"""Time limits and progress for long work.

Every loop that can run long calls `checkpoint`. The deadline travels in a context variable, so
it reaches the readers, the algebra and the checker without an argument, in any thread.
"""

import gc
import math
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from itertools import chain, islice
from typing import TypeVar

from .errors import OutOfTimeError

T = TypeVar("T")

_WATCH_SECONDS = 0.005  # Shorter makes watchers prompter, and checkpoints dearer.
# About what the collector takes for each block that was allocated while it paused, and by how much
# that may pass a time limit. A higher guess is safer, and cuts large work shorter.
_SECONDS_FOR_A_BLOCK, _SECONDS_LATE = 100e-9, 0.3
_COUNT_SECONDS = 0.2  # Between two counts of the blocks, each of which takes milliseconds.


class _Clock:
    """A deadline with the limit that set it, and the functions that `watched` has added."""

    def __init__(
        self, limit: tuple[float, float], watchers: tuple[Callable[[], None], ...]
    ) -> None:
        self.limit, self.watchers = limit, watchers
        self.due = 0.0 if watchers else limit[0]
        """When a checkpoint next has something to do."""

    def ring(self) -> None:
        deadline, seconds = self.limit
        if time.monotonic() > deadline:
            raise OutOfTimeError(f"timeout after {seconds:g} s")
        for watcher in self.watchers:
            watcher()
        self.due = min(deadline, time.monotonic() + _WATCH_SECONDS)


_NO_LIMIT = _Clock((math.inf, 0), ())
_clock: ContextVar[_Clock] = ContextVar("clock", default=_NO_LIMIT)
_observer: ContextVar[Callable[[str], None] | None] = ContextVar("observer", default=None)
_is_on_one_core = ContextVar("is_on_one_core", default=False)
_recipient: ContextVar[Callable[[object], None] | None] = ContextVar("recipient", default=None)


def time_limit(seconds: float | None) -> AbstractContextManager[None]:
    """Make `checkpoint` raise after `seconds`; 0 and None add no limit. The earliest one holds."""
    limit = (time.monotonic() + seconds, seconds) if seconds else (math.inf, 0)
    outer = _clock.get()
    return using(_clock, _Clock(min(limit, outer.limit), outer.watchers))


def watched(watcher: Callable[[], None]) -> AbstractContextManager[None]:
    """Make `checkpoint` call `watcher` every few milliseconds. It may raise to end the work."""
    outer = _clock.get()
    return using(_clock, _Clock(outer.limit, (*outer.watchers, watcher)))


def uninterrupted() -> AbstractContextManager[None]:
    """Make `checkpoint` do nothing, for short work that must neither pause nor be left undone."""
    return using(_clock, _NO_LIMIT)


@contextmanager
def using(variable: ContextVar[T], value: T) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


def checkpoint() -> None:
    clock = _clock.get()
    if time.monotonic() > clock.due:
        clock.ring()


def paced(items: Iterable[T], batch: int = 1024) -> Iterator[T]:
    """The same items, with a checkpoint before each batch: for loops whose body is short."""

    def batches(source: Iterator[T]) -> Iterator[list[T]]:
        while taken := list(islice(source, batch)):
            checkpoint()
            yield taken

    return chain.from_iterable(batches(iter(items)))


def observed(observer: Callable[[str], None]) -> AbstractContextManager[None]:
    """Pass each announcement to `observer`, which may show it as progress."""
    return using(_observer, observer)


def announce(activity: str) -> None:
    if observer := _observer.get():
        observer(activity)


def sharing_with(recipient: Callable[[object], None]) -> AbstractContextManager[None]:
    """Pass to `recipient` whatever the work shares."""
    return using(_recipient, recipient)


def share(finding: object) -> None:
    """Tell what is known so far, such as a logbook, so that it survives if the work is killed."""
    if recipient := _recipient.get():
        recipient(finding)


def on_one_core() -> AbstractContextManager[None]:
    """Keep the engines' race from starting a second process."""
    return using(_is_on_one_core, True)


def may_use_second_core() -> bool:
    return not _is_on_one_core.get()


@contextmanager
def collector_paused() -> Iterator[None]:
    """Suspend the cycle collector, whose passes over millions of tuples would outlast deadlines.

    Only the call that finds it on touches it. So no order of threads leaves it off, and it gets its
    turns even in a pool whose calls always overlap. Its pass afterwards counts against a time
    limit that is already in force.
    """
    if not gc.isenabled():
        yield
        return
    try:
        gc.disable()
        deadline, seconds = _clock.get().limit
        with watched(_reserving(deadline, seconds)) if deadline < math.inf else nullcontext():
            yield
    finally:
        gc.enable()


def _reserving(deadline: float, seconds: float) -> Callable[[], None]:
    """A watcher that ends the work early enough for the collector's next pass to keep the limit."""
    began, worked = time.monotonic(), time.process_time()
    due, fewest = began + _COUNT_SECONDS, math.inf

    def watch() -> None:
        nonlocal due, fewest
        if (now := time.monotonic()) > due:
            blocks = sys.getallocatedblocks()
            fewest = min(fewest, blocks)
            load = max(1, (now - began) / (time.process_time() - worked + _COUNT_SECONDS))
            if now + (blocks - fewest) * _SECONDS_FOR_A_BLOCK * load > deadline + _SECONDS_LATE:
                raise OutOfTimeError(f"timeout after {seconds:g} s")
            due = now + max(_COUNT_SECONDS, (deadline - now) / 8)

    return watch
