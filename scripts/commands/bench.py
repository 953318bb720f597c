"""`lcmgen bench`."""

from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from ...instances.bench.cases import Case
from ...instances.bench.measuring import DEFAULT_MEMORY, Setup, measure, plan, remaining
from ...instances.bench.publishing import MANIFEST, publish
from ...instances.bench.rows import OWN_TOOL, Row, alarms
from ...instances.bench.store import Store, locked
from ...instances.bench.suite import Selection, Suite, select
from ...instances.families import FAMILIES
from ...instances.tools import TOOLS
from ...solver.errors import InputError, warn
from ...solver.limits import DEFAULT_LIMITS, Limits
from ...solver.numerals import counted
from ...solver.solving import DEFAULT_TIMEOUT, Engine
from .. import options
from ..exporting import choose_format
from ..results import REPORT, save_report, show_rows, summarise
from ..terminal import Exit, complain, gravest, progress, say, show_json

_Family = Annotated[
    str,
    typer.Option(
        "--family", metavar="F", help=f"{', '.join(FAMILIES)}, or a folder of formulas or machines."
    ),
]
_Sizes = Annotated[
    str | None,
    typer.Option("--sizes", metavar="LIST", help="Such as 1..8,16. Default: the family's own."),
]
_Count = Annotated[
    int, typer.Option("--count", metavar="K", min=1, help="Random members of each size.")
]
_Tools = Annotated[
    list[str] | None,
    typer.Option("--tool", metavar="T", help=f"{', '.join([OWN_TOOL, *TOOLS])}. May be repeated."),
]
_Engines = Annotated[
    list[str] | None,
    typer.Option("--engine", metavar="E", help=f"{', '.join(Engine)}. May be repeated."),
]
_Out = Annotated[
    Path | None, typer.Option("--out", metavar="DIR", help="Default: lcmgen-bench/FAMILY.")
]
_Memory = Annotated[
    int,
    typer.Option("--memory", metavar="MB", min=0, help="Memory for each case; 0 for no limit."),
]
_GenerateOnly = Annotated[
    bool, typer.Option("--generate-only", help="Write the machines and a manifest; solve nothing.")
]
_Format = Annotated[
    str | None, typer.Option("--format", metavar="FMT", help="For --generate-only. Default: lcm.")
]


def command(
    family: _Family,
    sizes: _Sizes = None,
    seed: options.Seed = 0,
    count: _Count = 1,
    reductions: options.Reductions = None,
    question: options.QuestionOverride = None,
    semantics: options.SemanticsOverride = None,
    tools: _Tools = None,
    engines: _Engines = None,
    out: _Out = None,
    jobs: options.Jobs = 1,
    timeout: options.Timeout = DEFAULT_TIMEOUT,
    memory: _Memory = DEFAULT_MEMORY,
    scheduler: options.Scheduler = None,
    generate_only: _GenerateOnly = False,
    format_name: _Format = None,
    capacity: options.Capacity = None,
    force: options.Force = False,
    as_json: options.Json = False,
    max_rules: options.MaxRules = DEFAULT_LIMITS.rules,
    max_letters: options.MaxLetters = DEFAULT_LIMITS.letters,
    max_megabytes: options.MaxMegabytes = DEFAULT_LIMITS.megabytes,
    max_product: options.MaxProduct = DEFAULT_LIMITS.product,
    max_cases: options.MaxCases = DEFAULT_LIMITS.cases,
) -> None:
    """Measure solvers on machines with known answers, and draw a report.

    Results are saved as they come, and the same command resumes an interrupted run. A wrong
    answer exits with 1.

    \b
    Examples:
      lcmgen bench --family exp
      lcmgen bench --family random-3sat --sizes 3..8 --tool lcmgen --tool spin
      lcmgen bench --family pigeonhole -r all --sizes 1..3 --generate-only
    """
    if generate_only and (tools or engines or scheduler):
        raise InputError("--generate-only solves nothing: leave out --tool, --engine, --scheduler")
    if format_name and not generate_only:
        raise InputError("--format is for --generate-only; each tool is given its own format")
    selection = Selection(
        family=family,
        sizes=sizes,
        seed=seed,
        count=count,
        reductions=tuple(reductions or ()),
        question=question,
        semantics=semantics,
        force=force,
        limits=Limits(
            rules=max_rules,
            letters=max_letters,
            megabytes=max_megabytes,
            product=max_product,
            cases=max_cases,
        ),
    )
    with progress("listing the cases"):
        suite = select(selection)
    for refusal in suite.refusals:
        complain(refusal)
    if not suite.instances:
        raise typer.Exit(Exit.BAD_INPUT)
    folder = out or Path("lcmgen-bench", suite.name)
    if generate_only:
        status = _generate(suite, folder, format_name, capacity, timeout, as_json)
    else:
        setup = Setup(
            tools=tuple(tools or [OWN_TOOL]),
            engines=tuple(engines or ()),
            timeout=timeout,
            memory_mb=memory,
            capacity=capacity,
            jobs=jobs,
            scheduler=scheduler,
        )
        status = _benchmark(suite, folder, setup, as_json)
    raise typer.Exit(gravest([status, Exit.BAD_INPUT if suite.refusals else Exit.DONE]))


