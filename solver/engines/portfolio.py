"""Which engine runs when. `auto` goes by the machine's structure, and falls back in turn."""

from collections.abc import Callable, Iterator
from functools import partial

from ..attempts import Logbook
from ..clock import checkpoint, time_limit
from ..errors import OutOfTimeError, UndecidedError
from ..machine import Machine
from ..witness import Witness
from . import backward, forward, grid, symbolic
from .problem import Problem

_Search = Callable[[Problem], Witness | None]

_ENGINES: dict[str, _Search] = {
    "backward": backward.search,
    "forward": forward.search,
    "grid": grid.search,
    "symbolic": symbolic.search,
}


def decide(machine: Machine, engine: str, logbook: Logbook) -> Witness | None:
    """A witness, or None for no. Raises `UndecidedError` if every engine gives up."""
    problem = Problem(machine)
    reasons: dict[str, str] = {}
    plan = _plan(problem) if engine == "auto" else [(engine, _ENGINES[engine], None)]
    for name, search, seconds in plan:
        if name in reasons:
            continue
        try:
            with logbook.running(name), time_limit(seconds):
                return search(problem) if problem.goals else None
        except OutOfTimeError:
            checkpoint()  # Go on only if it was the trial that ran out, and not the user's limit.
        except UndecidedError as error:
            reasons[name] = logbook.reasons[name] = str(error)
    raise UndecidedError("; ".join(f"{name}: {reason}" for name, reason in reasons.items()))


def _plan(problem: Problem) -> Iterator[tuple[str, _Search, float | None]]:
    """Engines in order, each with the seconds of its trial, or None to let it finish."""
    channels = range(len(problem.start_contents))
    is_finite = not any(problem.skeletons[channel].pumped for channel in channels)
    if not problem.graph.inner:
        yield "symbolic", symbolic.search, None
    elif problem.graph.is_flat:
        # Where states do not merge it should give up early, and earlier if they can be listed.
        yield "symbolic", partial(symbolic.search, most_states=40 if is_finite else 300), None
    order = ["forward", "backward"] if is_finite or problem.reliable else ["backward", "forward"]
    trial = min(2.0, 0.3 + len(problem.effects) / 2000)
    for name, seconds in zip(order * 2, (trial, trial, None, None), strict=True):
        yield name, _ENGINES[name], seconds
