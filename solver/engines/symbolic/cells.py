"""Symbolic letters. A word of cells is a string, so that slicing and hashing stay cheap."""

import sys
from collections.abc import Mapping
from itertools import zip_longest

from ...errors import UndecidedError
from .conditions import Condition, Conditions, Model

NOTHING = "\0"
"""The cell that never holds a letter."""


class Cells(dict[str, Mapping[str, Condition]]):
    """For each cell, the condition under which it holds each letter. A letter is its own cell."""

    def __init__(self, conditions: Conditions, letters: set[str]) -> None:
        super().__init__({letter: {letter: conditions.true} for letter in letters}, **{NOTHING: {}})
        self.conditions = conditions
        self._by_meaning = {frozenset(meaning.items()): cell for cell, meaning in self.items()}
        self._last_code = ord(max(self))

    def condition(self, cell: str, letter: str) -> Condition:
        return self[cell].get(letter, self.conditions.false)

    def either(self, first: str, if_first: Condition, second: str, if_second: Condition) -> str:
        """The cell that holds what the first does under one condition, and the second likewise."""
        meaning = {
            letter: self.condition(first, letter) & if_first
            | self.condition(second, letter) & if_second
            for letter in sorted({*self[first], *self[second]})
        }
        meaning = {letter: when for letter, when in meaning.items() if when.satisfiable()}
        key = frozenset(meaning.items())
        if key not in self._by_meaning:
            if self._last_code == sys.maxunicode:
                raise UndecidedError("the contents depend on the run in too many ways")
            self._last_code += 1
            self._by_meaning[key] = chr(self._last_code)
            self[chr(self._last_code)] = meaning
        return self._by_meaning[key]

    def merged(self, selector: Condition, first: str, second: str) -> str:
        """The word that is `first` where the selector holds, and `second` elsewhere."""
        otherwise = ~selector
        return "".join(
            one if one == other else self.either(one, selector, other, otherwise)
            for one, other in zip_longest(first, second, fillvalue=NOTHING)
        ).rstrip(NOTHING)

    def agree(self, first: str, second: str, guard: Condition) -> bool:
        """Whether two words of one length hold the same letters wherever the guard holds."""
        return all(
            guard.imp(when.equiv(self.condition(other, letter))).valid()
            for one, other in zip(first, second, strict=True)
            for letter, when in self[one].items()
        )

    def spelled(self, word: str, model: Model) -> str:
        """The letters that a word of cells stands for under a model."""
        options = (option for cell in word for option in self[cell].items())
        return "".join(letter for letter, when in options if self.conditions.holds(when, model))
