"""Pictures for Graphviz. A machine in rows keeps our layout, and Graphviz lays out any other."""

import json
import shutil
import subprocess
from collections.abc import Iterator
from dataclasses import replace

from ....solver.errors import InputError
from ....solver.machine import Machine
from ....solver.witness import Witness
from ..templating import render
from .curves import RADIUS, Curve, Oval
from .drawing import FONT_SIZE, Drawing, Text, draw

_ARROWHEAD, _POINTS_IN_AN_INCH = 6.0, 72
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})


def dot_pieces(machine: Machine, witness: Witness | None = None) -> Iterator[str]:
    return _source(machine, draw(machine, witness))


def svg_pieces(machine: Machine, witness: Witness | None = None) -> list[str]:
    drawing = draw(machine, witness)
    if not shutil.which("dot"):
        raise InputError(
            "svg is drawn by Graphviz, whose 'dot' is not on the PATH; install Debian's package "
            "'graphviz' or get it from graphviz.org, or use --format dot or tikz"
        )
    return [_graphviz("svg", machine, drawing)]


def untangled(machine: Machine, drawing: Drawing) -> Drawing:
    """A picture that is not in rows as Graphviz lays it out, if Graphviz is installed."""
    if drawing.in_rows or not shutil.which("dot"):
        return drawing
    graph = json.loads(_graphviz("json0", machine, drawing), strict=False)
    placed = {
        each.get("id") or each.get("name"): each for each in graph["objects"] + graph["edges"]
    }
    nodes, arrows = [], []
    for number, node in enumerate(drawing.nodes):
        place = placed[f"n{number}"]
        oval = Oval(_parsed(place["pos"]), float(place["width"]) * _POINTS_IN_AN_INCH / 2)
        nodes.append(node._replace(oval=oval))
    for number, arrow in enumerate(drawing.arrows):
        place = placed[f"arrow{number}"]
        tip, *body, _ = map(_parsed, place["pos"].removeprefix("e,").split())
        label = Text(arrow.label.words, _parsed(place.get("lp", "0,0")))
        arrows.append(arrow._replace(curve=(*body, tip), label=label))
    title = Text(drawing.title.words, _parsed(graph["lp"]))
    return replace(drawing, nodes=nodes, arrows=arrows, title=title)


def _source(machine: Machine, drawing: Drawing) -> Iterator[str]:
    return render(
        "pictures/dot.jinja",
        machine=machine,
        drawing=drawing,
        font_size=FONT_SIZE,
        radius=RADIUS,
        string=_string,
        point=_point,
        spline=_spline,
    )


def _graphviz(output_format: str, machine: Machine, drawing: Drawing) -> str:
    drawn = subprocess.run(
        ["dot", f"-T{output_format}"],
        input="".join(_source(machine, drawing)),
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    if drawn.returncode:
        raise InputError(f"Graphviz failed: {' '.join(drawn.stderr.split())[-200:]}")
    return drawn.stdout


def _parsed(point: str) -> complex:
    across, _, up = point.partition(",")
    return complex(float(across), float(up))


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
