"""Validating a reduction on one formula, whatever happens: the result is always a `Verdict`."""

import time
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import StrEnum

from ..solver.clock import checkpoint, time_limit
from ..solver.errors import LcmgenError, LimitError, OutOfTimeError
from ..solver.limits import DEFAULT_LIMITS, Limits
from ..solver.machine import Machine, Question, Semantics
from ..solver.solving import DEFAULT_TIMEOUT, Answer, Engine
from .building import reduction_named
from .comparison import Direction, Fault, Trial, compare
from .constructions.construction import Variant
from .custom import ReductionFunction
from .formula import Assignment, Formula
from .oracle import find_model
from .shrinking import shrink


class Status(StrEnum):
    AGREE = "agree"
    MISMATCH = "mismatch"
    UNKNOWN = "unknown"
    SKIPPED = "skipped"
    ERROR = "error"


@dataclass(frozen=True, kw_only=True)
class Verdict:
    status: Status
    reduction: str
    question: Question
    semantics: Semantics
    sat: bool | None = None
    """pysat's verdict."""
    answer: Answer = Answer.UNKNOWN
    """The solver's, from the machine alone."""
    engine: Engine | None = None
    seconds: float = 0.0
    locations: int | None = None
    rules: int | None = None
    assignment: Assignment | None = None
    """Decoded from the solver's witness."""
    lifted: bool | None = None
    """Whether the checker accepted the run lifted from pysat's model."""
    reason: str | None = None
    """Why the status is not `agree`."""
    counterexample: Formula | None = None
    """For a mismatch, the shrunk formula."""
    fault: Fault | None = None
    """What goes wrong on the counterexample."""


def validate(
    formula: Formula,
    reduction: str | ReductionFunction = "acyclic",
    *,
    question: str | None = None,
    semantics: str | None = None,
    as_printed: bool = False,
    engine: str = Engine.AUTO,
    timeout: float | None = DEFAULT_TIMEOUT,
    limits: Limits = DEFAULT_LIMITS,
) -> Verdict:
    """Build the formula's machine, solve it, and compare the answer with pysat's.

    A mismatch is then shrunk, for up to another `timeout` seconds.
    """
    trial = Trial(
        reduction=reduction_named(reduction),
        variant=Variant.named(question, semantics, as_printed),
        engine=Engine.named(engine),
        timeout=timeout,
        limits=limits,
    )
    return judge(formula, trial)


def judge(formula: Formula, trial: Trial, machine: Machine | None = None) -> Verdict:
    began = time.monotonic()
    try:
        with time_limit(trial.timeout):
            found = compare(formula, trial, machine)
    except LcmgenError as error:
        return failed(trial, status_of(error), str(error), time.monotonic() - began)
    verdict = Verdict(
        status=Status.UNKNOWN if found.unfinished else Status.AGREE,
        reduction=trial.reduction.name,
        question=found.machine.question,
        semantics=found.machine.semantics,
        sat=found.sat,
        answer=found.result.answer,
        engine=found.result.engine,
        seconds=time.monotonic() - began,
        locations=len(found.machine.locations),
        rules=found.machine.rule_count,
        assignment=found.assignment,
        lifted=found.lifted,
        reason=found.unfinished,
    )
    return _shrunk(verdict, formula, found.fault, trial) if found.fault else verdict


def failed(trial: Trial, status: Status, reason: str, seconds: float = 0.0) -> Verdict:
    """The verdict of a case that never came to a comparison."""
    return Verdict(
        status=status,
        reduction=trial.reduction.name,
        question=trial.variant.question,
        semantics=trial.variant.semantics,
        reason=reason,
        seconds=seconds,
    )


def status_of(error: LcmgenError) -> Status:
    if isinstance(error, OutOfTimeError):
        return Status.UNKNOWN
    return Status.SKIPPED if isinstance(error, LimitError) else Status.ERROR


def _shrunk(verdict: Verdict, formula: Formula, fault: Fault, trial: Trial) -> Verdict:
    faults = {formula: fault}

    # The engine that decided the whole formula is likely the quickest on its parts.
    direct = replace(trial, engine=verdict.engine or trial.engine)

    def still_fails(smaller: Formula) -> bool:
        is_sat = find_model(smaller) is not None
        if not is_sat and fault.direction is Direction.INCOMPLETE:
            return False
        if is_sat and fault.direction is Direction.UNSOUND and verdict.sat is False:
            return False
        with suppress(LcmgenError):  # A reduction that breaks on it shows another fault.
            found = compare(smaller, direct)
            found = compare(smaller, trial) if found.unfinished else found
            if found.fault and found.fault.summary == fault.summary:
                faults[smaller] = found.fault
                return True
        checkpoint()
        return False

    reason = fault.direction.value
    try:
        with time_limit(trial.timeout):
            for smaller in shrink(formula, still_fails):
                formula = smaller
    except OutOfTimeError:
        reason += "; shrinking ran out of time"
    return replace(
        verdict,
        status=Status.MISMATCH,
        reason=reason,
        counterexample=formula,
        fault=faults[formula],
    )
