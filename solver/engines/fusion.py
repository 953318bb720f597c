"""Joining rules that were split, so that `?a` followed by `!a` is searched as `?a !a`.

A location with one way in and one way out offers no choice, so skipping it changes no run. Rules
are joined only while reads come before writes: that restores the unit of rewriting, and leaves the
locations between such units for the bounds to prune at.
"""

from collections.abc import Container, Iterator, Sequence

from ..clock import paced
from .effects import Effect

_LONGEST_CHAIN = 256


def chains(
    incoming: Sequence[list[int]],
    outgoing: Sequence[list[int]],
    effects: Sequence[Effect],
    kept: Container[int],
) -> Iterator[tuple[int, ...]]:
    """The rows of two or more rules to join. No row passes a location that is to be `kept`."""
    following: dict[int, int] = {}
    for location, (entries, exits) in enumerate(paced(zip(incoming, outgoing, strict=True))):
        if len(entries) == len(exits) == 1 and location not in kept:
            before, after = effects[entries[0]], effects[exits[0]]
            if before.parts and after.parts and not (before.writes and after.reads):
                following[entries[0]] = exits[0]
    for rule in paced(following.keys() - following.values(), 16):
        chain = [rule]
        while chain[-1] in following:
            chain.append(following[chain[-1]])
        for begin in range(0, len(chain) - 1, _LONGEST_CHAIN):
            yield tuple(chain[begin : begin + _LONGEST_CHAIN])
