"""Showing what `validate` and `sat2lcm --check` found."""

import shlex
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path

from ..reductions.campaign.pacing import Campaign, Probe
from ..reductions.comparison import Trial
from ..reductions.counterexamples import save_counterexample, save_formula
from ..reductions.custom import CustomReduction
from ..reductions.faults import describe_assignment
from ..reductions.formula import Formula
from ..reductions.reporting import Findings, Mismatches, wrapped
from ..reductions.validation import Status, Verdict
from ..solver.attempts import attempt_records
from ..solver.clock import time_limit
from ..solver.errors import CrashError, LcmgenError, OutOfTimeError, warn
from ..solver.numerals import counted
from ..solver.solving import Engine
from .terminal import Exit, complain, confess, gravest, is_on_terminal, say, show_table

_EXITS = {
    Status.AGREE: Exit.DONE,
    Status.MISMATCH: Exit.CHECK_FAILED,
    Status.UNKNOWN: Exit.UNDECIDED,
    Status.SKIPPED: Exit.BAD_INPUT,
    Status.ERROR: Exit.BAD_INPUT,
}
_MOST_UNLISTED_ROWS = 10
_SECONDS_TO_SAVE = 0.3  # For the machine of a formula that the time limit left unshrunk.


def verdict_record(name: str, trial: Trial, verdict: Verdict) -> dict[str, object]:
    record: dict[str, object] = {"formula": name}
    for key in ("reduction", "question", "semantics", "sat", "answer", "engine", "status"):
        record[key] = getattr(verdict, key)
    record |= {"seconds": round(verdict.seconds, 3), "lifted": verdict.lifted}
    record |= {"shape": verdict.shape} | (verdict.size._asdict() if verdict.size else {})
    for key in ("locations", "rules", "assignment", "reason"):
        if getattr(verdict, key) is not None:
            record[key] = getattr(verdict, key)
    if trial.certify:
        record["certified"] = bool(verdict.certified)
    if verdict.status is Status.UNKNOWN:
        record["attempts"] = attempt_records(verdict.attempts)
    if verdict.counterexample and verdict.fault:
        record["direction"] = verdict.fault.direction
        record["counterexample"] = verdict.counterexample.clauses
        record["counterexample_variables"] = verdict.counterexample.variables
    if verdict.telling:
        record["telling_counterexample"] = verdict.telling[0].clauses
        record["telling_counterexample_variables"] = verdict.telling[0].variables
    return record


@dataclass
class _Account:
    """What is known of one reduction, for one question and semantics."""

    trial: Trial
    findings: Findings
    totals: Counter[str] = field(default_factory=Counter)
    """Cases by status, and as `sat` and `unsat`."""
    campaign: Campaign | None = None

    def exit_status(self) -> Exit:
        statuses = {status for status in Status if self.totals[status]}
        if not self.campaign:
            return gravest({_EXITS[status] for status in statuses})
        if self.campaign.has_failed:
            return gravest({_EXITS[each] for each in statuses & {Status.MISMATCH, Status.ERROR}})
        return Exit.UNDECIDED if self.campaign.coverage.doubt else Exit.DONE


