"""A machine and its question, made ready for search: coded, trimmed, and stripped of names."""

from collections.abc import Iterable
from functools import cached_property

from ..checker import check
from ..clock import checkpoint, paced
from ..control import components, rules_by_location
from ..errors import InvalidWitnessError
from ..machine import Machine, Question, Semantics
from ..witness import Segment, Witness, joined
from .effects import Coding
from .fusion import chains
from .goals import find_goals
from .graph import Graph
from .skeleton import Skeletons


class Problem:
    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        self.reliable = machine.semantics is Semantics.RELIABLE
        self.coding = Coding(machine)
        self.effects = self.coding.effects
        self.start = machine.start
        self.start_contents = self.coding.contents(machine.start_contents)
        self.goals, self._cycles = find_goals(machine, self.coding)
        self._onward: dict[int, int] = {}
        self._chains: dict[int, tuple[int, ...]] = {}
        self.graph = self._trimmed_graph()
        self.goals = {at: goal for at, goal in self.goals.items() if self.graph.rank[at] >= 0}

    @cached_property
    def skeletons(self) -> Skeletons:
        """Each channel's skeleton, worked out when first asked for."""
        return Skeletons(self.graph, self.coding, self.start, self.start_contents, self.goals)

    def witness(self, run: Iterable[Segment], end: int) -> Witness:
        """The witness for a run that meets the goal at `end`."""
        goal, tail = self.goals[end], []
        while end in self._onward:
            tail.append(self._onward[end])
            end = self._machine.destinations[tail[-1]]
        cycle = self._cycles.get(end, ())
        if self._chains:
            run = (Segment(tuple(self._unchained(rules)), times) for rules, times in run)
        return Witness(
            question=self._machine.question,
            semantics=self._machine.semantics,
            run=joined([*run, Segment(tuple(tail)), Segment(cycle, goal.laps)]),
            cycle=cycle,
        )

    def proves(self, witness: Witness) -> bool:
        """Whether the checker accepts a witness that an engine can only propose."""
        try:
            check(self._machine, witness)
        except InvalidWitnessError:
            return False
        return True

    def _unchained(self, rules: Iterable[int]) -> Iterable[int]:
        return (each for rule in rules for each in self._chains.get(rule, (rule,)))

    def _trimmed_graph(self) -> Graph:
        """The rules on some path from the start to a goal that a run has no reason to pass."""
        machine, count = self._machine, len(self._machine.locations)
        incoming = rules_by_location(machine.destinations, range(machine.rule_count), count)
        final = self._spread_trivial_goals(incoming)
        if machine.question in (Question.BUCHI, Question.REPEATED_COVER):
            final |= self.goals.keys()  # If the cycle cannot repeat now, a turn will not mend it.
        useful, queue = set(self.goals), list(self.goals)
        outgoing: list[list[int]] = [[] for _ in range(count)]
        for location in queue:
            checkpoint()
            for rule in incoming[location]:
                source = machine.sources[rule]
                if source not in final:
                    outgoing[source].append(rule)
                if source not in useful:
                    useful.add(source)
                    queue.append(source)
        heads = list(machine.destinations)
        for chain in list(chains(incoming, outgoing, self.effects, {self.start, *self.goals})):
            first = chain[0]  # It now stands for the whole chain, whose inside nothing reaches.
            self._chains[first] = chain
            heads[first], self.effects[first] = heads[chain[-1]], self.coding.effect_along(chain)
        del incoming, useful, queue
        return Graph(machine.sources, heads, outgoing, components(outgoing, heads, [self.start]))

    def _spread_trivial_goals(self, incoming: list[list[int]]) -> set[int]:
        """Where a path without reads leads to a goal that asks nothing, the run has already won."""
        queue = [location for location, goal in paced(self.goals.items()) if goal.is_trivial]
        won = set(queue)
        for location in queue:
            checkpoint()
            for rule in incoming[location]:
                source = self._machine.sources[rule]
                if source not in won and not self.effects[rule].reads:
                    won.add(source)
                    queue.append(source)
                    self.goals[source], self._onward[source] = self.goals[location], rule
        return won
