"""Options that several commands share. Each one's default, range and help stand once."""

import math
from collections.abc import Callable, Iterable, Sequence
from importlib import import_module
from itertools import product
from pathlib import Path
from typing import Annotated

import typer

from ..solver.errors import InputError
from ..solver.machine import Question, Semantics
from ..solver.solving import Engine


def _one_of(names: Iterable[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} or {last}"


def _question(name: str | None) -> str | None:
    return None if name is None else Question.named(name)


def _semantics(name: str | None) -> str | None:
    return None if name is None else Semantics.named(name)


def _each(named: Callable[[str], str]) -> Callable[[list[str] | None], list[str]]:
    """Check the names of a repeated option, and keep each once."""
    return lambda names: list(dict.fromkeys(map(named, names or ())))


def offering(names: Iterable[str]) -> Callable[[], list[str]]:
    """What shell completion offers for an option."""
    return lambda: list(map(str, names))


def offering_from(module: str, registry: str) -> Callable[[], list[str]]:
    """The names in a registry, whose module is loaded only when a shell asks."""
    return lambda: list(getattr(import_module(f"lcmgen.{module}"), registry))


def _seconds(seconds: float) -> float:
    if not 0 <= seconds < math.inf:
        raise InputError("--timeout takes a number of seconds, or 0 for no limit")
    return seconds


_QUESTION = typer.Option(
    "--question",
    metavar="Q",
    callback=_question,
    autocompletion=offering(Question),
    help=f"{_one_of(Question)}.",
)
_SEMANTICS = typer.Option(
    "--semantics",
    metavar="S",
    callback=_semantics,
    autocompletion=offering(Semantics),
    help=f"{_one_of(Semantics)} for all channels, or mixed as the machine says.",
)

QuestionOption = Annotated[str, _QUESTION]
QuestionOverride = Annotated[str | None, _QUESTION]
SemanticsOption = Annotated[str, _SEMANTICS]
SemanticsOverride = Annotated[str | None, _SEMANTICS]
Questions = Annotated[
    list[str] | None,
    typer.Option(
        "--question",
        metavar="Q",
        callback=_each(Question.named),
        autocompletion=offering(Question),
        help=f"{_one_of(Question)}. May be repeated.",
    ),
]
SemanticsList = Annotated[
    list[str] | None,
    typer.Option(
        "--semantics",
        metavar="S",
        callback=_each(Semantics.named),
        autocompletion=offering(Semantics),
        help=f"{_one_of(Semantics)} channels. May be repeated.",
    ),
]
EngineOption = Annotated[
    str,
    typer.Option(
        "--engine",
        metavar="E",
        callback=Engine.named,
        autocompletion=offering(Engine),
        help=f"{_one_of(Engine)}.",
    ),
]
Timeout = Annotated[
    float,
    typer.Option(
        "--timeout", metavar="S", callback=_seconds, help="Seconds for each case; 0 for no limit."
    ),
]
Memory = Annotated[
    int,
    typer.Option("--memory", metavar="MB", min=0, help="Memory for each case; 0 for no limit."),
]
Certify = Annotated[
    bool, typer.Option("--certify", help="Demand a checked proof of each no, or exit with 3.")
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object a line.")]
Output = Annotated[
    str | None,
    typer.Option("--output", "-o", metavar="FILE", help="Write here, not to standard output."),
]
Format = Annotated[
    str | None,
    typer.Option(
        "--format",
        metavar="FMT",
        autocompletion=offering_from("instances.formats", "FORMATS"),
        help="See 'lcmgen list'. Default: by the ending of -o, else lcm.",
    ),
]
Capacity = Annotated[
    int | None,
    typer.Option(
        "--capacity", metavar="N", min=1, help="Letters a channel holds, for promela and aiger."
    ),
]
Reductions = Annotated[
    list[str] | None,
    typer.Option(
        "--reduction",
        "-r",
        metavar="NAME",
        autocompletion=offering_from("reductions.constructions", "CONSTRUCTIONS"),
        help="One from 'lcmgen list', 'all', or FILE.py:FUNCTION. May be repeated. "
        "Default: acyclic.",
    ),
]
AsPrinted = Annotated[
    bool, typer.Option("--as-printed", help="Build the paper's figure without any repair.")
]
Force = Annotated[
    bool, typer.Option("--force", help="Read a formula even if it disagrees with its header.")
]
Seed = Annotated[int, typer.Option("--seed", metavar="S", help="The seed of all random choices.")]
Jobs = Annotated[int, typer.Option("--jobs", "-j", metavar="J", min=1, help="Cases run at once.")]
Scheduler = Annotated[
    str | None,
    typer.Option("--scheduler", metavar="ADDRESS", help="Run the cases on this Dask scheduler."),
]
MaxRules = Annotated[
    int, typer.Option("--max-rules", metavar="N", min=1, help="Limit on a machine's rules.")
]
MaxLetters = Annotated[
    int, typer.Option("--max-letters", metavar="N", min=1, help="Limit on letters, ^ expanded.")
]
MaxMegabytes = Annotated[
    int, typer.Option("--max-megabytes", metavar="N", min=1, help="Limit on decompressed input.")
]
MaxProduct = Annotated[
    int, typer.Option("--max-product", metavar="N", min=1, help="Limit on a product's locations.")
]
MaxCases = Annotated[
    int, typer.Option("--max-cases", metavar="N", min=1, help="Limit on generated cases.")
]


def combinations(
    questions: Sequence[str] | None, semantics: Sequence[str] | None
) -> list[tuple[str | None, str | None]]:
    """Each question with each semantics. None stands for an option that was not given."""
    unstated: Sequence[str | None] = [None]
    return list(product(questions or unstated, semantics or unstated))


def refuse_overwriting(output: str | None, *inputs: str) -> None:
    """Stop before an output replaces one of the command's own inputs."""
    if output is None or not Path(output).is_file():
        return
    if any(Path(name).is_file() and Path(name).samefile(output) for name in inputs):
        raise InputError("this is also an input; write to another file", output)
