"""Writing a machine in the format that the command line asks for."""

from ..instances.formats import FORMATS, Format, format_named
from ..solver.files import plain_suffix
from ..solver.machine import Machine
from ..solver.witness import Witness
from .terminal import deliver

_BY_SUFFIX = {each.suffix: each.name for each in FORMATS.values()} | {
    ".gv": "dot",
    ".promela": "promela",
    ".tikz": "tikz",
}


def choose_format(name: str | None, output: str | None) -> Format:
    """The format that `--format` names, or else the one that the ending of `-o` implies."""
    implied = _BY_SUFFIX.get(plain_suffix(output or ""), "lcm")
    if name is None or (name, implied) == ("dot", "svg"):
        name = implied
    return format_named(name)


def deliver_machine(
    machine: Machine,
    format_name: str | None,
    output: str | None,
    *,
    capacity: int | None = None,
    witness: Witness | None = None,
) -> None:
    chosen = choose_format(format_name, output)
    deliver(chosen.pieces(machine, capacity=capacity, witness=witness), output)