def _generate(
    suite: Suite,
    folder: Path,
    format_name: str | None,
    capacity: int | None,
    timeout: float,
    as_json: bool,
) -> Exit:
    chosen, written = choose_format(format_name, None), []
    with progress("generating", len(suite.instances)) as advance:
        for outcome in publish(suite, folder, chosen, capacity=capacity, timeout=timeout):
            if isinstance(outcome, dict):
                written.append(outcome)
            else:
                complain(outcome)
            advance()
    if as_json:  # Only now, so that a closed pipe leaves no suite half written.
        for entry in written:
            show_json(entry)
    if written:
        say(f"wrote {counted(len(written), 'machine')}; manifest: {folder / MANIFEST}")
    return Exit.DONE if len(written) == len(suite.instances) else Exit.BAD_INPUT


def _benchmark(suite: Suite, folder: Path, setup: Setup, as_json: bool) -> Exit:
    with progress("listing the cases"):
        cases = plan(suite, setup)
    with locked(folder):
        store = Store(folder, suite.limits)
        waiting = remaining(cases, store)
        if kept := _rows_of(cases, store):
            say(f"{store.path} has {len(kept):,} of the {counted(len(cases), 'case')} already")
        if as_json:
            for row in kept:
                show_json(row.to_json())
        _run(waiting, setup, store, as_json)
        if store.rows:
            save_report({str(folder): store.rows}, str(folder / REPORT))
    rows = _rows_of(cases, store)
    if len({row.hardware for row in store.rows} - {None}) > 1:
        warn("its rows come from different hardware, which the report lists", str(store.path))
    if rows:
        if not as_json:
            show_rows(rows, by_name=suite.place is not None)
        summarise(rows)
        say(f"results: {store.path}\nreport:  {folder / REPORT}")
    if alarms(rows):
        return Exit.CHECK_FAILED
    return Exit.DONE if len(rows) == len(cases) else Exit.BAD_INPUT


def _run(cases: list[Case], setup: Setup, store: Store, as_json: bool) -> None:
    refusals = set()  # Each tool meets the same one.
    try:
        with (
            progress("measuring", len(cases)) as advance,
            closing(measure(cases, setup, store)) as outcomes,
        ):
            for outcome in outcomes:
                if not isinstance(outcome, Row):
                    if str(outcome) not in refusals:
                        complain(outcome)
                    refusals.add(str(outcome))
                elif as_json:
                    show_json(outcome.to_json())
                advance()
    except KeyboardInterrupt:
        say(f"interrupted with {counted(len(store.rows), 'row')} saved; the same command resumes")
        raise


def _rows_of(cases: list[Case], store: Store) -> list[Row]:
    """The stored rows of these cases, in their order. The folder may hold others too."""
    stored = {row.case: row for row in store.rows}
    return [stored[case.row.case] for case in cases if case.row.case in stored]
