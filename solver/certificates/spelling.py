"""An invariant writes a word as `.lcm` does, and has `a:b^5` for (ab)^5, `a:b^*` for (ab)*."""

from collections.abc import Iterable, Sequence

from ..clock import paced
from ..errors import InputError, quoted
from ..machine import EMPTY_WORD, Letters, require_name
from ..numerals import from_decimal, is_decimal, to_decimal

Power = tuple[Letters, int | None]
"""A plain word and its exponent, which is None for a star."""

LONGEST_NUMERAL = 100_000  # In digits. Longer ones take seconds to convert.


def parse_word(text: str) -> list[Power]:
    return [_power(token) for token in paced(text.split()) if token not in EMPTY_WORD]


def spell_word(powers: Iterable[tuple[Sequence[str], int | None]]) -> str:
    tokens: list[str] = []
    for letters, count in powers:
        if count == 1:
            tokens += letters
        else:
            tokens.append(f"{':'.join(letters)}^{'*' if count is None else to_decimal(count)}")
    return " ".join(tokens)


def is_numeral(text: object) -> bool:
    return isinstance(text, str) and is_decimal(text) and len(text) <= LONGEST_NUMERAL


def _power(token: str) -> Power:
    base, caret, exponent = token.partition("^")
    if not caret:
        return (require_name("letter", token),), 1
    if exponent != "*" and not is_numeral(exponent):
        raise InputError(f"{quoted(token)} needs a whole number or '*' after '^'")
    letters = tuple(require_name("letter", letter) for letter in base.split(":"))
    return letters, None if exponent == "*" else from_decimal(exponent)
