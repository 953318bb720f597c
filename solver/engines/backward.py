"""The `backward` engine: the algorithm of "On flat lossy channel machines".

Needs travel from the goals to the start under pr. That is complete for any lossy machine. Around a
cycle of a flat machine they may take exponentially many values y_k, so after a few single turns
the rest is treated as an interval of exponents, which is never listed: its last exponent is tried
exactly, and the others together, as one need that is weaker than each of them. Only an interval
whose weaker need succeeds is split.

Every reliable run is a lossy run, so a no holds for reliable channels too. A yes holds for them
only if the witness happens to lose nothing.
"""

import sys
from collections.abc import Hashable, Iterable, Sequence
from itertools import islice, pairwise
from typing import NamedTuple

from ..clock import checkpoint, paced
from ..errors import UndecidedError
from ..orbit import Orbit
from ..recursion import Recursion, unwind
from ..witness import Segment, Witness
from ..words.word import Word
from .basis import Basis, Need, is_below, need_size, packed, unpacked
from .effects import Effect, lossy_predecessor
from .problem import Problem
from .sweep import Arrival, Sweep, Trail, unroll

_SINGLE_TURNS = 8
_WIDTHS = (4, 64, sys.maxsize)
"""How many needs a location may keep. The narrow rounds can only find a run early."""


def search(problem: Problem) -> Witness | None:
    for width in _WIDTHS:
        sweep = BackwardSweep(problem, width=width)
        if (witness := search_from_goals(sweep)) or not sweep.is_partial:
            break
    return witness


def search_from_goals(sweep: "BackwardSweep") -> Witness | None:
    problem = sweep.problem
    for location, goal in problem.goals.items():
        need = tuple(map(packed, goal.need))
        if sweep.may_be_met(need, range(len(need)), location):
            sweep.pool_at(location).add(need, location)
    if (arrival := unwind(_explore(sweep))) is None:
        return None
    witness = mirrored_witness(problem, arrival)
    if problem.reliable and not problem.proves(witness):
        raise UndecidedError("the only run found needs lossy channels")
    return witness


def mirrored_witness(problem: Problem, arrival: Arrival) -> Witness:
    """The witness for a trail from a goal back to the start."""
    end, segments = unroll(problem.graph.mirror, arrival)
    return problem.witness([Segment(rules[::-1], times) for rules, times in segments[::-1]], end)


