"""`lcmgen check`."""

from typing import Annotated

import typer

from ...instances.formats.loading import load_model
from ...solver.checker import check
from ...solver.clock import announce
from ...solver.errors import warn
from ...solver.files import blaming, display_name
from ...solver.limits import DEFAULT_LIMITS, Limits
from ...solver.numerals import counted
from ...solver.witness import read_witness
from ..options import MaxLetters, MaxMegabytes, MaxProduct, MaxRules
from ..terminal import progress, show


def command(
    machine_file: Annotated[str, typer.Argument(metavar="M.lcm", help="The machine.")],
    witness_file: Annotated[str, typer.Argument(metavar="W.json", help="Its witness.")],
    max_rules: MaxRules = DEFAULT_LIMITS.rules,
    max_letters: MaxLetters = DEFAULT_LIMITS.letters,
    max_megabytes: MaxMegabytes = DEFAULT_LIMITS.megabytes,
    max_product: MaxProduct = DEFAULT_LIMITS.product,
) -> None:
    """Verify a witness, without searching.

    The witness states which question and semantics it answers. An invalid one exits with 1.

    \b
    Example:
      lcmgen solve m.lcm --witness w.json && lcmgen check m.lcm w.json
    """
    limits = Limits(
        rules=max_rules, letters=max_letters, megabytes=max_megabytes, product=max_product
    )
    with progress("reading"):
        witness = read_witness(witness_file, limits=limits)
        model = load_model(
            machine_file, question=witness.question, semantics=witness.semantics, limits=limits
        )
        proved = f"{witness.semantics} {witness.question}"
        if model.overridden:
            cause = f"it answers {proved}, but the machine's file asks {model.overridden}"
            warn(cause, display_name(witness_file))
        announce("checking the witness")
        with blaming(display_name(witness_file)):
            check(model.machine, witness)
    show(f"valid: {proved} holds, by a run of {counted(witness.steps, 'step')}")
