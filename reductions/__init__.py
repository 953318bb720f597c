"""Formulas, the machines that they reduce to, and checking a reduction against pysat."""

from .building import sat2lcm
from .campaign.asserting import assert_valid
from .claiming import Step, claims
from .dimacs import parse_dimacs, read_dimacs
from .formula import Formula
from .validation import Status, Verdict, validate

__all__ = [
    "Formula",
    "Status",
    "Step",
    "Verdict",
    "assert_valid",
    "claims",
    "parse_dimacs",
    "read_dimacs",
    "sat2lcm",
    "validate",
]
