"""Pictures for Graphviz. A machine in rows keeps our layout, and Graphviz lays out any other."""

import shutil
import subprocess
from collections.abc import Iterator

from ....solver.errors import InputError
from ....solver.machine import Machine
from ....solver.witness import Witness
from ..templating import render
from .curves import RADIUS, Curve
from .drawing import FONT_SIZE, draw

_ARROWHEAD = 6.0
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})


def dot_pieces(machine: Machine, witness: Witness | None = None) -> Iterator[str]:
    return render(
        "pictures/dot.jinja",
        machine=machine,
        drawing=draw(machine, witness),
        font_size=FONT_SIZE,
        radius=RADIUS,
        string=_string,
        point=_point,
        spline=_spline,
    )


def svg_pieces(machine: Machine, witness: Witness | None = None) -> list[str]:
    source = "".join(dot_pieces(machine, witness))
    if not (graphviz := shutil.which("dot")):
        raise InputError(
            "svg is drawn by Graphviz, whose 'dot' is not on the PATH; install Debian's package "
            "'graphviz' or get it from graphviz.org, or use --format dot or tikz"
        )
    drawn = subprocess.run(
        [graphviz, "-Tsvg"], input=source, capture_output=True, encoding="utf-8", check=False
    )
    if drawn.returncode:
        raise InputError(f"Graphviz failed: {' '.join(drawn.stderr.split())[-200:]}")
    return [drawn.stdout]


def _string(text: str) -> str:
    """Graphviz expands both `\\N` and `&lt;` in a label."""
    return f'"{text.translate(_ESCAPES)}"'


def _point(point: complex) -> str:
    return f"{point.real:.1f},{point.imag:.1f}"


def _spline(curve: Curve) -> str:
    """Graphviz draws the arrowhead beyond the spline, so the spline stops short of the tip."""
    *body, control, tip = curve
    backwards = (control - tip) / abs(control - tip) * _ARROWHEAD
    points = (*body, control + backwards / 2, tip + backwards)
    return f"e,{_point(tip)} {' '.join(map(_point, points))}"
