"""Turning a model of the over-approximation into a real run, or failing to.

The model predicts the letters that are not pumped: at the goal, and at each landmark. A backward
search is held to those predictions, and takes only loops that do not lengthen the need, so that it
stays small. It may miss a run, but whatever it finds is one.
"""

from collections.abc import Iterator, Mapping

from ...clock import checkpoint, paced
from ...errors import UndecidedError
from ...witness import Witness
from ..backward import mirrored_witness
from ..kinds import Coded
from ..preparing.effects import Contents, covers, lossy_predecessor, reliable_predecessor, size
from ..problem import Problem
from ..sweeping.explicit import ContentsPool, Entry, ExplicitSweep
from ..sweeping.sweep import Trail

_MOST_STATES = 100_000  # More confirms more proposals, and wastes more on the false ones.


def confirm(
    problem: Problem, end: int, final: Contents, predictions: Mapping[int, Contents]
) -> Witness:
    goal, sweep = problem.goals[end], _Confirmation(problem, predictions)
    if goal.accepts(final):
        sweep.add(end, final, end)
    elif goal.accepts(goal.need):
        sweep.add(end, goal.need, end)
    if arrival := sweep.run():
        return mirrored_witness(problem, arrival)
    raise UndecidedError("the run that its over-approximation proposed could not be confirmed")


class _Confirmation(ExplicitSweep):
    def __init__(self, problem: Problem, predictions: Mapping[int, Contents]) -> None:
        super().__init__(problem, backwards=True, most_states=_MOST_STATES)
        self._predictions = predictions
        self._predecessors = [
            reliable_predecessor if channel in problem.reliable else lossy_predecessor
            for channel in range(len(problem.start_contents))
        ]
        self._erasers = [
            dict.fromkeys(map(ord, problem.skeletons[channel].pumped))
            for channel in range(len(problem.start_contents))
        ]

    def step(self, entries: list[Entry], rule: int) -> Iterator[Entry]:
        graph, effect = self.graph, self.problem.effects[rule]
        tail, head = graph.tails[rule], graph.heads[rule]
        on_cycle = graph.is_on_cycle(rule)
        if not on_cycle and tail in self._predictions:
            entries = list(self._held_to(entries, self._predictions[tail]))
        elif tail == head and len(effect.parts) == 1:
            only = effect.parts[0]  # A loop helps only if it supplies the need's last letter.
            channel, written = only.channel, only.writes
            entries = [entry for entry in entries if entry[0][channel][-1:] in written]
        for need, trail in entries:
            checkpoint()
            words = list(need)
            for part in effect.parts:
                word = self._predecessors[part.channel](words[part.channel], part)
                if word is None or not self.problem.skeletons[part.channel].may_be_met(word, head):
                    break
                words[part.channel] = word
            else:
                if not on_cycle or size(tuple(words)) <= size(need):
                    yield tuple(words), trail

    def inspect(self, pool: ContentsPool, location: int) -> Trail | None:
        held, exact = self.problem.start_contents, self.problem.reliable
        for need, trail in paced(pool.fresh("start")):
            if covers(held, need) and all(held[each] == need[each] for each in exact):
                return trail
        return None

    def _held_to(self, entries: list[Entry], predicted: Contents) -> Iterator[Entry]:
        """Drop the needs that the prediction does not cover, and raise to it those that it does."""
        for need, trail in paced(entries):
            unpumped = tuple(map(Coded, map(str.translate, need, self._erasers)))
            if covers(predicted, unpumped):
                can_rise = not self.problem.reliable and unpumped == need
                yield (predicted if can_rise else need), trail
