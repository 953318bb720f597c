"""Showing what `validate` and `sat2lcm --check` found."""

import shlex
import textwrap
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import groupby
from pathlib import Path

from ..reductions.comparison import Fault, Trial, describe_assignment
from ..reductions.counterexamples import save_counterexample
from ..reductions.formula import Formula
from ..reductions.validation import Status, Verdict
from ..solver.errors import LcmgenError
from ..solver.numerals import counted
from ..solver.solving import Engine
from .terminal import Exit, complain, gravest, is_on_terminal, say, show_table

_EXITS = {
    Status.AGREE: Exit.DONE,
    Status.MISMATCH: Exit.CHECK_FAILED,
    Status.UNKNOWN: Exit.UNDECIDED,
    Status.SKIPPED: Exit.BAD_INPUT,
    Status.ERROR: Exit.BAD_INPUT,
}
_MOST_UNLISTED_ROWS = 10
_WIDTH = 79


def verdict_record(name: str, verdict: Verdict) -> dict[str, object]:
    record: dict[str, object] = {"formula": name}
    for field in ("reduction", "question", "semantics", "sat", "answer", "engine", "status"):
        record[field] = getattr(verdict, field)
    record |= {"seconds": round(verdict.seconds, 3), "lifted": verdict.lifted}
    for field in ("locations", "rules", "assignment", "reason"):
        if getattr(verdict, field) is not None:
            record[field] = getattr(verdict, field)
    if verdict.counterexample and verdict.fault:
        record["direction"] = verdict.fault.direction
        record["counterexample"] = verdict.counterexample.clauses
        record["counterexample_variables"] = verdict.counterexample.variables
    return record


