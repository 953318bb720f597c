"""The `backward` engine: the algorithm of "On flat lossy channel machines".

Needs travel from the goals to the start under pr. That is complete for any lossy machine. Around a
cycle of a flat machine they may take exponentially many values y_k, so after a few single turns
the rest is treated as an interval of exponents, which is never listed: its last exponent is tried
exactly, and the others together, as one need that is weaker than each of them. Only an interval
whose weaker need succeeds is split.

Every reliable run is a lossy run, so a no holds for reliable channels too. A yes holds for them
only if the witness happens to lose nothing.
"""

from collections.abc import Hashable, Iterable
from itertools import pairwise
from typing import NamedTuple

from ..clock import checkpoint, paced
from ..errors import UndecidedError
from ..orbit import Orbit
from ..recursion import Recursion, unwind
from ..witness import Segment, Witness
from .basis import Basis, Need, is_below, need_size, packed, unpacked
from .effects import Effect, lossy_predecessor
from .problem import Problem
from .sweep import Arrival, Sweep, Trail, unroll

_SINGLE_TURNS = 8


def search(problem: Problem) -> Witness | None:
    sweep = _BackwardSweep(problem)
    for location, goal in problem.goals.items():
        sweep.pool_at(location).add(goal.need, location)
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


class _Interval(NamedTuple):
    """The needs y_first … y_last, which arise from `need` by turns of `cycle`."""

    cycle: tuple[int, ...]
    need: Need
    trail: Trail
    orbits: dict[int, Orbit]
    first: int
    last: int

    def weakest(self) -> Need:
        words = list(self.need)
        for channel, orbit in self.orbits.items():
            words[channel] = packed(orbit.weakest(self.first, self.last))
        return tuple(words)

    def only_last(self) -> "_Interval":
        return self._replace(first=self.last)

    def all_but_last(self, pieces: int) -> list["_Interval"]:
        count = self.last - self.first
        cuts = [self.first + count * piece // pieces for piece in range(pieces + 1)]
        return [self._replace(first=low, last=end - 1) for low, end in pairwise(cuts) if low < end]

    def last_trail(self) -> Trail:
        return self.cycle, self.last, self.trail


def _explore(sweep: "_BackwardSweep") -> Recursion[Arrival | None]:
    """Run a sweep, and then the intervals that it put off."""
    if arrival := sweep.run():
        return arrival
    problem, intervals = sweep.problem, sweep.postponed
    while intervals:
        interval = intervals.pop()
        if interval.first < interval.last:
            if (yield _explore(_BackwardSweep(problem, interval))) is None:
                continue
            intervals += interval.all_but_last(pieces=2)
        found: Arrival | None = yield _explore(_BackwardSweep(problem, interval.only_last()))
        if found:
            return found
    return None


class _BackwardSweep(Sweep[Basis]):
    def __init__(self, problem: Problem, seed: _Interval | None = None) -> None:
        """A sweep from the weakest need of `seed`, which has made all its turns."""
        super().__init__(problem, problem.graph.mirror)
        self.postponed: list[_Interval] = []
        self._turned = seed and seed.cycle
        if seed:
            self._offer(self.graph.tails[seed.cycle[0]], seed)

    def new_pool(self) -> Basis:
        return Basis()

    def cross(self, pool: Basis, rule: int, reader: Hashable) -> bool:
        effect, head, gained = self.problem.effects[rule], self.graph.heads[rule], False
        results = [(self._before(need, effect, head), trail) for need, trail in pool.fresh(reader)]
        alive = [(need, trail) for need, trail in results if need is not None]
        for need, trail in _shortest_first(alive):
            gained |= self.pool_at(head).add(need, ((rule,), 1, trail))
        return gained

    def inspect(self, pool: Basis, location: int) -> Trail | None:
        if location == self.problem.start:
            for need, trail in pool.fresh("start"):
                if is_below(need, self.problem.start_contents):
                    return trail
        return None

    def saturate(self, members: tuple[int, ...]) -> Arrival | None:
        """A run meets a cycle's first location, and makes its turns there, or it makes none."""
        if (cycle := self.graph.cycle(members)) is None:
            return super().saturate(members)
        if cycle != self._turned:
            self._cross_all(cycle[1:])
            if pool := self.pools.get(members[0]):
                effect = self.problem.coding.effect_along(cycle[::-1])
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
                earlier, trail = self._before(need, effect, location), (cycle, 1, trail)
                if earlier is None or not self.pools[location].add(earlier, trail):
                    return  # Each further turn is as hopeless, or is covered as well.
                need = earlier
        orbits = {
            part.channel: Orbit(part.strand, unpacked(need[part.channel])) for part in effect.parts
        }
        if last := max((orbit.settled for orbit in orbits.values()), default=0):
            interval = _Interval(cycle, need, trail, orbits, 1, last)
            self._offer(location, interval.only_last())
            self.postponed += interval.all_but_last(pieces=1)

    def _offer(self, location: int, interval: _Interval) -> None:
        need, skeletons = interval.weakest(), self.problem.skeletons
        if all(
            skeletons[channel].may_be_met(need[channel], location) for channel in interval.orbits
        ):
            self.pool_at(location).add(need, interval.last_trail())

    def _before(self, need: Need, effect: Effect, location: int) -> Need | None:
        """pr of a need, unless no run can arrive at `location` with that much."""
        checkpoint()
        words = list(need)
        for part in effect.parts:
            word = words[part.channel]
            if isinstance(word, str):
                word = lossy_predecessor(word, part)
            else:
                word = packed(part.strand.predecessor(word))
            if word and not self.problem.skeletons[part.channel].may_be_met(word, location):
                return None
            words[part.channel] = word
        return tuple(words)


def _shortest_first(entries: list[tuple[Need, Trail]]) -> Iterable[tuple[Need, Trail]]:
    """In this order, no need is a proper subword of an earlier one."""
    if len(entries) < 2:
        return entries
    return paced(sorted(entries, key=lambda entry: need_size(entry[0])), 16)
