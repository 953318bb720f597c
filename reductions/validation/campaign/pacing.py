"""Following the plan as far as the solver keeps up, until the time is over or a fault is found."""

import math
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from itertools import chain, count
from typing import Any

from ....solver.base.errors import InputError, warn
from ...sources.problem import Measure, is_within
from ..report import COLLIDING_NAMES, Findings, headed, wrapped
from ..trial import Case, Trial
from ..verdict import Judged, Status, Verdict
from .coverage import TINY, Coverage
from .plan import Drawing, Probe, Role, Round, opening, sequel

DEFAULT_SECONDS = 30.0

Judge = Callable[[Iterator[Case], float], Judged]
"""Is given cases, none of which takes longer than so many seconds to compare."""
Shelter = Callable[[Callable[[], Iterator[Drawing]], float], Drawing]
"""Runs the user's code under limits, for so many seconds, and gives the last that it yielded."""

# A case is given up after this many times the patience of its round. More decides more of the slow
# ones, and wastes more on the hopeless.
_LIMIT_OVER_PATIENCE = 2.5
_SHORTEST_LIMIT = 1.0  # In seconds. Below it, a busy computer would pass for a slow solver.
_LONGEST_SHARE = 0.125  # Of the campaign's time. More lets one case overrun its end further.
_SHRINKING_SHARE = 0.5  # More leaves a smaller counterexample where the solver is slow.
_STRETCHED_SHARE = 0.35  # For second tries beyond the core. More leaves less for random instances.
_SLOW_CASES_TO_STOP = 2  # One slow case may be chance.
_AS_MUCH_BULK = 0.75  # Of a slow instance's. More tries more near the boundary, often in vain.
_SECOND_CHANCES = 2  # For tiny instances that ran out of time, as while libraries are loaded.
_OVERTIME = 2  # How many times the default length the opening and the core may take.
_HEAVIEST_BUILT = 50_000  # The next rung's machine may be a hundred times as large.


