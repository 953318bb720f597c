"""Which engines run. `auto` races them all, and favours those that suit the machine's structure."""

import time
from collections.abc import Callable
from functools import partial
from importlib import import_module

from ..attempts import Logbook
from ..errors import NotFlatError
from ..machine import Machine
from ..witness import Witness
from .problem import Problem
from .race import Entrant, race

_ENGINES = ("symbolic", "grid", "forward", "backward", "factors")

# The first favourite runs alone for about as long as it takes where it does well: so many times
# the preparation and a little more, but on a small machine only so long for each rule. A machine
# that is not flat gives no hint of which engine will do well.
_HEAD_START_FACTOR, _HEAD_START_SECONDS, _HEAD_START_FOR_A_RULE = 6, 1.5, 0.001


def decide(machine: Machine, engine: str, logbook: Logbook) -> Witness | None:
    """A witness, or None for no. Raises `UndecidedError` if every engine gives up."""
    began = time.monotonic()
    try:
        problem = Problem(machine)
        entrants = _entrants(problem, engine, lambda witness: witness)
    except NotFlatError:
        if engine == "backward":
            raise
        from . import lassos

        approach = lassos.Approach(machine)
        problem = Problem(approach.machine)
        entrants = _entrants(problem, engine, approach.lasso)
        if engine in ("auto", "forward"):
            entrants.append(Entrant("forward", partial(lassos.search, machine), is_favourite=True))
    prepared = time.monotonic() - began
    head_start = min(
        _HEAD_START_FACTOR * prepared + _HEAD_START_SECONDS,
        _HEAD_START_FOR_A_RULE * len(problem.effects) * problem.graph.is_flat,
    )
    return race(entrants, logbook, prepared, head_start)


def _entrants(
    problem: Problem, engine: str, finish: Callable[[Witness], Witness]
) -> list[Entrant[Witness | None]]:
    """`finish` turns a witness for the problem into one for the question that was asked."""

    def search(name: str) -> Witness | None:
        # An engine is imported at its first turn, which on many machines never comes.
        witness = import_module(f"{__package__}.{name}").search(problem) if problem.goals else None
        return finish(witness) if witness else None

    favourites = _favourites(problem) if engine == "auto" else [engine]
    names = dict.fromkeys([*favourites, *_ENGINES] if engine == "auto" else favourites)
    return [Entrant(name, partial(search, name), name in favourites) for name in names]


def _favourites(problem: Problem) -> list[str]:
    """`symbolic` and `grid` step back by themselves if the machine does not suit them after all."""
    graph = problem.graph
    if not graph.is_flat:
        return list(_ENGINES)
    on_cycles = {problem.effects[rule] for rules in graph.inner.values() for rule in rules}
    touched = {part.channel for effect in on_cycles for part in effect.parts}
    if len(touched) != 1:
        return ["symbolic", "grid"]
    is_finite = not any(problem.skeletons[channel].pumped for channel in touched)
    return ["symbolic", "forward" if is_finite or problem.reliable else "backward", "grid"]
