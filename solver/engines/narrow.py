"""A forward search that keeps only a few contents at each location. It can find a yes, never a no.

It prefers the runs that have lost the fewest letters, and among those the earliest found.
"""

from collections import Counter
from collections.abc import Container
from heapq import heappop, heappush
from itertools import count

from ..clock import checkpoint
from ..witness import Witness
from .effects import Contents, Effect, lossy_successor, reliable_successor
from .problem import Problem
from .sweep import Arrival, Trail, unroll

_ROUNDS = ((512, False), (16, True), (128, True))
"""The contents kept at a location, and whether letters may be lost. Wider is slower."""

_Entry = tuple[int, int, int, Contents, Trail]
"""Letters lost so far, a serial number, the location, the contents, and how they arose."""


def narrow_search(problem: Problem, banned: Container[int] = ()) -> Witness | None:
    """A run without the `banned` rules, if one is found."""
    for width, may_lose in _ROUNDS:
        exact = problem.reliable if may_lose else range(len(problem.start_contents))
        if arrival := _sweep(problem, banned, width, exact):
            return problem.witness(unroll(problem.graph, arrival)[1], arrival.location)
    return None


def _sweep(
    problem: Problem, banned: Container[int], width: int, exact: Container[int]
) -> Arrival | None:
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
                if rule not in banned and (
                    outcome := _successor(contents, problem.effects[rule], exact)
                ):
                    head, (after, losses) = graph.heads[rule], outcome
                    entry = (lost + losses, next(serials), head, after, ((rule,), 1, trail))
                    heappush(queues.setdefault(graph.rank[head], []), entry)
        queues.pop(rank, None)
    return None


def _successor(
    contents: Contents, effect: Effect, exact: Container[int]
) -> tuple[Contents, int] | None:
    """The contents after an effect, and how many letters it loses. `exact` channels lose none."""
    words, losses = list(contents), 0
    for part in effect.parts:
        step = reliable_successor if part.channel in exact else lossy_successor
        if (word := step(contents[part.channel], part)) is None:
            return None
        losses += len(contents[part.channel]) + part.growth - len(word)
        words[part.channel] = word
    return tuple(words), losses
