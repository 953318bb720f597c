"""The released import path of `lcmgen.solver.pictures.curves`."""

from ....solver.pictures.curves import (
    LOOP_HEIGHT,
    RADIUS,
    Curve,
    Oval,
    arc,
    carriage_return,
    loop,
    middle,
)

__all__ = ["LOOP_HEIGHT", "RADIUS", "Curve", "Oval", "arc", "carriage_return", "loop", "middle"]
