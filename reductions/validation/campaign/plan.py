"""The order of the campaign's instances. It depends on the seed alone, and has no end."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from enum import Enum, auto
from functools import partial
from itertools import count
from typing import Any, NamedTuple

from ....solver.base.clock import time_limit, watched
from ....solver.base.errors import OutOfTimeError
from ...sources.domain import Domain

_SECONDS_UNSTOPPABLE = 0.25  # After a longer step, one at the next size may overrun any limit.
_SHARES = 3  # A batch gets one of these of the time left, so a size with one answer stops no other.
_LADDER = (2, 3, 4, 6, 9, 13), (19, 28, 42, 66, 130)
"""Sizes that grow by about half. They end just past 32, 64 and 128, where a bound may lie."""


class Role(Enum):
    CORE = auto()
    STRETCHED = auto()
    """Fixed like the core, and tried again if it was slow. But a pass does not depend on it."""
    RANDOM = auto()
    BUILT = auto()
    """Not solved: its neighbours must get other machines, and the claims must hold."""


class Probe(NamedTuple):
    kind: str
    instance: Any
    rung: int = 0
    """Its size on a ladder, by which growth is measured."""


Drawing = tuple[list[Probe], bool]
"""A round's instances so far, and whether those are all."""


class Round(NamedTuple):
    """Its times are shares of the whole campaign's."""

    role: Role
    batches: list[Callable[[], Iterable[Probe]]]
    """Each draws some instances. Later ones are left out if a single one is slow to draw."""
    patience: float
    """A case that takes longer is slow. More reaches larger instances, and tries fewer."""
    length: float
    """When to leave the rest of the round for the next one."""

    def drawn(self, seconds: float) -> Iterator[Drawing]:
        """More after each batch, so that a process that is stopped leaves some."""
        probes: list[Probe] = []
        deadline, pace, is_whole = time.monotonic() + seconds, _Pace(), True
        for later, batch in zip(reversed(range(len(self.batches))), self.batches, strict=True):
            share = (deadline - pace.restart()) / min(1 + later, _SHARES)
            try:
                with time_limit(max(share, 0.001)), watched(pace.note):
                    probes.extend(batch())
            except OutOfTimeError:
                is_whole = False
            pace.note()
            yield probes, is_whole and not later
            is_risky = pace.longest > _SECONDS_UNSTOPPABLE and seconds < math.inf
            if is_risky or time.monotonic() > deadline:
                return


class _Pace:
    """The longest time between two checkpoints, such as one call of a user's `decide`."""

    def __init__(self) -> None:
        self.longest = self._last = 0.0

    def restart(self) -> float:
        self._last = time.monotonic()
        return self._last

    def note(self) -> None:
        before = self._last
        self.longest = max(self.longest, self.restart() - before)


def opening(domain: Domain[Any], seed: int) -> Iterator[Round]:
    """The rounds that find most slips."""
    yield Round(Role.CORE, [partial(_named, "core", domain.core)], patience=0.03, length=0.4)
    yield Round(Role.BUILT, _rungs(domain, _LADDER[0]), 0.03, length=0.15)
    yield Round(Role.BUILT, _rungs(domain, _LADDER[1]), 0.005, length=0.1)
    stretched = partial(_named, "stretched", domain.stretched)
    yield Round(Role.STRETCHED, [stretched], patience=0.03, length=0.25)
    yield _pairs(domain, (2, 3, 3, 4, 4, 5), f"{seed} small", patience=0.02, length=0.15)


def sequel(domain: Domain[Any], seed: int) -> Iterator[Round]:
    """Straight past a dozen, where names begin to collide. Then broad and far in turn."""
    yield _pairs(domain, [13], f"{seed} dozen", patience=0.125, length=0.45)
    for turn in count():
        yield _pairs(domain, range(2, 13), f"{seed} broad {turn}", patience=0.005, length=0.1)
        # Just past a power of two, the alphabet's 26 letters, and a hundred clauses.
        far = (12, 17, 27, 35, 65)
        yield _pairs(domain, far, f"{seed} far {turn}", patience=0.01, length=0.15)
        yield _pairs(domain, (8, 11, 14, 16), f"{seed} middle {turn}", patience=0.03, length=0.15)


def _named(kind: str, draw: Callable[[], Iterable[Any]]) -> Iterator[Probe]:
    return (Probe(kind, instance) for instance in draw())


def _rungs(domain: Domain[Any], sizes: Iterable[int]) -> list[Callable[[], Iterable[Probe]]]:
    def batch(size: int) -> Iterator[Probe]:
        instances = enumerate(domain.critical(size), 1)
        return (Probe(f"ladder{number}", instance, size) for number, instance in instances)

    source = domain.source
    return [
        partial(batch, size) for size in sizes if source.is_built_in or size <= source.largest_drawn
    ]


def _pairs(
    domain: Domain[Any], sizes: Iterable[int], seed: str, *, patience: float, length: float
) -> Round:
    def batch(number: int, size: int) -> Iterator[Probe]:
        return (Probe(*each) for each in domain.pairs(size, f"{seed} {number}"))

    sizes = [min(size, domain.source.largest_drawn) for size in sizes]
    if not domain.source.is_built_in:  # Its `decide` may be exponential, and cannot be stopped.
        sizes = sorted([*range(1, max(sizes)), *sizes])
    return Round(
        Role.RANDOM, [partial(batch, *each) for each in enumerate(sizes)], patience, length
    )
