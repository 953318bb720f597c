"""`lcmgen solve`."""

import gc
import json
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Annotated

import typer

from ...instances.formats.loading import Model, load_model
from ...solver.clock import collector_paused, time_limit
from ...solver.errors import InputError, LcmgenError, OutOfTimeError
from ...solver.files import blaming, display_name
from ...solver.limits import DEFAULT_LIMITS, Limits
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
    QuestionOverride,
    SemanticsOverride,
    Timeout,
    refuse_overwriting,
)
from ..terminal import Exit, complain, deliver, gravest, progress, say, show, show_json


def command(
    files: Annotated[list[str], typer.Argument(metavar="FILE", help=".lcm or .scm, or -.")],
    question: QuestionOverride = None,
    semantics: SemanticsOverride = None,
    engine: EngineOption = Engine.AUTO,
    timeout: Timeout = DEFAULT_TIMEOUT,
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
    load = partial(load_model, question=question, semantics=semantics, limits=limits)
    statuses = set()
    with collector_paused():
        for number, file in enumerate(files):
            if number:
                gc.collect()
            try:
                model, result = _decide(file, load, engine, timeout)
            except LcmgenError as error:
                complain(error)
                statuses.add(Exit.BAD_INPUT)
                continue
            proof = result.witness.to_json() if result.witness and (witness or as_json) else None
            if as_json:
                asked = {"file": file, "question": question, "semantics": semantics}
                show_json(asked | _record(model, result) | ({"witness": proof} if proof else {}))
            elif witness != "-":
                _tell(display_name(file), model, result)
            if witness:
                _save(proof, witness)
            statuses.add(Exit.UNDECIDED if result.answer is Answer.UNKNOWN else Exit.DONE)
        gc.freeze()  # Freeing what the last search left behind could outlast the time limit.
    raise typer.Exit(gravest(statuses))


def _decide(
    file: str, load: Callable[[str], Model], engine: str, timeout: float
) -> tuple[Model | None, Result]:
    """Reading counts against the time limit too."""
    name, model, began = display_name(file), None, time.monotonic()
    try:
        with progress(name), blaming(name), time_limit(timeout):
            model = load(file)
            result = solve(model.machine, engine=engine, timeout=None)
    except OutOfTimeError as error:
        reason = f"{error.cause}, while reading"
        result = Result(answer=Answer.UNKNOWN, engine=Engine(engine), seconds=0, reason=reason)
    return model, replace(result, seconds=time.monotonic() - began)


def _save(proof: object, path: str) -> None:
    if proof:
        deliver([json.dumps(proof), "\n"], path)
    else:
        say(f"{path} was not written, since only a yes has a witness")


def _record(model: Model | None, result: Result) -> dict[str, object]:
    record: dict[str, object] = {}
    if model:
        record |= {"question": model.machine.question, "semantics": model.machine.semantics}
    record |= {
        "answer": result.answer,
        "engine": result.engine,
        "seconds": round(result.seconds, 3),
    }
    return record | ({"reason": result.reason} if result.reason else {})


def _tell(name: str, model: Model | None, result: Result) -> None:
    asked = f"{model.machine.semantics} {model.machine.question}, " if model else ""
    show(f"{name}: {result.answer} ({asked}{result.engine} engine, {result.seconds:.2f} s)")
    if result.reason:
        show(f"  {result.reason}")
    if model and (witness := result.witness):
        lines = model.narrate(witness) if model.narrate else describe_run(model.machine, witness)
        indented = "".join(f"\n    {line}" for line in lines)
        show(f"  a checked run of {counted(witness.steps, 'step')}{indented and ':'}{indented}")
