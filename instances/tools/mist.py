"""mist, the coverability checker for Petri nets."""

import re
from pathlib import Path

from ...solver.machine import Machine
from ...solver.solving import Answer
from .tool import Tool, Verdict, no_verdict, run


def _verify(mist: str, model: Path, _: Machine) -> Verdict:
    printed = run([mist, "--backward", model.name], model.parent)
    if not (result := re.search(r"^backward algorithm concludes (un)?safe", printed, re.MULTILINE)):
        raise no_verdict("mist", printed)
    return Answer.YES if result[1] else Answer.NO, None


MIST = Tool(
    name="mist",
    program="mist",
    obtaining="build it from github.com/pierreganty/mist",
    format="spec",
    version_option="--version",
    verify=_verify,
)
