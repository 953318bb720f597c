"""What a campaign has shown, and where the solver stopped keeping up."""

from collections.abc import Collection, Iterable, Iterator
from typing import Any

from ....solver.base.numerals import counted
from ...sources.domain import Domain
from ...sources.problem import Measure, amount, is_within, plural
from ..comparison import NOT_ASKED
from ..report import described, headed
from ..verdict import Status, Verdict
from .growth import Growth

# An instance within this size is too small for a solver that cannot decide it to be merely slow.
TINY = (1, 3)
NOT_TRIED = "it was not tried, for want of time"
_SMALLEST_CORE = 6
_MOST_SHOWN = 3


class Coverage:
    def __init__(self, domain: Domain[Any]) -> None:
        self._domain, self._source = domain, domain.source
        self.core: list[Any] = []
        self.is_core_drawn = False
        self.growth = Growth()
        self._agreed: dict[Any, bool] = {}
        """With the oracle's verdict."""
        self._undecided: dict[Any, str] = {}
        self._beyond: set[Measure] = set()
        self._built: list[Measure] = []
        self._contrasts = 0
        self.lifts: set[bool | None] = set()
        """How `lift` has fared on the yeses that were decided. None if it made no run."""

    def record(self, instance: Any, verdict: Verdict, was_solved: bool) -> None:
        self._contrasts += verdict.contrasts
        if verdict.status is Status.AGREE:
            self._agreed[instance] = bool(verdict.sat)
            self._undecided.pop(instance, None)
            self.lifts.update([verdict.lifted] if verdict.sat else [])
        elif verdict.status in (Status.UNKNOWN, Status.SKIPPED):
            if was_solved:
                self.leave_out(instance)
                self._undecided[instance] = verdict.reason or ""
            elif verdict.reason == NOT_ASKED:
                self._built.append(verdict.size)

    def leave_out(self, instance: Any) -> None:
        """It was not tried, since smaller ones were slow or took all the time."""
        self._beyond.add(self._source.measure(instance))

    @property
    def open_core(self) -> dict[Any, str]:
        """The undecided instances of the core, each with the reason."""
        undecided = (each for each in self.core if each not in self._agreed)
        return {each: self._undecided.get(each, NOT_TRIED) for each in undecided}

    @property
    def shortfall(self) -> str | None:
        """Why finding no fault is too little."""
        nouns = plural(self._source.noun)
        if undecided := len(self.open_core):
            were = "was" if undecided == 1 else "were"
            return f"{undecided} of the {len(self.core)} {nouns} of the core {were} not decided"
        if self.scarcity or self.is_core_drawn:
            return self.scarcity
        return f"the {nouns} of the core were not all drawn in time"

    @property
    def scarcity(self) -> str | None:
        """What is wrong with a core that `requires` or `generate` has left too thin."""
        if self.open_core or not (self.core or self.is_core_drawn):
            return None
        noun, answers = self._source.noun, {self._agreed[each] for each in self.core}
        culprit = "met `requires`" if self._domain.requires else "`generate` gave"
        if not answers:
            return f"none of the {plural(noun)} that were drawn meets `requires`"
        if len(answers) == 1:
            return f"every small {noun} that {culprit} is a {'yes' if any(answers) else 'no'}"
        if len(self.core) < _SMALLEST_CORE and self.is_core_drawn:
            return f"the small {plural(noun)} that {culprit} are only {len(self.core)}"
        return None

    @property
    def shows_nothing(self) -> bool:
        """Whether the shortfall is so grave that it is a failure even without `--strict`."""
        if not self.shortfall:
            return False
        measure = self._source.measure
        tried = (each for each, reason in self.open_core.items() if reason != NOT_TRIED)
        answers = {
            is_yes
            for instance, is_yes in self._agreed.items()
            if measure(instance)[0] > TINY[0] and not self._source.is_trivial(instance)
        }
        has_tiny_open = any(is_within(measure(each), TINY) for each in tried)
        return len(answers) < 2 or has_tiny_open or self.scarcity is not None

    @property
    def extent(self) -> str:
        more = len(self._agreed) - len(self.core)
        return f"the whole core of {amount(len(self.core), self._source.noun)} and {more:,} more"

    def undecided_lines(self) -> Iterator[str]:
        """Those that were tried come first."""
        undecided = sorted(self.open_core.items(), key=lambda entry: entry[1] == NOT_TRIED)
        for instance, reason in undecided[:_MOST_SHOWN]:
            yield headed("undecided", f"{described(self._source, instance)}: {reason}")

    def lines(self) -> Iterator[str]:
        source = self._source
        if decided := {source.measure(each) for each in self._agreed}:
            text = f"{amount(len(self._agreed), source.noun)}, {self._extremes(decided)}"
            beyond = [
                size for size in self._beyond if not any(is_within(size, each) for each in decided)
            ]
            if beyond:
                least = source.describe_size(min(beyond, key=lambda size: (sum(size[:2]), size)))
                text += f". Others were too slow, the smallest of {least}"
            yield headed("solved", text)
        if self._built:
            text = f"{len(self._built):,} more without the solver, {self._extremes(self._built)}"
            if self._contrasts:
                text += f". Each of {counted(self._contrasts, 'change')} of one place that turned "
                text += "the answer also changed the machine"
            yield headed("built", text)
        if self.growth.looks_exponential:
            yield headed("growth", f"the machine's size looks exponential in the {source.noun}'s")
        elif (exponent := self.growth.exponent) is not None:
            text = f"the machine's size is about the {source.noun}'s to the power {exponent:z.1f}"
            yield headed("growth", text)

    def _extremes(self, sizes: Collection[Measure]) -> str:
        """The largest in each direction, since none is the largest in all."""
        keys = (lambda size: size, lambda size: (size[0] * size[1], size), lambda size: size[1::-1])
        texts: Iterable[str] = dict.fromkeys(
            self._source.describe_size(max(sizes, key=key)) for key in keys
        )
        return "the largest of " + ", or of ".join(texts)
