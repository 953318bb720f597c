"""A bounded search for a run that comes close to a yes. It decides nothing.

It lists configurations, and takes them in turn from the location that is furthest on and from the
one that has had the least attention. The first finds a long run at once. The second keeps a loop
that writes for ever from using up all the work.
"""

import heapq
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from ..clock import checkpoint
from ..machine import Letters, Machine, Question
from ..witness import Segment, joined
from .course import Course

# Rules that one search may try: more may find a better hint. These take about half a second.
_WORK = 100_000
_MOST_WORK = 20 * _WORK  # Until here a run that keeps getting further is followed.
_LETTERS_WORTH_A_RULE = 200  # Long contents are dear to copy and to keep, so they count as work.

_Contents = tuple[str, ...]
"""For each channel its word, with one character for each letter."""


class Obstacle(NamedTuple):
    """A read that blocks, or with `rule` None a word of the target that is not there."""

    rule: int | None
    channel: str
    served: Letters
    """What the rule did read from that channel."""
    wanted: Letters
    """The rest of the word to be read."""
    held: Letters
    """What the channel holds after `served`."""


@dataclass(frozen=True, kw_only=True)
class Approach:
    """The best run that a search found, and what stops it."""

    run: tuple[Segment, ...]
    location: int
    obstacles: tuple[Obstacle, ...]
    open_rules: tuple[int, ...]
    """The rules that can still be taken there. They were not seen to lead any further."""
    loses: bool
    is_exhaustive: bool
    """Whether the search saw every configuration before its work ran out."""


class _Node(NamedTuple):
    """The end of a run. The first three fields give the order in which to take it up."""

    losses: int
    monotony: int
    """Minus the number of different labels on the run. Where every loop can be skipped, all runs
    reach the same location, and the one that has done the most different things got furthest."""
    serial: int
    labels: int
    """Those labels, one bit each."""
    location: int
    contents: _Contents
    depth: int
    rule: int
    parent: "_Node | None"


class _Block(NamedTuple):
    action: int
    served: int
    held: str


