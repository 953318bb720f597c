"""`lcmgen sat2lcm`."""

from typing import Annotated

import typer

from ...solver.files import blaming, display_name
from ...solver.limits import DEFAULT_LIMITS, DEFAULT_MEMORY, Limits
from ...solver.narration import describe_size
from ...solver.numerals import counted
from ...solver.solving import DEFAULT_TIMEOUT, Engine
from ..exporting import choose_format, deliver_machine
from ..options import (
    AsPrinted,
    Capacity,
    EngineOption,
    Force,
    Format,
    MaxLetters,
    MaxMegabytes,
    MaxRules,
    Output,
    QuestionOverride,
    SemanticsOverride,
    Timeout,
    refuse_overwriting,
)
from ..terminal import progress, say, show


def command(
    file: Annotated[str, typer.Argument(metavar="F.cnf", help="A DIMACS formula, or -.")],
    reduction: Annotated[
        str,
        typer.Option(
            "--reduction", "-r", metavar="NAME", help="One from 'lcmgen list', or FILE.py:FUNCTION."
        ),
    ] = "acyclic",
    question: QuestionOverride = None,
    semantics: SemanticsOverride = None,
    as_printed: AsPrinted = False,
    format_name: Format = None,
    output: Output = None,
    capacity: Capacity = None,
    check: Annotated[
        bool, typer.Option("--check", help="Also solve the machine, and compare with pysat.")
    ] = False,
    engine: EngineOption = Engine.AUTO,
    timeout: Timeout = DEFAULT_TIMEOUT,
    force: Force = False,
    max_rules: MaxRules = DEFAULT_LIMITS.rules,
    max_letters: MaxLetters = DEFAULT_LIMITS.letters,
    max_megabytes: MaxMegabytes = DEFAULT_LIMITS.megabytes,
) -> None:
    """Build the machine of a DIMACS formula.

    The machine's answer is yes exactly if the formula is satisfiable. Unless told otherwise, it
    asks reach on lossy channels.

    \b
    Examples:
      lcmgen sat2lcm f.cnf -o m.lcm --check
      lcmgen sat2lcm f.cnf -r single-path --question nontermination
    """
    from ...instances.validating import Source, Workers, validate_one
    from ...reductions.building import build, reduction_named
    from ...reductions.comparison import Trial
    from ...reductions.constructions.construction import Variant
    from ...reductions.dimacs import read_dimacs
    from ..verdicts import Ledger

    name = display_name(file)
    trial = Trial(
        reduction=reduction_named(reduction),
        variant=Variant.named(question, semantics, as_printed),
        engine=engine,
        timeout=timeout,
        limits=Limits(rules=max_rules, letters=max_letters, megabytes=max_megabytes),
    )
    choose_format(format_name, output).require_options(capacity=capacity)
    refuse_overwriting(output, file, reduction.rpartition(":")[0])
    with progress(name):
        formula = read_dimacs(file, force=force, limits=trial.limits)
        with blaming(name):
            machine = build(formula, trial.reduction, trial.variant, trial.limits)
        deliver_machine(machine, format_name, output, capacity=capacity)
    source = f"{counted(formula.variables, 'variable')}, {counted(len(formula.clauses), 'clause')}"
    say(f"{name}: {source} -> {trial.reduction.name}: {describe_size(machine)}")
    if check:
        with progress(name):
            case = Source(name, lambda: formula, is_file=True)
            verdict = validate_one(case, trial, Workers(megabytes=DEFAULT_MEMORY))
        ledger = Ledger(out=say if output in (None, "-") else show)
        ledger.record(name, trial, verdict, listed=True)
        ledger.show_rows()
        ledger.show_faults(folder=None)
        raise typer.Exit(ledger.exit_status())
