"""Shrinking a formula that shows a fault, until no clause or literal can go."""

from collections.abc import Callable, Iterator

from .formula import Formula


def shrink(formula: Formula, still_fails: Callable[[Formula], bool]) -> Iterator[Formula]:
    """Ever smaller formulas that still fail. A caller that runs out of time keeps the last."""
    while smaller := next(filter(still_fails, _simplifications(formula)), None):
        formula = smaller
        yield formula


def _simplifications(formula: Formula) -> Iterator[Formula]:
    """The boldest come first: dropping unused variables, then runs of clauses, then one literal."""
    variables, clauses = formula.variables, formula.clauses
    used = {abs(literal) for clause in clauses for literal in clause}
    if len(used) < variables:
        yield _renumbered(formula, sorted(used))
    length = len(clauses)
    while length:
        for begin in range(0, len(clauses), length):
            yield Formula(variables, clauses[:begin] + clauses[begin + length :])
        length //= 2
    for index, clause in enumerate(clauses):
        for position in range(len(clause)):
            shorter = clause[:position] + clause[position + 1 :]
            yield Formula(variables, (*clauses[:index], shorter, *clauses[index + 1 :]))
    numbers = range(1, variables + 1)
    for unused in (number for number in numbers if number not in used):
        yield _renumbered(formula, [number for number in numbers if number != unused])


def _renumbered(formula: Formula, kept: list[int]) -> Formula:
    literals = {sign * old: sign * new for new, old in enumerate(kept, 1) for sign in (1, -1)}
    return Formula(len(kept), (map(literals.__getitem__, clause) for clause in formula.clauses))