class Campaign:
    def __init__(self, trial: Trial, findings: Findings, seconds: float, seed: int) -> None:
        """With infinite `seconds` no instance is left out, whatever the computer's speed.

        The default length gives way to the core, on a slow or busy computer. Any other is kept.
        """
        if not seconds > 0:
            raise InputError("a campaign needs a positive number of seconds")
        self.trial, self.seconds, self.seed, self.findings = trial, seconds, seed, findings
        self._domain, self._source = trial.reduction.domain, trial.source
        self.coverage = Coverage(self._domain)
        self.has_failed = False
        self.is_over = False
        """Whether a fault has been found that no later instance would show better."""
        is_users = not trial.reduction.is_built_in
        self._has_claims = is_users and trial.reduction.claims(trial.variant).need_no_solver
        self._budget = seconds * (_OVERTIME if seconds is DEFAULT_SECONDS else 1)
        self._tried: set[Any] = set()
        self._settled: set[Any] = set()
        """Those that are decided, or that more time would not decide."""
        self._stretched: list[Any] = []
        self._rungs: dict[str, Probe] = {}
        self._numbers = count(1)
        self._began = time.monotonic()
        self._spent = 0.0
        """Seconds until the last verdict, or the end."""
        self._has_begun = self._is_broken_off = False
        self._patience = 0.0
        self._second_chances = _SECOND_CHANCES
        self._again: list[Any] = []
        self._slow: defaultdict[bool, list[Measure]] = defaultdict(list)
        """The sizes of this round's slow cases, with the solver and without."""

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._began

    def run(self, judge: Judge, shelter: Shelter | None = None) -> Judged:
        """Each case that counts, with its verdict.

        `judge` draws a case only when it can start it, so the verdicts steer the cases.
        """
        shelter = shelter if shelter and self._domain.runs_users_code else _unsheltered
        usual = max(_SHORTEST_LIMIT, self.seconds * _LONGEST_SHARE)
        for cases, longest in (
            (self._opening(shelter), usual),
            (self._second_tries(), max(usual, self._budget / 2)),
            (self._sequel(shelter), usual),
        ):
            if (first := next(cases, None)) is None:
                continue
            with closing(judge(chain([first], cases), longest)) as verdicts:
                for case, verdict in verdicts:
                    if self._record(case, verdict):
                        yield case, verdict
                    if self.is_over:
                        return
        self._spent = self.elapsed

    def passes(self, strict: bool) -> bool:
        """Whether it has shown enough, if it has found no fault."""
        return not (self.coverage.shortfall if strict else self.coverage.shows_nothing)

    def lines(self) -> Iterator[str]:
        """The verdict, and then what it rests on."""
        shortfall, error = self.coverage.shortfall, self.findings.error
        if self._is_broken_off or (error and not (error.is_the_users or self.findings.mismatches)):
            yield "No fault was found, but this is too little: an error stopped the campaign."
            return
        if self.has_failed:
            yield f"A fault was found, after {self._spent:.1f} s."
            return
        if shortfall:
            yield wrapped(f"No fault was found, but this is too little: {shortfall}.", hanging=0)
            yield from self.coverage.undecided_lines()
            yield headed("try", self._advice())
        else:
            yield wrapped(f"No fault was found, on {self.coverage.extent}.", hanging=0)
        yield from self.coverage.lines()
        yield from self.findings.survey.lines()
        yield headed("time", f"{self._spent:.1f} s, with seed {self.seed}")

    def warn(self, name: str, given: set[tuple[str, str]]) -> None:
        self.findings.warn(name, given)
        if self.coverage.growth.looks_exponential:
            warn("its machines seem to grow exponentially, so it may prove no hardness", name)
        if self.coverage.lifts == {None} and self.trial.reduction.claims(self.trial.variant).lift:
            warn("its `lift` returned None for every yes, so that claim was never checked", name)
        if size := self.findings.survey.late_tangle:
            cause = f"its machines are flat only up to some size, and not for {size}"
            warn(f"{cause}; look for {COLLIDING_NAMES}", name)

    def _advice(self) -> str:
        if self.coverage.scarcity:
            return "a `Source` whose `generate` often gives each answer at sizes up to 8"
        if self._settled.issuperset(self.coverage.open_core) and self.coverage.is_core_drawn:
            return "what the reasons above advise, or another --engine; more time will not help"
        advice = f"more time, as with --seconds {4 * self._budget:g}, or an idle computer"
        if self._source.solution_noun and not self._domain.complement:
            advice += "; a `lift` claim checks one direction without the solver"
        return advice

    def _opening(self, shelter: Shelter) -> Iterator[Case]:
        """After a fault on a trivial instance its round is finished, in search of a better one."""
        for each in opening(self._domain, self.seed):
            if self.has_failed:
                return
            yield from self._follow(each, shelter, self._budget)

    def _second_tries(self) -> Iterator[Case]:
        """The fixed instances that more time could still decide, the core's first."""
        self._patience = math.inf
        yield from self._again_until(self._budget, "core", self.coverage.core)
        end = min(self.seconds, self.elapsed + self.seconds * _STRETCHED_SHARE)
        yield from self._again_until(end, "stretched", self._stretched)

    def _again_until(self, end: float, kind: str, instances: list[Any]) -> Iterator[Case]:
        """Each may take half of the time that is left."""
        self._slow.clear()
        for instance in instances:
            if self.has_failed or self.elapsed >= end:
                return
            if instance not in self._settled and self._keeps_up(self._source.measure(instance)):
                yield self._case(Probe(kind, instance), True, (end - self.elapsed) / 2)

    def _sequel(self, shelter: Shelter) -> Iterator[Case]:
        for each in sequel(self._domain, self.seed):
            if self.has_failed or self.elapsed >= self.seconds or not self.coverage.core:
                return
            yield from self._follow(each, shelter, self.seconds)

    def _follow(self, this_round: Round, shelter: Shelter, budget: float) -> Iterator[Case]:
        """Each round finds the solver's limits anew, so that a chance delay costs only one."""
        role, self._patience = this_round.role, this_round.patience * self.seconds
        self._slow.clear()
        end = min(budget, self.elapsed + this_round.length * budget)
        if self.is_over or (self.elapsed >= end and role is not Role.CORE):
            return
        seconds = max(_SHORTEST_LIMIT, (end - self.elapsed) / 2)
        try:
            probes, is_whole = shelter(lambda: this_round.drawn(seconds), seconds)
        except InputError:
            self._is_broken_off = True
            raise
        if role in (Role.CORE, Role.RANDOM):
            probes.sort(key=self._effort)
        if role is Role.CORE:
            self.coverage.core = list(dict.fromkeys(probe.instance for probe in probes))
            self.coverage.is_core_drawn, self._spent = is_whole, self.elapsed
        elif role is Role.STRETCHED:
            self._stretched = [probe.instance for probe in probes]
        for probe in probes:
            if self.is_over:
                return
            limit = min(self._patience * _LIMIT_OVER_PATIENCE, self.seconds * _LONGEST_SHARE)
            limit = min(limit, budget - self.elapsed)
            if (solves := self._how(probe, role, is_in_time=self.elapsed < end)) is not None:
                yield self._case(probe, solves, limit)
            while self._again and not self.is_over:
                yield self._case(Probe("core", self._again.pop()), True, limit)

    def _how(self, probe: Probe, role: Role, is_in_time: bool) -> bool | None:
        """Whether to solve it or only to build it. None if it is left out."""
        measure = self._source.measure(probe.instance)
        if role is not Role.BUILT:
            if probe.instance in self._tried:
                return None
            if is_in_time and self._keeps_up(measure):
                return True
            self.coverage.leave_out(probe.instance)
        if self.coverage.growth.looks_exponential:
            return None
        is_worth_building = self._has_claims if role is Role.RANDOM else role is not Role.CORE
        if is_worth_building and is_in_time and self._keeps_up(measure, solves=False):
            return False
        return None

    def _effort(self, probe: Probe) -> int:
        """A guess at the size of its machine."""
        first, *_, last = self._source.measure(probe.instance)
        return (1 + first) * (1 + last)

    def _keeps_up(self, measure: Measure, solves: bool = True) -> bool:
        slow_and_no_larger = [
            slow
            for slow in self._slow[solves]
            if is_within(slow, measure) and slow[-1] * _AS_MUCH_BULK <= measure[-1]
        ]
        return len(slow_and_no_larger) < _SLOW_CASES_TO_STOP

    def _case(self, probe: Probe, solves: bool, limit: float) -> Case:
        name = f"{probe.kind}-{next(self._numbers)}"
        if solves:
            self._tried.add(probe.instance)
        if probe.rung:
            self._rungs[name] = probe
        # A case that is only built is no worse for being cut short: it has tried the ends first.
        limit = max(limit, _SHORTEST_LIMIT if solves else _SHORTEST_LIMIT / 2)
        whole = limit + max(self.seconds, DEFAULT_SECONDS) * _SHRINKING_SHARE
        whole = min(whole, self.trial.timeout or whole)
        contrasts = math.inf if probe.rung else 0
        terms: dict[str, Any] = {"timeout": whole, "solves": solves, "contrasts": contrasts}
        return Case(name, probe.instance, replace(self.trial, patience=round(limit, 2), **terms))

    def _record(self, case: Case, verdict: Verdict) -> bool:
        """Whether it counts as a case: one that was only built does if it shows a fault."""
        _, instance, trial = case
        if not self._has_begun:  # The time to start the workers is not taken from the core.
            self._began = time.monotonic() - verdict.seconds - self._spent
        self._spent, self._has_begun = self.elapsed, True
        fails = verdict.status in (Status.MISMATCH, Status.ERROR)
        self.coverage.record(instance, verdict, trial.solves)
        self.findings.record(verdict, counts=trial.solves or fails)
        if (probe := self._rungs.pop(case.name, None)) and verdict.weight:
            self.coverage.growth.record(probe.kind, probe.rung, sum(verdict.size), verdict.weight)
        if verdict.status is Status.ERROR:
            self.findings.record_error(instance, verdict)
        if fails:
            self.has_failed = True
            self.is_over |= not self._source.is_trivial(instance)
        else:
            self._learn_pace(case, verdict)
        return trial.solves or fails

    def _learn_pace(self, case: Case, verdict: Verdict) -> None:
        _, instance, trial = case
        measure = self._source.measure(instance)
        half = (trial.seconds_to_compare or 0) / 2  # The oracle is stopped then.
        was_late = verdict.status is not Status.AGREE and verdict.seconds >= half
        if trial.solves and not was_late:
            self._settled.add(instance)
        if not trial.solves:
            is_heavy = not 0 < (verdict.weight or 0) <= _HEAVIEST_BUILT
            if is_heavy or (was_late and verdict.contrasts < 2):
                self._slow[False] += [measure] * _SLOW_CASES_TO_STOP
        elif was_late and self._second_chances and is_within(measure, TINY):
            self._second_chances -= 1
            self._again.append(instance)
        elif was_late or verdict.rules is None:
            self._slow[True] += [measure] * _SLOW_CASES_TO_STOP
        elif verdict.seconds > self._patience:
            self._slow[True].append(measure)


def _unsheltered(draw: Callable[[], Iterator[Drawing]], _: float) -> Drawing:
    return [([], False), *draw()][-1]
