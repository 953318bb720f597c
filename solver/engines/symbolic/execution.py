"""Symbolic execution: a forward sweep whose states are guarded words of cells.

Without gaps it is exact, and a model of the goal's condition spells out a run. With gaps it
over-approximates: no model is still a sound no, but a model has to be confirmed.
"""

from collections.abc import Hashable
from itertools import repeat

from ...clock import checkpoint
from ...errors import UndecidedError
from ...witness import Witness
from ..effects import Contents, Effect, size
from ..problem import Problem
from ..sweep import Sweep, Trail, unroll
from .cells import Cells
from .channels import Channel, Counter, Queue
from .conditions import Conditions, Model
from .confirmation import confirm
from .states import Combiner, Fork, History, State, StatePool


class Execution(Sweep[StatePool]):
    def __init__(self, problem: Problem, conditions: Conditions, most_states: int) -> None:
        super().__init__(problem, problem.graph)
        self._conditions = conditions
        self._channels = [self._channel(number) for number in range(len(problem.start_contents))]
        self._is_exact = not any(channel.pumped for channel in self._channels)
        self._combiner = Combiner(self._channels, conditions, problem.reliable, most_states)
        self._landmarks: dict[int, Contents] = {}
        """The words at those locations that every run enters in one and the same state."""
        self._proposal: tuple[Contents, Model] = (), set()

    def witness(self) -> Witness | None:
        problem = self.problem
        initial = [
            channel.initial(problem.start_contents[channel.number]) for channel in self._channels
        ]
        words, gaps = zip(*initial, strict=True)
        state = State(self._conditions.true, gaps, problem.start if self._is_exact else None)
        self._combiner.add(self.pool_at(problem.start), words, state)
        if (arrival := self.run()) is None:
            return None
        words, model = self._proposal
        if not self._is_exact:
            predictions = {at: self._spelled(seen, model) for at, seen in self._landmarks.items()}
            return confirm(problem, arrival.location, self._spelled(words, model), predictions)
        if not problem.goals[arrival.location].accepts(self._spelled(words, model)):
            raise UndecidedError("the run that it proposed does not go on for ever")
        return problem.witness(unroll(self.graph, arrival)[1], arrival.location)

    def new_pool(self) -> StatePool:
        return StatePool()

    def prepare(self, members: tuple[int, ...]) -> None:
        """Merge states that have just crossed a rule. A row of loops waits until its end."""
        for location in members:
            pool = self.pools.get(location)
            if pool is None or pool.is_merged:
                continue
            if len(pool.states) > 1:
                pool = self.pools[location] = self._combiner.merged(pool)
            pool.is_merged = True
            for words, state in pool.states.items():
                if len(self.pools) == len(pool.states) == 1:
                    # Every run that is still alive is in this state, so its guard binds them all.
                    self._conditions.require(state.guard)
                    pool.states[words] = state._replace(guard=self._conditions.true)
                    self._landmarks |= {} if self._is_exact else {location: words}
                elif (guard := self._conditions.shortened(state.guard)) is not state.guard:
                    pool.states[words] = state._replace(guard=guard)

    def cross(self, pool: StatePool, rule: int, reader: Hashable) -> bool:
        effect, head = self.problem.effects[rule], self.graph.heads[rule]
        results = []
        for words in dict.fromkeys(pool.fresh(reader)):
            results += self._successors(words, pool.states[words], effect, rule, head)
        if len(results) > 1:
            results.sort(key=lambda result: -size(result[0]))  # Covers come before what they cover.
        gained = False
        for words, state in results:
            checkpoint()
            gained |= self._combiner.add(self.pool_at(head), words, state)
        return gained

    def inspect(self, pool: StatePool, location: int) -> Trail | None:
        if (goal := self.problem.goals.get(location)) is None:
            return None
        for words in sorted(dict.fromkeys(pool.fresh(goal)), key=size, reverse=True):
            state = pool.states[words]
            met = map(Channel.meets, self._channels, words, state.gaps, repeat(goal))
            if (model := self._conditions.model([state.guard, *met])) is not None:
                self._proposal = words, model
                return self._trail(state.history, model)
        return None

    def _successors(
        self, words: Contents, state: State, effect: Effect, rule: int, head: int
    ) -> list[tuple[Contents, State]]:
        ways = [(words, state.gaps, state.guard)]
        for part in effect.parts:
            number, channel = part.channel, self._channels[part.channel]
            if not (moves := channel.moves(words[number], part, head)):
                return []
            earlier, ways = ways, []
            for before, gaps_before, guard_before in earlier:
                for condition, word, edits in moves:
                    gaps, guard = gaps_before, guard_before & condition
                    if edits:
                        own, guard = channel.gaps.edited(gaps[number], edits, guard)
                        gaps = (*gaps[:number], own, *gaps[number + 1 :])
                    if guard.satisfiable():
                        ways.append(((*before[:number], word, *before[number + 1 :]), gaps, guard))
        history = (rule, state.history) if self._is_exact else None
        return [(after, State(guard, gaps, history)) for after, gaps, guard in ways]

    def _trail(self, history: History, model: Model) -> Trail:
        rules = []
        while isinstance(history, tuple):
            checkpoint()
            if isinstance(history, Fork):
                taken = self._conditions.holds(history.condition, model)
                history = history.if_true if taken else history.if_false
            else:
                rule, history = history
                rules.append(rule)
        trail: Trail = self.problem.start
        for rule in reversed(rules):
            trail = (rule,), 1, trail
        return trail

    def _spelled(self, words: Contents, model: Model) -> Contents:
        checkpoint()
        return tuple(
            channel.cells.spelled(words[channel.number], model) for channel in self._channels
        )

    def _channel(self, number: int) -> Channel:
        skeletons = self.problem.skeletons
        cells = Cells(self._conditions, skeletons.letters[number])
        if len(skeletons.letters[number]) <= 1:
            return Counter(number, cells)
        return Queue(number, cells, skeletons[number], self.problem.reliable)
