"""`lcmgen check`."""

from typing import Annotated

import typer

from ...instances.formats.loading import load_model
from ...solver.checking import check
from ...solver.clock import announce
from ...solver.errors import warn
from ...solver.files import blaming, display_name
from ...solver.limits import DEFAULT_LIMITS, Limits
from ...solver.numerals import counted
from ...solver.witness import Witness
from ..options import MaxLetters, MaxMegabytes, MaxProduct, MaxRules
from ..terminal import progress, show


def command(
    machine_file: Annotated[
        str, typer.Argument(metavar="M.lcm", help="The machine: .lcm or .scm, or -.")
    ],
    proof_file: Annotated[
        str, typer.Argument(metavar="C.json", help="Its witness, or its proof of a no.")
    ],
    max_rules: MaxRules = DEFAULT_LIMITS.rules,
    max_letters: MaxLetters = DEFAULT_LIMITS.letters,
    max_megabytes: MaxMegabytes = DEFAULT_LIMITS.megabytes,
    max_product: MaxProduct = DEFAULT_LIMITS.product,
) -> None:
    """Verify the proof of a yes or of a no, without searching.

    The proof states which question and semantics it answers. An invalid one exits with 1.

    \b
    Example:
      lcmgen solve m.lcm --certificate c.json && lcmgen check m.lcm c.json
    """
    from ...solver.certificates import read_certificate

    limits = Limits(
        rules=max_rules, letters=max_letters, megabytes=max_megabytes, product=max_product
    )
    name = display_name(proof_file)
    with progress("reading"):
        proof = read_certificate(proof_file, limits=limits)
        model = load_model(
            machine_file, question=proof.question, semantics=proof.semantics, limits=limits
        )
        asked = f"{proof.semantics} {proof.question}"
        if model.overridden:
            warn(f"it answers {asked}, but the machine's file asks {model.overridden}", name)
        announce("checking the proof")
        with blaming(name):
            check(model.machine, proof)
    if isinstance(proof, Witness):
        show(f"valid: {asked} holds, by a run of {counted(proof.steps, 'step')}")
    else:
        show(f"valid: {asked} does not hold, by {proof}")
