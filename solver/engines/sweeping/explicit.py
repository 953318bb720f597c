"""Sweeps whose states are plain contents, listed one by one."""

from abc import abstractmethod
from collections.abc import Hashable, Iterable

from ...errors import UndecidedError
from ..preparing.effects import Contents, weight
from ..problem import Problem
from .sweep import Pool, Sweep, Trail

Entry = tuple[Contents, Trail]


class ContentsPool(Pool[Entry]):
    def __init__(self) -> None:
        super().__init__()
        self.known: set[Contents] = set()
        self.weight = 0


class ExplicitSweep(Sweep[ContentsPool]):
    def __init__(self, problem: Problem, *, backwards: bool, most_states: int) -> None:
        super().__init__(problem, backwards=backwards)
        self._most_states = most_states
        self._unweighed = 0

    @abstractmethod
    def step(self, entries: list[Entry], rule: int) -> Iterable[Entry]:
        """What a rule makes of each entry that it does not rule out. Trails are passed on."""

    def new_pool(self) -> ContentsPool:
        return ContentsPool()

    def add(self, location: int, contents: Contents, trail: Trail) -> bool:
        pool = self.pool_at(location)
        if contents in pool.known:
            return False
        pool.known.add(contents)
        pool.log.append((contents, trail))
        added = weight(contents)
        pool.weight += added
        self._unweighed += added
        if self._unweighed > self._most_states // 16:
            self._weigh()
        return True

    def cross(self, pool: ContentsPool, rule: int, reader: Hashable) -> bool:
        head, rules, gained = self.graph.heads[rule], (rule,), False
        if entries := pool.fresh(reader):
            for contents, trail in self.step(entries, rule):
                gained |= self.add(head, contents, (rules, 1, trail))
        return gained

    def _weigh(self) -> None:
        self._unweighed = 0
        if sum(pool.weight for pool in self.pools.values()) > self._most_states:
            raise UndecidedError(f"the search passed its budget of {self._most_states:,} states")
