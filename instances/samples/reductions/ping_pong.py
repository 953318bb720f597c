"""The paper's acyclic machine, where each clause moves the valuation to the other of two channels.

Right on lossy and reliable channels.
"""

from lcmgen.reductions import Formula
from lcmgen.solver import Builder, Machine


def reduce(formula: Formula) -> Machine:
    variables = range(1, formula.variables + 1)
    full, empty = "left", "right"
    pen = Builder("start", channels=[full, empty])
    for variable in variables:
        pen.step(f"set{variable}", f"{full}!0", f"{full}!1")
    pen.step("clause0", f"{full}!$")
    for number, clause in enumerate(formula.clauses):
        for position, literal in enumerate(clause):
            pen.jump(f"clause{number}")
            for variable in variables:
                bits = [int(literal > 0)] if variable == abs(literal) else [0, 1]
                moves = [f"{full}?{bit} {empty}!{bit}" for bit in bits]
                pen.choose(f"line{number}.{position}.{variable}", moves)
            pen.step(f"clause{number + 1}", f"{full}?$ {empty}!$")
        pen.jump(f"clause{number + 1}")
        full, empty = empty, full
    for variable in variables:  # Nothing may have been lost.
        pen.step(f"count{variable}", f"{full}?0", f"{full}?1")
    return pen.step("end", f"{full}?$").build()
