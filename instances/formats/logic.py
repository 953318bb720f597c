"""The `grid` engine's formula for a flat machine, in SMT-LIB and in DIMACS."""

from collections.abc import Callable, Iterator
from itertools import chain
from typing import NamedTuple

from ...solver.clock import announce, collector_paused, paced
from ...solver.engines.grid.encoding import Encoding
from ...solver.engines.grid.formula import FALSE, Formula, Literal
from ...solver.engines.problem import Problem
from ...solver.errors import InputError, NotFlatError
from ...solver.machine import Machine
from ...solver.notation import format_label
from ...solver.numerals import to_decimal
from ...solver.shape import analyse, describe_crossing
from .templating import render


class _Step(NamedTuple):
    """A stretch of the run, in the models in which the literal holds."""

    literal: Literal
    rules: tuple[int, ...]
    times: str


def smt2_pieces(machine: Machine) -> Iterator[str]:
    formula, steps = _encoded(machine, "smt2", prefer_boolean=False)
    logic = "QF_UF" if formula.is_boolean else "QF_LIA"
    return chain(
        _comments(machine, steps, mark=";", spelled=formula.smt_text),
        [f"(set-info :smt-lib-version 2.6)\n(set-logic {logic})\n"],
        formula.smt_lines(),
        ["(check-sat)\n"],
    )


def dimacs_pieces(machine: Machine) -> Iterator[str]:
    formula, steps = _encoded(machine, "dimacs", prefer_boolean=True)
    if not formula.is_boolean:
        raise InputError(
            "dimacs has no integers, and this machine has a loop whose turns must be counted; "
            "use --format smt2"
        )
    return chain(
        _comments(machine, steps, mark="c", spelled=str),
        [f"p cnf {formula.variables} {len(formula.clauses)}\n"],
        (f"{' '.join(map(str, clause))} 0\n" for clause in paced(formula.clauses)),
    )


def _encoded(machine: Machine, name: str, *, prefer_boolean: bool) -> tuple[Formula, list[_Step]]:
    announce("encoding the machine")
    with collector_paused():
        if crossing := analyse(machine).crossing:
            cause = describe_crossing(machine, crossing)
            raise NotFlatError(f"{name} needs a flat machine, but {cause}")
        problem = Problem(machine)
        encoding = Encoding(problem, prefer_boolean=prefer_boolean)
        formula = encoding.completed()
        return formula, [step for step in _steps(problem, encoding) if step.rules]


def _steps(problem: Problem, encoding: Encoding) -> Iterator[_Step]:
    """In the order of the run. Asking whether an edge is taken may add gates to the formula."""
    choices = encoding.choices
    for number, edge in enumerate(paced(encoding.paths.edges)):
        if (taken := choices.taken(number)) == FALSE:
            continue
        is_counted = number in choices.turns and number not in choices.settled
        fixed = to_decimal(choices.settled.get(number, 1))
        times = str(choices.turns[number]) if is_counted else fixed
        yield _Step(taken, problem.originals(edge.rules), times)
        if edge.goal is not None:  # What is left of the run always succeeds, and has no variables.
            rest = problem.witness([], edge.goal)
            yield from (_Step(taken, rules, to_decimal(count)) for rules, count in rest.run)
            yield _Step(taken, rest.cycle, "forever")


def _comments(
    machine: Machine, steps: list[_Step], mark: str, spelled: Callable[[Literal], str]
) -> Iterator[str]:
    used = sorted({rule for step in steps for rule in step.rules})
    return render(
        "logic.jinja",
        machine=machine,
        mark=mark,
        steps=steps,
        spelled=spelled,
        used=used,
        labels=[format_label(label) for label in machine.labels],
    )
