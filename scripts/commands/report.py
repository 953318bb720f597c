"""`lcmgen report`."""

from pathlib import Path
from typing import Annotated

import typer

from ...instances.bench import REPORT
from ...solver.errors import InputError, LcmgenError
from ...solver.files import plain_suffix
from ...solver.limits import DEFAULT_LIMITS, Limits
from ..options import MaxMegabytes, refuse_overwriting
from ..terminal import Exit, complain, say


def command(
    folders: Annotated[
        list[Path], typer.Argument(metavar="DIR", help="Folders that 'bench' has written.")
    ],
    output: Annotated[
        str | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help=f"Default: {REPORT}, in DIR if there is one, else in the current folder.",
        ),
    ] = None,
    plots: Annotated[
        Path | None, typer.Option("--plots", metavar="DIR", help="Also save each plot as SVG here.")
    ] = None,
    max_megabytes: MaxMegabytes = DEFAULT_LIMITS.megabytes,
) -> None:
    """Draw report.html and results.csv from saved results.

    \b
    Example:
      lcmgen report before after -o compared.html
    """
    from ...instances.bench.store import read_rows, results_file
    from ..results import save_report, summarise

    files = {results_file(folder).resolve(): folder for folder in folders}
    home = results_file(folders[0]).parent if len(files) == 1 else Path()
    page = output or str(home / REPORT)
    refuse_overwriting(page, *map(str, files))
    if plain_suffix(page) in (".csv", ".svg"):
        raise InputError("-o names the HTML page; the table goes beside it, and plots to --plots")
    runs = {}
    for folder in files.values():
        try:
            rows = read_rows(results_file(folder), Limits(megabytes=max_megabytes))
            if not rows:
                raise InputError("it holds no results", str(results_file(folder)), line=1)
            runs[str(folder)] = rows
        except LcmgenError as error:
            complain(error)
    if runs:
        save_report(runs, page, plots)
        summarise([row for rows in runs.values() for row in rows])
        if page != "-":
            say(f"report: {page}")
    raise typer.Exit(Exit.DONE if len(runs) == len(files) else Exit.BAD_INPUT)
