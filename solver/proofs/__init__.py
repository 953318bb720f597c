"""Proofs of either answer, with their files and their two checkers: all that must be trusted.

Nothing here imports an engine or a solver. It rests on `base`, `words` and `model` alone.
"""

from ..base.errors import InvalidWitnessError, require_kind, unknown_name
from ..model.machine import Machine, Question, Semantics
from .files import read_certificate, write_certificate
from .invariant import Invariant
from .witness import Witness
from .witness_checker import check as check_witness

__all__ = ["Invariant", "check", "read_certificate", "write_certificate"]


def check(
    machine: Machine,
    witness: Witness | Invariant,
    *,
    question: str | None = None,
    semantics: str | None = None,
    expect: str | None = None,
) -> None:
    """Return if `witness` proves of `machine` what it states: a yes, or for an `Invariant` a no.

    Otherwise raise `InvalidWitnessError`, which says where the proof fails. So does a proof for
    another `question` or `semantics` than those given, or of another answer than `expect`, which
    is `yes` or `no`. An unknown name raises `InputError`.

    >>> from lcmgen.solver import Builder, solve
    >>> machine = Builder("p").step("q", "!a b ?b").build()
    >>> check(machine, solve(machine).witness, semantics="reliable", expect="yes")
    Traceback (most recent call last):
    lcmgen.solver.base.errors.InvalidWitnessError: it is a proof for lossy, not for reliable
    """
    require_kind(machine, Machine)
    require_kind(witness, Witness, Invariant)
    require_subject(witness, question, semantics, expect)
    if isinstance(witness, Witness):
        check_witness(machine, witness)
    else:
        from .invariant_checker import check_invariant

        check_invariant(machine, witness)


def require_subject(
    proof: Witness | Invariant, question: str | None, semantics: str | None, expect: str | None
) -> None:
    """Reject a proof that is about something else, whether or not it is valid."""
    if expect not in (None, "yes", "no"):
        raise unknown_name("answer", str(expect), ["yes", "no"])
    for stated, wanted in (
        (proof.question, None if question is None else Question.named(question)),
        (proof.semantics, None if semantics is None else Semantics.named(semantics)),
        ("yes" if isinstance(proof, Witness) else "no", expect),
    ):
        if wanted not in (None, stated):
            raise InvalidWitnessError(f"it is a proof for {stated}, not for {wanted}")
