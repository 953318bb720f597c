"""Two counting principles, from pysat's generators. Resolution needs exponential time for both."""

from math import comb

from ...reductions.formula import Formula
from ...solver.limits import Limits
from ...solver.solving import Answer
from .family import Family, Member, require_room


def pigeonhole(member: Member, limits: Limits) -> Formula:
    """n + 1 pigeons sit in n holes, no two in the same."""
    from pysat.examples.genhard import PHP

    holes, pigeons = member.size, member.size + 1
    clashes = holes * comb(pigeons, 2)
    require_room(pigeons + clashes, pigeons * holes + 2 * clashes, limits)
    return Formula(pigeons * holes, PHP(holes).clauses)


def parity(member: Member, limits: Limits) -> Formula:
    """2n + 1 vertices are matched in pairs."""
    from pysat.examples.genhard import PAR

    vertices, others = 2 * member.size + 1, 2 * member.size
    clashes = vertices * comb(others, 2)
    require_room(vertices + clashes, vertices * others + 2 * clashes, limits)
    return Formula(comb(vertices, 2), PAR(member.size).clauses)


PIGEONHOLE = Family(
    name="pigeonhole",
    description="formula: SIZE + 1 pigeons in SIZE holes",
    make=pigeonhole,
    sizes=(1, 2, 3, 4, 5, 6),
    of_formulas=True,
    answer=Answer.NO,
)
PARITY = Family(
    name="parity",
    description="formula: pair off 2 SIZE + 1 vertices",
    make=parity,
    sizes=(1, 2, 3, 4),
    of_formulas=True,
    answer=Answer.NO,
)
