"""Other verifiers, run on our exports. One module for each."""

from .tool import Tool

__all__: list[str] = []

TOOLS: dict[str, Tool] = {}