class Ledger:
    """Counts every verdict, and keeps those that a person will want to see."""

    def __init__(self, out: Callable[[str], None]) -> None:
        self._out = out
        self._rows: list[tuple[str, Verdict]] = []
        self._unlisted_rows = 0
        self._totals: dict[str, Counter[str]] = {}
        self._faults: dict[tuple[str, str], tuple[Formula, Fault, Trial]] = {}
        self._complaints: set[str] = set()

    def record(self, name: str, trial: Trial, verdict: Verdict, listed: bool) -> None:
        """A case that is not `listed` gets a row only if it is among the first that fail."""
        totals = self._totals.setdefault(verdict.reduction, Counter())
        totals.update([verdict.status, *(["sat"] if verdict.sat else [])])
        fails = verdict.status is not Status.AGREE
        if listed or (fails and self._unlisted_rows < _MOST_UNLISTED_ROWS):
            self._unlisted_rows += not listed
            self._rows.append((name, verdict))
            if _EXITS[verdict.status] is Exit.BAD_INPUT:
                self._complain(name, verdict.reason or "")
        if (formula := verdict.counterexample) and verdict.fault:
            key = verdict.reduction, verdict.fault.direction
            if key not in self._faults or _size(formula) < _size(self._faults[key][0]):
                self._faults[key] = formula, verdict.fault, trial

    def exit_status(self) -> Exit:
        return gravest({_EXITS[status] for status in Status if self._count(status)})

    def show_rows(self) -> None:
        if not any(verdict.rules is not None for _, verdict in self._rows):
            return
        names = {name: Path(name).name for name, _ in self._rows}
        if len(set(names.values())) < len(names):
            names = {name: name for name in names}
        columns = ["formula", "reduction", "rules", "answer", "pysat", "lift", "engine", "time"]
        lines = [[*columns, "status"], *([names[name], *_cells(row)] for name, row in self._rows)]
        if len(self._totals) == 1:
            lines = [line[:1] + line[2:] for line in lines]
        elif is_on_terminal(self._out):
            lines = [["formula, reduction", *lines[0][2:]], *_grouped(lines[1:])]
        show_table(lines[0], lines[1:], numeric=("rules", "time"), out=self._out)
        notes: dict[str, None] = {}  # Several reductions often decode the same assignment.
        for name, verdict in self._rows:
            if verdict.status is Status.UNKNOWN:
                notes[f"{names[name]}, {verdict.reduction}: {verdict.reason}"] = None
            elif verdict.assignment is not None and verdict.status is Status.AGREE:
                notes[f"{names[name]} decodes to {describe_assignment(verdict.assignment)}"] = None
        if notes:
            self._out("\n" + "\n".join(_wrapped(note, "") for note in notes))

    def show_faults(self, folder: str | None) -> None:
        """The smallest counterexample of each reduction and direction, saved in `folder`."""
        for formula, fault, trial in self._faults.values():
            variables = counted(formula.variables, "variable")
            self._out(f"\n{trial.reduction.name}: {fault.direction}")
            self._out(_wrapped(f"on {formula}, over {variables},", "  "))
            self._out(f"  {fault.summary}{':' if fault.evidence else ''}")
            for line in fault.evidence:
                self._out(_wrapped(line, "    "))
            if folder is None:
                continue
            try:
                formula_file, machine_file = save_counterexample(formula, trial, Path(folder))
            except LcmgenError as error:
                complain(error)
                continue
            self._out(f"  saved {formula_file}\n    and {machine_file}")
            self._out(f"  to reproduce:\n    {_command(str(formula_file), trial)}")

    def show_totals(self) -> None:
        if len(self._totals) > 1:
            counts = ["sat", *Status]
            rows = (
                [name, f"{sum(totals[status] for status in Status):,}"]
                + [f"{totals[count]:,}" for count in counts]
                for name, totals in self._totals.items()
            )
            say("")
            show_table(["reduction", "cases", *counts], rows, ["cases", *counts], out=say)
        cases = counted(sum(map(self._count, Status)), "case")
        parts = [f"{self._count(status):,} {status}" for status in Status if self._count(status)]
        say(f"{cases} ({self._count('sat'):,} satisfiable): {', '.join(parts) or 'none finished'}")

    def _count(self, key: str) -> int:
        return sum(totals[key] for totals in self._totals.values())

    def _complain(self, name: str, reason: str) -> None:
        message = reason if reason.startswith(f"{name}:") else f"{name}: {reason}"
        if message not in self._complaints:
            self._complaints.add(message)
            complain(message)


def _grouped(rows: list[list[str]]) -> Iterator[list[str]]:
    """Each formula once, above its reductions, so that the table fits a terminal."""
    for name, own_rows in groupby(rows, key=lambda row: row[0]):
        yield [name] + [""] * (len(rows[0]) - 2)
        yield from ([f"  {reduction}", *cells] for _, reduction, *cells in own_rows)


def _cells(verdict: Verdict) -> list[str]:
    was_built = verdict.rules is not None
    return [
        verdict.reduction,
        f"{verdict.rules:,}" if was_built else "-",
        verdict.answer if was_built else "-",
        {True: "sat", False: "unsat", None: "-"}[verdict.sat],
        {True: "ok", False: "fail", None: "-"}[verdict.lifted],
        verdict.engine or "-",
        f"{verdict.seconds:.2f}s",
        verdict.status.upper() if verdict.status is Status.MISMATCH else verdict.status,
    ]


def _command(file: str, trial: Trial) -> str:
    words = ["lcmgen", "validate", file, "-r", trial.reduction.name]
    for option, value in trial.variant.stated.items():
        words += [f"--{option}", value]
    words += ["--as-printed"] if trial.variant.as_printed else []
    words += ["--engine", trial.engine] if trial.engine != Engine.AUTO else []
    return shlex.join(words)


def _size(formula: Formula) -> tuple[int, int, int]:
    return len(formula.clauses), sum(map(len, formula.clauses)), formula.variables


def _wrapped(text: str, indent: str) -> str:
    return textwrap.fill(
        text, _WIDTH, initial_indent=indent, subsequent_indent=indent + "  ", break_on_hyphens=False
    )
