"""Choosing a smaller alphabet for a channel, from the machine's structure alone.

A view merges some letters and erases others. Any view is sound: it maps subwords to subwords, so
it maps each run of the machine to a lossy run of the viewed machine. The choice only decides
whether that machine is small, and still says something.
"""

from collections import Counter
from collections.abc import Collection, Iterable
from itertools import combinations

from ..clock import checkpoint
from .effects import Part

View = dict[int, str | None]
"""A table for `str.translate`: each letter's stand-in, or None if it is erased."""

_MOST_PARALLEL = 32


def infer_view(
    letters: Iterable[str], cycles: Collection[Part], parallels: Iterable[Collection[Part]]
) -> View:
    """Merge letters that stand in for one another, and erase those that a cycle can pump.

    Afterwards no cycle writes more of a letter than it reads, so the viewed contents are bounded.
    Each round treats all cycles alike, so the order of the rules has no bearing.
    """
    view: View = {ord(letter): letter for letter in letters}
    _merge(view, (pair for parts in parallels for pair in _substitutions(parts)))
    while True:
        checkpoint()
        gaining = [balance for part in cycles if (balance := _balance(part, view))[0]]
        trades = [(*gains, *losses) for gains, losses in gaining if len(gains) == len(losses) == 1]
        if trades:
            _merge(view, trades)
            continue
        if not gaining:
            return view
        plainly_pumping = [gains for gains, losses in gaining if not losses]
        pumped = set[str]().union(*(plainly_pumping or (gains for gains, _ in gaining)))
        view = {code: None if image in pumped else image for code, image in view.items()}


def lengths_only(view: View) -> View:
    """The coarser view that keeps only how many letters are not erased."""
    single = next(filter(None, view.values()), None)
    return {code: image and single for code, image in view.items()}


def _balance(part: Part, view: View) -> tuple[set[str], set[str]]:
    """The letters that a cycle writes more of than it reads, and those it reads more of."""
    written, read = Counter(part.writes.translate(view)), Counter(part.reads.translate(view))
    return set(written - read), set(read - written)


def _substitutions(parallel: Collection[Part]) -> Iterable[tuple[str, ...]]:
    """The pairs of letters of which one replaces the other between two parallel rules."""
    for first, second in combinations(parallel, 2) if len(parallel) <= _MOST_PARALLEL else ():
        if (len(first.reads), len(first.writes)) == (len(second.reads), len(second.writes)):
            aligned = zip(first.reads + first.writes, second.reads + second.writes, strict=True)
            differences = {frozenset(pair) for pair in aligned if pair[0] != pair[1]}
            if len(differences) == 1:
                yield tuple(*differences)


def _merge(view: View, pairs: Iterable[tuple[str, ...]]) -> None:
    for pair in set(pairs):
        checkpoint()
        kept, dropped = (view[ord(letter)] for letter in pair)
        if kept != dropped:
            view.update({code: kept for code, image in view.items() if image == dropped})
