"""The rows and columns of one channel's grid: its reads and its writes, in the order of any run.

A *slot* holds one letter or none. A *block* holds a power of a word, and belongs to one edge. Writes
are numbered by the most writes that any path makes before them, and so are reads. Along a path the
numbers rise, so two edges with the same number exclude each other, and may share a slot.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from itertools import accumulate
from typing import NamedTuple

from ...clock import checkpoint, paced
from ..effects import Part
from .paths import Track

END = "\0"
"""No machine has this letter. A reliable channel is empty if it can write it and then read it."""

# A shorter stretch as a block saves few cells, and each cell of a block costs integers.
_PERIODIC = re.compile(r"(.)\1{7,}|(.{2,8}?)\2{5,}", re.DOTALL)


class Piece(NamedTuple):
    """A word, repeated `times` times or, if that is None, at each turn of a loop."""

    word: str
    times: int | None = 1


@dataclass(slots=True, eq=False)
class Line:
    """A row or a column."""

    block: Piece | None = None
    edges: dict[str, list[int]] = field(default_factory=dict)
    """For each letter, the edges that put it here."""
    is_sure: bool = False
    """Whether every path puts something here."""
    only_covers: bool = False
    reads: list["Read"] = field(default_factory=list)
    """For a row, what the edges that may be taken read in it."""

    @property
    def owner(self) -> int:
        """The edge of a block."""
        return next(iter(self.edges.values()))[0]


@dataclass(slots=True, eq=False)
class Read:
    """What one edge reads in one row."""

    edge: int
    word: str
    row: Line
    written: int
    """How many columns come before it in time."""
    first: int = 0
    last: int = 0
    """Its *window*: in any run it is served by the columns from `first` to `last`."""


class Layout:
    def __init__(self, track: Track, with_blocks: bool) -> None:
        """Long periodic stretches become blocks only `with_blocks`. Loops always do."""
        self.track = track
        parts = track.parts | dict.fromkeys(track.empty_at, _emptiness(track.channel))
        split = cache(_pieces)
        pieces = {
            edge: split(part, track.edges[edge].is_loop, with_blocks)
            for edge, part in paced(parts.items())
        }
        writes = _Side(track, {edge: own.written for edge, own in paced(pieces.items())}, False)
        reads = _Side(track, {edge: own.read for edge, own in paced(pieces.items())}, True)
        self.columns, self.rows = writes.in_order(), reads.in_order()
        columns_before = list(accumulate(map(len, writes.lines), initial=0))
        self.reads: dict[int, list[Read]] = {}
        """By edge, in the order in which it makes them."""
        for edge, own in paced(pieces.items()):
            if own.read:
                passed = [writes.begins[edge], *(place + 1 for place, _ in writes.places[edge])]
                self.reads[edge] = [
                    Read(edge, piece.word, row, columns_before[passed[done]])
                    for piece, done, (_, row) in zip(
                        own.read, own.written_before, reads.places[edge], strict=True
                    )
                ]


def periodic_letters(track: Track) -> int:
    """How many of the letters that the edges mention could go into blocks."""

    @cache
    def inside(part: Part) -> int:
        return sum(len(match[0]) for _, word in part.actions for match in _PERIODIC.finditer(word))

    return sum(map(inside, paced(track.parts.values())))


class _Pieces(NamedTuple):
    written: list[Piece]
    read: list[Piece]
    written_before: list[int]
    """For each piece that is read, how many are written before it."""


def _emptiness(channel: int) -> Part:
    return Part(channel, ((True, END), (False, END)))


def _pieces(part: Part, is_loop: bool, with_blocks: bool) -> _Pieces:
    """A loop's writes come first, so that its reads can meet them. That cell checks the timing."""
    pieces = _Pieces([], [], [])
    for writes, word in ((True, part.writes), (False, part.reads)) if is_loop else part.actions:
        own = [Piece(word, None)] * bool(word) if is_loop else list(_cut(word, with_blocks))
        (pieces.written if writes else pieces.read).extend(own)
        if not writes:
            pieces.written_before.extend([len(pieces.written)] * len(own))
    return pieces


def _cut(word: str, with_blocks: bool) -> Iterator[Piece]:
    done = 0
    for match in _PERIODIC.finditer(word) if with_blocks else ():
        yield from map(Piece, paced(word[done : match.start()]))
        unit, done = match[1] or match[2], match.end()
        yield Piece(unit, len(match[0]) // len(unit))
    yield from map(Piece, paced(word[done:]))


class _Side:
    """All the rows, or all the columns."""

    def __init__(self, track: Track, pieces: Mapping[int, list[Piece]], are_rows: bool) -> None:
        self._track, self._pieces, self._are_rows = track, pieces, are_rows
        self.lines: list[list[Line]] = []
        """The lines of each number."""
        self.begins: dict[int, int] = {}
        """For each edge, the least number that it or a later one can use."""
        self.places: dict[int, list[tuple[int, Line]]] = {}
        """For each edge, the number and the line of each of its pieces."""
        for section in track.sections:
            self._add_section(section)

    def in_order(self) -> list[Line]:
        return [line for rivals in paced(self.lines) for line in rivals]

    def _add_section(self, section: range) -> None:
        edges, (origin, end) = self._track.edges, self._track.ends(section)
        base = len(self.lines)
        counts = {origin: base}
        for number in paced(section):
            edge = edges[number]
            total = counts[edge.tail] + len(self._pieces.get(number, ()))
            counts[edge.head] = max(total, counts.get(edge.head, 0))
        self.lines += [[] for _ in range(base, counts[end])]
        short: list[tuple[int, int]] = []
        for number in paced(section):
            begin, pieces = counts[edges[number].tail], self._pieces.get(number)
            if spare := counts[edges[number].head] - begin - len(pieces or ()):
                short.append((number, spare))
            if pieces is not None:
                self.begins[number] = begin
                if not spare:
                    self._put(number, len(pieces), 0)
        gaps = [0] * (len(self.lines) - base + 1)
        for number, spare in paced(short):
            begin = counts[edges[number].tail]
            early = self._agreeing(self._pieces.get(number, []), begin)
            if number in self._pieces:
                self._put(number, early, spare)
            gaps[begin + early - base] += 1
            gaps[begin + early + spare - base] -= 1
        for rivals, bypasses in zip(self.lines[base:], accumulate(gaps), strict=False):
            rivals[0].is_sure = len(rivals) == 1 and not bypasses

    def _agreeing(self, pieces: list[Piece], begin: int) -> int:
        """An edge with numbers to spare takes early ones while its letters are already there.

        The rest go as late as they can. Markers at either end then share a slot across branches.
        """
        for position, piece in enumerate(pieces):
            if not any(piece.word in line.edges for line in self.lines[begin + position]):
                return position
        return len(pieces)

    def _put(self, edge: int, early: int, spare: int) -> None:
        checkpoint()
        only_covers = self._are_rows and self._track.edges[edge].only_covers
        places = self.places[edge] = []
        for position, piece in enumerate(self._pieces[edge]):
            number = self.begins[edge] + position + (0 if position < early else spare)
            rivals, block = self.lines[number], None if piece.times == 1 else piece
            for line in () if block else rivals:
                if not line.block and line.only_covers == only_covers:
                    break
            else:
                rivals.append(line := Line(block, only_covers=only_covers))
            for letter in dict.fromkeys(piece.word):
                line.edges.setdefault(letter, []).append(edge)
            places.append((number, line))
