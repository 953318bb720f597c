"""The formats in which a machine can be written: our own, other verifiers', and pictures."""

from collections.abc import Iterable
from dataclasses import dataclass
from pkgutil import resolve_name

from ...solver.errors import InputError, unknown_name
from ...solver.machine import Machine
from ...solver.witness import Witness

__all__ = ["export"]


@dataclass(frozen=True, kw_only=True)
class Format:
    name: str
    suffix: str
    description: str
    writer: str
    """`MODULE:FUNCTION` under `lcmgen`, imported on first use so that commands start quickly."""
    options: tuple[str, ...] = ()
    """The keyword arguments that the writer takes after the machine."""

    def require_options(self, **options: object) -> dict[str, object]:
        """The options that are not None. One that this format would ignore is refused."""
        given = {name: value for name, value in options.items() if value is not None}
        for option in sorted(given.keys() - self.options):
            takers = [each.name for each in FORMATS.values() if option in each.options]
            raise InputError(f"--{option} is for {', '.join(takers)}, and not for {self.name}")
        return given

    def pieces(self, machine: Machine, **options: object) -> Iterable[str]:
        """The file's text. A machine that the format cannot express is refused before any of it."""
        given = self.require_options(**options)
        pieces: Iterable[str] = resolve_name(f"lcmgen.{self.writer}")(machine, **given)
        return pieces


FORMATS = {
    each.name: each
    for each in (
        Format(
            name="lcm",
            suffix=".lcm",
            description="lcmgen's own",
            writer="solver.lcm.writer:lcm_pieces",
        ),
        Format(
            name="scm",
            suffix=".scm",
            description="a model for McScM; also read",
            writer="instances.formats.scm.writer:scm_pieces",
        ),
        Format(
            name="promela",
            suffix=".pml",
            description="a model for SPIN, with bounded channels",
            writer="instances.formats.promela:promela_pieces",
            options=("capacity",),
        ),
        Format(
            name="spec",
            suffix=".spec",
            description="a Petri net for mist, if each channel has one letter",
            writer="instances.formats.spec:spec_pieces",
        ),
        Format(
            name="dot",
            suffix=".dot",
            description="a picture for Graphviz",
            writer="instances.formats.pictures.dot:dot_pieces",
            options=("witness",),
        ),
        Format(
            name="svg",
            suffix=".svg",
            description="that picture, drawn by Graphviz",
            writer="instances.formats.pictures.dot:svg_pieces",
            options=("witness",),
        ),
        Format(
            name="tikz",
            suffix=".tex",
            description="a picture for LaTeX",
            writer="instances.formats.pictures.tikz:tikz_pieces",
            options=("witness",),
        ),
    )
}


def format_named(name: str) -> Format:
    if name not in FORMATS:
        by_suffix = {each.suffix[1:]: each for each in FORMATS.values()}
        if name not in by_suffix:
            raise unknown_name("format", name, FORMATS)
        return by_suffix[name]
    return FORMATS[name]


def export(
    machine: Machine, name: str, *, capacity: int | None = None, witness: Witness | None = None
) -> str:
    """The machine as text in the format `name`. Raises `InputError` if it cannot be expressed.

    `capacity` bounds the channels of `promela`, and `witness` is highlighted in a picture.
    """
    return "".join(format_named(name).pieces(machine, capacity=capacity, witness=witness))
