"""The paper's acyclic machine, with two loops on one location to copy what follows the tested bit.

Not flat. Right on lossy and reliable channels.
"""

from lcmgen.reductions import Formula
from lcmgen.solver import Builder, Machine


def reduce(formula: Formula) -> Machine:
    variables = range(1, formula.variables + 1)
    pen = Builder("start")
    for variable in variables:
        pen.step(f"set{variable}", "!0", "!1")
    pen.step("clause0", "!$")
    for number, clause in enumerate(formula.clauses):
        for position, literal in enumerate(clause):
            line, bit = f"line{number}.{position}", int(literal > 0)
            pen.jump(f"clause{number}")
            for variable in range(1, abs(literal)):
                pen.step(f"{line}.{variable}", "?0 !0", "?1 !1")
            pen.step(f"{line}.rest", f"?{bit} !{bit}").loop("?0 !0").loop("?1 !1")
            pen.step(f"clause{number + 1}", "?$ !$")
        pen.jump(f"clause{number + 1}")
    for variable in variables:  # Nothing may have been lost.
        pen.step(f"count{variable}", "?0", "?1")
    return pen.step("end", "?$").build()
