"""Other verifiers, run on our exports. One module for each."""

from .mcscm import MCSCM
from .mist import MIST
from .spin import SPIN
from .tool import Tool

__all__: list[str] = []

TOOLS: dict[str, Tool] = {tool.name: tool for tool in (SPIN, MCSCM, MIST)}
