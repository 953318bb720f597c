"""The released import path of `lcmgen.solver.pictures.grid`."""

from ....solver.pictures.grid import Grid, arrange, row_name

__all__ = ["Grid", "arrange", "row_name"]
