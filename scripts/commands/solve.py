"""`lcmgen solve`."""

import json
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated, Any, NamedTuple

import typer

from ...instances.bench.rows import attempt_records
from ...instances.formats.loading import Model, load_model
from ...solver.clock import time_limit
from ...solver.errors import CrashError, InputError, LcmgenError
from ...solver.files import blaming, display_name
from ...solver.limits import DEFAULT_LIMITS, DEFAULT_MEMORY, Limits
from ...solver.machine import Question, Semantics
from ...solver.narration import describe_run
from ...solver.numerals import counted
from ...solver.solving import DEFAULT_TIMEOUT, Answer, Engine, Result, solve
from ..options import (
    EngineOption,
    Json,
    MaxLetters,
    MaxMegabytes,
    MaxProduct,
    MaxRules,
    Memory,
    QuestionOverride,
    SemanticsOverride,
    Timeout,
    refuse_overwriting,
)
from ..terminal import Exit, complain, confess, deliver, gravest, progress, say, show, show_json


def command(
    files: Annotated[list[str], typer.Argument(metavar="FILE", help=".lcm or .scm, or -.")],
    question: QuestionOverride = None,
    semantics: SemanticsOverride = None,
    engine: EngineOption = Engine.AUTO,
    timeout: Timeout = DEFAULT_TIMEOUT,
    memory: Memory = DEFAULT_MEMORY,
    witness: Annotated[
        str | None, typer.Option(metavar="W.json", help="Save the witness of a yes.")
    ] = None,
    as_json: Json = False,
    max_rules: MaxRules = DEFAULT_LIMITS.rules,
    max_letters: MaxLetters = DEFAULT_LIMITS.letters,
    max_megabytes: MaxMegabytes = DEFAULT_LIMITS.megabytes,
    max_product: MaxProduct = DEFAULT_LIMITS.product,
) -> None:
    """Decide machines: yes, no or unknown.

    --question and --semantics override the file. A yes comes with a checked run. The exit status
    is 0 for yes and for no, and 3 for unknown.

    \b
    Examples:
      lcmgen solve m.lcm --witness w.json
      lcmgen solve m.lcm --question nontermination --json
    """
    limits = Limits(
        rules=max_rules, letters=max_letters, megabytes=max_megabytes, product=max_product
    )
    if witness and len(files) > 1:
        raise InputError("--witness saves one witness, so give it one machine")
    refuse_overwriting(witness, *files)
    job = _Job(
        load=partial(load_model, question=question, semantics=semantics, limits=limits),
        engine=Engine.named(engine),
        timeout=timeout,
        memory=memory,
        wants_proof=bool(witness) or as_json,
    )
    statuses = set()
    for file in files:
        name = display_name(file)
        try:
            with progress(name):
                outcome = _decide(file, job)
        except LcmgenError as error:
            complain(error)
            statuses.add(Exit.BAD_INPUT)
            continue
        except CrashError as error:
            confess(error, name)
            statuses.add(Exit.FAULT)
            continue
        if as_json:
            asked = {"file": file, "question": question, "semantics": semantics}
            show_json(asked | _record(outcome))
        elif witness != "-":
            _tell(name, outcome)
        if witness:
            _save(outcome.proof, witness)
        statuses.add(Exit.UNDECIDED if outcome.result.answer is Answer.UNKNOWN else Exit.DONE)
    raise typer.Exit(gravest(statuses))


@dataclass(frozen=True, kw_only=True)
class _Job:
    """What is done with each file."""

    load: Callable[[str], Model]
    engine: Engine
    timeout: float
    memory: int
    wants_proof: bool


class _Asked(NamedTuple):
    question: Question
    semantics: Semantics


class _Outcome(NamedTuple):
    """All that is shown or saved. The machine stays behind, in the process that solved it."""

    result: Result
    asked: _Asked | None
    """None if the machine could not be read within the limits."""
    description: str = ""
    """Of the proof."""
    proof: dict[str, Any] | None = None


def _decide(file: str, job: _Job) -> _Outcome:
    from ..deciding import within_limits

    began = time.monotonic()
    known, failure = within_limits(partial(_stages, file, job), job.timeout, job.memory)
    if isinstance(known, _Outcome) and not (failure and failure.kind == "memout"):
        outcome = known
    else:
        assert failure is not None
        asked = known.asked if isinstance(known, _Outcome) else known
        stage = "" if asked else ", while reading"
        outcome = _Outcome(
            replace(failure, detail=failure.detail + stage).result(job.engine), asked
        )
    return outcome._replace(result=replace(outcome.result, seconds=time.monotonic() - began))


def _stages(file: str, job: _Job) -> Iterator[_Asked | _Outcome]:
    """Reading counts against the time limit too."""
    with blaming(display_name(file)), time_limit(job.timeout):
        model = job.load(file)
        yield (asked := _Asked(model.machine.question, model.machine.semantics))
        result = solve(model.machine, engine=job.engine, timeout=None)
    proof = result.witness.to_json() if result.witness and job.wants_proof else None
    yield _Outcome(replace(result, witness=None), asked, _describe(model, result), proof)


def _describe(model: Model, result: Result) -> str:
    if not (witness := result.witness):
        return ""
    lines = model.narrate(witness) if model.narrate else describe_run(model.machine, witness)
    indented = "".join(f"\n    {line}" for line in lines)
    return f"a checked run of {counted(witness.steps, 'step')}{indented and ':'}{indented}"


def _save(proof: object, path: str) -> None:
    if proof:
        deliver([json.dumps(proof), "\n"], path)
    else:
        say(f"{path} was not written, since only a yes has a witness")


def _record(outcome: _Outcome) -> dict[str, object]:
    result = outcome.result
    record: dict[str, object] = outcome.asked._asdict() if outcome.asked else {}
    record |= {
        "answer": result.answer,
        "engine": result.engine,
        "seconds": round(result.seconds, 3),
    }
    if result.reason:
        record["reason"] = result.reason
    if result.answer is Answer.UNKNOWN:
        record["attempts"] = attempt_records(result.attempts)
    if result.answer is Answer.YES:
        record["witness"] = outcome.proof
    return record


def _tell(name: str, outcome: _Outcome) -> None:
    result = outcome.result
    asked = f"{outcome.asked.semantics} {outcome.asked.question}, " if outcome.asked else ""
    show(f"{name}: {result.answer} ({asked}{result.engine} engine, {result.seconds:.2f} s)")
    if outcome.description:
        show(f"  {outcome.description}")
    if not result.reason:
        return
    # Where every engine gave up, the reason only joins theirs.
    given_up = (f"{each.engine}: {each.reason}" in result.reason for each in result.attempts)
    if not (result.attempts and all(given_up)):
        show(f"  {result.reason}")
    for engine, seconds, reason in result.attempts:
        show(f"    {engine:<9}{seconds:7.2f} s  {reason}")
