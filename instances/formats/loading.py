"""Reading a machine from a `.lcm` or a `.scm` file, whichever its content shows it to be."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from ...solver.files import FilePath, display_name, read_text
from ...solver.lcm.reader import parse_lcm
from ...solver.limits import DEFAULT_LIMITS, Limits
from ...solver.machine import Machine
from ...solver.witness import Witness


@dataclass(frozen=True)
class Model:
    machine: Machine
    narrate: Callable[[Witness], Iterable[str]] | None = None
    """Tells a witness in the file's own automata and states, where the machine is their product."""


def load_model(
    path: FilePath,
    *,
    question: str | None = None,
    semantics: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Model:
    """The model in a file, or on standard input for `-`. The options override what it says."""
    text, name = read_text(path, limits), display_name(path)
    return Model(parse_lcm(text, name=name, limits=limits).asking(question, semantics))
