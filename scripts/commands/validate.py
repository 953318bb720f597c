"""`lcmgen validate`."""

import re
from contextlib import closing
from typing import Annotated

import typer

from ...solver.errors import InputError, quoted
from ...solver.limits import DEFAULT_LIMITS, Limits
from ...solver.solving import DEFAULT_TIMEOUT, Engine
from ..options import (
    AsPrinted,
    EngineOption,
    Force,
    Jobs,
    Json,
    MaxCases,
    MaxLetters,
    MaxMegabytes,
    MaxRules,
    QuestionOverride,
    Reductions,
    Scheduler,
    Seed,
    SemanticsOverride,
    Timeout,
)
from ..terminal import progress, say, show, show_json


def command(
    paths: Annotated[
        list[str] | None, typer.Argument(metavar="FILE|DIR", help="DIMACS files, or -.")
    ] = None,
    reductions: Reductions = None,
    exhaustive: Annotated[
        str | None,
        typer.Option(metavar="N,M", help="Try all formulas of up to N variables and M clauses."),
    ] = None,
    random: Annotated[int, typer.Option(metavar="K", min=0, help="Try K random formulas.")] = 0,
    variables: Annotated[
        int, typer.Option("--vars", metavar="N", min=1, help="Variables of a random formula.")
    ] = 3,
    seed: Seed = 0,
    question: QuestionOverride = None,
    semantics: SemanticsOverride = None,
    as_printed: AsPrinted = False,
    engine: EngineOption = Engine.AUTO,
    timeout: Timeout = DEFAULT_TIMEOUT,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    out: Annotated[
        str, typer.Option(metavar="DIR", help="Where counterexamples are saved.")
    ] = "lcmgen-mismatches",
    as_json: Json = False,
    force: Force = False,
    max_rules: MaxRules = DEFAULT_LIMITS.rules,
    max_letters: MaxLetters = DEFAULT_LIMITS.letters,
    max_megabytes: MaxMegabytes = DEFAULT_LIMITS.megabytes,
    max_cases: MaxCases = DEFAULT_LIMITS.cases,
) -> None:
    """Check a reduction: build, solve, compare with pysat.

    A mismatch is shrunk to a small formula, explained and saved, and the exit status is 1.

    \b
    Examples:
      lcmgen validate uf20-01.cnf
      lcmgen validate -r all --exhaustive 2,2 --jobs 2
      lcmgen validate -r mine.py:reduce --random 200 --vars 4
    """
    from ...instances.validating import gather_sources, validate_all
    from ...reductions.building import reductions_named
    from ...reductions.comparison import Trial
    from ...reductions.constructions.construction import Variant
    from ..verdicts import Ledger, verdict_record

    if not (paths or exhaustive or random):
        raise InputError("give DIMACS files or folders, --exhaustive N,M or --random K")
    limits = Limits(rules=max_rules, letters=max_letters, megabytes=max_megabytes, cases=max_cases)
    variant = Variant.named(question, semantics, as_printed)
    trials = [
        Trial(reduction=reduction, variant=variant, engine=engine, timeout=timeout, limits=limits)
        for reduction in reductions_named(reductions or ["acyclic"])
    ]
    count, sources = gather_sources(
        paths or [], _bounds(exhaustive), (random, variables, seed), force, limits
    )
    ledger = Ledger(out=say if as_json else show)
    try:
        with (
            progress("validating", count * len(trials)) as advance,
            closing(validate_all(sources, trials, jobs, scheduler, advance)) as verdicts,
        ):
            for case, verdict in verdicts:
                ledger.record(case.name, case.trial, verdict, listed=case.is_file)
                if as_json:
                    show_json(verdict_record(case.name, verdict))
    finally:  # After Ctrl-C too, what has finished is worth showing.
        if not as_json:
            ledger.show_rows()
        ledger.show_faults(out)
        ledger.show_totals()
    raise typer.Exit(ledger.exit_status())


def _bounds(text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    if not (match := re.fullmatch(r" *([0-9]{1,18}) *, *([0-9]{1,18}) *", text)):
        raise InputError(f"--exhaustive takes N,M such as 2,3, not {quoted(text)}")
    return int(match[1]), int(match[2])
