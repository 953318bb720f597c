"""The grid of one channel: each row is served from the columns, in order.

A cell takes what its row has still to read and what its column still holds, and passes both on.
A row goes on to the next column only when this one is empty, by being read or, on a lossy channel,
lost. So the letters are served in order, and each once. Every row must end with nothing to read.
"""

from dataclasses import dataclass
from itertools import accumulate

from ...clock import checkpoint, paced
from . import periodic
from .choices import Choices
from .formula import FALSE, TRUE, Formula, Literal
from .layout import Layout, Line
from .linear import ZERO, Linear
from .periodic import Stretch, endless
from .windows import Windows

_MOST_SOURCES = 32  # In a clause that only guides the solver. A longer one says little.


@dataclass(slots=True)
class _Progress:
    """How much of a line the cells so far have left."""

    line: Line
    letters: dict[str, Literal]
    left: Literal
    """Whether anything is left."""
    done: Linear = ZERO
    length: Linear = ZERO
    """For a block: the letters that are dealt with, and all its letters."""


class Grid:
    def __init__(
        self,
        formula: Formula,
        choices: Choices,
        layout: Layout,
        windows: Windows,
        is_reliable: bool,
    ) -> None:
        self._formula, self._choices = formula, choices
        self._layout, self._windows, self._is_reliable = layout, windows, is_reliable
        self._rows = [row for row in paced(layout.rows) if row.reads]

    def add_sources(self) -> None:
        """What the cells imply but a solver is slow to learn: a letter is read only if written."""
        columns, letters_of = self._layout.columns, self._choices.letters
        origins = self._origins()
        for row in self._rows:
            checkpoint()
            first, last = _window(row)
            for letter, is_read in letters_of(row).items():
                if (
                    sources := self._windows.sources(letter, first, last, _MOST_SOURCES)
                ) is not None:
                    written = [letters_of(columns[number])[letter] for number in sources]
                    self._formula.require(-is_read, *written)
                if letter in origins:
                    self._formula.require(-is_read, origins[letter])

    def add_cells(self) -> None:
        formula = self._formula
        columns = [self._untouched(column) for column in paced(self._layout.columns, 16)]
        firsts = [_window(row)[0] for row in paced(self._rows)]
        fronts = list(accumulate(reversed(firsts), min))[::-1]
        front, stranded = 0, FALSE
        for line, least in zip(self._rows, fronts, strict=True):
            checkpoint()
            row, is_exact = self._untouched(line), self._is_reliable and not line.only_covers
            # No row from here on reaches the columns before `least`, so they block if not empty.
            while front < len(columns) and (front < least or columns[front].left == FALSE):
                if self._is_reliable:
                    stranded = formula.any_of(stranded, columns[front].left)
                front += 1
            if is_exact:
                formula.require(-row.left, -stranded)
                stranded = FALSE if row.left == TRUE else stranded
            self._serve(row, columns, front, is_exact)

    def _origins(self) -> dict[str, Literal]:
        """For a letter that few edges write without reading it first, whether one is taken."""
        makers: dict[str, list[int]] = {}
        for edge, part in paced(self._layout.track.parts.items()):
            seen: set[str] = set()
            for writes, word in part.actions:
                for letter in sorted(set(word) - seen) if writes else ():
                    makers.setdefault(letter, []).append(edge)
                seen.update(word)
        few = {letter: own for letter, own in makers.items() if len(own) <= _MOST_SOURCES}
        return {letter: self._choices.any_taken(own) for letter, own in few.items()}

    def _untouched(self, line: Line) -> _Progress:
        letters = self._choices.letters(line)
        left = TRUE if line.is_sure else self._formula.any_of(*letters.values())
        if line.block is None:
            return _Progress(line, letters, left)
        word, times = line.block
        turns = self._formula.indicator(left) * times if times else self._choices.turns[line.owner]
        return _Progress(line, letters, left, ZERO, turns * len(word))

    def _serve(self, row: _Progress, columns: list[_Progress], front: int, is_exact: bool) -> None:
        formula, (first, last) = self._formula, _window(row.line)
        too_early: dict[int, list[int]] = {}  # An edge cannot use what is written after it.
        for read in row.line.reads:
            too_early.setdefault(read.written, []).append(read.edge)
        for number in range(front, last + 1):
            checkpoint()
            for edge in [
                each for bound in too_early if bound <= number for each in too_early[bound]
            ]:
                formula.require(-row.left, -self._choices.taken(edge))
            too_early = {bound: own for bound, own in too_early.items() if bound > number}
            column = columns[number]
            if row.left == FALSE:
                return
            if column.left == FALSE:
                continue
            if number < first or row.letters.keys().isdisjoint(column.letters):
                self._pass_over(row, column, is_exact)
            elif row.line.block or column.line.block:
                self._add_block_cell(row, column, is_exact, number == last)
            else:
                self._add_slot_cell(row, column, is_exact, number == last)
        formula.require(-row.left)

    def _pass_over(self, row: _Progress, column: _Progress, is_exact: bool) -> None:
        """A block that is lost keeps its `done`, which counts only while something is `left`."""
        if is_exact:
            self._formula.require(-row.left, -column.left)
        else:
            column.left = self._formula.all_of(column.left, -row.left)

    def _add_slot_cell(
        self, row: _Progress, column: _Progress, is_exact: bool, is_last: bool
    ) -> None:
        formula, waiting, held = self._formula, row.left, column.left
        column.left = formula.all_of(held, -waiting)
        pairs = [(when, column.letters.get(letter, FALSE)) for letter, when in row.letters.items()]
        if len(row.letters) == len(column.letters) == 1:
            pairs = []
        if is_exact or is_last:
            for is_read, is_held in pairs:
                formula.require(-waiting, -held, -is_read, is_held)
            pairs = []
        if is_last:
            formula.require(-waiting, held)
            row.left = FALSE
        else:
            agree = [formula.any_of(-is_read, is_held) for is_read, is_held in pairs]
            row.left = formula.all_of(waiting, -formula.all_of(held, *agree))

    def _add_block_cell(
        self, row: _Progress, column: _Progress, is_exact: bool, is_last: bool
    ) -> None:
        formula, waiting, held = self._formula, row.left, column.left
        # Between powers of one letter nothing needs to be lost.
        is_lossless = is_exact or len(row.letters.keys() | column.letters.keys()) == 1
        begins = row.done, column.done
        if is_lossless and not is_last and not column.line.block:
            read = used = self._advance(column)
            self._advance(row, read)
        else:
            read = self._advance(row, self._rest(row) if is_last else None)
            used = self._advance(column, read if is_lossless else None)
        if is_last:
            row.left = FALSE
        reads_some = formula.at_most(1, read)
        formula.require(-reads_some, held)
        formula.require(-row.left, -column.left)
        if is_last:
            formula.require(-waiting, held)

        block, owner = row.line.block, row.line.owner
        if block and not block.times and column.line.block and column.line.owner == owner:
            self._add_timing(owner, begins[0], used, is_lossless)
            if not is_lossless:
                return
        matches = periodic.equals if is_exact else periodic.embeds
        for is_read, wanted in _stretches(row, begins[0], read):
            for is_held, offered in _stretches(column, begins[1], used):
                formula.require(-reads_some, -is_read, -is_held, matches(formula, wanted, offered))

    def _add_timing(self, loop: int, served: Linear, used: Linear, is_lossless: bool) -> None:
        """A loop that reads its own writes must not read them before they are made."""
        formula, part = self._formula, self._layout.track.parts[loop]
        turns = self._choices.turns[loop]
        if is_lossless:
            lowest = served + (turns - 1) * min(0, part.growth)
            in_time = formula.at_most(part.strand.advance, lowest)
        else:
            in_time = periodic.feeds_itself(formula, part, turns, served, used)
        formula.require(-self._choices.taken(loop), in_time)

    def _rest(self, row: _Progress) -> Linear:
        return row.length - row.done if row.line.block else self._formula.indicator(row.left)

    def _advance(self, progress: _Progress, amount: Linear | None = None) -> Linear:
        """Deal with so many more letters of a line, or with any number of them."""
        formula = self._formula
        if progress.line.block:
            amount = amount or formula.natural()
            progress.done = formula.shortened(progress.done + amount)
            formula.require(formula.at_most(progress.done, progress.length))
            unfinished = formula.at_most(progress.done + 1, progress.length)
        else:
            amount = amount or formula.indicator(formula.variable())
            formula.require(formula.at_most(amount, 1))
            unfinished = formula.at_most(amount, 0)
            formula.require(unfinished, progress.left)
        progress.left = formula.all_of(progress.left, unfinished)
        return amount


def _window(row: Line) -> tuple[int, int]:
    return min([read.first for read in row.reads]), max([read.last for read in row.reads])


def _stretches(progress: _Progress, begin: Linear, length: Linear) -> list[tuple[Literal, Stretch]]:
    """What a line's letters from `begin` on may be, each with its condition."""
    block = progress.line.block
    words = {block.word: TRUE} if block else progress.letters
    return [
        (condition, Stretch(word, begin + word.shift, begin + word.shift + length))
        for word, condition in zip(map(endless, words), words.values(), strict=True)
    ]
