"""The standard campaign as one line of a test."""

from ...solver.errors import warn
from ...solver.limits import DEFAULT_LIMITS, Limits
from ...solver.solving import Engine
from ..building import reduction_named
from ..comparison import Trial
from ..constructions.construction import Variant
from ..custom import ReductionFunction
from ..reporting import Findings
from ..validation import Status, judge
from .pacing import DEFAULT_SECONDS, Campaign


def assert_valid(
    reduction: str | ReductionFunction,
    *,
    seconds: float = DEFAULT_SECONDS,
    seed: int = 0,
    question: str | None = None,
    semantics: str | None = None,
    as_printed: bool = False,
    engine: str = Engine.AUTO,
    limits: Limits = DEFAULT_LIMITS,
    certify: bool = False,
) -> str:
    """Run the standard campaign in this process, and return the summary of what it covered.

    Raises `AssertionError` with the shrunk report if it finds a fault, if the reduction raises an
    exception, or if the solver decides too little to tell.
    """
    __tracebackhide__ = True  # pytest then shows the caller's line, and not this function.
    trial = Trial(
        reduction=reduction_named(reduction),
        variant=Variant.named(question, semantics, as_printed),
        engine=Engine.named(engine),
        timeout=None,
        limits=limits,
        certify=certify,
    )
    title, campaign, findings = trial.reduction.name, Campaign(trial, seconds, seed), Findings()
    for probe in campaign.probes():
        verdict = judge(probe.formula, probe.trial)
        campaign.record(probe, verdict)
        for cause in findings.record(probe.name, verdict):
            warn(cause, title)
        if verdict.status is Status.ERROR:
            findings.record_error(probe.formula, verdict)
    summary = "\n".join([*campaign.lines(), *findings.survey.lines()])
    reports = ["\n".join(each.lines(title)) for each in findings.mismatches.values()]
    if findings.error:
        reports.append("\n".join(findings.error.lines(title)))
    if reports or campaign.coverage.doubt:
        raise AssertionError("\n\n".join([*(reports or [f"{title}: inconclusive"]), summary]))
    return summary
