"""Which engines run. `auto` races them all, and favours those that suit the machine's structure."""

import time
from collections import Counter
from collections.abc import Callable
from functools import partial
from importlib import import_module

from ..attempts import Logbook
from ..base.errors import NotFlatError, UndecidedError
from ..model.machine import Machine, Question, Semantics
from ..proofs.witness import Witness
from .preparing.fuel import Fuel
from .problem import Problem
from .racing.entrant import Entrant, loading
from .racing.race import Race
from .racing.second_core import second_core

_Entrants = list[Entrant[Witness | None]]

_SEARCHES = ("backward", "forward", "symbolic", "factors")
"""In the order of their first turns, favourites aside. The first ones load no library."""

# The two bounds on a head start. A longer one spares the paper's machines, and delays all others.
_PREPARATIONS, _SECONDS = 6, 1.5
_SECONDS_FOR_A_RULE, _SECONDS_FOR_A_CHANNEL = 250e-6, 2e-6
# Where cycles cross, `backward` gets so long for each rule on them, and so long at most.
_SECONDS_FOR_A_TANGLED_RULE, _SECONDS_FOR_A_TANGLE = 800e-6, 0.4
_SECONDS_TO_COUNT = 0.4  # On a machine of any size, `counting` may need this to get through z3.
# Up to here a further favourite is cheap. On more rules the winner's lost time would be felt.
_FEW_RULES = 10_000
_FEW_MESSAGES = 16  # With no more, the counts of a large machine seldom settle anything.
_COPYING_LOOPS = 3  # For each loop that changes a length. Fewer lets `counting` into more races.
# A second core needs a copy of the problem. On more rules that is dear, and its preparation takes
# so long that the other engines are owed little.
_MOST_RULES_TO_COPY = 100_000


def decide(machine: Machine, engine: str, logbook: Logbook) -> Witness | None:
    """A witness, or None for no. Raises `UndecidedError` if every engine gives up."""
    began = time.monotonic()
    problem, entrants = _line_up(machine, engine, logbook)
    prepared = time.monotonic() - began
    race = Race(entrants, logbook, prepared=prepared, head_start=_head_start(problem, prepared))
    if machine.rule_count > _MOST_RULES_TO_COPY:
        return race.run()
    with second_core(partial(_entrants_again, machine, engine)) as helper:
        return race.run(helper)


def _entrants_again(machine: Machine, engine: str) -> _Entrants:
    return _line_up(machine, engine, Logbook(engine))[1]


def _line_up(machine: Machine, engine: str, logbook: Logbook) -> tuple[Problem | None, _Entrants]:
    """With the problem that they all work on, if there is one."""
    try:
        problem = Problem(machine)
    except NotFlatError:
        if engine == "backward":
            raise
        logbook.remark = _remark(machine)
        return None, _entrants_without_flatness(machine, engine)
    entrants = _entrants(problem, engine, lambda witness: witness)
    may_unroll = engine in ("auto", "symbolic") and problem.goals and not problem.graph.is_flat
    if may_unroll and (fuel := Fuel(machine)).is_promising:
        entrants.append(Entrant("symbolic", partial(_search_unrolled, fuel), is_favourite=True))
    if engine in ("auto", "counting") and _may_hide_its_control(problem):
        search = partial(_search_under_control, machine, problem)
        entrants.append(Entrant("counting", search, is_favourite=True))
    return problem, entrants


def _search_unrolled(fuel: Fuel) -> Witness | None:
    """`symbolic` once more. It gives up on cycles that make many words, which may be gone now."""
    problem = Problem(fuel.unrolled())
    if not problem.graph.is_flat:
        raise UndecidedError("unrolled along the letters that it uses up, the machine is not flat")
    witness = _search("symbolic", problem)
    return witness and fuel.rolled_up(witness)


def _may_hide_its_control(problem: Problem) -> bool:
    """Whether it has cycles that cross, and fewer locations than counters."""
    counters = sum(len(letters) == 1 for letters in problem.letters)
    is_large = counters > max(len(problem.graph.rank), _FEW_MESSAGES)
    return is_large and bool(problem.goals) and not problem.graph.is_flat


def _search_under_control(machine: Machine, problem: Problem) -> Witness | None:
    """`counting` once more, with the place of the token that controls a net in its locations."""
    with loading():
        from .counting.control import Control

    control = Control(machine, problem)
    unrolled = Problem(control.unrolled())
    witness = _search("counting" if _is_net(unrolled) else _formula(unrolled), unrolled)
    return witness and control.rolled_up(witness)


def _remark(machine: Machine) -> str:
    """What the lack of flatness means for a liveness question."""
    if machine.semantics is Semantics.LOSSY and machine.question is Question.NONTERMINATION:
        return (
            "the machine is not flat, so lossy 'nontermination' is decidable but can take very long"
        )
    return f"the machine is not flat, so the engines cannot always decide '{machine.question}'"


