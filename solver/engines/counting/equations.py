"""The sums that the counts of a shortest run satisfy, for z3.

The *level* of a message is its number at the start, plus the changes so far. A reliable channel
holds just that many, and a lossy one at most that many.
"""

import math
from collections.abc import Mapping

from ...base.clock import paced
from ..grid.linear import Linear
from ..grid.models import integer_solution
from ..preparing.effects import Message
from .clauses import Stage, Usage
from .net import FINISH, Counts


class Equations:
    def __init__(self, usage: Usage) -> None:
        """The sums join the formula of `usage`."""
        self._usage, self._formula = usage, usage.formula
        self._counts = {number: self._count(number) for number in paced(usage.moves, 16)}
        for place, changes in paced(usage.budget.changes.items(), 16):
            if isinstance(place, int):  # A run leaves a location as often as it arrives there.
                surplus = (place == FINISH) - usage.net.marking[place]
                self._formula.require(self._formula.equal(self._total(changes), surplus))
        for message, stages in usage.stages.items():
            self._add_levels(message, stages)
        usage.add_short_sums()

    def proposal(self) -> Counts | None:
        """Counts that pass every cut. z3 first tries to keep to the choices of CaDiCaL."""
        usage = self._usage
        while (rough := usage.proposal()) is not None:
            unmade = usage.made.keys() - usage.repeatable - set(rough)
            model = integer_solution(self._formula, [-usage.made[number] for number in unmade])
            if model is None:
                break
            if not usage.cut_off(made := usage.made_in(model)):
                return {
                    number: model.value(self._counts[number]) if number in usage.repeatable else 1
                    for number in made
                }
        return None

    def require_more(self, counts: Counts) -> None:
        """Some rationed move is made more often than `counts` say."""
        options = [
            self._formula.at_most(counts[number] + 1, self._counts[number])
            if number in counts
            else self._usage.made[number]
            for number, move in paced(self._usage.moves.items())
            if move.is_rationed and counts.get(number, 0) < self._usage.budget.most[number]
        ]
        self._formula.require(*options)

    def _count(self, number: int) -> Linear:
        formula, made = self._formula, self._usage.made[number]
        most = self._usage.budget.most[number]
        if most <= 1:
            return formula.indicator(made)
        count = formula.natural()
        formula.require(-made, formula.at_most(1, count))
        formula.require(made, formula.at_most(count, 0))
        if most < math.inf:
            formula.require(formula.at_most(count, int(most)))
        return count

    def _add_levels(self, message: Message, stages: list[Stage]) -> None:
        """Between stages a level is known. It is not negative, and suits the move that is made.

        Within a component it also bounds each later level, if all moves there go one way. A move
        that wants an exact number needs that number too.
        """
        formula, level = self._formula, Linear(self._usage.net.marking[message])
        for is_exit, shifts in paced(stages, 16):
            level = formula.shortened(level)
            moves = [(self._usage.made[number], shift) for number, shift in shifts.items()]
            rises = any(shift.change > 0 for shift in shifts.values())
            falls = any(shift.change < 0 for shift in shifts.values())
            for made, shift in moves:
                if shift.need and (is_exit or not rises):
                    formula.require(-made, formula.at_most(shift.need, level))
                if shift.exactly is not None and (is_exit or not falls):
                    formula.require(-made, formula.at_most(level, shift.exactly))
            level += self._total({number: shift.change for number, shift in shifts.items()})
            if falls:
                formula.require(formula.at_most(0, level))
            for made, shift in moves if is_exit else ():
                if shift.reset is not None:
                    before, level = level, formula.natural()
                    formula.require(made, formula.equal(level, before))
                    formula.require(-made, formula.equal(level, shift.reset))

    def _total(self, changes: Mapping[int, int]) -> Linear:
        """What these moves add up to. Their counts have no term in common."""
        scaled = [self._counts[number] * change for number, change in paced(changes.items())]
        terms = {term: factor for each in scaled for term, factor in each.terms.items()}
        return Linear(sum(each.constant for each in scaled), terms)
