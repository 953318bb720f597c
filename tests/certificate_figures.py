"""Measures the proofs of a no: `python tests/certificate_figures.py [WORD]...` prints a table.

With words, only the rows that hold one are measured. Times are of the processor, and each machine
has had its names changed and its rules shuffled. `LCMGEN_CORPUS` adds its safe `.scm` models.
"""

import os
import sys
import tempfile
import time
import warnings
from pathlib import Path

from figures import random_3cnf

from lcmgen.instances.families import FAMILIES
from lcmgen.instances.families.family import Member
from lcmgen.instances.formats.loading import load_model
from lcmgen.reductions import sat2lcm
from lcmgen.solver import Answer, Limits, Semantics, check, solve
from lcmgen.solver.certificates import read_certificate, write_certificate

from random_machines import disguised

REDUCTIONS = {
    "acyclic": 8,
    "acyclic-binary": 8,
    "acyclic-short": 8,
    "acyclic-vass": 8,
    "single-path-vass": 8,
    "multi-channel": 8,
    "single-path": 3,
    "single-path-binary": 3,
}
TIMEOUT = 300  # Far above any row, so that a busy computer changes no outcome.


def machines():
    for name, variables in REDUCTIONS.items():
        formula = random_3cnf(variables, satisfiable=False)
        for question in ("reach", "nontermination"):
            yield f"`{name}`, {variables} variables", sat2lcm(formula, name, question=question)
    for size in (10, 1000):
        twin = Member(FAMILIES["exp"], size, unreachable=True)
        yield f"`exp` twin, size {size}", twin.family.make(twin, Limits())
    if corpus := os.environ.get("LCMGEN_CORPUS"):
        for path in sorted(Path(corpus, "scm").glob("*.scm")):
            with warnings.catch_warnings(action="ignore"):
                lossy, reliable = (load_model(path, semantics=each).machine for each in Semantics)
            yield path.name, lossy
            yield path.name, reliable
            if len(lossy.channels) > 2:
                yield f"{path.name}, channels 0 and 1 lossy", lossy.with_lossy(lossy.channels[:2])


def row(name, machine, path):
    """The cells for one machine, or None if its answer is yes."""
    began = time.process_time()
    result = solve(machine, certify=True, timeout=TIMEOUT)
    seconds = time.process_time() - began
    if result.answer is Answer.YES:
        return None
    cells = [name, f"{machine.semantics} {machine.question}", f"{machine.rule_count:,}"]
    if not result.certified:
        return [*cells, f"{result.answer}: {result.reason}", "", "", "", ""]
    write_certificate(result.certificate, path)
    began = time.process_time()
    check(machine, read_certificate(path))
    checking, invariant = time.process_time() - began, result.certificate
    size = [f"{invariant.size:,}", f"{path.stat().st_size / 1000:,.0f}"]
    return [*cells, f"{seconds:.1f}", invariant.lemmas[-1].kind, *size, f"{checking:.1f}"]


def main(words):
    print("| machine | question | rules | certify, s | last lemma | states | kB | check, s |")
    print("|---" * 8 + "|")
    with tempfile.TemporaryDirectory() as folder:
        for name, machine in machines():
            is_wanted = not words or any(word in name for word in words)
            if is_wanted and (cells := row(name, disguised(machine), Path(folder, "proof.json"))):
                print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
