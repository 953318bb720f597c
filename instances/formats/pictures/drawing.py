"""The released import path of `lcmgen.solver.pictures.drawing`."""

from ....solver.pictures.drawing import FONT_SIZE, Arrow, Drawing, Node, Text, draw

__all__ = ["FONT_SIZE", "Arrow", "Drawing", "Node", "Text", "draw"]
