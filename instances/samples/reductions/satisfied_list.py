"""The channel lists the clauses that are satisfied so far. A pass for each variable inserts some.

Acyclic, with one channel. Right on lossy and reliable channels.
"""

from lcmgen.reductions import Formula
from lcmgen.solver import Builder, Machine


def reduce(formula: Formula) -> Machine:
    pen = Builder("start").step("pass0", "!$")
    for variable in range(1, formula.variables + 1):
        for literal in (variable, -variable):
            pen.jump(f"pass{variable - 1}").step(f"literal{literal}")
            for number, clause in enumerate(formula.clauses):
                keep, insert = f"?c{number} !c{number}", f"!c{number}"
                pen.step(f"literal{literal}.{number}", keep, insert if literal in clause else "")
            pen.step(f"pass{variable}", "?$ !$")
    names = [f"c{number}" for number in range(len(formula.clauses))]
    return pen.step("end", "?" + " ".join([*names, "$"])).build()
