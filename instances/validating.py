"""Validating many cases, each in a process where a crash or an endless loop costs only itself."""

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from copy import copy
from functools import partial
from itertools import count
from pathlib import Path
from typing import NamedTuple

from ..reductions.comparison import Trial
from ..reductions.dimacs import SUFFIXES, read_dimacs
from ..reductions.formula import Formula
from ..reductions.sampling import exhaustive, exhaustive_count, mixed_formula
from ..reductions.validation import Status, Verdict, failed, judge, status_of
from ..solver.errors import InputError, LcmgenError
from ..solver.files import display_name, files_in
from ..solver.limits import Limits
from .workers import Failure, run_tasks

_GRACE_SECONDS = 2
_PRELOADED = ("lcmgen.solver.engines.portfolio", "pysat.solvers", "oxidd.bdd")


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


def gather_sources(
    paths: Iterable[str],
    bounds: tuple[int, int] | None,
    sample: tuple[int, int, int],
    force: bool,
    limits: Limits,
) -> tuple[int, Iterator[Source]]:
    """How many formulas there are, and the formulas.

    `bounds` has the most variables and clauses of an exhaustive listing. `sample` has the number
    of random formulas, their variables and their seed.
    """
    files = [source for path in paths for source in _file_sources(path, force, limits)]
    listed = exhaustive_count(*bounds, limits) if bounds else 0
    drawn, variables, seed = sample

    def sources() -> Iterator[Source]:
        yield from files
        for number, formula in enumerate(exhaustive(*bounds) if bounds else (), 1):
            yield Source(f"exhaustive-{number}", partial(copy, formula), is_file=False)
        for number in range(1, drawn + 1):
            draw = partial(mixed_formula, variables, seed, number, limits)
            yield Source(f"random-{number}", draw, is_file=False)

    return len(files) + listed + drawn, sources()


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
    jobs: int,
    scheduler: str | None,
    finished_one: Callable[[], None],
) -> Generator[tuple[Case, Verdict], None, None]:
    """The verdict on each formula with each trial, in that order however many run at once."""
    timeout = trials[0].timeout
    # A case stops by itself after its time and as much again for shrinking, unless it is stuck.
    patience = timeout and 2 * timeout + _GRACE_SECONDS
    results = run_tasks(
        _judge,
        _cases(sources, trials),
        jobs=jobs,
        timeout=patience,
        scheduler=scheduler,
        preload=_PRELOADED,
    )
    early: dict[int, tuple[Case, Verdict]] = {}
    due = 0
    with closing(results):
        for case, result in results:
            finished_one()
            if isinstance(result, Failure):
                status = Status.ERROR if result.kind == "crash" else Status.UNKNOWN
                result = failed(case.trial, status, result.detail, result.seconds)
            early[case.number] = case, result
            while due in early:
                yield early.pop(due)
                due += 1


def _cases(sources: Iterable[Source], trials: Sequence[Trial]) -> Iterator[Case]:
    numbers = count()
    for name, load, is_file in sources:
        try:
            subjects: list[Formula | Verdict] = [load()] * len(trials)
        except LcmgenError as error:
            subjects = [failed(trial, status_of(error), str(error)) for trial in trials]
        for subject, trial in zip(subjects, trials, strict=True):
            yield Case(next(numbers), name, is_file, subject, trial)


def _judge(case: Case) -> Verdict:
    return case.formula if isinstance(case.formula, Verdict) else judge(case.formula, case.trial)
