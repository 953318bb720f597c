"""`lcmgen convert`."""

from typing import Annotated

import typer

from ...instances.formats.loading import load_model
from ...solver.checker import check
from ...solver.errors import InputError
from ...solver.files import blaming, display_name
from ...solver.limits import DEFAULT_LIMITS, Limits
from ...solver.machine import Machine
from ...solver.witness import Witness, read_witness
from ..exporting import choose_format, deliver_machine
from ..options import (
    Capacity,
    Format,
    MaxLetters,
    MaxMegabytes,
    MaxProduct,
    MaxRules,
    Output,
    QuestionOverride,
    SemanticsOverride,
    refuse_overwriting,
)
from ..terminal import progress


def command(
    file: Annotated[str, typer.Argument(metavar="FILE", help=".lcm or .scm, or -.")],
    format_name: Format = None,
    output: Output = None,
    question: QuestionOverride = None,
    semantics: SemanticsOverride = None,
    capacity: Capacity = None,
    witness_file: Annotated[
        str | None, typer.Option("--witness", metavar="W.json", help="Highlight this run.")
    ] = None,
    max_rules: MaxRules = DEFAULT_LIMITS.rules,
    max_letters: MaxLetters = DEFAULT_LIMITS.letters,
    max_megabytes: MaxMegabytes = DEFAULT_LIMITS.megabytes,
    max_product: MaxProduct = DEFAULT_LIMITS.product,
) -> None:
    """Write a machine for another tool, or draw it.

    A format that cannot express the machine or its question refuses it, and says why.

    \b
    Examples:
      lcmgen convert m.lcm -o m.pml                    for SPIN
      lcmgen convert m.lcm --format scm                for McScM
      lcmgen convert m.lcm -o m.aig                    for ABC
      lcmgen convert m.lcm -o m.smt2                   for z3 and cvc5
      lcmgen convert m.lcm --witness w.json -o m.svg   a picture of a run
    """
    limits = Limits(
        rules=max_rules, letters=max_letters, megabytes=max_megabytes, product=max_product
    )
    choose_format(format_name, output).require_options(capacity=capacity, witness=witness_file)
    refuse_overwriting(output, file, *filter(None, [witness_file]))
    with progress("reading"):
        witness = None if witness_file is None else read_witness(witness_file, limits=limits)
        if witness:  # The rules of a .scm model are numbered for one question and semantics.
            question, semantics = question or witness.question, semantics or witness.semantics
        machine = load_model(file, question=question, semantics=semantics, limits=limits).machine
        if witness and witness_file:
            with blaming(display_name(witness_file)):
                _require_proof(machine, witness)
        with blaming(display_name(file)):
            deliver_machine(machine, format_name, output, capacity=capacity, witness=witness)


def _require_proof(machine: Machine, witness: Witness) -> None:
    proved, asked = (f"{each.semantics} {each.question}" for each in (witness, machine))
    if proved != asked:
        raise InputError(f"it answers {proved}, but the options ask {asked}")
    check(machine, witness)
