"""Proofs of a no: their files and their checker. Nothing here imports an engine or a solver."""

from .files import read_certificate, write_certificate
from .invariant import Invariant

__all__ = ["Invariant", "read_certificate", "write_certificate"]
