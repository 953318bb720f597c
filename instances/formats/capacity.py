"""A length that no channel passes in any run, proved from the machine alone.

The proof counts letters. A *counter* is a channel's length, or the number of its letters in one
class, and each location gets an upper bound on each counter. A write adds to it and a read takes
from it; a loss only lowers a count, so the bounds hold for both semantics.
"""

from collections import Counter
from collections.abc import Iterator, Sequence

from ...solver.clock import checkpoint
from ...solver.control import components, inner_rules, outgoing_rules
from ...solver.machine import Label, Machine

_Counter = tuple[str, str | None]
"""A channel, and a class of letters or None for all of them."""
_Bounds = dict[_Counter, int]
"""A counter that is absent is 0. These are shared among locations, and never changed."""

_SWEEPS = 12  # Over a component that is not one cycle, before its bounds count as rising for ever.


def sufficient_capacity(machine: Machine) -> int | None:
    """The most letters that a channel can hold, or more. None if no bound is found."""
    return _Counting(machine).capacity()


class _Counting:
    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        self.outgoing = outgoing_rules(machine)
        self.order = components(self.outgoing, machine.destinations, [machine.start])
        self.classes: dict[str, str] = {}
        self.bounds: dict[int, _Bounds] = {}
        self.peak = 0

    def capacity(self) -> int | None:
        machine = self.machine
        for members in self.order:
            if len(inner := self.inner(members)) == len(members):
                self.merge_letters(machine.actions(inner))
        start = Counter(
            counter
            for channel, word in machine.start_contents.items()
            for counter in self.counters(channel, word)
        )
        self.bounds[machine.start], self.peak = dict(start), max(start.values(), default=0)
        for members in self.order:
            inner = self.inner(members)
            close = self.close_cycle if len(inner) == len(members) else self.close_component
            if not close(inner):
                return None
            staying = set(inner)
            for member in members:
                self.follow([rule for rule in self.outgoing[member] if rule not in staying])
                self.bounds.pop(member, None)
        return self.peak

    def inner(self, members: tuple[int, ...]) -> list[int]:
        return inner_rules(members, self.outgoing, self.machine.destinations)

    def merge_letters(self, cycle: Label) -> None:
        """Count two letters as one if a cycle just turns one into the other.

        Any classes are sound. Without these, each such cycle would add one bound to the other.
        """
        read = [letter for action in cycle if not action.writes for letter in action.word]
        written = [letter for action in cycle if action.writes for letter in action.word]
        if len(read) == len(written) == 1:
            self.classes[self.class_of(read[0])] = self.class_of(written[0])

    def class_of(self, letter: str) -> str:
        while (parent := self.classes.get(letter, letter)) != letter:
            letter = parent
        return letter

    def counters(self, channel: str, word: Sequence[str]) -> Iterator[_Counter]:
        for letter in word:
            yield from ((channel, None), (channel, self.class_of(letter)))

    def close_component(self, inner: list[int]) -> bool:
        return any(not self.follow(inner) for _ in range(_SWEEPS))

    def close_cycle(self, cycle: list[int]) -> bool:
        """Bring every entry round to the first location, allow for any turns there, and go on."""
        self.follow(cycle)
        head = self.machine.sources[cycle[0]]
        if head not in self.bounds:
            return True
        turned = self.after_turns(self.bounds[head], self.machine.actions(cycle))
        if turned is not None:
            self.bounds[head] = turned
            self.follow(cycle)
        return turned is not None

    def after_turns(self, before: _Bounds, cycle: Label) -> _Bounds | None:
        """Bounds that hold after any number of whole turns, if each gain meets one of two limits.

        A counter that every turn lowers limits the turns. And what remains of the cycle's own
        writes is a suffix of them, so it is limited by any of their letters that does not gain.
        """
        written: Counter[_Counter] = Counter()
        gains: Counter[_Counter] = Counter()
        for channel, writes, word in cycle:
            counts = Counter(self.counters(channel, word))
            written.update(counts if writes else ())
            (gains.update if writes else gains.subtract)(counts)
        turns = [before.get(counter, 0) // -gain for counter, gain in gains.items() if gain < 0]
        after = dict(before)
        for counter, gain in (+gains).items():
            additions = [count * gain for count in turns] + [
                (before.get(steady, 0) // amount + 1) * written[counter]
                for steady, amount in written.items()
                if steady[0] == counter[0] and gains[steady] <= 0
            ]
            if not additions:
                return None
            after[counter] = before.get(counter, 0) + min(additions)
        return {key: min(bound, after.get((key[0], None), 0)) for key, bound in after.items()}

    def follow(self, rules: Sequence[int]) -> bool:
        """Raise the bounds at the end of each rule, and tell whether any rose."""
        rose = False
        for rule in rules:
            checkpoint()
            source, destination, label = self.machine.rule(rule)
            if source not in self.bounds:
                continue
            if (after := self.after_label(self.bounds[source], label)) is None:
                continue
            if (known := self.bounds.get(destination)) is not None:
                after = known | {key: new for key, new in after.items() if new > known.get(key, 0)}
            rose |= after != known
            self.bounds[destination] = after
        return rose

    def after_label(self, before: _Bounds, label: Label) -> _Bounds | None:
        """None if the label reads more than can be there."""
        after = dict(before) if label else before
        for channel, writes, word in label:
            for counter in self.counters(channel, word):
                after[counter] = after.get(counter, 0) + (1 if writes else -1)
                if after[counter] < 0:
                    return None
            self.peak = max(self.peak, after.get((channel, None), 0))
        return after
