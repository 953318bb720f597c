"""Deciding a machine. Every yes that leaves here has passed the checker."""

import time
from dataclasses import dataclass
from enum import StrEnum

from .attempts import Attempt, Logbook
from .checker import check
from .clock import announce, collector_paused, time_limit
from .errors import InvalidWitnessError, LimitError, UndecidedError
from .machine import Choice, Machine
from .witness import Witness

DEFAULT_TIMEOUT = 60.0


class Answer(StrEnum):
    YES = "yes"
    NO = "no"
    UNKNOWN = "unknown"


class Engine(Choice):
    AUTO = "auto"
    BACKWARD = "backward"
    SYMBOLIC = "symbolic"
    FORWARD = "forward"
    GRID = "grid"
    FACTORS = "factors"


@dataclass(frozen=True, kw_only=True)
class Result:
    answer: Answer
    engine: Engine
    """The engine that answered, or for `unknown` the last one tried."""
    seconds: float
    witness: Witness | None = None
    """The checked witness of a yes."""
    reason: str | None = None
    """Why the answer is `unknown`."""
    attempts: tuple[Attempt, ...] = ()
    """For `unknown`, each engine that was tried, with its time and why it stopped."""


def solve(
    machine: Machine, *, engine: str = Engine.AUTO, timeout: float | None = DEFAULT_TIMEOUT
) -> Result:
    """Answer the machine's question, within `timeout` seconds; 0 or None sets no limit.

    Raises `NotFlatError` for a liveness question about a machine that is not flat.
    """
    from .engines.portfolio import decide

    began, logbook = time.monotonic(), Logbook(Engine.named(engine))
    answer, witness, reason = Answer.UNKNOWN, None, None
    with collector_paused(), time_limit(timeout):
        try:
            announce("analysing the machine")
            if found := decide(machine, engine, logbook):
                announce("checking the witness")
                check(machine, found)
            answer, witness = Answer.YES if found else Answer.NO, found
        except (UndecidedError, LimitError) as error:
            reason = str(error)
            # This frame and the error now hold each other, and with them the abandoned search.
            # The collector frees it later, since doing so here could outlast the time limit.
            _abandoned = error
        except InvalidWitnessError as error:
            reason = f"a fault in lcmgen: the checker rejected the engine's witness ({error})"
        except MemoryError:
            reason = "out of memory"
    return Result(
        answer=answer,
        engine=Engine(logbook.current),
        seconds=time.monotonic() - began,
        witness=witness,
        reason=reason,
        attempts=logbook.attempts(reason) if reason else (),
    )
