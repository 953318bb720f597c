"""`lcmgen validate`."""

import math
import re
from typing import Annotated

import typer

from ...solver.errors import InputError, quoted, warn
from ...solver.limits import DEFAULT_LIMITS, DEFAULT_MEMORY, Limits
from ...solver.solving import DEFAULT_TIMEOUT, Engine
from ..options import (
    AsPrinted,
    Certify,
    EngineOption,
    Force,
    Jobs,
    Json,
    MaxCases,
    MaxLetters,
    MaxMegabytes,
    MaxRules,
    Memory,
    Questions,
    Reductions,
    Scheduler,
    Seed,
    SemanticsList,
    Timeout,
    combinations,
)

_VARIABLES = 3


def _positive(seconds: float | None) -> float | None:
    if seconds is not None and not 0 < seconds < math.inf:
        raise InputError("--seconds takes a positive number of seconds")
    return seconds


def command(
    paths: Annotated[
        list[str] | None, typer.Argument(metavar="FILE|DIR", help="DIMACS files, or -.")
    ] = None,
    reductions: Reductions = None,
    seconds: Annotated[
        float | None,
        typer.Option(
            metavar="S",
            callback=_positive,
            help="The campaign's length for each reduction. Default: 30.",
        ),
    ] = None,
    exhaustive: Annotated[
        list[str] | None,
        typer.Option(metavar="N,M", help="Try all formulas of up to N variables and M clauses."),
    ] = None,
    random: Annotated[int, typer.Option(metavar="K", min=0, help="Try K random formulas.")] = 0,
    variables: Annotated[
        list[int] | None,
        typer.Option(
            "--vars",
            metavar="N",
            min=1,
            help=f"Variables of a random formula. May be repeated. Default: {_VARIABLES}.",
        ),
    ] = None,
    seed: Seed = 0,
    questions: Questions = None,
    semantics: SemanticsList = None,
    as_printed: AsPrinted = False,
    engine: EngineOption = Engine.AUTO,
    timeout: Timeout = DEFAULT_TIMEOUT,
    memory: Memory = DEFAULT_MEMORY,
    certify: Certify = False,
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

    With no formulas it runs the standard campaign: edge cases, then ever larger formulas in which
    one literal decides the answer. A mismatch is shrunk to a small formula, explained and saved,
    and the exit status is 1.

    \b
    Examples:
      lcmgen validate -r mine.py:reduce
      lcmgen validate uf20-01.cnf
      lcmgen validate -r all --exhaustive 2,2 --jobs 2
      lcmgen validate -r mine.py:reduce --random 200 --vars 4
    """
    from ...instances.validating import Workers, gather_sources
    from ...instances.workers import can_fork
    from ...reductions.building import reductions_named
    from ...reductions.comparison import Trial
    from ...reductions.constructions.construction import Variant
    from ..validating import Session

    has_formulas = bool(paths or exhaustive or random)
    if not (has_formulas or reductions):
        raise InputError(
            "give DIMACS files or folders, --exhaustive N,M or --random K; "
            "or for the standard campaign just -r FILE.py:FUNCTION or -r NAME"
        )
    if has_formulas and seconds is not None:
        raise InputError("--seconds is for the standard campaign, which takes no formulas")
    if variables and not random:
        warn("--vars has no effect without --random K")
    if not (scheduler or can_fork()):
        warn("this system is not POSIX, so the cases run one at a time in this process")
    limits = Limits(rules=max_rules, letters=max_letters, megabytes=max_megabytes, cases=max_cases)
    trials = [
        Trial(
            reduction=reduction,
            variant=Variant.named(*asked, as_printed),
            engine=engine,
            timeout=timeout,
            limits=limits,
            certify=certify,
        )
        for reduction in reductions_named(reductions or ["acyclic"])
        for asked in combinations(questions, semantics)
    ]
    bounds = list(dict.fromkeys(map(_bounds, exhaustive or ())))
    samples = [(random, count, seed) for count in dict.fromkeys(variables or [_VARIABLES])]
    count, sources = gather_sources(paths or [], bounds, samples, force, limits)
    session = Session(trials, Workers(jobs, scheduler, memory), as_json)
    try:
        if has_formulas:
            session.try_formulas(count, sources)
        else:
            session.run_campaigns(seconds, seed)
    finally:  # After Ctrl-C too, what has finished is worth showing.
        session.report(out)
    raise typer.Exit(session.ledger.exit_status())


def _bounds(text: str) -> tuple[int, int]:
    if not (match := re.fullmatch(r" *([0-9]{1,18}) *, *([0-9]{1,18}) *", text)):
        raise InputError(f"--exhaustive takes N,M such as 2,3, not {quoted(text)}")
    return int(match[1]), int(match[2])
