"""McScM, the model checker for systems of communicating machines."""

import re
from contextlib import suppress
from functools import partial
from pathlib import Path

from ...solver.machine import Machine
from ...solver.solving import Answer
from .tool import Tool, ToolError, Verdict, no_verdict, run

_ANSWERS = {"Model is unsafe": Answer.YES, "Model is safe": Answer.NO}
_ENGINES = ("absint", "armc", "cegar", "lart")


def _verify(verify: str, model: Path, machine: Machine) -> Verdict:
    """`absint` proves most noes far sooner than the others, and soon gives up on a yes."""
    with suppress(ToolError):  # Another engine may still succeed, or else will report the fault.
        answer, _ = _run_engine("absint", verify, model, machine)
        if answer is not Answer.UNKNOWN:
            return answer, None
    return _run_engine("lart", verify, model, machine)


def _run_engine(engine: str, verify: str, model: Path, _: Machine) -> Verdict:
    command = [verify, "-mc-engine", engine, "-quiet", "-no-validation", model.name]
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
    engines={engine: partial(_run_engine, engine) for engine in _ENGINES},
    note="It ran absint, and lart where that gave up.",
)
