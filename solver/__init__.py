"""Channel machines, their files, and deciding them. Knows nothing of formulas.

The paper's operations on words and cycles are in `lcmgen.solver.algebra`.
"""

from .attempts import Attempt
from .builder import Builder
from .checker import check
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
from .solving import Answer, Result, solve
from .witness import Segment, Witness, read_witness, write_witness
from .words.word import Word

__all__ = [
    "Action",
    "Answer",
    "Attempt",
    "Builder",
    "InputError",
    "InputWarning",
    "InvalidWitnessError",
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
    "read_lcm",
    "read_witness",
    "solve",
    "write_lcm",
    "write_witness",
]
