"""`lcmgen solve`."""

import json
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated, Any, NamedTuple

import typer

from ...instances.formats.loading import Model, load_model
from ...solver.attempts import attempt_records
from ...solver.clock import time_limit
from ...solver.errors import CrashError, InputError, LcmgenError
from ...solver.files import blaming, display_name
from ...solver.limits import DEFAULT_LIMITS, DEFAULT_MEMORY, Limits
from ...solver.machine import Question, Semantics
from ...solver.narration import describe_run
from ...solver.numerals import counted
from ...solver.solving import DEFAULT_TIMEOUT, Answer, DisagreementError, Engine, Result, solve
from ..options import (
    Certify,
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
    certificate: Annotated[
        str | None, typer.Option(metavar="C.json", help="Save the proof of either answer.")
    ] = None,
    certify: Certify = False,
    as_json: Json = False,
    max_rules: MaxRules = DEFAULT_LIMITS.rules,
    max_letters: MaxLetters = DEFAULT_LIMITS.letters,
    max_megabytes: MaxMegabytes = DEFAULT_LIMITS.megabytes,
    max_product: MaxProduct = DEFAULT_LIMITS.product,
) -> None:
    """Decide machines: yes, no or unknown.

    --question and --semantics override the file. A yes comes with a checked run. The exit status
    is 0 for yes and for no, and 3 for unknown, or for a no whose proof was asked for and not found.

    \b
    Examples:
      lcmgen solve m.lcm --witness w.json
      lcmgen solve m.lcm --certificate c.json
      lcmgen solve m.lcm --question nontermination --json
    """
    from ..deciding import load_engines

    limits = Limits(
        rules=max_rules, letters=max_letters, megabytes=max_megabytes, product=max_product
    )
    for kind, path in (("witness", witness), ("certificate", certificate)):
        if path and len(files) > 1:
            raise InputError(f"--{kind} saves one {kind}, so give it one machine")
        refuse_overwriting(path, *files)
    job = _Job(
        load=partial(load_model, question=question, semantics=semantics, limits=limits),
        engine=Engine.named(engine),
        timeout=timeout,
        memory=memory,
        certify=certify or bool(certificate),
        wants_witness=bool(witness or certificate) or as_json,
        wants_invariant=bool(certificate),
    )
    if len(files) > 1:
        load_engines()
    statuses = set()
    for file in files:
        name = display_name(file)
        try:
            with progress(name):
                outcome = _decide(file, job)
        except DisagreementError as error:
            complain(error)
            statuses.add(Exit.FAULT)
            continue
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
        elif "-" not in (witness, certificate):
            _tell(name, outcome, show)
        elif outcome.result.reason:
            _tell(name, outcome, say)
        answer = outcome.result.answer
        if witness:
            run = outcome.proof if answer is Answer.YES else None
            _save(run, witness, "only a yes has a witness")
        if certificate:
            _save(outcome.proof, certificate, "no proof was found")
        is_settled = outcome.certified if job.certify else answer is not Answer.UNKNOWN
        statuses.add(Exit.DONE if is_settled else Exit.UNDECIDED)
    raise typer.Exit(gravest(statuses))


@dataclass(frozen=True, kw_only=True)
class _Job:
    """What is done with each file."""

    load: Callable[[str], Model]
    engine: Engine
    timeout: float
    memory: int
    certify: bool
    wants_witness: bool
    wants_invariant: bool


class _Asked(NamedTuple):
    question: Question
    semantics: Semantics


class _Outcome(NamedTuple):
    """All that is shown or saved. The machine stays behind, in the process that solved it."""

    result: Result
    asked: _Asked | None
    """None if the machine could not be read within the limits."""
    description: str = ""
    """Of the checked proof, if there is one."""
    proof: dict[str, Any] | None = None

    @property
    def certified(self) -> bool:
        return bool(self.description)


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
        result = solve(model.machine, engine=job.engine, timeout=None, certify=job.certify)
    is_wanted = job.wants_witness if result.witness else job.wants_invariant
    proof = result.certificate.to_json() if result.certificate and is_wanted else None
    bare = replace(result, witness=None, invariant=None)
    yield _Outcome(bare, asked, _describe(model, result), proof)


def _describe(model: Model, result: Result) -> str:
    if not (witness := result.witness):
        return f"a checked proof of {result.invariant}" if result.invariant else ""
    lines = model.narrate(witness) if model.narrate else describe_run(model.machine, witness)
    indented = "".join(f"\n    {line}" for line in lines)
    return f"a checked run of {counted(witness.steps, 'step')}{indented and ':'}{indented}"


def _save(proof: object, path: str, why_not: str) -> None:
    if proof:
        deliver([json.dumps(proof), "\n"], path)
    else:
        say(f"{path} was not written, since {why_not}")


def _record(outcome: _Outcome) -> dict[str, object]:
    result = outcome.result
    record: dict[str, object] = outcome.asked._asdict() if outcome.asked else {}
    record |= {
        "answer": result.answer,
        "engine": result.engine,
        "seconds": round(result.seconds, 3),
        "certified": outcome.certified,
    }
    if result.reason:
        record["reason"] = result.reason
    if result.answer is Answer.UNKNOWN:
        record["attempts"] = attempt_records(result.attempts)
    if result.answer is Answer.YES:
        record["witness"] = outcome.proof
    return record


def _tell(name: str, outcome: _Outcome, out: Callable[[str], None]) -> None:
    result = outcome.result
    asked = f"{outcome.asked.semantics} {outcome.asked.question}, " if outcome.asked else ""
    out(f"{name}: {result.answer} ({asked}{result.engine} engine, {result.seconds:.2f} s)")
    if outcome.description:
        out(f"  {outcome.description}")
    if not result.reason:
        return
    if result.answer is Answer.NO:
        out(f"  not certified: {result.reason}")
        return
    # Where every engine gave up, the reason only joins theirs.
    given_up = (f"{each.engine}: {each.reason}" in result.reason for each in result.attempts)
    if not (result.attempts and all(given_up)):
        out(f"  {result.reason}")
    for engine, seconds, reason in result.attempts:
        out(f"    {engine:<9}{seconds:7.2f} s  {reason}")
