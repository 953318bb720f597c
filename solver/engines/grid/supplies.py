"""Loops whose number of turns is settled by what they can read, such as `?a !a a` before a marker.

Let a loop read one letter, from columns that hold only that letter and that no other read of the
same run can use. They are its *supply*.

- On a reliable channel with a sure read after them, the loop must read all of it.
- If the loop reads nothing else and touches only lossy channels, it may as well: what it leaves is
  lost, and further writes never hurt.
"""

from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from ...clock import paced
from .layout import Layout, Line


class Supply(NamedTuple):
    loop: int
    columns: list[Line]
    per_turn: int


def supplies(layout: Layout, reliable: frozenset[int]) -> Iterator[Supply]:
    """Needs the windows to be set."""
    rows = [row for row in paced(layout.rows) if row.reads]
    ends = {row.number: -1 for row in paced(rows)}
    begins = dict.fromkeys(ends, len(layout.columns))
    for row in paced(rows):
        begins[row.number] = min(begins[row.number], row.window[0])
        ends[row.number] = max(ends[row.number], row.window[1])
    # Rows of one number exclude each other, so only those before and after can compete.
    used_before = dict(zip(ends, accumulate(ends.values(), max, initial=-1), strict=False))
    later = accumulate(reversed(begins.values()), min, initial=len(layout.columns))
    used_after = dict(zip(reversed(begins), later, strict=False))
    last_sure = max((row.number for row in rows if row.is_sure and not row.only_covers), default=-1)

    for row in paced(rows):
        if not (row.is_loop and row.block and len(row.edges) == 1):
            continue
        (first, last), parts = row.window, layout.track.edges[row.owner].effect.parts
        if not used_before[row.number] < first <= last < used_after[row.number]:
            continue
        columns = layout.columns[first : last + 1]
        is_own = any(column.is_loop and column.owner == row.owner for column in columns)
        if is_own or any(column.edges.keys() != row.edges.keys() for column in columns):
            continue
        if layout.track.channel in reliable:
            is_settled = row.number < last_sure
        else:
            is_lossy = not any(part.channel in reliable for part in parts)
            is_settled = is_lossy and sum(bool(part.reads) for part in parts) == 1
        if is_settled:
            yield Supply(row.owner, columns, len(row.block.word))
