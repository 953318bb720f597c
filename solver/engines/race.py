"""Running several searches in turns, so that none can hold up another.

Each search is a greenlet, which pauses inside `checkpoint` and goes on from there at its next turn.
So no work is done twice, and only one search touches the shared problem at a time.

The *favourites* share most of the time. But a search that has had t seconds is never left waiting
past 9t + 1.5 s, counting in t the preparation that it would also need alone.
"""

import time
from collections.abc import Callable, Sequence
from contextvars import ContextVar, copy_context
from typing import Generic, TypeVar

from greenlet import getcurrent, greenlet

from ..attempts import Logbook
from ..clock import checkpoint, watched
from ..errors import LimitError, OutOfTimeError, UndecidedError

T = TypeVar("T")

# Lower values serve the others better, and take more from the favourites.
_SLOWDOWN, _SLACK_SECONDS = 9, 1.5
_TURN_SECONDS = 0.02  # Shorter turns find a quick answer sooner, and waste more on cold caches.
_OPENING_SECONDS = 0.25  # Every search gets this much early on, which the favourites lose.

_running: ContextVar["Entrant[object] | None"] = ContextVar("running", default=None)


class Entrant(Generic[T]):
    def __init__(self, name: str, search: Callable[[], T], is_favourite: bool = False) -> None:
        self.name, self.is_favourite = name, is_favourite
        self.seconds = 0.0
        self._search, self._turn_ends = search, 0.0
        self._is_starting = True
        self._greenlet = greenlet(self._run)
        self._greenlet.gr_context = copy_context()
        self._abandoned: BaseException | None = None

    def take_turn(self) -> tuple[T] | None:
        """What the search returned, or None if it has only paused."""
        began = time.monotonic()
        self._turn_ends = began + _TURN_SECONDS
        self._greenlet.parent = getcurrent()
        outcome = self._greenlet.switch()
        self.seconds += time.monotonic() - began
        return outcome if self._greenlet.dead else None

    def stop(self) -> None:
        """Let a paused search clean up. The error holds its data, as to free that takes long."""
        if self._greenlet:
            try:
                self._greenlet.throw(OutOfTimeError("another search has ended the race"))
            except OutOfTimeError as error:
                self._abandoned = error

    def _run(self) -> tuple[T]:
        _running.set(self)  # type: ignore[arg-type]
        with watched(self._pause_if_due):
            return (self._search(),)

    def _pause_if_due(self) -> None:
        if self._is_starting:  # Loading its libraries must not use up a search's first turn.
            self._is_starting, self._turn_ends = False, time.monotonic() + _TURN_SECONDS
        if time.monotonic() > self._turn_ends and self._greenlet.parent is not None:
            self._greenlet.parent.switch()


def step_back() -> None:
    """Called by a search that finds the machine ill suited to it: it is no favourite any more."""
    if entrant := _running.get():
        entrant.is_favourite = False


def race(
    entrants: Sequence[Entrant[T]], logbook: Logbook, prepared: float = 0, head_start: float = 0
) -> T:
    """What the first search to finish returns. Raises `UndecidedError` if all give up.

    `prepared` is the time already spent for all of them. For `head_start` seconds the first
    favourite runs alone, unless another search is overdue.
    """
    began, running = time.monotonic(), list(entrants)
    try:
        while running:
            checkpoint()
            entrant = _next(running, time.monotonic() - began, prepared, head_start)
            try:
                with logbook.running(entrant.name):
                    if outcome := entrant.take_turn():
                        return outcome[0]
            except OutOfTimeError:
                raise
            except (UndecidedError, LimitError, MemoryError) as error:
                running.remove(entrant)
                if all(other.name != entrant.name for other in running):
                    logbook.reasons[entrant.name] = str(error) or "out of memory"
    finally:
        for entrant in running:
            entrant.stop()
    reasons = (f"{name}: {reason}" for name, reason in logbook.reasons.items())
    raise UndecidedError("; ".join(reasons))


def _next(
    running: list[Entrant[T]], elapsed: float, prepared: float, head_start: float
) -> Entrant[T]:
    favourites = [each for each in running if each.is_favourite]
    neediest = min(running, key=lambda each: each.seconds)
    owed = (prepared + elapsed - _SLACK_SECONDS) / _SLOWDOWN - prepared
    opening = min(_OPENING_SECONDS, (elapsed - head_start) / len(running))
    if not favourites or neediest.seconds < max(owed, opening):
        return neediest
    if elapsed < head_start:
        return favourites[0]
    return min(favourites, key=lambda each: each.seconds)
