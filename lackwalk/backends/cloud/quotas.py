"""Limits and fees that are in no device's document, each with its source.

They change without notice, so a user may force a job past such a limit.
"""

from __future__ import annotations

from typing import NamedTuple

from lackwalk.plumbing.inputs import InputError

_AWS = "the quotas page of Amazon Braket's developer guide, 2026"


class Quota(NamedTuple):
    """At most so many of ``unit``. ``argument`` is what to lower, and ``advice`` how."""

    most: int
    unit: str
    source: str
    argument: str = "steps"
    advice: str = "take fewer steps or a smaller graph"
    when_to_force: str = "if that has changed"
    is_enforced: bool = True

    def check(self, used: int, device: str, force: bool) -> list[str]:
        """Refuse too many, or give a note if they are forced or nothing enforces the quota."""
        if used <= self.most:
            return []
        excess = f"{device} takes {self.most:,} {self.unit}, not {used:,} (from {self.source})"
        if not self.is_enforced:
            return [
                f"The job may take {used:,} {self.unit}, where {self.most:,} are left "
                f"({self.source}). {self.advice}"
            ]
        if force:
            return [f"Forced past a limit: {excess}."]
        advice = f"{self.advice}, or force it {self.when_to_force}"
        raise InputError(self.argument, f"{excess}; {advice}")


IONQ_GATES = Quota(2_000, "gates in a circuit", _AWS)
BRAKET_TASK_BYTES = Quota(5_000_000, "bytes in a task", _AWS)
IBM_EXECUTIONS = Quota(
    10_000_000, "shots in a job", "IBM's page on job limits, 2026", "shots", "take fewer shots"
)
# A job that runs longer is cancelled, and still billed.
IBM_SECONDS = Quota(
    3 * 3600, "seconds for a job", "IBM's page on execution time, 2026", "shots", "take fewer shots"
)


def ibm_remaining_time(seconds: float, is_limit: bool, is_pay_as_you_go: bool) -> Quota:
    """Return the device time that an IBM instance has left.

    An instance may go past its allocation, but not past a limit. Only a pay-as-you-go job is
    cancelled there (IBM's guide to allocations and limits, 2026).
    """
    left, source = max(0, int(seconds)), "IBM's account of its time, and our estimate for this job"
    if not is_limit:
        advice = "That is an allocation and no limit, so IBM runs the job, perhaps later."
        return Quota(left, "seconds of this instance's time", source, "shots", advice, "", False)
    risk = ibm_risk_at_the_limit(is_pay_as_you_go)
    unit, advice = "more seconds on this instance", f"{risk}, so take fewer shots"
    return Quota(left, unit, source, "shots", advice, "to send it anyway")


def ibm_risk_at_the_limit(is_pay_as_you_go: bool) -> str:
    """Say what becomes of a job that reaches its instance's limit."""
    if is_pay_as_you_go:
        return "IBM may cancel such a job and still charge for it"
    return "at the limit, the instance's jobs wait until it has time again"


# In US dollars, for each task on hardware. A program set is one task. From Braket's price list.
BRAKET_TASK_FEE, BRAKET_FEE_YEAR = 0.30, 2026
