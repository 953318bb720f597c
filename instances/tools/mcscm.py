"""McScM, the model checker for systems of communicating machines."""

import re
from pathlib import Path

from ...solver.machine import Machine
from ...solver.solving import Answer
from .tool import Tool, Verdict, no_verdict, run

_ANSWERS = {"Model is unsafe": Answer.YES, "Model is safe": Answer.NO}


def _verify(verify: str, model: Path, _: Machine) -> Verdict:
    """Lazy abstraction is the best of its engines on these machines."""
    command = [verify, "-mc-engine", "lart", "-quiet", "-no-validation", model.name]
    printed = run(command, model.parent)
    if not (result := re.search(r"^Result: (.*)", printed, re.MULTILINE)):
        raise no_verdict("McScM", printed)
    for opening, answer in _ANSWERS.items():
        if result[1].startswith(opening):
            return answer, None
    return Answer.UNKNOWN, f"McScM says: {result[1]}"


MCSCM = Tool(
    name="mcscm",
    program="verify",
    obtaining="take its binary from bin/mcscm in github.com/ModelInference/synoptic",
    format="scm",
    version_option="-version",
    verify=_verify,
)
