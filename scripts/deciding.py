"""Solving for a command, in a process that is stopped from outside if it passes a limit.

So the limits hold whatever an engine has built up, and a library that aborts costs only the answer.
"""

from collections.abc import Callable, Iterator
from typing import TypeVar

from ..instances.workers import Failure, Terms, measure_one
from ..instances.workers.performing import preload
from ..solver.clock import collector_paused
from ..solver.errors import CrashError, LcmgenError
from ..solver.limits import DEFAULT_MEMORY
from ..solver.machine import Machine
from ..solver.solving import Engine, Result, solve

R = TypeVar("R")


def load_engines() -> None:
    """Before many machines, since each one's process would otherwise load them again."""
    preload(["lcmgen.solver.engines", "pysat.solvers", "oxidd.bdd"])


def within_limits(
    stages: Callable[[], Iterator[R]], timeout: float, memory: int
) -> tuple[R | None, Failure | None]:
    """The last value that `stages` yielded, and the limit that stopped it, if one did.

    It should keep `timeout` itself. What it raises is raised here.
    """

    def guarded() -> Iterator[R | LcmgenError]:
        with collector_paused():
            try:
                yield from stages()
            except LcmgenError as error:
                yield error

    terms = Terms(timeout=timeout, cooperative=True, megabytes=memory)
    measurement = measure_one(guarded, terms, collects_garbage=False)
    value, failure = measurement.value, measurement.failure
    if isinstance(value, LcmgenError):
        raise value
    if failure and failure.kind == "crash":
        crash = CrashError(failure.detail)
        crash.add_note(failure.traceback)
        raise crash
    return value, failure


def solve_within_limits(
    machine: Machine, engine: str, timeout: float, memory: int = DEFAULT_MEMORY
) -> Result:
    def stages() -> Iterator[Result]:
        yield solve(machine, engine=engine, timeout=timeout)

    result, failure = within_limits(stages, timeout, memory)
    if failure:
        return failure.result(Engine.named(engine))
    assert result is not None
    return result
