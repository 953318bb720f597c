"""`lcmgen gen`."""

from typing import Annotated

import typer

from ...solver.errors import InputError, warn
from ...solver.limits import DEFAULT_LIMITS, Limits
from ...solver.narration import describe_size
from ..exporting import choose_format, deliver_machine
from ..options import (
    Capacity,
    Format,
    MaxLetters,
    MaxRules,
    Output,
    QuestionOption,
    Seed,
    SemanticsOption,
    refuse_overwriting,
)
from ..terminal import progress, say

_PYSAT_SECONDS = 10


def command(
    family: Annotated[str, typer.Argument(metavar="FAMILY", help="One from 'lcmgen list'.")],
    size: Annotated[int, typer.Argument(metavar="SIZE", help="'lcmgen list' says what it means.")],
    seed: Seed = 0,
    unreachable: Annotated[
        bool, typer.Option("--unreachable", help="The twin whose answer is no: exp, quadratic.")
    ] = False,
    reduction: Annotated[
        str | None,
        typer.Option(
            "--reduction", "-r", metavar="NAME", help="For a family of formulas. Default: acyclic."
        ),
    ] = None,
    question: QuestionOption = "reach",
    semantics: SemanticsOption = "lossy",
    format_name: Format = None,
    capacity: Capacity = None,
    output: Output = None,
    max_rules: MaxRules = DEFAULT_LIMITS.rules,
    max_letters: MaxLetters = DEFAULT_LIMITS.letters,
) -> None:
    """Write one member of a family.

    The file records the expected answer, where the construction or pysat gives one.

    \b
    Examples:
      lcmgen gen exp 1000 | lcmgen solve -
      lcmgen gen random-3sat 20 --seed 7 -r acyclic-binary -o m.lcm
    """
    from ...instances.families import family_named
    from ...instances.families.family import Member
    from ...instances.families.specimen import generate
    from ...reductions.building import reduction_named
    from ...reductions.constructions.construction import Variant

    member = Member(family_named(family), size, seed, unreachable)
    choose_format(format_name, output).require_options(capacity=capacity)
    chosen = None
    if member.family.of_formulas:
        chosen = reduction_named(reduction or "acyclic")
        refuse_overwriting(output, chosen.name.rpartition(":")[0])
    elif reduction:
        raise InputError(f"-r is for formulas, and {family} is a family of machines")
    variant = Variant.named(question, semantics, as_printed=False)
    limits = Limits(rules=max_rules, letters=max_letters)
    with progress("generating"):
        specimen = generate(member, chosen, variant, limits)
        specimen = specimen.with_pysat_answer(_PYSAT_SECONDS)
    if specimen.formula and not specimen.expected:
        warn(f"pysat found no answer in {_PYSAT_SECONDS} s, so the file expects none")
    machine = specimen.labelled()
    deliver_machine(machine, format_name, output, capacity=capacity)
    if output not in (None, "-"):
        expected = specimen.expected or "not known"
        say(f"wrote {output}: {describe_size(machine)}, expected answer {expected}")
