"""One entry to both checkers: that of a yes, and that of a no."""

from typing import TYPE_CHECKING

from .checker import check as check_witness
from .machine import Machine
from .witness import Witness

if TYPE_CHECKING:
    from .certificates import Invariant


def check(machine: Machine, witness: "Witness | Invariant") -> None:
    """Return if a witness proves a yes, or an invariant a no, for the question that it states.

    Otherwise raise `InvalidWitnessError`, which says where the proof fails.
    """
    if isinstance(witness, Witness):
        check_witness(machine, witness)
    else:
        from .certificates.checker import check_invariant

        check_invariant(machine, witness)
