"""Reading a machine from a `.lcm` or a `.scm` file, whichever its content shows it to be."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

from ...solver.files import FilePath, blaming, display_name, plain_suffix, read_text
from ...solver.lcm.reader import parse_lcm
from ...solver.limits import DEFAULT_LIMITS, Limits
from ...solver.machine import Machine
from ...solver.witness import Witness

_SCM_OPENING = re.compile(r"\s*(/\*|//|scm\b)")
_LCM_OPENING = re.compile(r"(\s|#.*)*+lcm\b")


@dataclass(frozen=True)
class Model:
    machine: Machine
    narrate: Callable[[Witness], Iterable[str]] | None = None
    """Tells a witness in the file's own automata and states, where the machine is their product."""
    overridden: str | None = None
    """What a `.lcm` file asks by itself, if the options ask something else."""


def load_model(
    path: FilePath,
    *,
    question: str | None = None,
    semantics: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Model:
    """The model in a file, or on standard input for `-`. The options override what it says."""
    text, name = read_text(path, limits), display_name(path)
    if not _is_scm(text, path):
        stored = parse_lcm(text, name=name, limits=limits)
        with blaming(name):
            asked = stored.asking(question, semantics)
        own = None if asked is stored else f"{stored.semantics} {stored.question}"
        return Model(asked, overridden=own)
    from .scm.narration import narrate
    from .scm.reader import parse_scm

    product = parse_scm(text, name=name, question=question, semantics=semantics, limits=limits)
    return Model(product.machine, partial(narrate, product))


def _is_scm(text: str, path: FilePath) -> bool:
    """A file that opens as neither is malformed, and its name chooses who explains that."""
    if _LCM_OPENING.match(text):
        return False
    return bool(_SCM_OPENING.match(text)) or plain_suffix(path) == ".scm"
