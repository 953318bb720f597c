"""Both directions of a construction's proof: from a run to an assignment, and back."""

from collections.abc import Iterable, Iterator
from functools import cache

from ..solver.clock import paced
from ..solver.control import outgoing_rules
from ..solver.errors import InvalidWitnessError
from ..solver.machine import Machine
from ..solver.notation import Notation
from ..solver.witness import Segment, Witness
from .constructions.construction import Construction, Variant, Waypoint, variables_of
from .formula import Assignment, Formula


class Proof:
    def __init__(
        self, construction: Construction, formula: Formula, variant: Variant, machine: Machine
    ) -> None:
        self._construction, self._formula = construction, formula
        self._variant, self._machine = variant, machine
        self._numbers = {name: number for number, name in enumerate(machine.locations)}
        self._outgoing = outgoing_rules(machine)
        self._label = cache(Notation(machine.channels).label)

    def decode(self, witness: Witness) -> Assignment | None:
        """The assignment that a run chose. None if it repeats a cycle short of the target."""
        if witness.cycle and self._machine.sources[witness.cycle[0]] != self._machine.target:
            return None
        taken = {rule for rules, times in witness.run if times for rule in rules}
        true_variables = {
            variable
            for variable in variables_of(self._formula)
            if taken.intersection(self._rules(self._construction.truth(self._formula, variable)))
        }
        return self._formula.assignment(true_variables)

    def lift(self, model: Assignment) -> Witness | None:
        """The run that the proof gives for a model, not yet checked. None if it gives none.

        Raises `InvalidWitnessError` if the machine lacks a rule that the run should take.
        """
        waypoints = self._construction.lift(self._formula, self._variant, model)
        if waypoints is None:
            return None
        machine = self._machine
        final_loop = self._outgoing[machine.require_target()] if self._variant.is_liveness else []
        return Witness(
            question=machine.question,
            semantics=machine.semantics,
            run=(Segment(tuple(self._through(waypoints))),),
            cycle=tuple(rule for rule in final_loop if self._is_loop(rule))[-1:],
        )

    def _through(self, waypoints: Iterable[Waypoint]) -> Iterator[int]:
        machine, here = self._machine, self._machine.start
        for waypoint in paced(waypoints):
            if not (rules := self._rules(waypoint)):
                source, destination, label = waypoint
                raise InvalidWitnessError(
                    f"there is no rule {source} -> {destination} {label or ''}"
                )
            yield from self._without_choice(here, machine.sources[rules[0]])
            yield rules[0]
            here = machine.destinations[rules[0]]
        yield from self._without_choice(here, machine.require_target())

    def _without_choice(self, here: int, end: int) -> Iterator[int]:
        for _ in self._outgoing:  # A path is no longer than the machine has locations.
            if here == end:
                return
            onward = [rule for rule in self._outgoing[here] if not self._is_loop(rule)]
            if len(onward) != 1:
                break
            yield onward[0]
            here = self._machine.destinations[onward[0]]
        names = self._machine.locations
        raise InvalidWitnessError(f"no single path leads from {names[here]} to {names[end]}")

    def _rules(self, waypoint: Waypoint) -> list[int]:
        source, destination, label = waypoint
        machine = self._machine
        return [
            rule
            for rule in (self._outgoing[self._numbers[source]] if source in self._numbers else ())
            if machine.locations[machine.destinations[rule]] == destination
            and (label is None or machine.label(rule) == self._label(label))
        ]

    def _is_loop(self, rule: int) -> bool:
        return self._machine.sources[rule] == self._machine.destinations[rule]
