"""Making a counterexample small and clear, and saving it to be studied and tried again."""

import hashlib
import re
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..solver.clock import announce, time_limit
from ..solver.errors import InputError, LcmgenError
from ..solver.files import write_text
from ..solver.lcm.writer import format_lcm
from ..solver.narration import describe_run
from .building import build, gathered_warnings
from .comparison import Comparison, Trial, compare
from .faults import REJECTED_LIFT, WRONG_NO, Direction, Fault, shown
from .formula import Formula
from .oracle import find_model
from .shrinking import shrink


class Counterexample(NamedTuple):
    formula: Formula
    fault: Fault
    found: Comparison

    def outlined(self) -> Fault:
        """The fault with the rules of its run, which take no time to list."""
        witness = self.found.result and self.found.result.witness
        if not witness or self.fault.direction is not Direction.UNSOUND:
            return self.fault
        machine = self.found.machine
        lines = describe_run(machine, witness) or ["(no rule of it reads or writes)"]
        return shown(self.fault, *lines)

    def explained(self, seconds: float | None) -> Fault:
        """The fault with the trace of its run, or with a hint at why there is none."""
        from ..solver.tracing import describe_trace, describe_why_not

        machine, result = self.found.machine, self.found.result
        with suppress(LcmgenError), time_limit(seconds):
            if result and result.witness and self.fault.direction is Direction.UNSOUND:
                return shown(self.fault, *describe_trace(machine, result.witness))
            if self.fault.summary == WRONG_NO.summary:
                return shown(self.fault, *describe_why_not(machine))
        return self.outlined()


class Shrinker:
    """Finds the smallest formula with a given fault, and the smallest that is not trivial.

    An unsound reduction often fails on the empty clause alone, whose machine tells nothing.
    """

    def __init__(self, first: Counterexample, trial: Trial, deadline: float) -> None:
        """`deadline` is a time of `time.monotonic`."""
        self.smallest = first
        self.telling = None if first.formula.is_trivial else first
        self.is_finished = False
        self._deadline = deadline
        is_about_claims = first.fault.direction is Direction.SHAPE
        is_about_claims |= first.fault.summary == REJECTED_LIFT.summary
        self._trial = replace(trial, solves=not is_about_claims)

    def tries(self) -> Iterator[None]:
        """Shrink until the deadline, with a pause after each formula that is tried."""
        announce("shrinking the counterexample")
        tests = [self._fails_tellingly, self._fails] if self.telling else [self._fails]
        for test in tests:
            for _ in shrink(self.smallest.formula, test):
                if time.monotonic() >= self._deadline:
                    return
                yield
        self.is_finished = True

    def _fails_tellingly(self, formula: Formula) -> bool:
        return not formula.is_trivial and self._fails(formula)

    def _fails(self, formula: Formula) -> bool:
        _, fault, before = self.smallest
        left = self._deadline - time.monotonic()
        if left <= 0:
            return False
        # A reduction that breaks on this formula, or a solver that stalls, shows nothing.
        with suppress(LcmgenError, MemoryError), time_limit(left), time_limit(self._trial.patience):
            is_sat = find_model(formula) is not None
            if fault.direction is not Direction.SHAPE and before.sat not in (None, is_sat):
                return False
            with gathered_warnings():
                found = compare(formula, self._trial)
            for again in found.faults:
                if again.summary == fault.summary:
                    self.smallest = Counterexample(formula, again, found)
                    self.telling = self.telling if formula.is_trivial else self.smallest
                    return True
        return False


def save_counterexample(formula: Formula, trial: Trial, folder: Path) -> tuple[Path, Path]:
    """Write the formula and its machine. Their names follow their content, so none is lost."""
    with gathered_warnings():
        text = format_lcm(build(formula, trial.reduction, trial.variant, trial.limits))
    formula_file = _saved(formula, trial, folder, text)
    write_text(formula_file.with_suffix(".lcm"), text)
    return formula_file, formula_file.with_suffix(".lcm")


def save_formula(formula: Formula, trial: Trial, folder: Path) -> Path:
    """Write a formula on which the reduction breaks, and so has no machine."""
    return _saved(formula, trial, folder, formula.to_dimacs())


def _saved(formula: Formula, trial: Trial, folder: Path, content: str) -> Path:
    file, _, function = trial.reduction.name.rpartition(":")
    words = filter(None, [Path(file).stem, function, *trial.variant.stated.values()])
    name = re.sub(r"\W", "-", "-".join(words))
    path = folder / f"{name}-{hashlib.sha256(content.encode()).hexdigest()[:8]}.cnf"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make this folder: {error.strerror}", str(folder)) from None
    write_text(path, formula.to_dimacs())
    return path
