"""Running the cases of a suite that a folder does not hold yet."""

from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass, replace

from ...solver.clock import announce
from ...solver.errors import InputError, LcmgenError, unknown_name
from ...solver.solving import DEFAULT_TIMEOUT, Answer, Engine
from ...solver.version import VERSION
from ..formats import FORMATS
from ..tools import TOOLS
from ..workers import Failure, measure_tasks, run_tasks
from ..workers.records import Measurement, Terms
from . import DEFAULT_MEMORY, OWN_TOOL
from .cases import Case, run_case, tool_version
from .rows import Row, Status, subject
from .store import Store
from .suite import Suite

_STATUSES = {"timeout": Status.TIMEOUT, "memout": Status.MEMOUT, "crash": Status.ERROR}
_OWN_MODULES = ("pysat.solvers", "pysat.examples.genhard", "lcmgen.solver.engines")
_SHARED_CONDITIONS = {"version": "lcmgen", "timeout": "--timeout", "memory_mb": "--memory"}
_TOOL_CONDITIONS = {"tool_version": "the tool's version", "capacity": "--capacity"}


@dataclass(frozen=True, kw_only=True)
class Setup:
    """Who runs the cases, and under which limits."""

    tools: tuple[str, ...] = (OWN_TOOL,)
    engines: tuple[str, ...] = ()
    timeout: float = DEFAULT_TIMEOUT
    memory_mb: int = DEFAULT_MEMORY
    capacity: int | None = None
    jobs: int = 1
    scheduler: str | None = None

    def __post_init__(self) -> None:
        for tool in set(self.tools) - {OWN_TOOL, *TOOLS}:
            raise unknown_name("tool", tool, [OWN_TOOL, *TOOLS])
        if self.engines and OWN_TOOL not in self.tools:
            raise InputError(f"--engine is for {OWN_TOOL}; add --tool {OWN_TOOL}")
        if self.capacity and not any(map(_takes_capacity, self.tools)):
            raise InputError("--capacity is for --tool spin, or for --format promela")


def plan(suite: Suite, setup: Setup) -> list[Case]:
    """Every instance with every tool. Raises `InputError` if a tool is missing."""
    versions = _tool_versions(setup)
    engines = dict.fromkeys(map(Engine.named, setup.engines or [Engine.AUTO]))
    solvers = [
        (tool, engine) for tool in versions for engine in (engines if tool == OWN_TOOL else [None])
    ]
    cases = []
    for instance in suite.instances:
        for tool, engine in solvers:
            row = Row(
                family=suite.name,
                instance=instance.source.name,
                size=instance.source.size,
                seed=instance.seed,
                reduction=instance.reduction_name,
                question=instance.variant.question,
                semantics=instance.variant.semantics,
                tool=tool,
                engine=engine,
                answer=Answer.UNKNOWN,
                status=Status.UNKNOWN,
                version=VERSION,
                tool_version=versions[tool],
                timeout=setup.timeout,
                memory_mb=setup.memory_mb,
                capacity=setup.capacity if _takes_capacity(tool) else None,
                jobs=None if setup.scheduler else setup.jobs,
                fingerprint=instance.fingerprint,
            )
            cases.append(Case(instance, row, suite.limits))
    return cases


def remaining(cases: list[Case], store: Store) -> list[Case]:
    """The cases without a stored row. Refuses a folder whose rows would not compare with theirs."""
    planned = {case.row.case: case.row for case in cases}
    by_tool = {case.row.tool: case.row for case in cases}
    for stored in store.rows:
        cause = _difference(stored, cases[0].row, _SHARED_CONDITIONS)
        if stored.tool in by_tool:
            cause = cause or _difference(stored, by_tool[stored.tool], _TOOL_CONDITIONS)
        if stored.fingerprint != planned.get(stored.case, stored).fingerprint:
            cause = cause or f"{subject(stored)} has changed since it was measured here"
        if cause:
            raise InputError(f"{cause}; choose another --out, or delete this file", str(store.path))
    finished = {row.case for row in store.rows}
    return [case for case in cases if case.row.case not in finished]


def measure(
    cases: list[Case], setup: Setup, store: Store
) -> Generator[Row | LcmgenError, None, None]:
    """Yield for each case its row, once that is on disk, or the reason why it cannot be built."""
    if not cases:
        return
    writers = [FORMATS[TOOLS[tool].format].writer for tool in setup.tools if tool != OWN_TOOL]
    modules = (*_OWN_MODULES, *(f"lcmgen.{writer.partition(':')[0]}" for writer in writers))
    terms = Terms(timeout=setup.timeout, megabytes=setup.memory_mb, fresh=True, preload=modules)
    results = measure_tasks(run_case, cases, terms, jobs=setup.jobs, scheduler=setup.scheduler)
    with closing(results):
        for case, measurement in results:
            if isinstance(measurement.value, LcmgenError):
                yield measurement.value
            else:
                store.append(_completed(measurement.value or case.row, measurement))
                yield store.rows[-1]


def _completed(row: Row, measurement: Measurement[Row | LcmgenError]) -> Row:
    seconds = measurement.seconds if row.seconds is None else row.seconds
    failure = measurement.failure
    if not failure and row.timeout and seconds > row.timeout:
        failure = Failure("timeout", f"answered after the limit of {row.timeout:g} s", seconds)
    if failure and row.status is not Status.WRONG:  # Passing a limit excuses no wrong answer.
        stage = "while building the machine: " if row.rules is None else ""
        row = replace(row, status=_STATUSES[failure.kind], reason=stage + failure.detail)
        row = replace(
            row, answer=Answer.UNKNOWN, answered_by=None, run_steps=None, witness_bytes=None
        )
    peak = measurement.peak_mb and round(measurement.peak_mb, 1)
    return replace(row, seconds=round(seconds, 5), peak_mb=peak, hardware=measurement.hardware)


def _takes_capacity(tool: str) -> bool:
    return tool in TOOLS and "capacity" in FORMATS[TOOLS[tool].format].options


def _tool_versions(setup: Setup) -> dict[str, str]:
    versions = dict.fromkeys(setup.tools, VERSION)
    if others := [tool for tool in versions if tool != OWN_TOOL]:
        announce("looking for the tools")
        asked = run_tasks(tool_version, others, jobs=1, timeout=30, scheduler=setup.scheduler)
        for tool, version in list(asked):
            if isinstance(version, Failure):
                raise InputError(version.detail, f"--tool {tool}")
            versions[tool] = version
    return versions


def _difference(stored: Row, planned: Row, conditions: dict[str, str]) -> str | None:
    for field, title in conditions.items():
        then, now = (getattr(row, field) for row in (stored, planned))
        if then != now:
            return f"its rows were measured with {title} {_spelled(then)}, not {_spelled(now)}"
    return None


def _spelled(condition: object) -> str:
    if isinstance(condition, float):
        return f"{condition:g}"
    return "unset" if condition is None else str(condition)
