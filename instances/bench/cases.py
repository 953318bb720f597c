"""One case, as it runs in a process of its own: build, find the expected answer, decide."""

import json
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from ...solver.errors import LcmgenError, NotFlatError
from ...solver.limits import Limits
from ...solver.machine import Machine
from ...solver.numerals import to_decimal
from ...solver.solving import Answer, Engine, solve
from ..tools import tool_named
from . import OWN_TOOL
from .rows import Row, judged
from .suite import Instance


@dataclass(frozen=True)
class Case:
    instance: Instance
    row: Row
    """Says which tool is to run and under which limits, and holds no result yet."""
    limits: Limits


def run_case(case: Case) -> Iterator[Row | LcmgenError]:
    """Yield the row as it fills. So each stage has its own time limit, and a killed one leaves
    what was known before it. An instance that cannot be built is bad input, and gives no row.
    """
    try:
        specimen = case.instance.build(case.limits)
    except LcmgenError as refusal:
        yield refusal
        return
    machine = replace(specimen.machine, meta=())  # No tool may see the expected answer.
    row = replace(case.row, locations=len(machine.locations), rules=machine.rule_count)
    yield row
    # pysat must give up well before the stage is killed, or the tool would never get its turn.
    specimen = specimen.with_pysat_answer(row.timeout and row.timeout / 2)
    row = replace(row, expected=specimen.expected, expected_by=specimen.expected_by)
    yield row
    row = _by_lcmgen(machine, row) if row.tool == OWN_TOOL else _by_other_tool(machine, row)
    yield replace(row, status=judged(row.answer, row.expected))


def _by_lcmgen(machine: Machine, row: Row) -> Row:
    began = time.monotonic()
    try:
        result = solve(machine, engine=row.engine or Engine.AUTO, timeout=None)
    except NotFlatError as refusal:
        return replace(row, reason=str(refusal), seconds=time.monotonic() - began)
    row = replace(row, answer=result.answer, reason=result.reason, seconds=result.seconds)
    if result.answer is Answer.UNKNOWN:
        row = replace(row, attempts=result.attempts)
    else:
        row = replace(row, answered_by=result.engine)
    if witness := result.witness:
        size = len(json.dumps(witness.to_json())) + 1
        row = replace(row, run_steps=to_decimal(witness.steps), witness_bytes=size)
    return row


def _by_other_tool(machine: Machine, row: Row) -> Row:
    with tempfile.TemporaryDirectory() as folder:
        began = time.monotonic()
        answer, reason = tool_named(row.tool).decide(machine, Path(folder), row.capacity)
        return replace(row, answer=answer, reason=reason, seconds=time.monotonic() - began)


def tool_version(tool: str) -> str:
    """Asked of a worker, since on a cluster it is the workers that have the tools."""
    return tool_named(tool).version()
