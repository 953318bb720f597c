"""Showing benchmark results, for `bench` and `report`."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from ..instances.bench import REPORT
from ..instances.bench.rows import Row, Status, alarms, subject, totals
from ..instances.bench.tables import COLUMNS, NUMERIC, grouped, varies
from ..solver.attempts import Attempt
from ..solver.files import write_text
from ..solver.numerals import counted
from .terminal import deliver, progress, say, show, show_table

_REASONS_SHOWN = 5


def attempt_records(attempts: Iterable[Attempt]) -> list[dict[str, object]]:
    return [attempt._replace(seconds=round(attempt.seconds, 3))._asdict() for attempt in attempts]


def show_rows(rows: list[Row], by_name: bool) -> None:
    """A table for each reduction, with only as many columns as 80 characters hold."""
    for number, (reduction, group) in enumerate(grouped(rows, lambda row: row.reduction).items()):
        if number:
            show()
        if reduction:
            show(f"reduction: {reduction}")
        solver = "tool" if len({row.tool for row in group}) > 1 else "engine"
        optional = [solver] if by_name else ["seed", solver]
        differing = [heading for heading in optional if varies(heading, group)]
        header = ["case" if by_name else "size", *differing, "rules", "expected", "answer"]
        header += ["status", "seconds", "MB"]
        if not (by_name or reduction or differing) and any(row.run_steps for row in group):
            header += ["run steps", "witness"]
        show_table(header, ([COLUMNS[each](row) for each in header] for row in group), NUMERIC)


def summarise(rows: list[Row]) -> None:
    """Say why cases have no answer, then the totals, and last, where it is seen, what is wrong."""
    unexplained = (row for row in rows if row.status in (Status.UNKNOWN, Status.ERROR))
    by_reason = grouped(unexplained, lambda row: (row.solver, row.status, row.reason))
    for (solver, status, reason), group in list(by_reason.items())[:_REASONS_SHOWN]:
        others = f" and {len(group) - 1} more" if len(group) > 1 else ""
        say(f"{status}: {solver} on {subject(group[0])}{others}: {reason or 'no reason given'}")
    counts = totals(rows)
    tally = ", ".join(f"{count:,} {status}" for status, count in counts.items())
    hint = " (unchecked: there is no expected answer)" if Status.UNCHECKED in counts else ""
    say(f"{counted(len(rows), 'case')}: {tally}{hint}")
    for alarm in alarms(rows):
        say(f"WRONG: {alarm}")


def save_report(runs: Mapping[str, list[Row]], page: str, plots: Path | None = None) -> None:
    """Write the page, and beside it the table as `results.csv`, or else under the page's name."""
    with progress("drawing the report"):
        from ..instances.bench.report import draw_report

        report = draw_report(runs)
    deliver(report.html, page)
    if page != "-" and Path(page).is_file():
        write_text(_table_beside(Path(page)), report.csv)
    if plots:
        plots.mkdir(parents=True, exist_ok=True)
        for plot in report.plots:
            write_text(plots / f"{plot.name}.svg", plot.svg)


def _table_beside(page: Path) -> Path:
    return page.with_name("results.csv" if page.name == REPORT else f"{page.stem}.csv")
