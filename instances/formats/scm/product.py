"""A system of automata as one machine: their product, and a target for all the bad states."""

from dataclasses import replace
from itertools import count, pairwise, product
from math import prod
from typing import NamedTuple

from ....solver.builder import Builder
from ....solver.clock import paced
from ....solver.limits import Limits
from ....solver.machine import Action, Question, Semantics
from .syntax import (
    BadStates,
    Concatenation,
    Pattern,
    Reading,
    Repetition,
    System,
    Transition,
    Union,
)

States = tuple[int, ...]
"""One state for each automaton."""

_START, _TARGET = "initial", "bad"
_SIZE = "the product of the automata reaches {} locations"


class Start(NamedTuple):
    states: States


class Arrival(NamedTuple):
    states: States
    bracket: BadStates


class Product:
    """The part of the product that the transitions reach, whatever the channels hold.

    A location such as `0,3` lists the automata's states. A rule leads from each bad one to a
    copy of its regular expression, which reads the channels to their ends on the way to `bad`.
    """

    def __init__(
        self, system: System, question: Question, semantics: Semantics, limits: Limits
    ) -> None:
        self.system, self._limits = system, limits
        self._lossy = semantics is Semantics.LOSSY
        self._fresh_numbers = count(1)
        self.events: list[Transition | Start | Arrival] = []
        """What each rule means in the model. The rules of the expressions follow, with none."""

        choices = [automaton.initial for automaton in system.automata]
        limits.require("product", prod(map(len, choices)), _SIZE)
        self.initial = list(product(*choices))
        start = _name(self.initial[0]) if len(self.initial) == 1 else _START
        self._pen = Builder(start, channels=system.used_channels or ["0"], limits=limits)
        reached = self._explore()
        if question is Question.REACH:
            emptied = dict.fromkeys(self._mark_bad(reached), ())
            machine = self._pen.build(_TARGET, contents=emptied, semantics=semantics)
        else:
            machine = replace(self._pen.build(question=question, semantics=semantics), target=None)
        automata = ",".join(automaton.name for automaton in system.automata)
        self.machine = machine.with_meta(model=system.name, automata=automata)

    def _explore(self) -> list[States]:
        if len(self.initial) > 1:
            for states in self.initial:
                self._pen.rule(_START, _name(states))
                self.events.append(Start(states))
        names = {states: _name(states) for states in self.initial}
        queue = list(names)
        for states in queue:
            for index, automaton in enumerate(self.system.automata):
                for transition in automaton.transitions[states[index]]:
                    following = (*states[:index], transition.destination, *states[index + 1 :])
                    if following not in names:
                        self._limits.require("product", len(queue) + 1, _SIZE)
                        names[following] = _name(following)
                        queue.append(following)
                    self._pen.rule(names[states], names[following], transition.label)
                    self.events.append(transition)
        return queue

    def _mark_bad(self, reached: list[States]) -> tuple[str, ...]:
        """Lead the bad states to the target. Returns the channels that must be empty there."""
        brackets = self.system.bad
        positions = {each.name: index for index, each in enumerate(self.system.automata)}
        is_exact = not self._lossy and any(bracket.pattern for bracket in brackets)
        anything = f"{_TARGET}.any" if is_exact else _TARGET
        entries = [self._fresh() if bracket.pattern else anything for bracket in brackets]
        for bracket, entry in zip(brackets, entries, strict=True):
            allowed = [(positions[name], states) for name, states in bracket.states.items()]
            for states in paced(reached):
                if all(states[position] in bad for position, bad in allowed):
                    self._pen.rule(_name(states), entry)
                    self.events.append(Arrival(states, bracket))
        for bracket, entry in zip(brackets, entries, strict=True):
            if bracket.pattern:
                self._draw(bracket.pattern, entry, _TARGET)
        if is_exact and anything in entries:
            self._draw(self._any_contents(), anything, _TARGET)
        return self._pen.channels if is_exact else ()

    def _any_contents(self) -> Pattern:
        labels = (event.label for event in self.events if isinstance(event, Transition))
        written = {action for label in labels for action in label if action.writes}
        drains = []
        for channel in self._pen.channels:
            words = sorted(action.word for action in written if action.channel == channel)
            letters = tuple(Reading((Action(channel, False, word),)) for word in words)
            drains.append(Repetition(Union(letters), at_least_once=False))
        return Concatenation(tuple(drains))

    def _draw(self, pattern: Pattern, source: str, destination: str) -> None:
        """Add paths from `source` to `destination` that read just the pattern's words.

        Lossy channels reach a word if they hold a superword, so only the minimal words matter,
        and those repeat nothing more often than they must.
        """
        match pattern:
            case Reading(label):
                self._pen.rule(source, destination, label)
            case Union(options):
                for option in options:
                    self._draw(option, source, destination)
            case Concatenation(()):
                self._pen.rule(source, destination)
            case Concatenation(parts):
                stops = [source, *(self._fresh() for _ in parts[1:]), destination]
                for part, (before, after) in zip(parts, pairwise(stops), strict=True):
                    self._draw(part, before, after)
            case Repetition(body, at_least_once) if self._lossy:
                self._draw(body if at_least_once else Concatenation(()), source, destination)
            case Repetition(body, at_least_once):
                before = self._fresh()
                after = self._fresh() if at_least_once else before
                self._pen.rule(source, before).rule(after, destination)
                self._draw(body, before, after)
                if at_least_once:
                    self._pen.rule(after, before)

    def _fresh(self) -> str:
        return f"{_TARGET}.{next(self._fresh_numbers)}"


def _name(states: States) -> str:
    return ",".join(map(str, states))
