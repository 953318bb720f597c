"""Validating many cases, each in a process where a crash or an endless loop costs only itself."""

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from copy import copy
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path
from typing import NamedTuple

from ..reductions.campaign.pacing import Campaign, Probe
from ..reductions.comparison import Trial
from ..reductions.dimacs import SUFFIXES, read_dimacs
from ..reductions.formula import Formula
from ..reductions.sampling import exhaustive, exhaustive_count, mixed_formula
from ..reductions.validation import Status, Verdict, failed, judge_in_stages, status_of
from ..solver.errors import InputError, LcmgenError
from ..solver.files import display_name, files_in
from ..solver.limits import Limits
from .workers import Measurement, Terms, measure_one, measure_tasks

_PRELOADED = ("lcmgen.solver.engines.portfolio", "pysat.solvers", "oxidd.bdd")

# For a stage of a campaign's case, beyond its own limit. A reduction that hangs costs this too.
_SECONDS_LATE = 0.5
_SHORTEST_STAGE_SECONDS = 4  # Enough to trace a mismatch.


class Source(NamedTuple):
    """A formula that is read or made only when its turn comes."""

    name: str
    load: Callable[[], Formula]
    is_file: bool


class Case(NamedTuple):
    number: int
    name: str
    is_file: bool
    formula: Formula | Verdict
    """The formula, or the verdict on a file that could not be read."""
    trial: Trial


class Workers(NamedTuple):
    """Where cases run."""

    jobs: int = 1
    scheduler: str | None = None
    megabytes: int | None = None


def gather_sources(
    paths: Iterable[str],
    bounds: Sequence[tuple[int, int]],
    samples: Sequence[tuple[int, int, int]],
    force: bool,
    limits: Limits,
) -> tuple[int, Iterator[Source]]:
    """How many formulas there are, and the formulas.

    Each of `bounds` has the most variables and clauses of an exhaustive listing. Each of `samples`
    has a number of random formulas, their variables and their seed.
    """
    files = [source for path in paths for source in _file_sources(path, force, limits)]
    listed = sum(exhaustive_count(*each, limits) for each in bounds)

    def sources() -> Iterator[Source]:
        yield from files
        for most in bounds:
            kind = "exhaustive" if len(bounds) == 1 else "exhaustive-{},{}".format(*most)
            for number, formula in enumerate(exhaustive(*most), 1):
                yield Source(f"{kind}-{number}", partial(copy, formula), is_file=False)
        for drawn, variables, seed in samples:
            kind = "random" if len(samples) == 1 else f"random-{variables}-vars"
            for number in range(1, drawn + 1):
                draw = partial(mixed_formula, variables, seed, number, limits)
                yield Source(f"{kind}-{number}", draw, is_file=False)

    return len(files) + listed + sum(drawn for drawn, _, _ in samples), sources()


def _file_sources(path: str, force: bool, limits: Limits) -> list[Source]:
    """A folder without formulas fails in its turn, like any bad file."""
    try:
        files = map(str, files_in(Path(path), SUFFIXES) if Path(path).is_dir() else [path])
    except InputError as error:
        return [Source(path, partial(_raise, error), is_file=True)]
    read = partial(read_dimacs, force=force, limits=limits)
    return [Source(display_name(file), partial(read, file), is_file=True) for file in files]


def _raise(error: InputError) -> Formula:
    raise error


def validate_all(
    sources: Iterable[Source],
    trials: Sequence[Trial],
    workers: Workers,
    finished_one: Callable[[], None],
) -> Generator[tuple[Case, Verdict], None, None]:
    """The verdict on each formula with each trial, in that order however many run at once."""
    results = measure_tasks(
        _judge_case,
        _cases(sources, trials),
        _terms(trials[0], workers),
        jobs=workers.jobs,
        scheduler=workers.scheduler,
    )
    early: dict[int, tuple[Case, Verdict]] = {}
    due = 0
    with closing(results):
        for case, measurement in results:
            finished_one()
            early[case.number] = case, _verdict(case.trial, measurement)
            while due in early:
                yield early.pop(due)
                due += 1


def validate_one(source: Source, trial: Trial, workers: Workers) -> Verdict:
    """A single case needs no pool, so it starts at once. Its time includes reading the formula."""

    def stages() -> Iterator[Verdict]:
        yield from _judge_case(next(_cases([source], [trial])))

    return _verdict(trial, measure_one(stages, _terms(trial, workers)))


def run_campaign(
    campaign: Campaign, workers: Workers
) -> Generator[tuple[Probe, Verdict], None, None]:
    """Each probe with its verdict, as they finish."""
    terms = Terms(
        timeout=max(campaign.longest_limit + _SECONDS_LATE, _SHORTEST_STAGE_SECONDS),
        megabytes=workers.megabytes,
        preload=_PRELOADED,
    )
    results = measure_tasks(
        _judge_probe,
        campaign.probes(),
        terms,
        jobs=workers.jobs,
        scheduler=workers.scheduler,
        ahead=False,
    )
    with closing(results):
        for probe, measurement in results:
            verdict = _verdict(probe.trial, measurement)
            campaign.record(probe, verdict)
            yield probe, verdict
            if campaign.is_over:
                return


def _terms(trial: Trial, workers: Workers) -> Terms:
    return Terms(
        timeout=trial.timeout, cooperative=True, megabytes=workers.megabytes, preload=_PRELOADED
    )


def _verdict(trial: Trial, measurement: Measurement[Verdict]) -> Verdict:
    """A verdict stands, even if its process then died while shrinking."""
    if measurement.value:
        return measurement.value
    failure = measurement.failure
    assert failure
    status = Status.ERROR if failure.kind == "crash" else Status.UNKNOWN
    verdict = failed(trial, status, failure.detail, failure.seconds)
    return replace(verdict, attempts=failure.attempts, traceback=failure.traceback)


def _cases(sources: Iterable[Source], trials: Sequence[Trial]) -> Iterator[Case]:
    numbers = count()
    for name, load, is_file in sources:
        try:
            subjects: list[Formula | Verdict] = [load()] * len(trials)
        except LcmgenError as error:
            subjects = [failed(trial, status_of(error), str(error)) for trial in trials]
        for subject, trial in zip(subjects, trials, strict=True):
            yield Case(next(numbers), name, is_file, subject, trial)


def _judge_case(case: Case) -> Iterator[Verdict]:
    if isinstance(case.formula, Verdict):
        return iter([case.formula])
    return judge_in_stages(case.formula, case.trial)


def _judge_probe(probe: Probe) -> Iterator[Verdict]:
    return judge_in_stages(probe.formula, probe.trial)
