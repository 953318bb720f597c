"""Running the cases of `validate`, with progress, and passing their verdicts to a `Ledger`."""

from collections.abc import Iterator, Sequence
from contextlib import closing

from ..instances.validating import Source, Workers, run_campaign, validate_all, validate_one
from ..reductions.campaign.pacing import DEFAULT_SECONDS, Campaign
from ..reductions.comparison import Trial
from ..reductions.validation import Verdict
from ..solver.clock import announce
from ..solver.numerals import counted
from .terminal import progress, say, show, show_json
from .verdicts import Ledger, verdict_record


class Session:
    def __init__(self, trials: Sequence[Trial], workers: Workers, as_json: bool) -> None:
        self._trials, self._workers, self._as_json = trials, workers, as_json
        self.ledger = Ledger(say if as_json else show, trials)

    def try_formulas(self, count: int, sources: Iterator[Source]) -> None:
        cases = count * len(self._trials)
        if cases == 1 and not self._workers.scheduler:
            source, trial = next(sources), self._trials[0]
            with progress(source.name):
                verdict = validate_one(source, trial, self._workers)
            self._record(source.name, trial, verdict, source.is_file)
            return
        with (
            progress("validating", cases) as advance,
            closing(validate_all(sources, self._trials, self._workers, advance)) as verdicts,
        ):
            for case, verdict in verdicts:
                self._record(case.name, case.trial, verdict, case.is_file)

    def run_campaigns(self, seconds: float | None, seed: int) -> None:
        """One after another, each with the whole of `seconds`."""
        for trial in self._trials:
            campaign = Campaign(trial, seconds or DEFAULT_SECONDS, seed)
            title = f"{self.ledger.title(trial)}, for {campaign.seconds:g} s"
            with progress(title), closing(run_campaign(campaign, self._workers)) as verdicts:
                for number, (probe, verdict) in enumerate(verdicts, 1):
                    announce(f"{title}: {counted(number, 'case')}, at {probe.formula.size}")
                    self.ledger.record_probe(campaign, probe, verdict)
                    self._show_json(probe.name, trial, verdict)

    def report(self, folder: str) -> None:
        if not self._as_json:
            self.ledger.show_rows()
        self.ledger.show_faults(folder)
        self.ledger.show_totals()

    def _record(self, name: str, trial: Trial, verdict: Verdict, listed: bool) -> None:
        self.ledger.record(name, trial, verdict, listed)
        self._show_json(name, trial, verdict)

    def _show_json(self, name: str, trial: Trial, verdict: Verdict) -> None:
        if self._as_json:
            show_json(verdict_record(name, trial, verdict))
