"""The ways in which a reduction can be wrong, and the checks of its shape and size."""

from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

from ..solver.errors import InputError, quoted
from ..solver.machine import Machine, Question
from ..solver.shape import Shape, describe_crossing
from .claiming import Bound, Claims
from .formula import Assignment, Formula

_MOST_NAMES = 20


class Direction(StrEnum):
    UNSOUND = "unsound"
    INCOMPLETE = "incomplete"
    SHAPE = "wrong shape"


class Fault(NamedTuple):
    direction: Direction
    summary: str
    """Which check failed. Shrinking keeps this the same."""
    evidence: tuple[str, ...] = ()
    """Lines that show the offending run, or the rejected assignment."""


WRONG_YES = Fault(Direction.UNSOUND, "the formula is unsatisfiable, but the machine has this run")
WRONG_NO = Fault(
    Direction.INCOMPLETE, "the machine has no run, but this assignment satisfies the formula"
)
FALSE_DECODING = Fault(
    Direction.UNSOUND, "this run decodes to an assignment that falsifies the formula"
)
AMBIGUOUS_DECODING = Fault(Direction.UNSOUND, "this run decodes to both values of a variable")
REJECTED_LIFT = Fault(
    Direction.INCOMPLETE, "the checker rejects the run for this satisfying assignment"
)


def shown(fault: Fault, *lines: str) -> Fault:
    """The fault with more evidence."""
    return fault._replace(evidence=(*fault.evidence, *lines))


def describe_assignment(assignment: Assignment) -> str:
    values = (f"v{abs(literal)}={int(literal > 0)}" for literal in assignment)
    return " ".join(values) or "(no variables)"


def false_claims(
    claims: Claims, formula: Formula, machine: Machine, shape: Shape
) -> Iterator[Fault]:
    """The claims of shape and size that this machine breaks."""
    if claims.shape and (evidence := _against_shape(claims.shape, machine, shape)):
        yield Fault(Direction.SHAPE, f"the machine is not {claims.shape}", (evidence,))
    for name, bound, names, summary in (
        ("channels", claims.channels, machine.channels, "there are more channels than declared"),
        ("letters", claims.letters, machine.alphabet, "the alphabet is larger than declared"),
    ):
        if bound is not None and len(names) > (most := _value(name, bound, formula)):
            listed = " ".join(names[:_MOST_NAMES]) + (" ..." if len(names) > _MOST_NAMES else "")
            evidence = f"declared {most:,}, found {len(names):,}: {listed}"
            yield Fault(Direction.SHAPE, summary, (evidence,))
    if claims.rules is not None:
        rules = _value("rules", claims.rules, formula)
        if machine.rule_count > rules or (claims.exact_rules and machine.rule_count < rules):
            evidence = f"declared {rules:,} rules, found {machine.rule_count:,}"
            yield Fault(Direction.SHAPE, "the size is not as declared", (evidence,))


def _against_shape(claimed: str, machine: Machine, shape: Shape) -> str | None:
    """Why the machine lacks the shape. A liveness question needs the one loop on the target."""
    if shape.crossing:
        return describe_crossing(machine, shape.crossing)
    if claimed == "single-path" and not shape.single_path:
        return "outside its cycles, its rules are not one line from the start through all locations"
    if claimed == "acyclic":
        allowed = None if machine.question is Question.REACH else machine.target
        on_cycles = (machine.sources[rule] for cycle in shape.cycles for rule in cycle)
        for location in on_cycles:
            if location != allowed:
                return f"location {quoted(machine.locations[location])} is on a cycle"
    return None


def _value(name: str, bound: Bound, formula: Formula) -> float:
    value: object = bound(formula) if callable(bound) else bound
    if not isinstance(value, int | float):
        raise InputError(f"the claim '{name}' returned {type(value).__name__}, not a number")
    return value
