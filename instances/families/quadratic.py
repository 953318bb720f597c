"""A machine around Example 3.8 of "On flat lossy channel machines", where the bound on L is tight.

From an empty channel, the loop `!a b^(n+1) ?b^n` first gathers `b`, one a turn, until it has
enough to spare the `a`. To hold a^n it needs L = n(n+1) turns.
"""

from ...solver.builder import Builder
from ...solver.limits import DEFAULT_LIMITS, Limits
from ...solver.machine import Machine


def quadratic(size: int, unreachable: bool = False, limits: Limits = DEFAULT_LIMITS) -> Machine:
    """With `unreachable`, the loop writes no spare `b`, so it loses every `a` that it writes."""
    written = size if unreachable else size + 1
    pen = Builder("q0", limits=limits).loop(f"!a b^{written} ?b^{size}")
    return pen.step("q1", f"?a^{size}").build()
