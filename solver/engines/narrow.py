"""A forward search that keeps only a few contents at each location. It can find a yes, never a no.

It prefers the runs that have lost the fewest letters, and among those the earliest found.
"""

from collections import Counter
from collections.abc import Container
from heapq import heappop, heappush
from itertools import count

from ..clock import checkpoint
from ..witness import Witness
from .effects import Contents, lossy_successor, reliable_successor
from .problem import Problem
from .sweep import Arrival, Trail, unroll

_WIDTHS = (16, 128)  # Contents at a location. Wider finds more runs, in proportionally more time.

_Entry = tuple[int, int, int, Contents, Trail]
"""Letters lost so far, a serial number, the location, the contents, and how they arose."""


def narrow_search(problem: Problem, banned: Container[int] = ()) -> Witness | None:
    """A run without the `banned` rules, if one is found."""
    for width in _WIDTHS:
        if arrival := _sweep(problem, banned, width):
            return problem.witness(unroll(problem.graph, arrival)[1], arrival.location)
    return None


def _sweep(problem: Problem, banned: Container[int], width: int) -> Arrival | None:
    graph, serials = problem.graph, count(1)
    first: _Entry = (0, 0, problem.start, problem.start_contents, problem.start)
    queues = {graph.rank[problem.start]: [first]}
    for rank in range(len(graph.order)):
        queue, seen, kept = queues.get(rank, []), set(), Counter[int]()
        while queue:
            checkpoint()
            lost, _, location, contents, trail = heappop(queue)
            if kept[location] == width or (location, contents) in seen:
                continue
            kept[location] += 1
            seen.add((location, contents))
            if location in problem.goals and problem.goals[location].accepts(contents):
                return Arrival(trail, location)
            for rule in (*graph.inner.get(location, ()), *graph.exits[location]):
                if rule not in banned and (outcome := _successor(problem, contents, rule)):
                    head, (after, losses) = graph.heads[rule], outcome
                    entry = (lost + losses, next(serials), head, after, ((rule,), 1, trail))
                    heappush(queues.setdefault(graph.rank[head], []), entry)
        queues.pop(rank, None)
    return None


def _successor(problem: Problem, contents: Contents, rule: int) -> tuple[Contents, int] | None:
    """The contents after a rule, and how many letters it loses."""
    words, losses = list(contents), 0
    for part in problem.effects[rule].parts:
        step = reliable_successor if part.channel in problem.reliable else lossy_successor
        if (word := step(contents[part.channel], part)) is None:
            return None
        losses += len(contents[part.channel]) + part.growth - len(word)
        words[part.channel] = word
    return tuple(words), losses