def _entrants_without_flatness(machine: Machine, engine: str) -> _Entrants:
    """Liveness: every engine looks for a way to a cycle, and `forward` also for a whole lasso."""
    from . import lassos

    approach = lassos.Approach(machine)
    entrants = _entrants(Problem(approach.machine), engine, approach.lasso)
    if engine in ("auto", "forward"):
        entrants.insert(0, Entrant("forward", partial(lassos.search, machine), is_favourite=True))
    if engine in ("auto", "counting"):
        by_weights = partial(_search_by_weights, machine, approach.machine)
        entrants.append(Entrant("counting", by_weights, is_favourite=True))
    return entrants


def _search_by_weights(machine: Machine, unweighed: Machine) -> Witness | None:
    """`counting` once more, if weights leave less to reach than plain counts of letters do."""
    from . import lassos

    approach = lassos.Approach(machine, lassos.Weights)
    if approach.machine == unweighed:
        raise UndecidedError("no weights of the letters rule out a cycle")
    witness = _search("counting", Problem(approach.machine))
    return witness and approach.lasso(witness)


def _head_start(problem: Problem | None, prepared: float) -> float:
    """About as long as the first favourite takes where it does well, so that it is not delayed.

    A machine that is not flat gives little hint of which engine will do well. But cycles through
    several locations are the mark of a protocol, which `backward` often settles at once.
    """
    if problem is None:
        return 0
    if not (graph := problem.graph).is_flat:
        if len(problem.effects) > _FEW_RULES:
            return 0
        tangled = sum(len(graph.inner[at]) for each in graph.order if len(each) > 1 for at in each)
        return min(_SECONDS_FOR_A_TANGLE, _SECONDS_FOR_A_TANGLED_RULE * tangled)
    for_a_rule = _SECONDS_FOR_A_RULE + _SECONDS_FOR_A_CHANNEL * len(problem.start_contents)
    usual = for_a_rule * len(problem.effects) + _SECONDS_TO_COUNT * _is_about_sums(problem)
    return min(_PREPARATIONS * prepared + _SECONDS, usual)


def _entrants(problem: Problem, engine: str, finish: Callable[[Witness], Witness]) -> _Entrants:
    """`finish` turns a witness for the problem into one for the question that was asked."""

    def search(name: str) -> Witness | None:
        witness = _search(_formula(problem) if name == "grid" else name, problem)
        return finish(witness) if witness else None

    if engine == "auto":
        favourites = _favourites(problem)
        names = [*favourites, *_SEARCHES, _formula(problem)]
    else:
        favourites = names = [engine]
    return [
        Entrant(name, partial(search, name), name in favourites) for name in dict.fromkeys(names)
    ]


def _search(engine: str, problem: Problem) -> Witness | None:
    if not problem.goals:
        return None
    with loading():  # At its first turn, which on many machines never comes.
        module = import_module(f"{__package__}.{engine}")
    witness: Witness | None = module.search(problem)
    return witness


def _formula(problem: Problem) -> str:
    """`grid` needs a flat machine. There it knows all that `counting` does, which would only take
    time from the others.
    """
    return "grid" if problem.graph.is_flat else "counting"


def _favourites(problem: Problem) -> list[str]:
    """Those that write formulas step back by themselves if the machine does not suit them."""
    graph, is_small = problem.graph, len(problem.effects) <= _FEW_RULES
    if not graph.is_flat:
        has_words = any(len(letters) > 1 for letters in problem.letters)
        may_feed = ["streams"] if has_words and len(problem.letters) > 1 else []
        has_much_to_count = sum(map(len, problem.letters)) > _FEW_MESSAGES
        if has_much_to_count and _is_net(problem):
            return ["counting"]
        if is_small:
            return [*_SEARCHES, "counting", *may_feed]
        return ["symbolic", *["counting"] * has_much_to_count, *may_feed]
    if _is_about_sums(problem):
        return ["counting", "symbolic", "grid"]
    on_cycles = {problem.effects[rule] for rules in graph.inner.values() for rule in rules}
    touched = {part.channel for effect in on_cycles for part in effect.parts}
    if len(touched) != 1:
        has_counters_only = all(len(letters) <= 1 for letters in problem.letters)
        return ["grid", "symbolic"] if touched and has_counters_only else ["symbolic", "grid"]
    is_finite = not any(problem.skeletons[channel].pumped for channel in touched)
    favourites = ["symbolic", "forward" if is_finite or problem.reliable else "backward"]
    return [*favourites, "grid"] if is_small else favourites


def _is_net(problem: Problem) -> bool:
    """Whether each channel is a counter, with at most one letter beside those of its tests."""
    tested = Counter(channel for channel, _ in problem.tests)
    return all(len(letters) - tested[at] <= 1 for at, letters in enumerate(problem.letters))


def _is_about_sums(problem: Problem) -> bool:
    """Whether it has tests, or a few loops must add up to an exact goal while many only copy."""
    if problem.tests:
        return True
    if not any(goal.exact for goal in problem.goals.values()):
        return False
    growths = [problem.effects[rule].growth for [rule] in problem.graph.inner.values()]
    return 0 < _COPYING_LOOPS * sum(map(bool, growths)) <= len(growths)
