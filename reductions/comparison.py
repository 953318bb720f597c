"""One formula, one reduction: the solver's answer beside pysat's, and any fault between them."""

from contextlib import suppress
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple

from ..solver.checker import check
from ..solver.clock import announce, collector_paused, time_limit
from ..solver.errors import InvalidWitnessError, OutOfTimeError
from ..solver.limits import Limits
from ..solver.machine import Machine
from ..solver.narration import describe_run
from ..solver.shape import analyse
from ..solver.solving import Answer, Result, solve
from .building import Reduction, build, declared_rules
from .constructions.construction import Construction, Variant
from .formula import Assignment, Formula
from .oracle import find_model
from .proof import Proof


@dataclass(frozen=True, kw_only=True)
class Trial:
    """Everything about a comparison but its formula."""

    reduction: Reduction
    variant: Variant
    engine: str
    timeout: float | None
    limits: Limits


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


@dataclass(frozen=True, kw_only=True)
class Comparison:
    machine: Machine
    result: Result
    sat: bool | None
    """pysat's verdict, or None if it ran out of time."""
    assignment: Assignment | None = None
    """What the solver's own witness decodes to."""
    lifted: bool | None = None
    """Whether the checker accepts the run made from pysat's model. Never the solver's answer."""
    fault: Fault | None = None
    unfinished: str | None = None
    """Why some check was not made."""


def compare(formula: Formula, trial: Trial, machine: Machine | None = None) -> Comparison:
    """Make every check that the time limit in force allows. `machine` saves building it again."""
    with collector_paused():
        machine = machine or build(formula, trial.reduction, trial.variant, trial.limits)
        sat = model = None
        with suppress(OutOfTimeError), time_limit(trial.timeout and trial.timeout / 2):
            announce("asking pysat")
            model = find_model(formula)
            sat = model is not None
        result = solve(machine, engine=trial.engine, timeout=None)
        unfinished = result.reason or ("pysat ran out of time" if sat is None else None)
        fault = _wrong_answer(machine, result, sat, model)
        found = Comparison(
            machine=machine, result=result, sat=sat, fault=fault, unfinished=unfinished
        )
        if not isinstance(trial.reduction, Construction):
            return found
        try:
            announce("checking both directions of the proof")
            return _with_proof(found, formula, model, trial.reduction, trial.variant)
        except OutOfTimeError as error:
            return replace(found, unfinished=unfinished or str(error))


def _wrong_answer(
    machine: Machine, result: Result, sat: bool | None, model: Assignment | None
) -> Fault | None:
    if result.witness and sat is False:
        summary = "the formula is unsatisfiable, but the machine has this run"
        return Fault(Direction.UNSOUND, summary, tuple(describe_run(machine, result.witness)))
    if result.answer is Answer.NO and model is not None:
        summary = "the machine has no run, but this assignment satisfies the formula"
        return Fault(Direction.INCOMPLETE, summary, (describe_assignment(model),))
    return None


def _with_proof(
    found: Comparison,
    formula: Formula,
    model: Assignment | None,
    construction: Construction,
    variant: Variant,
) -> Comparison:
    machine, witness = found.machine, found.result.witness
    faults, assignment, lifted = [found.fault], None, None
    if witness or model is not None:
        proof = Proof(construction, formula, variant, machine)
        assignment = proof.decode(witness) if witness else None
        if witness and assignment is not None and not formula.is_satisfied_by(assignment):
            summary = "this run decodes to an assignment that falsifies the formula"
            evidence = (describe_assignment(assignment), *describe_run(machine, witness))
            faults.append(Fault(Direction.UNSOUND, summary, evidence))
        try:
            if model is not None and (run := proof.lift(model)):
                check(machine, run)
                lifted = True
        except InvalidWitnessError as error:
            summary = "the checker rejects the run for this satisfying assignment"
            evidence = (describe_assignment(model or ()), str(error))
            faults.append(Fault(Direction.INCOMPLETE, summary, evidence))
            lifted = False
    fault = next(filter(None, faults), None) or _wrong_shape(
        machine, formula, construction, variant
    )
    return replace(found, assignment=assignment, lifted=lifted, fault=fault)


def _wrong_shape(
    machine: Machine, formula: Formula, construction: Construction, variant: Variant
) -> Fault | None:
    shape = analyse(machine)
    if construction.single_path and not shape.single_path:
        return Fault(Direction.SHAPE, "the machine is not single-path")
    allowed = [machine.target] if variant.is_liveness else []
    on_cycles = [machine.sources[rule] for cycle in shape.cycles for rule in cycle]
    if not construction.single_path and not (shape.flat and on_cycles == allowed):
        return Fault(Direction.SHAPE, "the machine is not acyclic")
    letters = construction.alphabet_size(formula, variant)
    if len(machine.alphabet) > letters:
        evidence = f"declared {letters}, found {' '.join(machine.alphabet)}"
        return Fault(Direction.SHAPE, "the alphabet is larger than declared", (evidence,))
    rules = declared_rules(formula, construction, variant)
    if machine.rule_count != rules:
        evidence = f"declared {rules:,} rules, found {machine.rule_count:,}"
        return Fault(Direction.SHAPE, "the size is not as declared", (evidence,))
    return None


def describe_assignment(assignment: Assignment) -> str:
    values = (f"v{abs(literal)}={int(literal > 0)}" for literal in assignment)
    return " ".join(values) or "(no variables)"