class Ledger:
    """Counts every verdict, and keeps those that a person will want to see."""

    def __init__(self, out: Callable[[str], None], trials: Sequence[Trial] = ()) -> None:
        """Where `trials` differ in their question or semantics, each one's title says which."""
        self._out = out
        self._varying = [
            option
            for option in ("question", "semantics")
            if len({getattr(trial.variant, option) for trial in trials}) > 1
        ]
        self._rows: list[tuple[str, str, Verdict]] = []
        self._unlisted_rows = 0
        self._accounts: dict[str, _Account] = {}
        self._complaints: set[str] = set()
        self._warnings: set[tuple[str, str]] = set()
        self._has_crashed = False

    def record(self, name: str, trial: Trial, verdict: Verdict, listed: bool) -> None:
        """A case that is not `listed` gets a row only if it is among the first that fail."""
        self._count_in(name, trial, verdict)
        fails = verdict.status is not Status.AGREE
        if listed or (fails and self._unlisted_rows < _MOST_UNLISTED_ROWS):
            self._unlisted_rows += not listed
            self._rows.append((name, self.title(trial), verdict))
            if _EXITS[verdict.status] is Exit.BAD_INPUT and not verdict.traceback:
                self._complain(name, verdict.reason or "")

    def record_probe(self, campaign: Campaign, probe: Probe, verdict: Verdict) -> None:
        """A campaign has no rows, since it stops at a fault, and sums up the rest."""
        account = self._count_in(probe.name, campaign.trial, verdict)
        account.campaign = campaign
        if verdict.status is Status.ERROR:
            account.findings.record_error(probe.formula, verdict)

    def title(self, trial: Trial) -> str:
        options = (getattr(trial.variant, option) for option in self._varying)
        return " ".join([trial.reduction.name, *options])

    def exit_status(self) -> Exit:
        if self._has_crashed:
            return Exit.FAULT
        return gravest({account.exit_status() for account in self._accounts.values()})

    def show_rows(self) -> None:
        if any(verdict.rules is not None for _, _, verdict in self._rows):
            self._show_table()
        notes: dict[str, None] = {}  # Several reductions often decode the same assignment.
        names = self._short_names()
        for name, title, verdict in self._rows:
            if verdict.status is Status.UNKNOWN:
                lines = [wrapped(f"{names[name]}, {title}: {verdict.reason}")]
                for engine, seconds, reason in verdict.attempts:
                    lines.append(wrapped(f"{engine}, {seconds:.2f} s: {reason}", "  "))
                notes["\n".join(lines)] = None
            elif verdict.assignment is not None and verdict.status is Status.AGREE:
                assignment = describe_assignment(verdict.assignment)
                notes[wrapped(f"{names[name]} decodes to {assignment}")] = None
        if notes:
            self._out("\n" + "\n".join(notes))

    def show_faults(self, folder: str | None) -> None:
        """The smallest counterexample of each reduction and direction, saved in `folder`."""
        for title, account in self._accounts.items():
            for mismatches in account.findings.mismatches.values():
                self._out("\n" + "\n".join(mismatches.lines(title)))
                if folder is not None:
                    self._save(mismatches.formula, account.trial, Path(folder), mismatches)
            if error := account.findings.error:
                self._out("\n" + "\n".join(error.lines(title)))
                if folder is not None:
                    self._save(error.formula, account.trial, Path(folder), None)

    def show_totals(self) -> None:
        for title, account in self._accounts.items():
            if lines := list(_summary(account)):
                say("\n".join(["", title, *lines] if len(self._accounts) > 1 else ["", *lines]))
        if len(self._accounts) > 1:
            counts = ["sat", "unsat", *Status]
            rows = (
                [title, f"{sum(account.totals[status] for status in Status):,}"]
                + [f"{account.totals[count]:,}" for count in counts]
                for title, account in self._accounts.items()
            )
            say("")
            show_table(["reduction", "cases", *counts], rows, ["cases", *counts], out=say)
        say(self._last_line())

    def _count_in(self, name: str, trial: Trial, verdict: Verdict) -> _Account:
        account = self._accounts.setdefault(self.title(trial), _Account(trial, Findings()))
        account.totals[verdict.status] += 1
        if verdict.sat is not None:
            account.totals["sat" if verdict.sat else "unsat"] += 1
        for cause in account.findings.record(name, verdict):
            if (verdict.reduction, cause) not in self._warnings:
                self._warnings.add((verdict.reduction, cause))
                warn(cause, verdict.reduction)
        if verdict.traceback and not self._has_crashed:
            self._has_crashed = True
            crash = CrashError(verdict.reason)
            crash.add_note(verdict.traceback)
            confess(crash, name)
        return account

    def _short_names(self) -> dict[str, str]:
        names = {name: Path(name).name for name, _, _ in self._rows}
        return names if len(set(names.values())) == len(names) else {name: name for name in names}

    def _show_table(self) -> None:
        names = self._short_names()
        columns = ["formula", "reduction", "rules", "answer", "pysat", "lift", "engine", "time"]
        lines = [[*columns, "status"]]
        lines += ([names[name], title, *_cells(verdict)] for name, title, verdict in self._rows)
        if len(self._accounts) == 1:
            lines = [line[:1] + line[2:] for line in lines]
        elif is_on_terminal(self._out):
            lines = [["formula, reduction", *lines[0][2:]], *_grouped(lines[1:])]
        show_table(lines[0], lines[1:], numeric=("rules", "time"), out=self._out)

    def _save(
        self, formula: Formula, trial: Trial, folder: Path, mismatches: Mismatches | None
    ) -> None:
        """Without `mismatches` the reduction breaks on the formula, so there is no machine."""
        machine_file = None
        try:
            if mismatches:
                seconds = None if mismatches.is_shrunk else _SECONDS_TO_SAVE
                with suppress(OutOfTimeError), time_limit(seconds):
                    formula_file, machine_file = save_counterexample(formula, trial, folder)
            if not machine_file:
                formula_file = save_formula(formula, trial, folder)
        except LcmgenError as error:
            complain(error)
            return
        self._out(f"  saved {formula_file}")
        if machine_file:
            self._out(f"    and {machine_file}, for 'lcmgen trace'")
        self._out(f"  to reproduce:\n    {_command(str(formula_file), trial)}")

    def _last_line(self) -> str:
        """A case that ended before pysat was asked is neither satisfiable nor unsatisfiable."""
        totals = sum((account.totals for account in self._accounts.values()), Counter[str]())
        cases, sat, unsat = sum(totals[status] for status in Status), totals["sat"], totals["unsat"]
        if sat + unsat == cases:
            kinds = f" ({sat:,} satisfiable)"
        elif sat or unsat:
            kinds = f" ({sat:,} satisfiable, {unsat:,} unsatisfiable, {cases - sat - unsat:,} open)"
        else:
            kinds = ""
        parts = [f"{totals[status]:,} {status}" for status in Status if totals[status]]
        return f"{counted(cases, 'case')}{kinds}: {', '.join(parts) or 'none finished'}"

    def _complain(self, name: str, reason: str) -> None:
        message = reason if reason.startswith(f"{name}:") else f"{name}: {reason}"
        if message not in self._complaints:
            self._complaints.add(message)
            complain(message)


def _summary(account: _Account) -> Iterator[str]:
    """A built-in reduction's shapes and sizes are declared, and need no survey."""
    if account.campaign:
        yield from account.campaign.lines()
    if account.campaign or isinstance(account.trial.reduction, CustomReduction):
        yield from account.findings.survey.lines()


def _grouped(rows: list[list[str]]) -> Iterator[list[str]]:
    """Each formula once, above its reductions, so that the table fits a terminal."""
    for name, own_rows in groupby(rows, key=lambda row: row[0]):
        yield [name] + [""] * (len(rows[0]) - 2)
        yield from ([f"  {reduction}", *cells] for _, reduction, *cells in own_rows)


def _cells(verdict: Verdict) -> list[str]:
    was_built = verdict.rules is not None
    return [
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