class Interval(NamedTuple):
    """The needs y_first … y_last, which arise from `need` by turns of `cycle`."""

    cycle: tuple[int, ...]
    need: Need
    trail: Trail
    orbits: dict[int, Orbit]
    first: int
    last: int

    @classmethod
    def of_all_turns(
        cls, cycle: tuple[int, ...], need: Need, trail: Trail, effect: Effect
    ) -> "Interval":
        """From no turn up to the last that matters: later needs cover that one."""
        orbits = {
            part.channel: Orbit(part.strand, unpacked(need[part.channel])) for part in effect.parts
        }
        last = max((orbit.settled for orbit in orbits.values()), default=0)
        return cls(cycle, need, trail, orbits, 0, last)

    def weakest(self) -> Need:
        words = list(self.need)
        for channel, orbit in self.orbits.items():
            words[channel] = packed(orbit.weakest(self.first, self.last))
        return tuple(words)

    def only_last(self) -> "Interval":
        return self._replace(first=self.last)

    def all_but_last(self, pieces: int) -> list["Interval"]:
        count = self.last - self.first
        cuts = [self.first + count * piece // pieces for piece in range(pieces + 1)]
        return [self._replace(first=low, last=end - 1) for low, end in pairwise(cuts) if low < end]

    def last_trail(self) -> Trail:
        return self.cycle, self.last, self.trail


def _explore(sweep: "BackwardSweep") -> Recursion[Arrival | None]:
    """Run a sweep, and then the intervals that it put off."""
    if arrival := sweep.run():
        return arrival
    intervals = sweep.postponed
    while intervals and not sweep.is_partial:
        interval = intervals.pop()
        if interval.first < interval.last:
            if (yield _explore(sweep.seeded(interval))) is None:
                continue
            intervals += interval.all_but_last(pieces=2)
        found: Arrival | None = yield _explore(sweep.seeded(interval.only_last()))
        if found:
            return found
    sweep.finish()
    return None


class BackwardSweep(Sweep[Basis]):
    def __init__(
        self, problem: Problem, seed: Interval | None = None, width: int = sys.maxsize
    ) -> None:
        """A sweep from the weakest need of `seed`, which has made all its turns."""
        super().__init__(problem, backwards=True)
        self.postponed: list[Interval] = []
        self.is_partial = False
        self._width = width
        self._turned = seed and seed.cycle
        if seed:
            self._offer(seed)

    def seeded(self, interval: Interval) -> "BackwardSweep":
        """The sweep for an interval that this one put off."""
        return BackwardSweep(self.problem, interval)

    def finish(self) -> None:
        """Called when neither the sweep nor its intervals have led to the start."""

    def new_pool(self) -> Basis:
        return Basis(is_thorough=not self.problem.graph.is_flat)

    def prepare(self, members: tuple[int, ...]) -> None:
        for location in members:
            if (pool := self.pools.get(location)) and len(pool.log) > self._width:
                self.is_partial, self.pools[location] = True, self.new_pool()
                for need, trail in islice(_shortest_first(pool.log), self._width):
                    self.pools[location].add(need, trail)

    def cross(self, pool: Basis, rule: int, reader: Hashable) -> bool:
        effect, head, gained = self.problem.effects[rule], self.graph.heads[rule], False
        results = [(self.before(need, effect, head), trail) for need, trail in pool.fresh(reader)]
        alive = [(need, trail) for need, trail in results if need is not None]
        for need, trail in _shortest_first(alive):
            gained |= self.pool_at(head).add(need, ((rule,), 1, trail))
        return gained

    def inspect(self, pool: Basis, location: int) -> Trail | None:
        held = self.problem.start_contents
        return next((trail for need, trail in pool.fresh("start") if is_below(need, held)), None)

    def saturate(self, members: tuple[int, ...]) -> Arrival | None:
        """A run meets a cycle's first location, and makes its turns there, or it makes none."""
        if (cycle := self.graph.cycle(members)) is None:
            return super().saturate(members)
        if cycle != self._turned:
            self._cross_all(cycle[1:])
            if pool := self.pools.get(members[0]):
                effect = self.problem.effect_along(cycle[::-1])
                for need, trail in _shortest_first(pool.fresh(effect)):
                    self._turn(need, trail, cycle, effect)
                pool.fresh(effect)  # The turns of what was just added are accounted for.
        self._cross_all(cycle[:-1])
        return None

    def _cross_all(self, rules: tuple[int, ...]) -> None:
        for rule in rules:
            if pool := self.pools.get(self.graph.tails[rule]):
                self.cross(pool, rule, rule)

    def _turn(self, need: Need, trail: Trail, cycle: tuple[int, ...], effect: Effect) -> None:
        location = self.graph.tails[cycle[0]]
        if all(isinstance(word, str) for word in need):
            for _ in range(_SINGLE_TURNS):
                earlier, trail = self.before(need, effect, location), (cycle, 1, trail)
                if earlier is None or not self.pools[location].add(earlier, trail):
                    return  # Each further turn is as hopeless, or is covered as well.
                need = earlier
        self.leap(need, trail, cycle, effect)

    def leap(self, need: Need, trail: Trail, cycle: tuple[int, ...], effect: Effect) -> None:
        """Account for all further turns of a need that is in the pool."""
        if (interval := Interval.of_all_turns(cycle, need, trail, effect)).last:
            self.postpone(interval._replace(first=1))

    def postpone(self, interval: Interval) -> None:
        """Go on with the interval's last need, and put off the others."""
        self._offer(interval.only_last())
        self.postponed += interval.all_but_last(pieces=1)

    def _offer(self, interval: Interval) -> None:
        location = self.graph.tails[interval.cycle[0]]
        if self.may_be_met(need := interval.weakest(), interval.orbits, location):
            self.pool_at(location).add(need, interval.last_trail())

    def before(self, need: Need, effect: Effect, location: int) -> Need | None:
        """pr of a need, unless no run can arrive at `location` with that much."""
        checkpoint()
        words = list(need)
        for part in effect.parts:
            word = words[part.channel]
            if isinstance(word, str):
                words[part.channel] = packed(lossy_predecessor(word, part))
            else:
                words[part.channel] = packed(part.strand.predecessor(word))
        channels = (part.channel for part in effect.parts)
        return tuple(words) if self.may_be_met(words, channels, location) else None

    def may_be_met(self, need: Sequence[str | Word], channels: Iterable[int], at: int) -> bool:
        skeletons = self.problem.skeletons
        words = ((skeletons[channel], word) for channel in channels if (word := need[channel]))
        return all(
            each.may_be_met(word, at) and each.may_be_pumped(word, at) for each, word in words
        )


def _shortest_first(entries: list[tuple[Need, Trail]]) -> Iterable[tuple[Need, Trail]]:
    """In this order, no need is a proper subword of an earlier one."""
    if len(entries) < 2:
        return entries
    return paced(sorted(entries, key=lambda entry: need_size(entry[0])), 16)
