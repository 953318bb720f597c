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

_ENGINES = ("backward", "forward", "symbolic", "factors", "grid")
"""In the order of their first turns, favourites aside. The first ones load no library."""

# The two bounds on a head start. A longer one spares the paper's machines, and delays all others.
_PREPARATIONS, _SECONDS = 6, 1.5
_SECONDS_FOR_A_RULE, _SECONDS_FOR_A_CHANNEL = 250e-6, 2e-6
_Z3_SECONDS = 0.3  # To load z3. With less, each other engine would first be given as long.
# Up to here a further favourite is cheap. On more rules the winner's lost time would be felt.
_FEW_RULES = 10_000


def decide(machine: Machine, engine: str, logbook: Logbook) -> Witness | None:
    """A witness, or None for no. Raises `UndecidedError` if every engine gives up."""
    began = time.monotonic()
    try:
        problem = Problem(machine)
    except NotFlatError:
        if engine == "backward":
            raise
        return _decide_without_flatness(machine, engine, logbook)
    entrants = _entrants(problem, engine, lambda witness: witness)
    prepared = time.monotonic() - began
    loading = _Z3_SECONDS if entrants[0].name == "grid" else 0
    return race(entrants, logbook, prepared, max(loading, _head_start(problem, prepared)))


def _decide_without_flatness(machine: Machine, engine: str, logbook: Logbook) -> Witness | None:
    """Liveness: every engine looks for a way to a cycle, and `forward` also for a whole lasso."""
    from . import lassos

    began = time.monotonic()
    logbook.remark = f"the machine is not flat, so '{machine.question}' cannot always be decided"
    approach = lassos.Approach(machine)
    entrants = _entrants(Problem(approach.machine), engine, approach.lasso)
    if engine in ("auto", "forward"):
        entrants.insert(0, Entrant("forward", partial(lassos.search, machine), is_favourite=True))
    return race(entrants, logbook, time.monotonic() - began)


def _head_start(problem: Problem, prepared: float) -> float:
    """About as long as the first favourite takes where it does well, so that it is not delayed.

    A machine that is not flat gives no hint of which engine will do well.
    """
    if not problem.graph.is_flat:
        return 0
    for_a_rule = _SECONDS_FOR_A_RULE + _SECONDS_FOR_A_CHANNEL * len(problem.start_contents)
    return min(_PREPARATIONS * prepared + _SECONDS, for_a_rule * len(problem.effects))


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
        return list(_ENGINES) if len(problem.effects) <= _FEW_RULES else ["symbolic", "grid"]
    on_cycles = {problem.effects[rule] for rules in graph.inner.values() for rule in rules}
    touched = {part.channel for effect in on_cycles for part in effect.parts}
    if len(touched) != 1:
        has_counters_only = all(len(letters) <= 1 for letters in problem.letters)
        return ["grid", "symbolic"] if touched and has_counters_only else ["symbolic", "grid"]
    is_finite = not any(problem.skeletons[channel].pumped for channel in touched)
    favourites = ["symbolic", "forward" if is_finite or problem.reliable else "backward"]
    return [*favourites, "grid"] if len(problem.effects) <= _FEW_RULES else favourites
