"""Needs, and the test whether one already found is a subword of a new one."""

import sys
from contextlib import suppress

from ..clock import paced
from ..errors import LimitError, UndecidedError
from ..words.word import Word
from .sweep import Pool, Trail

Need = tuple[str | Word, ...]
"""What each channel must cover. Only long words are compressed."""

_LONGEST_PLAIN = 512
_MOST_COMPRESSED_RIVALS = 32
_MOST_NEEDS = 1_000_000  # At one location. By then the search holds about a gigabyte.
_SEPARATOR = "\0"


def packed(word: str | Word) -> str | Word:
    """The form that suits the word's length. In between, it keeps the form that it has."""
    if isinstance(word, str):
        return word if len(word) <= 8 * _LONGEST_PLAIN else Word.of(word)
    return "".join(word.letters()) if word.length <= _LONGEST_PLAIN else word


def unpacked(word: str | Word) -> Word:
    return Word.of(word) if isinstance(word, str) else word


def need_size(need: Need) -> int:
    return sum([len(word) if isinstance(word, str) else word.length for word in need])


def is_below(small: Need, large: Need) -> bool:
    """Whether each word is a subword of the other's. The PP-hard case counts as no."""
    with suppress(LimitError):
        pairs = zip(small, large, strict=True)
        return all(unpacked(word).is_subword_of(unpacked(other)) for word, other in pairs if word)
    return False


class Basis(Pool[tuple[Need, Trail]]):
    """Needs of which none is known to cover an earlier one.

    Missing that a compressed need covers another costs time only. Plain needs are joined into one
    string each, and all are matched against a newcomer at once, with a bit for each of their
    letters: the bit of a need's next letter moves up whenever the newcomer supplies it.
    """

    def __init__(self, is_thorough: bool) -> None:
        """Only a search of a machine that is not flat needs every comparison in order to end."""
        super().__init__()
        self._most_rivals = None if is_thorough else _MOST_COMPRESSED_RIVALS
        self._known: set[str] = set()
        self._unindexed: list[str] = []
        self._shortest = sys.maxsize
        self._letter_bits: dict[str, int] = {}
        self._first_bits = self._end_bits = 0

    def add(self, need: Need, trail: Trail) -> bool:
        plain = [word for word in need if isinstance(word, str)]
        if len(plain) < len(need):
            rivals = self.log[: self._most_rivals]
            if any(is_below(rival, need) for rival, _ in rivals):
                return False
        else:
            text = _SEPARATOR.join(plain)
            if text in self._known:
                return False
            self._known.add(text)
            if len(text) > self._shortest and self._covers_any(text):
                return False
            self._unindexed.append(text)
            self._shortest = min(self._shortest, len(text))
        if len(self.log) == _MOST_NEEDS:
            raise UndecidedError(f"the search passed its budget of {_MOST_NEEDS:,} needs")
        self.log.append((need, trail))
        return True

    def _covers_any(self, text: str) -> bool:
        while self._unindexed:
            self._index(self._unindexed.pop())
        waiting = self._first_bits
        for letter in paced(text, 256):
            waiting += waiting & self._letter_bits.get(letter, 0)
        return bool(waiting & self._end_bits)

    def _index(self, text: str) -> None:
        offset = self._end_bits.bit_length()
        own_bits: dict[str, int] = {}
        for position, letter in paced(enumerate(text)):
            own_bits[letter] = own_bits.get(letter, 0) | 1 << position
        for letter, bits in own_bits.items():
            self._letter_bits[letter] = self._letter_bits.get(letter, 0) | bits << offset
        self._first_bits |= 1 << offset
        self._end_bits |= 1 << offset + len(text)
