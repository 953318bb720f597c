"""Saving a counterexample, so that it can be studied and tried again."""

import hashlib
import re
from pathlib import Path

from ..solver.errors import InputError
from ..solver.files import write_text
from ..solver.lcm.writer import format_lcm
from .building import build
from .comparison import Trial
from .formula import Formula


def save_counterexample(formula: Formula, trial: Trial, folder: Path) -> tuple[Path, Path]:
    """Write the formula and its machine. Their names follow their content, so none is lost."""
    text = format_lcm(build(formula, trial.reduction, trial.variant, trial.limits))
    name = re.sub(r"\W", "-", trial.reduction.name.rpartition(":")[2])
    stem = f"{name}-{hashlib.sha256(text.encode()).hexdigest()[:8]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make this folder: {error.strerror}", str(folder)) from None
    write_text(folder / f"{stem}.cnf", formula.to_dimacs())
    write_text(folder / f"{stem}.lcm", text)
    return folder / f"{stem}.cnf", folder / f"{stem}.lcm"
