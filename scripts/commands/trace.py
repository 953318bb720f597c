"""`lcmgen trace`."""

import math
import shutil
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...instances.formats.loading import Model, load_model
from ...solver.clock import announce, time_limit
from ...solver.errors import InputError, OutOfTimeError, warn
from ...solver.files import blaming, display_name
from ...solver.limits import DEFAULT_LIMITS, DEFAULT_MEMORY, Limits
from ...solver.solving import DEFAULT_TIMEOUT, Answer, Engine
from ...solver.witness import Segment, Witness, read_witness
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
from ..terminal import Exit, deliver, is_on_terminal, progress, say, show, show_json

if TYPE_CHECKING:
    from ...solver.tracing import Trace

_LEAST_HINT_SECONDS = 0.1  # A limit of 0 would be none at all.
_PIPED_WIDTH = 1000  # Words are cut to fit a line. Only --json always has them whole.


def command(
    machine_file: Annotated[str, typer.Argument(metavar="M.lcm", help=".lcm or .scm, or -.")],
    witness_file: Annotated[
        str | None, typer.Argument(metavar="W.json", help="Its witness. Default: solve first.")
    ] = None,
    output: Annotated[
        str | None,
        typer.Option("--output", "-o", metavar="RUN.html", help="Write a page to step through."),
    ] = None,
    as_json: Json = False,
    most_steps: Annotated[
        int | None,
        typer.Option(
            "--steps", metavar="N", min=3, help="Show only N steps, first those that lose letters."
        ),
    ] = None,
    question: QuestionOverride = None,
    semantics: SemanticsOverride = None,
    engine: EngineOption = Engine.AUTO,
    timeout: Timeout = DEFAULT_TIMEOUT,
    memory: Memory = DEFAULT_MEMORY,
    max_rules: MaxRules = DEFAULT_LIMITS.rules,
    max_letters: MaxLetters = DEFAULT_LIMITS.letters,
    max_megabytes: MaxMegabytes = DEFAULT_LIMITS.megabytes,
    max_product: MaxProduct = DEFAULT_LIMITS.product,
) -> None:
    """Show a run step by step, with the letters that it loses.

    If the answer is no, show the run that gets furthest and the reads that block it. That is a
    hint and no proof.

    \b
    Examples:
      lcmgen trace m.lcm
      lcmgen trace m.lcm w.json -o run.html
    """
    from ...solver.tracing import trace
    from ...solver.tracing.hints import HEADING

    limits = Limits(
        rules=max_rules, letters=max_letters, megabytes=max_megabytes, product=max_product
    )
    refuse_overwriting(output, machine_file, *filter(None, [witness_file]))
    if as_json and (most_steps or output == "-"):
        raise InputError(f"--json prints every step, so drop {'--steps' if most_steps else '-o -'}")
    name = display_name(machine_file)
    load = partial(load_model, machine_file, limits=limits)
    with progress("reading"):
        if witness_file is None:
            model = load(question=question, semantics=semantics)
            with blaming(name):
                traced = _solved(name, model, engine, timeout, memory)
        else:
            witness = read_witness(witness_file, limits=limits)
            with blaming(display_name(witness_file)):
                _require_same_question(witness, question, semantics)
            model = load(question=witness.question, semantics=witness.semantics)
            if model.overridden and not (question or semantics):
                proved = f"{witness.semantics} {witness.question}"
                cause = f"it answers {proved}, but the machine's file asks {model.overridden}"
                warn(cause, display_name(witness_file))
            announce("checking the witness")
            with blaming(display_name(witness_file)):
                traced = trace(model.machine, witness)
    traced = replace(traced, caption=_captions(model))
    say(f"{name}: {traced.summary()}")
    if traced.hint and (as_json or output):
        say(HEADING)
    if output:
        _write_page(traced, name, most_steps, output)
    if as_json:
        for record in traced.records():
            show_json(record)
    elif not output:
        width = shutil.get_terminal_size().columns if is_on_terminal(show) else _PIPED_WIDTH
        for line in traced.lines(most_steps, width):
            show(line)


def _solved(name: str, model: Model, engine: str, timeout: float, memory: int) -> "Trace":
    from ...solver.tracing import trace, why_not
    from ...solver.tracing.hints import DEFAULT_SECONDS
    from ..deciding import solve_within_limits

    result = solve_within_limits(model.machine, engine, timeout, memory)
    if result.witness:
        announce("following the run")
        return trace(model.machine, result.witness)
    if result.answer is Answer.UNKNOWN:
        say(f"{name}: unknown, so there is no run to show: {result.reason}")
        raise typer.Exit(Exit.UNDECIDED)
    announce("looking for the run that gets furthest")
    left = timeout - result.seconds if timeout else math.inf
    try:
        with time_limit(timeout and max(left, _LEAST_HINT_SECONDS)):
            return why_not(model.machine, seconds=min(DEFAULT_SECONDS, left / 2))
    except OutOfTimeError:
        say(f"{name}: no, but --timeout left too little time to look for a hint")
        raise typer.Exit(Exit.UNDECIDED) from None


def _write_page(traced: "Trace", name: str, most_steps: int | None, output: str) -> None:
    from ...instances.formats.pictures.page import page_pieces

    with progress("drawing the run"):
        deliver(page_pieces(traced, Path(name).name, most_steps), output)
    if output != "-":
        say(f"wrote {output}")


def _require_same_question(witness: Witness, question: str | None, semantics: str | None) -> None:
    proved = f"{witness.semantics} {witness.question}"
    asked = f"{semantics or witness.semantics} {question or witness.question}"
    if proved != asked:
        raise InputError(f"it answers {proved}, but the options ask {asked}")


def _captions(model: Model) -> Callable[[int], str] | None:
    """For a product of automata: each rule as the transitions that it stands for."""
    if (narrate := model.narrate) is None:
        return None
    empty = Witness(question=model.machine.question, semantics=model.machine.semantics, run=())
    opening = len(list(narrate(empty)))

    @cache
    def caption(rule: int) -> str:
        lines = list(narrate(replace(empty, run=(Segment((rule,)),))))
        return "; ".join(lines[opening:])

    return caption
