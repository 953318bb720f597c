"""Channel machines, their files, and deciding them. Knows nothing of formulas.

The paper's operations on words and cycles are in `lcmgen.solver.algebra`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .attempts import Attempt
from .builder import Builder
from .checking import check
from .errors import (
    InputError,
    InputWarning,
    InvalidWitnessError,
    LcmgenError,
    LimitError,
    NotFlatError,
)
from .lcm.reader import parse_lcm, read_lcm
from .lcm.writer import format_lcm, write_lcm
from .limits import Limits
from .machine import Action, Machine, Question, Rule, Semantics
from .shape import Shape, analyse
from .solving import Answer, DisagreementError, Result, solve
from .witness import Segment, Witness, read_witness, write_witness
from .words.word import Word

if TYPE_CHECKING:
    from .certificates import Invariant, read_certificate, write_certificate

__all__ = [
    "Action",
    "Answer",
    "Attempt",
    "Builder",
    "DisagreementError",
    "InputError",
    "InputWarning",
    "InvalidWitnessError",
    "Invariant",
    "LcmgenError",
    "LimitError",
    "Limits",
    "Machine",
    "NotFlatError",
    "Question",
    "Result",
    "Rule",
    "Segment",
    "Semantics",
    "Shape",
    "Witness",
    "Word",
    "analyse",
    "check",
    "format_lcm",
    "parse_lcm",
    "read_certificate",
    "read_lcm",
    "read_witness",
    "solve",
    "write_certificate",
    "write_lcm",
    "write_witness",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """The names for certificates are loaded only by programs that use them."""
        if name in __all__:
            return getattr(import_module(".certificates", __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
