"""From a formula to its machine, by a built-in reduction or by the user's own."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from ..solver.builder import Builder
from ..solver.clock import announce, collector_paused
from ..solver.errors import InputWarning
from ..solver.limits import DEFAULT_LIMITS, Limits
from ..solver.machine import Machine
from ..solver.version import VERSION
from .constructions import CONSTRUCTIONS, construction_named
from .constructions.construction import Construction, Variant
from .custom import CustomReduction, ReductionFunction
from .formula import Formula

Reduction = Construction | CustomReduction


def reduction_named(name: str | ReductionFunction) -> Reduction:
    """A built-in reduction by name, or the user's own as a function or `FILE.py:FUNCTION`."""
    if not isinstance(name, str):
        return CustomReduction.of_function(name)
    return CustomReduction.load(name) if ":" in name or ".py" in name else construction_named(name)


def reductions_named(names: Iterable[str]) -> list[Reduction]:
    """The reductions of the `-r` options, where `all` stands for every built-in one."""
    listed = (each for name in names for each in (CONSTRUCTIONS if name == "all" else [name]))
    return [reduction_named(name) for name in dict.fromkeys(listed)]


def sat2lcm(
    formula: Formula,
    reduction: str | ReductionFunction = "acyclic",
    *,
    question: str | None = None,
    semantics: str | None = None,
    as_printed: bool = False,
    limits: Limits = DEFAULT_LIMITS,
) -> Machine:
    """The machine whose answer to `question` is yes exactly if `formula` is satisfiable.

    A built-in reduction asks `reach` on lossy channels, unless told otherwise.
    """
    variant = Variant.named(question, semantics, as_printed)
    return build(formula, reduction_named(reduction), variant, limits)


def build(formula: Formula, reduction: Reduction, variant: Variant, limits: Limits) -> Machine:
    announce(f"building the {reduction.name} machine")
    with collector_paused():
        if isinstance(reduction, Construction):
            machine = _construct(formula, reduction, variant, limits)
        else:
            machine = reduction.build(formula, limits).asking(**variant.stated)
    return machine.with_meta(
        generator=f"lcmgen {VERSION}",
        reduction=reduction.name + (" --as-printed" if variant.as_printed else ""),
        formula_sha256=formula.sha256(),
    )


@contextmanager
def gathered_warnings() -> Iterator[list[str]]:
    """Hold back the warnings about a machine. Their lines go, since they vary with the formula."""
    causes: list[str] = []
    with warnings.catch_warnings():
        warnings.simplefilter("always", InputWarning)
        show_other = warnings.showwarning

        def gather(message: Warning | str, *details: Any) -> None:
            if isinstance(message, InputWarning):
                causes.append(str(message).partition(": ")[2] or str(message))
            else:
                show_other(message, *details)

        warnings.showwarning = gather  # type: ignore[assignment]
        yield causes


def declared_rules(formula: Formula, construction: Construction, variant: Variant) -> int:
    return construction.rule_count(formula, variant) + variant.is_liveness


def _construct(
    formula: Formula, construction: Construction, variant: Variant, limits: Limits
) -> Machine:
    _require_room(formula, construction, variant, limits)
    pen = construction.draw(formula, variant, partial(Builder, limits=limits))
    if variant.is_liveness:
        pen.loop(construction.final_loop(formula))
    emptied = pen.channels if construction.ends_empty and not variant.is_liveness else ()
    return pen.build(
        contents=dict.fromkeys(emptied, ()),
        question=variant.question,
        semantics=variant.semantics,
    )


def _require_room(
    formula: Formula, construction: Construction, variant: Variant, limits: Limits
) -> None:
    sizes = {name: declared_rules(formula, each, variant) for name, each in CONSTRUCTIONS.items()}
    smallest = min(sizes, key=sizes.__getitem__)
    if sizes[smallest] <= limits.rules:
        advice = f", or use -r {smallest} ({sizes[smallest]:,} rules)"
    else:
        advice = " (no other reduction would fit)"
    subject = f"the {construction.name} machine would have"
    rules = declared_rules(formula, construction, variant)
    limits.require("rules", rules, f"{subject} {{}} rules", advice)
    limits.require("letters", construction.letter_count(formula), f"{subject} about {{}} letters")
