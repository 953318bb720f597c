"""Running a user's code for a command, in a process that is held to its limits."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, TypeVar

from ...reductions.sources.domain import Domain
from ...solver.base.clock import time_limit
from ...solver.base.errors import CrashError, InputError, LcmgenError, OutOfTimeError
from ..workers import Terms, measure_one

T = TypeVar("T")


def sheltered(stages: Callable[[], Iterator[T]], terms: Terms) -> T | None:
    """The last value that it yields before it ends or passes a limit. What it raises is raised."""

    def catching() -> Iterator[T | LcmgenError]:
        try:
            yield from stages()
        except LcmgenError as error:
            yield error

    measurement = measure_one(catching, terms)
    value, failure = measurement.value, measurement.failure
    if isinstance(value, LcmgenError):
        raise value
    if failure and failure.kind == "crash":
        if failure.traceback:
            raise CrashError.of(failure.detail, failure.traceback)
        raise InputError(f"while drawing instances: {failure.detail}")
    return value


def last_ruling(domain: Domain[Any], rulings: Iterator[T], seconds: float | None) -> T | None:
    """The last that comes in time. A user's `decide` can be stopped only from outside."""
    if not domain.source.is_built_in:
        return sheltered(lambda: rulings, Terms(timeout=seconds, cooperative=True))
    given: list[T] = []
    with suppress(OutOfTimeError), time_limit(seconds):
        given.extend(rulings)
    return given[-1] if given else None


def sample(domain: Domain[T], size: int, seed: int, seconds: float | None) -> tuple[T, bool | None]:
    """A random instance with its answer, which is None if the oracle passes `seconds`."""
    samples = domain.samples(size, seed)
    first = next(samples)
    return last_ruling(domain, samples, seconds) or first