class Search:
    def __init__(self, machine: Machine, course: Course) -> None:
        self._machine, self._course = machine, course
        self._codes = {letter: chr(code) for code, letter in enumerate(machine.alphabet)}
        self._channels = {name: index for index, name in enumerate(machine.channels)}
        self._lossy = [machine.is_lossy(name) for name in machine.channels]
        self._labels: dict[int, list[tuple[int, bool, str]]] = {}
        self._bits: dict[int, int] = {}
        self._waiting: dict[int, list[_Node]] = {}
        self._attention: dict[int, int] = {}
        self._by_progress: list[tuple[tuple[int, int], int]] = []
        self._by_attention: list[tuple[int, tuple[int, int], int]] = []
        self._seen: set[tuple[int, _Contents]] = set()
        self._serials = count()
        self._work = 0

    def approach(self, lead: Iterable[Segment] = ()) -> Approach:
        """Search from the start, and from each point of `lead`: a run that loses nothing."""
        machine = self._machine
        words = (self._coded(machine.start_contents.get(name, ())) for name in machine.channels)
        node = _Node(0, 0, next(self._serials), 0, machine.start, tuple(words), 0, -1, None)
        self._add(node)
        for rule in (rule for rules, times in lead for rule in rules * times):
            outcome = self._fire(self._label(rule), node.contents)
            assert not isinstance(outcome, _Block)
            node = self._child(node, rule, *outcome)
            self._add(node)
        best = min(self._nodes(), key=self._expand)
        obstacles = tuple(self._obstacles(best))
        blocked = {obstacle.rule for obstacle in obstacles}
        onward = self._course.onward_rules(best.location)
        is_at_end = machine.question is Question.REACH and best.location == machine.target
        return Approach(
            run=_run_to(best),
            location=best.location,
            obstacles=obstacles,
            open_rules=() if is_at_end else tuple(rule for rule in onward if rule not in blocked),
            loses=best.losses > 0,
            is_exhaustive=not any(self._waiting.values()),
        )

    def _nodes(self) -> Iterator[_Node]:
        """When the work is spent, only a location that is new and further on is still entered.

        So the best run ends where a read blocks, and not where the work happened to run out.
        """
        furthest = self._course.remaining(self._machine.start)
        for turn in count():
            checkpoint()
            location = self._neglected() if turn % 2 and self._work < _WORK else self._furthest()
            if location is None:
                return
            remaining = self._course.remaining(location)
            if self._work >= (_MOST_WORK if remaining < furthest else _WORK):
                return
            furthest = min(furthest, remaining)
            yield heapq.heappop(self._waiting[location])

    def _furthest(self) -> int | None:
        while self._by_progress and not self._waiting[self._by_progress[0][1]]:
            heapq.heappop(self._by_progress)
        return self._by_progress[0][1] if self._by_progress else None

    def _neglected(self) -> int | None:
        while self._by_attention:
            attention, remaining, location = heapq.heappop(self._by_attention)
            if self._waiting[location] and attention == self._attention.get(location, 0):
                self._attention[location] = attention + 1
                heapq.heappush(self._by_attention, (attention + 1, remaining, location))
                return location
        return None

    def _add(self, node: _Node) -> None:
        location = node.location
        self._seen.add((location, node.contents))
        waiting = self._waiting.setdefault(location, [])
        if not waiting:
            remaining = self._course.remaining(location)
            attention = self._attention.get(location, 0)
            heapq.heappush(self._by_progress, (remaining, location))
            heapq.heappush(self._by_attention, (attention, remaining, location))
        heapq.heappush(waiting, node)

    def _expand(self, node: _Node) -> tuple[int, ...]:
        """Add the node's successors. Returns its rank as a hint: the lower the better."""
        machine = self._machine
        size = 4 * len(node.contents) + sum(map(len, node.contents)) + node.labels.bit_length() // 8
        shortfalls, is_stuck = [], True
        for rule in self._course.onward_rules(node.location):
            label = self._label(rule)
            self._work += 1 + (size + sum(len(word) for *_, word in label)) // _LETTERS_WORTH_A_RULE
            outcome = self._fire(label, node.contents)
            if isinstance(outcome, _Block):
                unread = sum(len(word) for _, writes, word in label[outcome.action :] if not writes)
                shortfalls.append(unread - outcome.served)
                continue
            is_stuck = False
            contents, lost = outcome
            if (machine.destinations[rule], contents) not in self._seen:
                self._add(self._child(node, rule, contents, lost))
        remaining = self._course.remaining(node.location)
        if machine.question is not Question.REACH:
            return *remaining, not is_stuck, -node.depth * is_stuck, node.losses, node.depth
        if node.location == machine.target:
            misses = self._target_obstacles(node)
            shortfalls = [sum(len(miss.wanted) + self._excess(miss) for miss in misses)]
        return *remaining, min(shortfalls, default=0), node.monotony, node.losses, node.depth

    def _child(self, node: _Node, rule: int, contents: _Contents, lost: int) -> _Node:
        location, serial = self._machine.destinations[rule], next(self._serials)
        bit = self._bits.setdefault(self._machine.label_ids[rule], len(self._bits))
        labels, losses, depth = node.labels | 1 << bit, node.losses + lost, node.depth + 1
        return _Node(
            losses, -labels.bit_count(), serial, labels, location, contents, depth, rule, node
        )

    def _excess(self, miss: Obstacle) -> int:
        return 0 if self._machine.is_lossy(miss.channel) else len(miss.held)

    def _label(self, rule: int) -> list[tuple[int, bool, str]]:
        number = self._machine.label_ids[rule]
        if number not in self._labels:
            self._labels[number] = [
                (self._channels[channel], writes, self._coded(word))
                for channel, writes, word in self._machine.labels[number]
            ]
        return self._labels[number]

    def _fire(
        self, label: list[tuple[int, bool, str]], contents: _Contents
    ) -> tuple[_Contents, int] | _Block:
        """The contents after a label and the number of letters lost, or else where it blocks."""
        words, lost = list(contents), 0
        for action, (channel, writes, word) in enumerate(label):
            held = words[channel]
            if writes:
                words[channel] = held + word
                continue
            served, head = _read(held, word, self._lossy[channel])
            if served < len(word):
                return _Block(action, served, held[head:])
            words[channel], lost = held[head:], lost + head - served
        return tuple(words), lost

    def _obstacles(self, node: _Node) -> Iterator[Obstacle]:
        machine = self._machine
        if node.location == machine.target:
            yield from self._target_obstacles(node)
            if machine.question is Question.REACH:
                return
        rules = self._course.onward_rules(node.location)
        rules.sort(key=lambda rule: self._course.remaining(machine.destinations[rule]))
        for rule in rules:
            block = self._fire(self._label(rule), node.contents)
            if isinstance(block, _Block):
                *earlier, (channel, _, word) = machine.label(rule)[: block.action + 1]
                reads = (each.word for each in earlier if each[:2] == (channel, False))
                served = sum(reads, ()) + word[: block.served]
                held = self._decoded(block.held)
                yield Obstacle(rule, channel, served, word[block.served :], held)

    def _target_obstacles(self, node: _Node) -> Iterator[Obstacle]:
        machine = self._machine
        if machine.question not in (Question.REACH, Question.REPEATED_COVER):
            return
        for channel, word in machine.target_contents.items():
            held = node.contents[self._channels[channel]]
            covers = machine.is_lossy(channel) or machine.question is Question.REPEATED_COVER
            served, head = _read(held, self._coded(word), covers)
            if served < len(word) or (held[head:] and not covers):
                rest = self._decoded(held[head:])
                yield Obstacle(None, channel, word[:served], word[served:], rest)

    def _coded(self, word: Letters) -> str:
        return "".join(map(self._codes.__getitem__, word))

    def _decoded(self, word: str) -> Letters:
        return tuple(map(self._machine.alphabet.__getitem__, map(ord, word)))


def _read(held: str, word: str, lossy: bool) -> tuple[int, int]:
    """How many letters of `word` can be read, and how many letters of `held` that takes."""
    if held.startswith(word):
        return len(word), len(word)
    head = 0
    for served, letter in enumerate(word):
        found = held.find(letter, head, None if lossy else head + 1)
        if found < 0:
            return served, head
        head = found + 1
    return len(word), head


def _run_to(end: _Node) -> tuple[Segment, ...]:
    """The rules that lead to a node, with the turns of each cycle counted."""
    nodes = [end]
    while parent := nodes[-1].parent:
        nodes.append(parent)
    segments: list[Segment] = []
    pending: list[int] = []
    visits = {nodes.pop().location: 0}  # How many of the pending rules lead to each location.
    for node in reversed(nodes):
        pending.append(node.rule)
        if (entry := visits.get(node.location)) is not None:
            segments += [Segment(tuple(pending[:entry])), Segment(tuple(pending[entry:]))]
            pending, visits = [], {}
        visits[node.location] = len(pending)
    return joined([*segments, Segment(tuple(pending))])
