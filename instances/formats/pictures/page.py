"""One self-contained HTML page in which a person steps through a run."""

import json
from collections.abc import Iterator

from ....solver.errors import InputError
from ....solver.narration import describe_size, printable
from ....solver.numerals import counted
from ....solver.pictures.svg import svg
from ....solver.tracing import Trace
from ....solver.tracing.excerpt import Omission, describe_omission, excerpt
from ....solver.tracing.hints import HEADING
from ....solver.tracing.replay import Step
from ....solver.tracing.tape import Span
from ....solver.tracing.tiles import Row, row, surplus_row
from ..templating import render

_MOST_STEPS = 10_000  # More shows longer runs whole, and makes the page slow to open.
_WIDTH = 100


def page_pieces(trace: Trace, name: str, most_steps: int | None = None) -> Iterator[str]:
    """The page for a trace, with `name` as its title. A machine that is too large is not drawn."""
    machine = trace.machine
    try:
        picture, apology = svg(machine), None
    except InputError as error:
        picture, apology = None, error.cause
    channels = [[printable(channel), machine.is_lossy(channel)] for channel in machine.channels]
    data = {"channels": channels, "frames": _frames(trace, most_steps or _MOST_STEPS)}
    return render(
        "pictures/page.jinja",
        name=printable(name),
        summary=trace.summary(),
        size=describe_size(machine),
        hint=HEADING if trace.hint else None,
        picture=picture,
        apology=apology,
        # Without a `<`, no name can close the script element or open a comment in it.
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
    )


def _frames(trace: Trace, most_steps: int) -> list[dict[str, object]]:
    """A frame lists only the channels that changed since the one before, by their numbers."""
    numbers = {channel: number for number, channel in enumerate(trace.machine.channels)}
    frames: list[dict[str, object]] = []
    drawn: dict[str, Span] = {}
    omitted = None
    for step in excerpt(trace.steps(), most_steps):
        if isinstance(step, Omission):
            omitted = describe_omission(step)
            continue
        rows = {
            numbers[channel]: _compact(row(step, channel))
            for channel, held in step.contents.items()
            if channel in step.changes or drawn.get(channel) != held
        }
        frames.append(_frame(trace, step) | {"rows": rows, "omitted": omitted})
        drawn, omitted, last = dict(step.contents), None, step
    if extra := trace.surplus(last):
        rows = {numbers[channel]: _compact(surplus_row(each)) for channel, each in extra.items()}
        lost = counted(sum(change.lost_count for change in extra.values()), "letter")
        title = "keep just what the target asks for"
        frames.append(frames[-1] | {"title": title, "rules": [], "lost": lost, "rows": rows})
        frames[-1]["omitted"] = None
    obstacles = trace.hint.furthest.obstacles if trace.hint else ()
    frames[-1]["blocked"] = [each.rule for each in obstacles if each.rule is not None]
    frames[-1]["ending"] = "\n".join(map(printable, trace.ending(last, _WIDTH)))
    return frames


def _frame(trace: Trace, step: Step) -> dict[str, object]:
    return {
        "title": printable(trace.title(step)),
        "rules": step.rules,
        "location": step.location,
        "lost": counted(step.lost_count, "letter") if step.lost_count else None,
    }


def _compact(groups: Row) -> list[object]:
    """A tile without an exponent is just its letter."""
    return [
        [fate, [tile if tile.exponent else tile.base for tile in tiles]] for fate, tiles in groups
    ]
