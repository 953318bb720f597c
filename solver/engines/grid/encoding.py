"""A flat machine's question as one formula, and a model of it as a run."""

from typing import Protocol

from ...clock import checkpoint, paced
from ...witness import Segment, Witness
from ..problem import Problem
from . import counters
from .cells import Grid
from .choices import Choices
from .formula import FALSE, Formula, Literal
from .layout import Layout, periodic_letters
from .linear import Linear
from .paths import Paths, Track
from .unfolding import unfolded
from .unrolling import unrolled
from .windows import Windows

# Past these, integers make a far smaller formula. Below them, staying Boolean is faster.
_HIGHEST_TALLY = 150
_MOST_PERIODIC_SLOTS = 200


class Model(Protocol):
    def holds(self, literal: Literal) -> bool: ...

    def value(self, variable: Linear) -> int: ...


class Encoding:
    """At first the formula says only which paths there are, and what is plainly needed on them.

    Once it is `completed`, its models are exactly the runs that meet a goal.
    """

    def __init__(
        self, problem: Problem, *, prefer_boolean: bool = False, most_turns: int | None = None
    ) -> None:
        """With `prefer_boolean` only a loop brings in integers, however large the formula gets.

        With `most_turns` none does, and runs on which such a loop turns more often are left out.
        """
        self._problem, self.formula = problem, Formula()
        self.paths = Paths(unfolded(problem), problem.coding)
        if any(edge.is_loop for edge in paced(self.paths.edges)):
            self.paths = Paths(unrolled(self.paths, problem.coding, most_turns), problem.coding)
        if not self.paths.edges:
            self.formula.require(FALSE)
        self._prefer_boolean = prefer_boolean
        grids: list[tuple[Layout, Windows]] = []
        tallied: list[Track] = []
        self._sums: list[Track] = []
        for track in self.paths.tracks():
            if counters.is_counter(track):
                (self._sums if self._needs_sum(track) else tallied).append(track)
            else:
                layout = Layout(track, self._needs_blocks(track))
                grids.append((layout, Windows(layout, track.channel in problem.reliable)))
        self.choices = Choices(self.formula, self.paths, grids)
        self._grids = [
            Grid(
                self.formula,
                self.choices,
                layout,
                windows,
                layout.track.channel in problem.reliable,
            )
            for layout, windows in grids
        ]
        for track in tallied:
            counters.add_tally(self.formula, self.choices, track)
        for track in self._sums:
            counters.add_sources(self.formula, self.choices, track)
        for grid in self._grids:
            grid.add_sources()

    def completed(self) -> Formula:
        while self._sums:
            counters.add_sum(self.formula, self.choices, self._sums.pop())
        while self._grids:
            self._grids.pop().add_cells()
        return self.formula

    def witness(self, model: Model) -> Witness:
        """The run along a model's path. A loop that has no count yet makes one turn."""
        run, node, end = [], 0, None
        while end is None:
            checkpoint()
            exits, turns = self.paths.exits[node], self.choices.turns
            number = next(each for each in exits if model.holds(self.choices.conditions[each]))
            edge = self.paths.edges[number]
            run.append(Segment(edge.rules, model.value(turns[number]) if number in turns else 1))
            node, end = edge.head, edge.goal
        return self._problem.witness(run, end)

    def _needs_sum(self, track: Track) -> bool:
        if track.has_loops:
            return True
        return not self._prefer_boolean and counters.highest_count(track) > _HIGHEST_TALLY

    def _needs_blocks(self, track: Track) -> bool:
        if track.has_loops:
            return True
        return not self._prefer_boolean and periodic_letters(track) > _MOST_PERIODIC_SLOTS
