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

    def check(self, used: int, device: str, force: bool) -> list[str]:
        """Refuse too many, or with ``force`` give a note on that."""
        if used <= self.most:
            return []
        excess = f"{device} takes {self.most:,} {self.unit}, not {used:,} (from {self.source})"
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


def ibm_remaining_time(seconds: float) -> Quota:
    """Return the limit that is set by the device time which an IBM instance has left."""
    return Quota(
        max(0, int(seconds)),
        "more seconds on this instance",
        "IBM's account of its remaining time, and our estimate for this job",
        "shots",
        "IBM may cancel such a job and still charge for it, so take fewer shots",
        "to send it anyway",
    )


# In US dollars, for each task on hardware. A program set is one task. From Braket's price list.
BRAKET_TASK_FEE, BRAKET_FEE_YEAR = 0.30, 2026
