"""Which machines a benchmark is made of. Listing them builds none."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from ...reductions.building import Reduction, reductions_named
from ...reductions.constructions.construction import Variant
from ...reductions.custom import CustomReduction
from ...solver.clock import announce
from ...solver.errors import InputError, LcmgenError, unknown_name
from ...solver.files import blaming
from ...solver.limits import DEFAULT_LIMITS, Limits
from ..families import FAMILIES
from ..families.family import Family, Member
from ..families.specimen import Specimen, generate, specimen_of
from .inputs import (
    InputFile,
    chosen_variant,
    input_paths,
    is_machine_file,
    read_formula,
    read_machine,
)
from .sizes import parse_sizes

_Reductions = list[tuple[Reduction, str | None]]
"""Each with the digest of its code, if it is the user's own."""


@dataclass(frozen=True, kw_only=True)
class Selection:
    """What the user asks for. None leaves a choice to the family or the file."""

    family: str
    """The name of a family, or else of a folder or a file."""
    sizes: str | None = None
    seed: int = 0
    count: int = 1
    reductions: tuple[str, ...] = ()
    question: str | None = None
    semantics: str | None = None
    force: bool = False
    limits: Limits = DEFAULT_LIMITS


@dataclass(frozen=True)
class Instance:
    """The recipe for one machine."""

    source: Member | InputFile
    variant: Variant
    reduction: Reduction | None = None
    fingerprint: str | None = None
    """Changes with the user's files that it is made from, if there are any."""

    def __str__(self) -> str:
        return self.source.name + (f" by {self.reduction_name}" if self.reduction else "")

    @property
    def reduction_name(self) -> str | None:
        return self.reduction.name if self.reduction else None

    @property
    def seed(self) -> int | None:
        source = self.source
        return source.seed if isinstance(source, Member) and source.family.is_random else None

    def build(self, limits: Limits) -> Specimen:
        source, reduction = self.source, self.reduction
        with blaming(source.name):
            if isinstance(source, Member):
                return generate(source, reduction, self.variant, limits)
            specimen = specimen_of(source.content(), reduction, self.variant, limits)
        basis = "file" if source.expected else None
        return replace(specimen, expected=source.expected, expected_by=basis)


@dataclass(frozen=True)
class Suite:
    name: str
    instances: list[Instance]
    limits: Limits
    place: Path | None = None
    """The user's folder or file, if it is not a family."""
    refusals: tuple[LcmgenError, ...] = ()
    """One for each file that could not be read. They do not stop the others."""


def select(selection: Selection) -> Suite:
    if selection.family in FAMILIES:
        return _of_family(FAMILIES[selection.family], selection)
    if selection.family and Path(selection.family).exists():
        return _of_files(Path(selection.family), selection)
    raise unknown_name("family or folder", selection.family, FAMILIES)


def _of_family(family: Family, selection: Selection) -> Suite:
    limits = selection.limits
    if selection.reductions and not family.of_formulas:
        raise InputError(f"-r is for formulas, and {family.name} is a family of machines")
    if selection.count > 1 and not family.is_random:
        raise InputError(f"--count is for random families, and {family.name} is not one")
    sizes = family.sizes if selection.sizes is None else parse_sizes(selection.sizes, limits)
    limits.require("cases", len(sizes) * selection.count, "the suite would have {} members")
    variant = chosen_variant(selection.question, selection.semantics)
    reductions = _reductions(selection) if family.of_formulas else [(None, None)]
    instances = [
        Instance(Member(family, size, seed, unreachable), variant, reduction, fingerprint)
        for size in sizes
        for seed in range(selection.seed, selection.seed + selection.count)
        for unreachable in ((False, True) if family.has_twins else (False,))
        for reduction, fingerprint in reductions
    ]
    return Suite(family.name, instances, limits)


def _of_files(place: Path, selection: Selection) -> Suite:
    if selection.sizes is not None or selection.count > 1:
        raise InputError("--sizes and --count are for families, and not for files")
    reductions = _reductions(selection)
    instances: list[Instance] = []
    refusals = []
    for name, path in input_paths(place).items():
        announce(f"reading {name}")
        try:
            with blaming(str(path)):
                instances += _of_file(name, path, reductions, selection)
        except LcmgenError as refusal:
            refusals.append(refusal)
    name = place.resolve().name or "files"
    return Suite(name, instances, selection.limits, place, tuple(refusals))


def _of_file(
    name: str, path: Path, reductions: _Reductions, selection: Selection
) -> Iterator[Instance]:
    question, semantics, limits = selection.question, selection.semantics, selection.limits
    if is_machine_file(path):
        source = read_machine(name, path, question, semantics, limits)
        yield Instance(source, source.variant, fingerprint=source.sha256)
        return
    source = read_formula(name, path, chosen_variant(question, semantics), selection.force, limits)
    for reduction, code in reductions:
        fingerprint = f"{source.sha256} {code}" if code else source.sha256
        yield Instance(source, source.variant, reduction, fingerprint)


def _reductions(selection: Selection) -> _Reductions:
    chosen: _Reductions = []
    for reduction in reductions_named(selection.reductions or ["acyclic"]):
        chosen.append(
            (reduction, reduction.digest() if isinstance(reduction, CustomReduction) else None)
        )
    return chosen
