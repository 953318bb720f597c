"""The `grid` engine: a flat machine becomes one formula, which has a model exactly if it is a yes.

| module      | step                                                               |
|-------------|--------------------------------------------------------------------|
| `unfolding` | Cycles become loop edges, and goals become reads, in `paths`.      |
| `unrolling` | Loops that can make only a few turns become copies.                |
| `layout`    | Each channel gets a row for each read and a column for each write. |
| `windows`   | Each row gets the few columns that can serve it.                   |
| `choices`   | The path becomes literals.                                         |
| `cells`     | Rows are matched with columns; powers of words by `periodic`.      |
| `counters`  | A channel with one letter is a sum instead.                        |
"""

from ...sat import SatSolver
from ...smt import integer_model
from ...witness import Witness
from ..problem import Problem
from .encoding import Encoding
from .formula import Literal
from .linear import Linear

__all__: list[str] = []

_SAT_SOLVER = "cadical195"


def search(problem: Problem) -> Witness | None:
    encoding = Encoding(problem)
    formula = encoding.completed()
    if formula.is_boolean:
        with SatSolver(_SAT_SOLVER) as solver:
            solver.add_all(formula.clauses)
            true = solver.true_variables()
        return None if true is None else encoding.witness(_Values({f"b{v}": 1 for v in true}))
    values = integer_model("".join(formula.smt_lines()))
    return None if values is None else encoding.witness(_Values(values))


class _Values:
    def __init__(self, values: dict[str, int]) -> None:
        self._values = values

    def holds(self, literal: Literal) -> bool:
        return bool(self._values.get(f"b{abs(literal)}")) == (literal > 0)

    def value(self, variable: Linear) -> int:
        return self._values.get(str(variable), 0)
