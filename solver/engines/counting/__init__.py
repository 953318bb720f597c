"""The `counting` engine: how often does a run take each rule? It suits Petri nets, flat or not.

| module       | step                                                                    |
|--------------|-------------------------------------------------------------------------|
| `net`        | Each rule becomes a move, which changes the numbers of some messages.   |
| `budget`     | Supplies bound each count, and so do `endings` and `demand`.            |
| `clauses`    | A shortest run's moves satisfy these. If none do, the answer is no.     |
| `equations`  | The same for their counts.                                              |
| `scheduling` | Counts that do are a ration, within which a search looks for a run.     |

If there is no run within the ration, some count must be larger, and the solvers are asked again.
The cheap steps come first: a short search without counts, then CaDiCaL, and only then z3.
`control` gives locations back to a net that keeps them in counters.
"""

from ...base.errors import UndecidedError
from ...proofs.witness import Witness
from ..problem import Problem
from ..racing.entrant import step_back
from .clauses import Usage
from .equations import Equations
from .net import Counts, Net
from .scheduling import Schedule

__all__: list[str] = []

# Allowances, in the states of `forward`. Larger ones find more runs, and waste more on bad counts.
_GLANCE, _LISTING = 2_000, 40_000  # For the search without counts, before CaDiCaL and after.
_FEWEST_STATES, _FOR_A_STEP, _MOST_STATES = 40_000, 64, 2_000_000
# About what the sums take. More keeps z3 and its memory out of more races, and delays its answers.
_SECONDS_FOR_Z3, _SECONDS_FOR_A_MOVE = 0.5, 200e-6
_PROPOSALS = 32  # If so many fail, the order of the steps matters, and the rest will fail too.


def search(problem: Problem) -> Witness | None:
    net = Net(problem)
    listing = Schedule(net, None, problem.reliable)
    if (witness := listing.find(_GLANCE)) or listing.is_whole:
        return witness
    usage = Usage(net)
    if (made := usage.proposal()) is None:
        return None
    is_exact, once = any(goal.exact for goal in problem.goals.values()), dict.fromkeys(made, 1)
    guess = Schedule(net, once, range(len(net.letters)), spare=usage.repeatable)
    if witness := guess.find(_FEWEST_STATES if is_exact else _ample(net, once)):
        return witness
    if (witness := listing.find(_LISTING)) or listing.is_whole:
        return witness
    if not problem.graph.is_flat and 2 * len(net.counters) < len(net.letters):
        # Most channels hold words, and the order of their letters seems to matter.
        step_back(prepaid=_SECONDS_FOR_Z3 + _SECONDS_FOR_A_MOVE * len(usage.moves))
    return _by_sums(net, Equations(usage))


def _by_sums(net: Net, equations: Equations) -> Witness | None:
    every_channel, has_seen_all = frozenset(range(len(net.letters))), True
    for _ in range(_PROPOSALS):
        if (counts := equations.proposal()) is None:
            if has_seen_all:
                return None
            break
        # Runs that lose nothing are few, so they are tried first.
        for reliable in dict.fromkeys([every_channel, net.problem.reliable | net.counters]):
            schedule = Schedule(net, counts, reliable)
            if witness := schedule.find(_ample(net, counts)):
                return witness
        has_seen_all = has_seen_all and schedule.is_whole
        equations.require_more(counts)
        step_back()
    raise UndecidedError("the rules can be counted so that they balance, but no run was found")


def _ample(net: Net, counts: Counts) -> int:
    steps = len(net.moves) + sum(counts.values())
    return min(_FEWEST_STATES + _FOR_A_STEP * steps, _MOST_STATES)
