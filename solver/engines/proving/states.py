"""Proofs that go forwards from the start: by listed states, or by outlines."""

from ...certificates.invariant import Lemma
from ...witness import Witness
from ..explicit import ContentsPool
from ..factors import excluding_closure
from ..factors.closure import State
from ..forward import ForwardSweep, search_with
from .lemmas import Scribe
from .recording import RecordingSweep


class _StatesSweep(RecordingSweep[ContentsPool], ForwardSweep):
    pass


def prove_forwards(scribe: Scribe) -> list[Lemma] | Witness:
    found = search_with(_StatesSweep, scribe.problem)
    if isinstance(found, Witness):
        return found
    return [*scribe.lower_bounds(), scribe.states(found.listed)]


def prove_by_factors(scribe: Scribe) -> list[Lemma]:
    closure = excluding_closure(scribe.problem)
    states: dict[int, list[State]] = {}
    for (location, _), state in closure.states.items():
        states.setdefault(location, []).append(state)
    return [scribe.outlines(states, closure.outlining)]
