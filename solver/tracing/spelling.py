"""The words of a trace as text: exact for programs, and cut to a width for people."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from ..machine import EMPTY_WORD
from ..notation import format_word
from ..numerals import abbreviated, counted, to_decimal
from .replay import Change, Fate
from .tape import Power, Span

# `.lcm` has no notation for (a b)^k, so such a power is spelled out up to this many letters.
_LONGEST_EXACT_EXPANSION = 100_000
_LONGEST_SHOWN_EXPANSION = 12
_LARGEST_PLAIN_NUMBER = 10**9
_NEAR = 1000  # A large number this close to a power of two is written by the difference.
_LAST_LETTERS = 3  # A word that is cut keeps these, since they are what was just written.
_LEAST_WIDTH = 16


class Token(NamedTuple):
    """A letter or several letters, with an exponent."""

    letters: tuple[str, ...]
    times: int

    def text(self, exponent: str) -> str:
        base = self.letters[0] if len(self.letters) == 1 else f"({format_word(self.letters)})"
        return base if self.times == 1 else f"{base}^{exponent}"

    def __str__(self) -> str:
        if self.times == 1:
            return self.text("")
        exponent = numeral(self.times).replace(",", "")
        return self.text(exponent if exponent.isdigit() else f"({exponent})")


def numeral(number: int) -> str:
    """A count for a person. Neighbours of a huge power of two stay distinct, as in `2^70-1`."""
    if number > _LARGEST_PLAIN_NUMBER:
        exponent = (number + _NEAR).bit_length() - 1
        if abs(difference := number - 2**exponent) <= _NEAR:
            return f"2^{exponent}{difference:+}" if difference else f"2^{exponent}"
    return abbreviated(number)


def tokens(powers: Iterable[Power], longest: int = _LONGEST_SHOWN_EXPANSION) -> Iterator[Token]:
    """Runs of three equal letters or more are joined. Powers past `longest` letters stay whole."""
    for letters, equals in groupby(_runs(powers, longest), key=lambda run: run[0]):
        times = sum(count for _, count in equals)
        if len(letters) == 1 and times == 2:
            yield from [Token(letters, 1)] * 2
        else:
            yield Token(letters, times)


def _runs(powers: Iterable[Power], longest: int) -> Iterator[tuple[tuple[str, ...], int]]:
    for power in powers:
        if len(power.letters) == 1 or (power.times > 1 and power.length > longest):
            yield power
        else:
            yield from (((letter,), 1) for letter in power.letters * power.times)


def exact(powers: Iterable[Power]) -> str:
    """The word as in a `.lcm` file, but for a huge power of several letters: `(a b)^k`."""
    whole = tokens(powers, _LONGEST_EXACT_EXPANSION)
    return " ".join(token.text(to_decimal(token.times)) for token in whole)


def fitted(span: Span, width: int) -> str:
    """A word in about `width` characters. One that is too long loses its middle."""
    width = max(width, _LEAST_WIDTH)
    texts, length = _front(span.powers(), width)
    if length == span.length:
        return " ".join(texts) or EMPTY_WORD[0]
    ending = span.between(max(span.begin + length + 1, span.end - _LAST_LETTERS), span.end)
    last = " ".join(map(str, tokens(ending.powers())))
    texts, _ = _front(span.powers(), width - len(last) - len(" ... "))
    return " ".join([*texts, "...", last]).rstrip()


def fitted_front(powers: Iterable[Power], width: int) -> str:
    """A word in about `width` characters. One that is too long loses its end."""
    powers = list(powers)
    texts, length = _front(powers, width)
    is_whole = length == sum(power.length for power in powers)
    return " ".join(texts if is_whole else [*texts, "..."]) or EMPTY_WORD[0]


def _front(powers: Iterable[Power], width: int) -> tuple[list[str], int]:
    """The first token and those that fit after it, and how many letters they stand for."""
    texts: list[str] = []
    length = 0
    for token in tokens(powers):
        text = str(token)
        width -= len(text) + bool(texts)
        if texts and width < 0:
            break
        texts.append(text)
        length += len(token.letters) * token.times
    return texts, length


def marked(change: Change, width: int) -> str:
    """What the channel held before a step, with the letters that the step loses in brackets."""
    pieces = [(fate, span) for fate, span in change.fates() if fate is not Fate.WRITTEN]
    texts: list[str] = []
    for number, (fate, span) in enumerate(pieces):
        if width <= 0 and any(text.startswith("[") for text in texts):
            return " ".join([*texts, "..."])
        text = fitted(span, width if number == len(pieces) - 1 else width // 2)
        texts.append(f"[{text}]" if fate is Fate.LOST else text)
        width -= len(texts[-1]) + 1
    return " ".join(texts)


def describe_loss(channel: str, change: Change, width: int) -> str:
    """Such as `2 letters of c = [a] b [a] c`, or for a stretch of turns `9 letters: [a^9]`."""
    count = counted(change.lost_count, "letter")
    if change.gaps:
        opening = f"{count} of {channel} = " if channel else f"{count} of "
        return opening + marked(change, width - len(opening))
    opening = f"{count} of {channel} in all: " if channel else f"{count} in all: "
    return f"{opening}[{fitted_front(change.lost, width - len(opening) - 6)}]"
