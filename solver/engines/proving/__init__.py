"""Finding the proof of a no: `backward`, `forward` and `factors`, run so that they keep their work.

Nothing here is trusted. The checker in `certificates` decides whether the result is a proof.
"""

from collections.abc import Callable

from ...certificates.invariant import Invariant, Lemma
from ...clock import checkpoint, time_limit
from ...errors import OutOfTimeError, UndecidedError
from ...machine import Machine
from ...witness import Witness
from ..problem import Problem
from .lemmas import Scribe
from .needs import prove_backwards
from .states import prove_by_factors, prove_forwards

_PROVERS: dict[str, Callable[[Scribe], list[Lemma] | Witness]] = {
    "backward": prove_backwards,
    "forward": prove_forwards,
    "factors": prove_by_factors,
}


def prove(machine: Machine, answered: str) -> Invariant | Witness:
    """An invariant, or a run if the engine that `answered` no was wrong. Neither is checked yet.

    Raises `UndecidedError` if every search gives up.
    """
    scribe = Scribe(machine, Problem(machine))
    found = _first_found(scribe, answered) if scribe.problem.goals else [scribe.needs({}, {})]
    if isinstance(found, Witness):
        return found
    return scribe.invariant(found)


def _first_found(scribe: Scribe, answered: str) -> list[Lemma] | Witness:
    names, reasons, seconds = sorted(_PROVERS, key=lambda name: name != answered), {}, 1.0
    while left := [name for name in names if name not in reasons]:
        for name in left:
            try:
                with time_limit(seconds if len(left) > 1 else None):
                    return _PROVERS[name](scribe)
            except OutOfTimeError:
                checkpoint()
            except UndecidedError as error:
                reasons[name] = str(error)
        seconds *= 3
    raise UndecidedError("; ".join(f"{name}: {reason}" for name, reason in reasons.items()))
